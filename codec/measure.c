/* No function here reads beyond the room that it is given. */
#include "codec/measure.h"

static size_t refuse(enum asterix_cause *cause, enum asterix_cause why)
{
    *cause = why;
    return 0;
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

        size_t part_size =
            asterix_measure(NULL, item->parts[index], octets + size, room - size, cause);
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

size_t asterix_measure_any_shape(const struct asterix_uap *uap, const struct asterix_item *item,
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
        size_t size = asterix_measure(NULL, part, octets, compound->size - offset, &cause);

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
