/*
 * Finds the blocks, records and items in octets from outside.
 *
 * All bounds are checked here, by asterix_measure() and the walk over the FSPEC. The rest of the
 * codec reads only spans that have passed.
 */
#include "codec/table.h"

#include <limits.h>

static size_t refuse(enum asterix_cause *cause, enum asterix_cause why)
{
    *cause = why;
    return 0;
}

/* The position, from 0 at the top, of the first flag that is set in an octet. */
static inline unsigned first_flag(unsigned flags)
{
    return (unsigned)__builtin_clz(flags) - (sizeof flags - 1) * CHAR_BIT;
}

/* asterix_measure(), without a call for the usual case. */
static inline size_t measure(const struct asterix_uap *uap, const struct asterix_item *item,
                             const uint8_t *octets, size_t room, enum asterix_cause *cause)
{
    if (item->shape == ITEM_FIXED && item->size <= room)
        return item->size;
    return asterix_measure(uap, item, octets, room, cause);
}

static unsigned subfield_flags(const struct asterix_item *item, const uint8_t *primary)
{
    return primary[0] & ~(item->spare_flags | FX);
}

static size_t measure_compound(const struct asterix_item *item, const uint8_t *octets, size_t room,
                               enum asterix_cause *cause)
{
    size_t size = fx_chain_size(octets, room);

    if (size == 0)
        return refuse(cause, ASTERIX_ITEM_TRUNCATED);
    for (size_t i = 1; i < size; i++)
        if (octets[i] & ~FX)
            return refuse(cause, ASTERIX_UNKNOWN_SUBFIELD);

    for (unsigned flags = subfield_flags(item, octets); flags; flags ^= 0x80 >> first_flag(flags)) {
        size_t index = first_flag(flags);

        if (index >= item->part_count || !item->parts[index])
            return refuse(cause, ASTERIX_UNKNOWN_SUBFIELD);

        size_t part_size = measure(NULL, item->parts[index], octets + size, room - size, cause);
        if (part_size == 0)
            return 0;
        size += part_size;
    }
    return size;
}

/* Only items whose FRN is above the sequence's own may stand in it, so it cannot nest. */
static const struct asterix_item *sequenced_item(const struct asterix_uap *uap,
                                                 const struct asterix_item *sequence, size_t frn)
{
    if (!uap || frn == 0 || frn > uap->length)
        return NULL;
    for (size_t i = 0; i < frn - 1; i++)
        if (uap->items[i] == sequence)
            return uap->items[frn - 1];
    return NULL;
}

static size_t measure_random(const struct asterix_uap *uap, const struct asterix_item *sequence,
                             const uint8_t *octets, size_t room, enum asterix_cause *cause)
{
    size_t size = 1;

    for (size_t i = 0; i < octets[0]; i++) {
        if (size == room)
            return refuse(cause, ASTERIX_ITEM_TRUNCATED);

        const struct asterix_item *item = sequenced_item(uap, sequence, octets[size++]);
        if (!item)
            return refuse(cause, ASTERIX_UNKNOWN_FRN);

        size_t item_size = asterix_measure(uap, item, octets + size, room - size, cause);
        if (item_size == 0)
            return 0;
        size += item_size;
    }
    return size;
}

size_t asterix_measure(const struct asterix_uap *uap, const struct asterix_item *item,
                       const uint8_t *octets, size_t room, enum asterix_cause *cause)
{
    size_t size = 0;

    if (room == 0)
        return refuse(cause, ASTERIX_ITEM_TRUNCATED);
    switch (item->shape) {
    case ITEM_FIXED:
        size = item->size;
        break;
    case ITEM_EXTENDED:
    case ITEM_CHAINED:
        size = fx_chain_size(octets, room);
        break;
    case ITEM_REPETITIVE:
        size = 1 + (size_t)octets[0] * item->size;
        break;
    case ITEM_EXPLICIT:
        if (octets[0] == 0)
            return refuse(cause, ASTERIX_ZERO_LENGTH);
        size = octets[0];
        break;
    case ITEM_COMPOUND:
        return measure_compound(item, octets, room, cause);
    case ITEM_RANDOM:
        return measure_random(uap, item, octets, room, cause);
    }
    return size > 0 && size <= room ? size : refuse(cause, ASTERIX_ITEM_TRUNCATED);
}

size_t asterix_split_compound(const struct asterix_span *compound,
                              struct asterix_span subfields[FLAGS_PER_OCTET])
{
    size_t offset = fx_chain_size(compound->octets, compound->size), count = 0;
    unsigned flags = subfield_flags(compound->item, compound->octets);
    enum asterix_cause cause;

    for (; flags; flags ^= 0x80 >> first_flag(flags)) {
        const struct asterix_item *part = compound->item->parts[first_flag(flags)];
        const uint8_t *octets = compound->octets + offset;
        size_t size = measure(NULL, part, octets, compound->size - offset, &cause);

        subfields[count++] = (struct asterix_span){part, octets, size};
        offset += size;
    }
    return count;
}

bool asterix_next_in_sequence(const struct asterix_uap *uap, const struct asterix_span *sequence,
                              struct asterix_span *span)
{
    const uint8_t *frn = span->item ? span->octets + span->size : sequence->octets + 1;
    const uint8_t *end = sequence->octets + sequence->size;
    enum asterix_cause cause;

    if (frn == end)
        return false;
    span->item = uap->items[*frn - 1];
    span->octets = frn + 1;
    span->size = asterix_measure(uap, span->item, span->octets, (size_t)(end - frn - 1), &cause);
    return true;
}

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
            size_t size = measure(uap, item, next, (size_t)(end - next), &cause);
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

bool asterix_open(struct asterix_reader *reader, const struct asterix_block *block,
                  struct asterix_error *error)
{
    return asterix_open_as(reader, asterix_category(block->category), block, error);
}

bool asterix_validate(const struct asterix_block *block, size_t *record_count,
                      struct asterix_error *error)
{
    struct asterix_reader reader;
    bool valid = asterix_open(&reader, block, error);

    if (record_count)
        *record_count = reader.record_count;
    return valid;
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
