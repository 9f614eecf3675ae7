/*
 * See json.h; docs/codec.md describes the form.
 *
 * For speed, nothing here checks for room or calls printf. Every value is followed by a comma, and
 * the bracket that closes an object or array takes the place of the last one.
 */
#include "codec/json.h"

#include "codec/field.h"
#include "codec/measure.h"
#include "codec/text.h"

#include <string.h>

#define PUT_LITERAL(out, text) ((char *)memcpy(out, text, sizeof(text) - 1) + sizeof(text) - 1)

#define TEN_PAIRS(tens)                                                                       \
    tens "0", tens "1", tens "2", tens "3", tens "4", tens "5", tens "6", tens "7", tens "8", \
        tens "9"

static const char digit_pairs[100][2] = {
    TEN_PAIRS("0"), TEN_PAIRS("1"), TEN_PAIRS("2"), TEN_PAIRS("3"), TEN_PAIRS("4"),
    TEN_PAIRS("5"), TEN_PAIRS("6"), TEN_PAIRS("7"), TEN_PAIRS("8"), TEN_PAIRS("9"),
};

char *asterix_json_unsigned(char *out, uint64_t value)
{
    if (value < 10) {
        *out = (char)('0' + value);
        return out + 1;
    }
    if (value >= 100)
        out = asterix_json_unsigned(out, value / 100);
    memcpy(out, digit_pairs[value % 100], 2);
    return out + 2;
}

static char *put_key(char *out, const struct asterix_name *name)
{
    memcpy(out, name->key, JSON_KEY_ROOM); /* a copy of fixed size is one instruction */
    return out + name->key_size;
}

static char *put_closing(char *out, char bracket)
{
    out -= out[-1] == ',';
    *out++ = bracket;
    return out;
}

static char *put_hex(char *out, const uint8_t *octets, size_t size)
{
    *out++ = '"';
    text_from_hex(octets, size, out);
    out += 2 * size;
    *out++ = '"';
    return out;
}

static char *put_word_in_hex(char *out, uint64_t word, size_t size)
{
    uint8_t octets[sizeof word];

    word_store(octets, word, size);
    return put_hex(out, octets, size);
}

static char *put_digits(char *out, uint64_t value, unsigned count, unsigned bits_per_digit)
{
    *out++ = '"';
    while (count-- > 0)
        *out++ = "0123456789ABCDEF"[value >> count * bits_per_digit & low_bits(bits_per_digit)];
    *out++ = '"';
    return out;
}

static char *put_callsign(char *out, uint64_t bits)
{
    char callsign[CALLSIGN_SIZE];
    size_t length = callsign_from_bits(bits, callsign);

    *out++ = '"';
    for (size_t i = 0; i < length; i++) {
        if (callsign[i] == '"' || callsign[i] == '\\')
            *out++ = '\\';
        *out++ = callsign[i];
    }
    *out++ = '"';
    return out;
}

/* A binary fraction ends in decimal too, so every value is written exactly. */
static char *put_number(char *out, const struct asterix_field *field, int64_t steps)
{
    if (steps < 0)
        *out++ = '-';

    unsigned point = field->fraction_bits;
    uint64_t scaled = (uint64_t)(steps < 0 ? -steps : steps) * field->multiplier;
    uint64_t fraction = scaled & low_bits(point);

    out = asterix_json_unsigned(out, scaled >> point);
    if (!fraction)
        return out;

    *out++ = '.';
    for (; fraction; fraction &= low_bits(point), out += 2) {
        fraction *= 100;
        memcpy(out, digit_pairs[fraction >> point], 2);
    }
    return out - (out[-1] == '0');
}

static char *put_milliseconds(char *out, uint64_t milliseconds)
{
    out = asterix_json_unsigned(out, milliseconds / 1000);
    *out++ = '.';
    for (unsigned unit = 100; unit > 0; unit /= 10)
        *out++ = (char)('0' + milliseconds / unit % 10);
    return out;
}

static char *put_value(char *out, const struct asterix_field *field, uint64_t bits)
{
    switch (field->kind) {
    case FIELD_MILLISECONDS:
        return put_milliseconds(out, bits);
    case FIELD_CODE:
        return put_digits(out, bits, 4, 3);
    case FIELD_MODE_1_CODE: /* the second digit has only two bits */
        return put_digits(out, bits >> 2 << 3 | (bits & 3), 2, 3);
    case FIELD_ADDRESS:
        return put_digits(out, bits, 6, 4);
    case FIELD_OCTETS:
        return put_word_in_hex(out, bits, field->width / 8);
    case FIELD_CALLSIGN:
        return put_callsign(out, bits);
    default:
        return put_number(out, field, field_steps(field, bits));
    }
}

/* Writes the fields of `word`, and leaves in it the bits that they do not show. */
static char *put_fields(char *out, const struct asterix_item *item, uint64_t *word)
{
    const struct asterix_field *end = item->fields + item->field_count;
    uint64_t rest = *word;

    for (const struct asterix_field *field = item->fields; field < end; field++) {
        uint64_t bits = field_bits(field, rest);

        rest ^= field_shown_bits(field, bits) << field->shift;
        out = put_key(out, &field->name);
        if (field->width <= 4 && bits < 10) /* most fields: a flag or a small code */
            *out++ = (char)('0' + bits);
        else
            out = put_value(out, field, bits);
        *out++ = ',';
    }
    *word = rest;
    return out;
}

static char *put_spare(char *out, uint64_t spare, size_t size)
{
    if (!spare)
        return out;
    out = put_word_in_hex(PUT_LITERAL(out, "\"" JSON_SPARE "\":"), spare, size);
    *out++ = ',';
    return out;
}

static char *put_object(char *out, const struct asterix_item *item, uint64_t word)
{
    *out++ = '{';
    out = put_fields(out, item, &word);
    return put_closing(put_spare(out, word, item->size), '}');
}

static char *put_extended(char *out, const struct asterix_span *span)
{
    size_t known = span->size < span->item->part_count ? span->size : span->item->part_count;
    uint64_t spare = 0;

    *out++ = '{';
    for (size_t i = 0; i < known; i++) {
        uint64_t word = span->octets[i] & ~FX;

        out = put_fields(out, span->item->parts[i], &word);
        spare = spare << 8 | word;
    }
    out = put_spare(out, spare, known);
    if (span->size > known)
        out = put_hex(PUT_LITERAL(out, "\"" JSON_EXTENTS "\":"), span->octets + known,
                      span->size - known);
    return put_closing(out, '}');
}

static char *put_list(char *out, const struct asterix_item *item, const uint8_t *octets,
                      size_t count)
{
    uint64_t link = item->shape == ITEM_CHAINED ? FX : 0;

    *out++ = '[';
    for (size_t i = 0; i < count; i++) {
        out = put_object(out, item, word_load(octets + i * item->size, item->size) & ~link);
        *out++ = ',';
    }
    return put_closing(out, ']');
}

static char *put_item(char *out, const struct asterix_uap *uap, const struct asterix_span *span);

static char *put_compound(char *out, const struct asterix_span *span)
{
    struct asterix_span subfields[FLAGS_PER_OCTET];
    size_t primary_size = fx_chain_size(span->octets, span->size);

    *out++ = '{';
    for (size_t i = 0, count = asterix_split_compound(span, subfields); i < count; i++) {
        const struct asterix_item *part = subfields[i].item;

        out = put_key(out, &part->name);
        if (subfield_is_bare(part))
            out = put_value(out, part->fields, word_load(subfields[i].octets, part->size));
        else
            out = put_item(out, NULL, &subfields[i]);
        *out++ = ',';
    }
    out = put_spare(out, span->octets[0] & span->item->spare_flags, 1);
    if (primary_size > 1)
        out = asterix_json_unsigned(PUT_LITERAL(out, "\"" JSON_PRIMARY_SIZE "\":"), primary_size);
    return put_closing(out, '}');
}

static char *put_sequence(char *out, const struct asterix_uap *uap,
                          const struct asterix_span *sequence)
{
    *out++ = '[';
    for (struct asterix_span span = {0}; asterix_next_in_sequence(uap, sequence, &span);) {
        *out++ = '{';
        out = put_item(put_key(out, &span.item->name), uap, &span);
        out = PUT_LITERAL(out, "},");
    }
    return put_closing(out, ']');
}

static char *put_item(char *out, const struct asterix_uap *uap, const struct asterix_span *span)
{
    const struct asterix_item *item = span->item;

    switch (item->shape) {
    case ITEM_EXTENDED:
        return put_extended(out, span);
    case ITEM_REPETITIVE:
        return put_list(out, item, span->octets + 1, span->octets[0]);
    case ITEM_CHAINED:
        return put_list(out, item, span->octets, span->size);
    case ITEM_COMPOUND:
        return put_compound(out, span);
    case ITEM_EXPLICIT:
        *out++ = '{';
        out = put_hex(put_key(out, &item->fields->name), span->octets + 1, span->size - 1);
        return put_closing(out, '}');
    case ITEM_RANDOM:
        return put_sequence(out, uap, span);
    default:
        return put_object(out, item, word_load(span->octets, item->size));
    }
}

char *asterix_json_record(char *out, const struct asterix_record *record,
                          enum asterix_json_form form)
{
    out = PUT_LITERAL(out, "\"items\":{");
    for (size_t i = 0; i < record->item_count; i++) {
        const struct asterix_span *span = &record->items[i];

        out = put_key(out, &span->item->name);
        out = form == ASTERIX_JSON_RAW ? put_hex(out, span->octets, span->size)
                                       : put_item(out, record->uap, span);
        *out++ = ',';
    }
    out = put_closing(out, '}');

    bool ends_with_empty_octet = record->fspec_size > 1 && !record->octets[record->fspec_size - 1];
    if (ends_with_empty_octet)
        out = asterix_json_unsigned(PUT_LITERAL(out, ",\"" JSON_FSPEC_SIZE "\":"),
                                    record->fspec_size);
    return out;
}

char *asterix_json_block(char *out, const struct asterix_block *block)
{
    return put_hex(PUT_LITERAL(out, "\"hex\":"), block->octets, block->size);
}
