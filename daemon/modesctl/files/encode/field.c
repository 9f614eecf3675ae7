#include "daemon/modesctl/files/encode/field.h"

#include "codec/base.h"
#include "codec/field.h"
#include "codec/text.h"
#include "protocol/base/clock.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

PRINTF_LIKE(2) static bool want(char *wanted, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(wanted, FIELD_WANTED_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

bool encode_is_whole(const json_t *value, double lowest, double highest)
{
    double number = json_number_value(value);

    return json_is_number(value) && number == floor(number) && number >= lowest &&
           number <= highest;
}

static bool encode_count(const struct asterix_field *field, const json_t *value, uint64_t *bits,
                         char *wanted)
{
    double highest = (double)low_bits(field->width);

    if (field->width == 1 && json_is_boolean(value))
        *bits = json_is_true(value);
    else if (encode_is_whole(value, 0, highest))
        *bits = (uint64_t)json_number_value(value);
    else
        return want(wanted, "a whole number from 0 to %.0f", highest);
    return true;
}

static bool encode_measure(const struct asterix_field *field, const json_t *value, uint64_t *bits,
                           char *wanted)
{
    double steps = field_round(field, json_number_value(value));
    int64_t lowest, highest;

    field_range(field, &lowest, &highest);
    if (field->kind == FIELD_AZIMUTH || field->kind == FIELD_LONGITUDE)
        highest++; /* the same direction as the lowest */
    else if (field->kind == FIELD_MILLISECONDS)
        highest = (int64_t)field_round(field, SECONDS_PER_DAY) - 1;

    if (!json_is_number(value) || steps < (double)lowest || steps > (double)highest)
        return want(wanted, "a number from %.9g to %.9g", field_value(field, lowest),
                    field_value(field, highest));
    *bits = field_bits_of_steps(field, (int64_t)steps);
    return true;
}

static bool encode_mode_1(const char *text, uint64_t *bits, char *wanted)
{
    uint8_t code;

    if (!text_to_mode_1(text, &code))
        return want(wanted, "a string of two octal digits, the second up to 3");
    *bits = code;
    return true;
}

static bool encode_octets(const struct asterix_field *field, const char *text, uint64_t *bits,
                          char *wanted)
{
    uint8_t octets[sizeof *bits];
    size_t size;

    if (!text_to_hex(text, octets, sizeof octets, &size) || 8 * size != field->width)
        return want(wanted, "a string of %d hex digits", field->width / 4);
    *bits = word_load(octets, size);
    return true;
}

static bool encode_callsign(const char *text, uint64_t *bits, char *wanted)
{
    bool fits = text && strlen(text) < CALLSIGN_SIZE;

    for (size_t i = 0; fits && text[i]; i++)
        fits = (text[i] >= ' ' && text[i] <= '_') || (text[i] >= 'a' && text[i] <= 'z');
    if (!fits)
        return want(wanted, "a string of up to 8 letters, digits and spaces");
    *bits = callsign_to_bits(text);
    return true;
}

bool encode_field(const struct asterix_field *field, const json_t *value, uint64_t *bits,
                  char wanted[FIELD_WANTED_SIZE])
{
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    uint16_t code;

    switch (field->kind) {
    case FIELD_CODE:
        if (!text_to_code(text, &code))
            return want(wanted, "a string of four octal digits");
        *bits = code;
        return true;
    case FIELD_MODE_1_CODE:
        return encode_mode_1(text, bits, wanted);
    case FIELD_ADDRESS:
    case FIELD_OCTETS:
        return encode_octets(field, text, bits, wanted);
    case FIELD_CALLSIGN:
        return encode_callsign(json_string_value(value), bits, wanted);
    case FIELD_UNSIGNED:
    case FIELD_PART:
        if (field->multiplier == 1 && field->fraction_bits == 0)
            return encode_count(field, value, bits, wanted);
        break;
    default:
        break;
    }
    return encode_measure(field, value, bits, wanted);
}
