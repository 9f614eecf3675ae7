/*
 * All bounds are checked by asterix_measure() and by the walk over the FSPEC here. The rest of the
 * codec reads only spans that have passed.
 */
#include "codec/parse.h"

#include "codec/measure.h"

#include <string.h>

static bool fail(struct asterix_error *error, const struct asterix_block *block,
                 enum asterix_cause cause, const struct asterix_item *item, size_t offset)
{
    if (error)
        *error =
            (struct asterix_error){cause, block->category, item ? item->name.text : NULL, offset};
    return false;
}

/* For a flag, in the FSPEC at `start`, that the record's UAP has no item for. */
static bool fail_flag(struct asterix_error *error, const struct asterix_block *block,
                      const struct asterix_category *category, const struct asterix_uap *uap,
                      size_t start, size_t octet)
{
    if (category->type_chooses_uap && uap == category->uap)
        return fail(error, block, ASTERIX_NO_UAP, category->type_item, start);
    return fail(error, block, ASTERIX_UNKNOWN_FRN, NULL, start + octet);
}

static bool parse_record(const struct asterix_category *category, const struct asterix_block *block,
                         size_t start, struct asterix_record *record, struct asterix_error *error)
{
    const uint8_t *fspec = block->octets + start, *end = block->octets + block->size;
    size_t fspec_size = fx_chain_size(fspec, block->size - start);
    const uint8_t *next = fspec + fspec_size;
    const struct asterix_uap *uap = category->uap;
    struct asterix_span *span = record->items;
    enum asterix_cause cause = ASTERIX_OK;

    if (fspec_size == 0)
        return fail(error, block, ASTERIX_FSPEC_TRUNCATED, NULL, start);
    for (size_t octet = 0; octet < fspec_size; octet++) {
        for (unsigned flags = fspec[octet] & ~FX; flags; flags ^= 0x80 >> first_flag(flags)) {
            size_t index = octet * FLAGS_PER_OCTET + first_flag(flags);

            if (index >= uap->length || index >= ASTERIX_MAX_FRN || !uap->items[index])
                return fail_flag(error, block, category, uap, start, octet);

            const struct asterix_item *item = uap->items[index];
            size_t size = asterix_measure(uap, item, next, (size_t)(end - next), &cause);
            if (size == 0)
                return fail(error, block, cause, item, (size_t)(next - block->octets));
            if (item == category->type_item)
                uap = asterix_choose_uap(category, next[0]);
            *span++ = (struct asterix_span){item, next, size};
            next += size;
        }
    }
    record->category = category;
    record->uap = uap;
    record->octets = fspec;
    record->size = (size_t)(next - fspec);
    record->fspec_size = fspec_size;
    record->item_count = (size_t)(span - record->items);
    return true;
}

enum asterix_framing asterix_frame(const uint8_t *octets, size_t size, struct asterix_block *block)
{
    *block = (struct asterix_block){size > 0 ? octets[0] : 0, octets, ASTERIX_HEADER_SIZE};
    if (size < ASTERIX_HEADER_SIZE)
        return ASTERIX_FRAME_NEED_MORE;

    block->size = (size_t)octets[1] << 8 | octets[2];
    if (block->size < ASTERIX_HEADER_SIZE)
        return ASTERIX_FRAME_BAD_LENGTH;
    return block->size <= size ? ASTERIX_FRAME_COMPLETE : ASTERIX_FRAME_NEED_MORE;
}

bool asterix_open_as(struct asterix_reader *reader, const struct asterix_category *category,
                     const struct asterix_block *block, struct asterix_error *error)
{
    struct asterix_record *record = &reader->last;
    size_t count = 0;

    reader->category = category;
    reader->block = *block;
    reader->offset = block->size;
    reader->record_count = 0;
    if (block->size < ASTERIX_HEADER_SIZE)
        return fail(error, block, ASTERIX_BLOCK_TOO_SHORT, NULL, 0);
    if (!category)
        return fail(error, block, ASTERIX_UNKNOWN_CATEGORY, NULL, 0);
    for (size_t offset = ASTERIX_HEADER_SIZE; offset < block->size; offset += record->size, count++)
        if (!parse_record(category, block, offset, record, error))
            return false;

    reader->offset = ASTERIX_HEADER_SIZE;
    reader->record_count = count;
    if (error)
        *error = (struct asterix_error){.category = block->category};
    return true;
}

bool asterix_next(struct asterix_reader *reader, struct asterix_record *record)
{
    const struct asterix_record *last = &reader->last;

    if (reader->offset >= reader->block.size)
        return false;
    if (reader->block.octets + reader->offset == last->octets)
        memcpy(record, last,
               offsetof(struct asterix_record, items) + last->item_count * sizeof *last->items);
    else if (!parse_record(reader->category, &reader->block, reader->offset, record, NULL))
        return false;
    reader->offset += record->size;
    return true;
}
