/*
 * Finds the blocks, records and items in octets from outside.
 *
 * All bounds are checked here, by asterix_measure() and the walk over the FSPEC. The rest of the
 * codec reads only spans that have passed.
 */
#include "codec/table.h"

static size_t refuse(enum asterix_cause *cause, enum asterix_cause why)
{
    *cause = why;
    return 0;
}

static size_t measure_compound(const struct asterix_item *item, const uint8_t *octets, size_t room,
                               enum asterix_cause *cause)
{
    size_t primary_size = fx_chain_size(octets, room);
    size_t size = primary_size;

    if (primary_size == 0)
        return refuse(cause, ASTERIX_ITEM_TRUNCATED);
    for (size_t i = 0; i < primary_size * FLAGS_PER_OCTET; i++) {
        if (!(octets[i / FLAGS_PER_OCTET] & flag_bit(i)))
            continue;
        if (i >= item->part_count || !item->parts[i])
            return refuse(cause, ASTERIX_UNKNOWN_SUBFIELD);

        size_t part_size = asterix_measure(NULL, item->parts[i], octets + size, room - size, cause);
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

void asterix_split_compound(const struct asterix_span *compound,
                            struct asterix_span subfields[FLAGS_PER_OCTET])
{
    size_t offset = fx_chain_size(compound->octets, compound->size);

    for (size_t i = 0; i < FLAGS_PER_OCTET; i++) {
        struct asterix_span *subfield = &subfields[i];
        enum asterix_cause cause;

        *subfield = (struct asterix_span){0};
        if (!(compound->octets[0] & flag_bit(i)))
            continue;
        subfield->item = compound->item->parts[i];
        subfield->octets = compound->octets + offset;
        subfield->size = asterix_measure(NULL, subfield->item, subfield->octets,
                                         compound->size - offset, &cause);
        offset += subfield->size;
    }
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

/* Adds the item at an FRN less 1 to the record, which starts `start` octets into the block. */
static inline bool take_item(struct asterix_record *record, size_t index,
                             const struct asterix_block *block, size_t start,
                             struct asterix_error *error)
{
    const struct asterix_category *category = record->category;
    const struct asterix_item *item =
        index < record->uap->length ? record->uap->items[index] : NULL;
    const uint8_t *octets = record->octets + record->size;
    size_t offset = start + record->size, room = block->size - offset;
    enum asterix_cause cause = ASTERIX_UNKNOWN_FRN;

    if (!item && category->type_chooses_uap && record->uap == category->uap)
        return fail(error, block, ASTERIX_NO_UAP, category->type_item, start);
    if (!item || index >= ASTERIX_MAX_FRN)
        return fail(error, block, cause, NULL, start + index / FLAGS_PER_OCTET);

    size_t size = item->shape == ITEM_FIXED && item->size <= room
                      ? item->size
                      : asterix_measure(record->uap, item, octets, room, &cause);
    if (size == 0)
        return fail(error, block, cause, item, offset);
    if (item == category->type_item)
        record->uap = asterix_choose_uap(category, octets[0]);
    record->items[record->item_count++] = (struct asterix_span){item, octets, size};
    record->size += size;
    return true;
}

static bool parse_record(const struct asterix_category *category, const struct asterix_block *block,
                         size_t start, struct asterix_record *record, struct asterix_error *error)
{
    const uint8_t *fspec = block->octets + start;
    size_t fspec_size = fx_chain_size(fspec, block->size - start);

    if (fspec_size == 0)
        return fail(error, block, ASTERIX_FSPEC_TRUNCATED, NULL, start);
    record->category = category;
    record->uap = category->uap;
    record->octets = fspec;
    record->size = record->fspec_size = fspec_size;
    record->item_count = 0;

    for (size_t octet = 0; octet < fspec_size; octet++) {
        size_t index = octet * FLAGS_PER_OCTET;

        for (uint8_t flags = fspec[octet] & ~FX; flags; flags <<= 1, index++)
            if (flags & 0x80 && !take_item(record, index, block, start, error))
                return false;
    }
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
    struct asterix_record record;
    size_t count = 0;

    *reader = (struct asterix_reader){category, *block, block->size, 0};
    if (block->size < ASTERIX_HEADER_SIZE)
        return fail(error, block, ASTERIX_BLOCK_TOO_SHORT, NULL, 0);
    if (!category)
        return fail(error, block, ASTERIX_UNKNOWN_CATEGORY, NULL, 0);
    for (size_t offset = ASTERIX_HEADER_SIZE; offset < block->size; offset += record.size, count++)
        if (!parse_record(category, block, offset, &record, error))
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
    if (reader->offset >= reader->block.size ||
        !parse_record(reader->category, &reader->block, reader->offset, record, NULL))
        return false;
    reader->offset += record->size;
    return true;
}
