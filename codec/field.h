/* One field's bits, and the number or text that they stand for. */
#ifndef CODEC_FIELD_H
#define CODEC_FIELD_H

#include "codec/table.h"
#include "codec/target_report.h"

/* Up to 8 octets as one number, the first on top. */
static inline uint64_t word_load(const uint8_t *octets, size_t size)
{
    uint64_t word = 0;

    for (size_t i = 0; i < size; i++)
        word = word << 8 | octets[i];
    return word;
}

/* Returns the end of what it wrote. */
static inline uint8_t *word_store(uint8_t *out, uint64_t word, size_t size)
{
    for (size_t i = size; i-- > 0; word >>= 8)
        out[i] = (uint8_t)word;
    return out + size;
}

/* For widths up to 63. */
static inline uint64_t low_bits(unsigned width)
{
    return ((uint64_t)1 << width) - 1;
}

static inline uint64_t field_bits(const struct asterix_field *field, uint64_t word)
{
    return word >> field->shift & low_bits(field->width);
}

/* The signed count of steps in a field's bits. */
static inline int64_t field_steps(const struct asterix_field *field, uint64_t bits)
{
    int64_t sign = (int64_t)1 << (field->width - 1);

    if (field->kind == FIELD_SIGNED || field->kind == FIELD_LONGITUDE)
        return ((int64_t)bits ^ sign) - sign;
    if (field->kind == FIELD_SIGN_MAGNITUDE && (int64_t)bits >= sign)
        return sign - (int64_t)bits;
    return (int64_t)bits;
}

/* Those of a field's bits that its value tells: all but the sign of a zero. */
static inline uint64_t field_shown_bits(const struct asterix_field *field, uint64_t bits)
{
    return field->kind == FIELD_SIGN_MAGNITUDE && field_steps(field, bits) == 0 ? 0 : bits;
}

/* The value of a count of steps, in the field's unit. */
double field_value(const struct asterix_field *field, int64_t steps);

/* The lowest and highest count of steps that a field holds. */
void field_range(const struct asterix_field *field, int64_t *lowest, int64_t *highest);

/* The nearest whole count of steps, in range or not. */
double field_round(const struct asterix_field *field, double value);

/* The bits for a count of steps that is in range. */
uint64_t field_bits_of_steps(const struct asterix_field *field, int64_t steps);

/* The bits for any value, rounded, wrapped or saturated as asterix_encode() promises. */
uint64_t field_bits_of_value(const struct asterix_field *field, double value);

/* Between a field's bits and its member in the structure at `base`, which starts as zeros. */
void field_to_member(const struct asterix_field *field, uint64_t bits, char *base);
uint64_t field_from_member(const struct asterix_field *field, const char *base);

/* Eight characters of 6 bits. Returns the length without trailing spaces. */
size_t callsign_from_bits(uint64_t bits, char callsign[CALLSIGN_SIZE]);

/* Pads with spaces. Lower case becomes upper case, and a character without a code a space. */
uint64_t callsign_to_bits(const char *callsign);

#endif
