/* Scaling, range and storage of single fields. */
#include "codec/field.h"

#include <math.h>
#include <string.h>

enum {
    SECONDS_PER_DAY = 86400,
    CALLSIGN_LENGTH = CALLSIGN_SIZE - 1,
    CHARACTER_BITS = 6,
};

static double divisor(const struct asterix_field *field)
{
    return field->kind == FIELD_MILLISECONDS ? 1000 : (double)(1U << field->fraction_bits);
}

double field_value(const struct asterix_field *field, int64_t steps)
{
    return (double)(steps * field->multiplier) / divisor(field);
}

double field_round(const struct asterix_field *field, double value)
{
    return round(value * divisor(field) / field->multiplier);
}

void field_range(const struct asterix_field *field, int64_t *lowest, int64_t *highest)
{
    int64_t half = (int64_t)1 << (field->width - 1);

    if (field->kind == FIELD_SIGNED || field->kind == FIELD_LONGITUDE) {
        *lowest = -half;
        *highest = half - 1;
    } else if (field->kind == FIELD_SIGN_MAGNITUDE) {
        *lowest = 1 - half;
        *highest = half - 1;
    } else {
        *lowest = 0;
        *highest = 2 * half - 1;
    }
}

uint64_t field_bits_of_steps(const struct asterix_field *field, int64_t steps)
{
    if (field->kind == FIELD_SIGN_MAGNITUDE && steps < 0)
        return (uint64_t)1 << (field->width - 1) | (uint64_t)-steps;
    return (uint64_t)steps & low_bits(field->width);
}

static uint64_t wrap(double steps, double period)
{
    if (steps >= 0 && steps < period)
        return (uint64_t)steps;
    if (!isfinite(steps))
        return 0;

    double rest = fmod(steps, period);
    return (uint64_t)(rest < 0 ? rest + period : rest);
}

uint64_t field_bits_of_value(const struct asterix_field *field, double value)
{
    double steps = isnan(value) ? 0 : field_round(field, value);
    uint64_t mask = low_bits(field->width);
    int64_t lowest, highest;

    if (field->kind == FIELD_AZIMUTH || field->kind == FIELD_LONGITUDE)
        return wrap(steps, (double)(mask + 1));
    if (field->kind == FIELD_TIME_OF_DAY || field->kind == FIELD_MILLISECONDS)
        return wrap(steps, SECONDS_PER_DAY * divisor(field)) & mask;

    field_range(field, &lowest, &highest);
    if (steps < (double)lowest)
        return field_bits_of_steps(field, lowest);
    return field_bits_of_steps(field, steps > (double)highest ? highest : (int64_t)steps);
}

void field_to_member(const struct asterix_field *field, uint64_t bits, char *base)
{
    void *member = base + field->member;
    int64_t steps = field_steps(field, bits);
    int64_t whole = field->kind == FIELD_PART ? steps << field->shift : steps;

    switch (field->member_type) {
    case MEMBER_BOOL:
        *(bool *)member = whole;
        break;
    case MEMBER_UINT8:
    case MEMBER_INT8:
        *(uint8_t *)member |= (uint8_t)whole;
        break;
    case MEMBER_UINT16:
    case MEMBER_INT16:
        *(uint16_t *)member |= (uint16_t)whole;
        break;
    case MEMBER_UINT32:
        *(uint32_t *)member |= (uint32_t)whole;
        break;
    case MEMBER_DOUBLE:
        *(double *)member = field_value(field, steps);
        break;
    case MEMBER_ARRAY:
        if (field->kind == FIELD_CALLSIGN)
            callsign_from_bits(bits, member);
        else
            word_store(member, bits, field->width / 8);
        break;
    }
}

static uint64_t bits_of_whole(const struct asterix_field *field, int64_t whole)
{
    int64_t lowest, highest;

    if (field->kind == FIELD_PART)
        return field_bits(field, (uint64_t)whole);
    field_range(field, &lowest, &highest);
    return field_bits_of_steps(field, whole < lowest ? lowest : whole > highest ? highest : whole);
}

uint64_t field_from_member(const struct asterix_field *field, const char *base)
{
    const void *member = base + field->member;

    switch (field->member_type) {
    case MEMBER_BOOL:
        return *(const bool *)member;
    case MEMBER_UINT8:
        return bits_of_whole(field, *(const uint8_t *)member);
    case MEMBER_INT8:
        return bits_of_whole(field, *(const int8_t *)member);
    case MEMBER_UINT16:
        return bits_of_whole(field, *(const uint16_t *)member);
    case MEMBER_INT16:
        return bits_of_whole(field, *(const int16_t *)member);
    case MEMBER_UINT32:
        return bits_of_whole(field, *(const uint32_t *)member);
    case MEMBER_DOUBLE:
        return field_bits_of_value(field, *(const double *)member);
    case MEMBER_ARRAY:
        break;
    }
    return field->kind == FIELD_CALLSIGN ? callsign_to_bits(member)
                                         : word_load(member, field->width / 8);
}

size_t callsign_from_bits(uint64_t bits, char callsign[CALLSIGN_SIZE])
{
    size_t length = CALLSIGN_LENGTH;

    for (size_t i = CALLSIGN_LENGTH; i-- > 0; bits >>= CHARACTER_BITS) {
        unsigned code = bits & low_bits(CHARACTER_BITS);

        callsign[i] = (char)(code < ' ' ? code + '@' : code);
    }
    while (length > 0 && callsign[length - 1] == ' ')
        length--;
    memset(callsign + length, 0, CALLSIGN_SIZE - length);
    return length;
}

uint64_t callsign_to_bits(const char *callsign)
{
    uint64_t bits = 0;

    for (size_t i = 0; i < CALLSIGN_LENGTH; i++) {
        int character = *callsign ? (unsigned char)*callsign++ : ' ';

        if (character >= 'a' && character <= 'z')
            character -= 'a' - 'A';
        else if (character < ' ' || character > '_')
            character = ' ';
        bits = bits << CHARACTER_BITS | ((unsigned)character & low_bits(CHARACTER_BITS));
    }
    return bits;
}
