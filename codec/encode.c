/*
 * The block is built in a buffer that the largest message fits, so that the writers need no checks.
 * Each takes the place to write at, and returns the end of what it wrote.
 */
#include "codec/encode.h"

#include "codec/field.h"

#include <string.h>

/* The items that a message is sent with, in the UAP's order. */
struct selection {
    size_t count;
    uint8_t indices[MAX_UAP_LENGTH]; /* FRNs less 1 */
    size_t ordered_count;            /* the rest go in a random field sequence */
};

static uint64_t word_of(const struct asterix_item *item, const char *base)
{
    uint64_t word = 0;

    for (size_t i = 0; i < item->field_count; i++)
        word |= field_from_member(&item->fields[i], base) << item->fields[i].shift;
    return word;
}

static size_t list_length(const struct asterix_item *item, const char *base)
{
    return *(const uint8_t *)(base + item->count);
}

static uint8_t *put_list(uint8_t *out, const struct asterix_item *item, const char *base)
{
    for (size_t i = 0; i < list_length(item, base); i++)
        out = word_store(out, word_of(item, base + i * item->stride), item->size);
    return out;
}

static uint8_t *put_extended(uint8_t *out, const struct asterix_item *item, const char *base)
{
    size_t size = 1;

    for (size_t i = 0; i < item->part_count; i++) {
        out[i] = (uint8_t)word_of(item->parts[i], base);
        if (out[i])
            size = i + 1;
    }
    return link_octets(out, out + size);
}

static uint8_t *put_explicit(uint8_t *out, const struct asterix_item *item, const char *base)
{
    size_t size = list_length(item, base);

    if (size == UINT8_MAX) /* the length octet counts itself */
        size--;
    *out++ = (uint8_t)(size + 1);
    memcpy(out, base + item->fields[0].member, size);
    return out + size;
}

static uint8_t *put_item(uint8_t *out, const struct asterix_item *item, const char *base);

static uint8_t *put_compound(uint8_t *out, const struct asterix_item *item, const char *base)
{
    uint8_t *primary = out++;

    *primary = 0;
    for (size_t i = 0; i < item->part_count; i++) {
        if (item->parts[i] && *(const bool *)(base + item->parts[i]->flag)) {
            *primary |= flag_bit(i);
            out = put_item(out, item->parts[i], base);
        }
    }
    return out;
}

static uint8_t *put_item(uint8_t *out, const struct asterix_item *item, const char *base)
{
    switch (item->shape) {
    case ITEM_EXTENDED:
        return put_extended(out, item, base);
    case ITEM_REPETITIVE:
        *out = (uint8_t)list_length(item, base);
        return put_list(out + 1, item, base);
    case ITEM_CHAINED:
        return link_octets(out, put_list(out, item, base));
    case ITEM_COMPOUND:
        return put_compound(out, item, base);
    case ITEM_EXPLICIT:
        return put_explicit(out, item, base);
    default:
        return word_store(out, word_of(item, base), item->size);
    }
}

static bool is_sent(const struct asterix_category *category, const struct asterix_item *item,
                    const char *message)
{
    if (!item_is_flagged(category, item, message))
        return item && item->always_sent;

    const char *base = message + item_base(category, item);
    if (item->shape == ITEM_CHAINED)
        return list_length(item, base) > 0;
    return !item->omitted_if_zero || word_of(item, base) != 0;
}

/*
 * Moves the items after the RS bit at `index` into a random field sequence if that, at an octet
 * each and one more, is shorter than extending the FSPEC to them, or if no FSPEC reaches them.
 */
static void consider_sequence(struct selection *selection, size_t index)
{
    size_t before = 0;

    while (before < selection->count && selection->indices[before] < index)
        before++;
    if (before == selection->count)
        return;

    size_t last = selection->indices[selection->count - 1];
    size_t extension = last / FLAGS_PER_OCTET - index / FLAGS_PER_OCTET;
    if (last >= ASTERIX_MAX_FRN || 1 + selection->count - before < extension) {
        memmove(&selection->indices[before + 1], &selection->indices[before],
                selection->count++ - before);
        selection->indices[before] = (uint8_t)index;
        selection->ordered_count = before + 1;
    }
}

static void select_items(const struct asterix_category *category, const struct asterix_uap *uap,
                         const char *message, struct selection *selection)
{
    size_t sequence = uap->length;

    selection->count = 0;
    for (size_t i = 0; i < uap->length; i++) {
        if (uap->items[i] == &asterix_rfs)
            sequence = i;
        else if (is_sent(category, uap->items[i], message))
            selection->indices[selection->count++] = (uint8_t)i;
    }
    selection->ordered_count = selection->count;
    consider_sequence(selection, sequence);
}

static uint8_t *put_fspec(uint8_t *out, const struct selection *selection)
{
    size_t count = selection->ordered_count;
    size_t size = count ? selection->indices[count - 1] / FLAGS_PER_OCTET + 1 : 1;

    memset(out, 0, size);
    for (size_t i = 0; i < count; i++)
        out[selection->indices[i] / FLAGS_PER_OCTET] |= flag_bit(selection->indices[i]);
    return link_octets(out, out + size);
}

size_t asterix_encode(const struct asterix_category *category, const void *message, uint8_t *block,
                      size_t capacity)
{
    const struct asterix_uap *uap = category->uap;
    uint8_t buffer[ASTERIX_MAX_TYPED_BLOCK];
    struct selection selection;

    if (category->type_item)
        uap = asterix_choose_uap(category, (unsigned)word_of(category->type_item, message));
    select_items(category, uap, message, &selection);

    uint8_t *out = put_fspec(buffer + ASTERIX_HEADER_SIZE, &selection);
    for (size_t i = 0; i < selection.count; i++) {
        const struct asterix_item *item = uap->items[selection.indices[i]];

        if (i >= selection.ordered_count)
            *out++ = selection.indices[i] + 1;
        if (item->shape == ITEM_RANDOM)
            *out++ = (uint8_t)(selection.count - selection.ordered_count);
        else
            out = put_item(out, item, (const char *)message + item_base(category, item));
    }

    size_t size = (size_t)(out - buffer);
    if (size > capacity)
        return 0;
    buffer[0] = category->number;
    word_store(buffer + 1, size, 2);
    memcpy(block, buffer, size);
    return size;
}
