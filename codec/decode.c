/* The record has parsed, so nothing here checks a size. */
#include "codec/decode.h"

#include "codec/field.h"
#include "codec/measure.h"

#include <string.h>

static void decode_fields(const struct asterix_item *item, const uint8_t *octets, char *base)
{
    uint64_t word = word_load(octets, item->size);

    for (size_t i = 0; i < item->field_count; i++)
        field_to_member(&item->fields[i], field_bits(&item->fields[i], word), base);
}

static void decode_list(const struct asterix_item *item, const uint8_t *octets, size_t count,
                        char *base)
{
    if (count > ASTERIX_MAX_REPEATS)
        count = ASTERIX_MAX_REPEATS;
    *(uint8_t *)(base + item->count) = (uint8_t)count;
    for (size_t i = 0; i < count; i++)
        decode_fields(item, octets + i * item->size, base + i * item->stride);
}

static void decode_item(const struct asterix_span *span, char *base)
{
    const struct asterix_item *item = span->item;
    struct asterix_span subfields[FLAGS_PER_OCTET];

    if (!item->stored)
        return;
    *(bool *)(base + item->flag) = true;

    switch (item->shape) {
    case ITEM_FIXED:
        decode_fields(item, span->octets, base);
        break;
    case ITEM_EXTENDED:
        for (size_t i = 0; i < span->size && i < item->part_count; i++)
            decode_fields(item->parts[i], span->octets + i, base);
        break;
    case ITEM_REPETITIVE:
        decode_list(item, span->octets + 1, span->octets[0], base);
        break;
    case ITEM_CHAINED:
        decode_list(item, span->octets, span->size, base);
        break;
    case ITEM_COMPOUND:
        for (size_t i = 0, count = asterix_split_compound(span, subfields); i < count; i++)
            decode_item(&subfields[i], base);
        break;
    case ITEM_EXPLICIT:
        *(uint8_t *)(base + item->count) = (uint8_t)(span->size - 1);
        memcpy(base + item->fields[0].member, span->octets + 1, span->size - 1);
        break;
    case ITEM_RANDOM:
        break;
    }
}

/* Of an item that a random field sequence makes come twice, the first counts. */
static void decode_once(const struct asterix_category *category, const struct asterix_span *span,
                        char *message)
{
    if (!item_is_flagged(category, span->item, message))
        decode_item(span, message + item_base(category, span->item));
}

static void decode_sequence(const struct asterix_record *record,
                            const struct asterix_span *sequence, char *message)
{
    for (struct asterix_span span = {0}; asterix_next_in_sequence(record->uap, sequence, &span);)
        decode_once(record->category, &span, message);
}

void asterix_decode(const struct asterix_category *category, const struct asterix_record *record,
                    void *message)
{
    memset(message, 0, category->message_size);
    if (record->category != category)
        return;
    for (size_t i = 0; i < record->item_count; i++) {
        if (record->items[i].item->shape == ITEM_RANDOM)
            decode_sequence(record, &record->items[i], message);
        else
            decode_once(category, &record->items[i], message);
    }
}
