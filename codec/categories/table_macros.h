/*
 * The notation of the tables, for their files alone.
 *
 * A file defines MESSAGE as the structure whose members its fields name; the compiler works out
 * each member's offset and type. Bits are numbered as in the standards: from 1 at the right-hand
 * end of the item, extent, subfield or entry. Bits that no field covers are spare.
 */
#ifndef CODEC_CATEGORIES_TABLE_MACROS_H
#define CODEC_CATEGORIES_TABLE_MACROS_H

#include "codec/base.h"
#include "codec/check.h"
#include "codec/decode.h"
#include "codec/encode.h"
#include "codec/table.h"
#include "codec/target_report.h"

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are member designators and literals. */

#define MEMBER(member) (((MESSAGE *)0)->member)
#define MEMBER_TYPE(member) _Generic(MEMBER(member), \
    bool: MEMBER_BOOL, uint8_t: MEMBER_UINT8, int8_t: MEMBER_INT8, uint16_t: MEMBER_UINT16, \
    int16_t: MEMBER_INT16, uint32_t: MEMBER_UINT32, double: MEMBER_DOUBLE, \
    uint8_t *: MEMBER_ARRAY, char *: MEMBER_ARRAY)

/* Steps, as a multiplier and the power of 2 that divides it. */
#define LSB(multiplier, fraction_bits) multiplier, fraction_bits
#define WHOLE LSB(1, 0)

/* Fields. */
#define FIELD(kind, name, high, low, member, ...) \
    {ASTERIX_NAME(name), kind, (low) - 1, (high) - (low) + 1, __VA_ARGS__, MEMBER_TYPE(member), \
     offsetof(MESSAGE, member)}
#define FLAG(name, bit, member) FIELD(FIELD_UNSIGNED, name, bit, bit, member, WHOLE)
#define INTEGER(name, high, low, member) FIELD(FIELD_UNSIGNED, name, high, low, member, WHOLE)
#define PART(name, high, low, member) FIELD(FIELD_PART, name, high, low, member, WHOLE)
#define PART_FLAG(name, bit, member) PART(name, bit, bit, member)
#define UNSIGNED(name, high, low, lsb, member) FIELD(FIELD_UNSIGNED, name, high, low, member, lsb)
#define SIGNED(name, high, low, lsb, member) FIELD(FIELD_SIGNED, name, high, low, member, lsb)
#define AZIMUTH(name, high, low, member) \
    FIELD(FIELD_AZIMUTH, name, high, low, member, LSB(360, (high) - (low) + 1))
#define OCTETS(name, high, low, member) FIELD(FIELD_OCTETS, name, high, low, member, WHOLE)

/* Fields that several categories have. */
#define SAC_SIC(member) PART("SAC", 16, 9, member), PART("SIC", 8, 1, member)
#define BDS1_BDS2(member) PART("BDS1", 8, 5, member), PART("BDS2", 4, 1, member)
#define TIME_OF_DAY(member) FIELD(FIELD_TIME_OF_DAY, "TOD", 24, 1, member, LSB(1, 7))
#define ADDRESS(member) FIELD(FIELD_ADDRESS, "ADDRESS", 24, 1, member, WHOLE)
#define CALLSIGN(member) FIELD(FIELD_CALLSIGN, "ID", 48, 1, member, WHOLE)
#define SPEED(name, high, low, member) UNSIGNED(name, high, low, LSB(1, 14), member)
#define REPLY_CODE(name, member) \
    FLAG("V", 16, member.not_validated), FLAG("G", 15, member.garbled), \
    FLAG("L", 14, member.not_extracted), FIELD(FIELD_CODE, name, 12, 1, member.code, WHOLE)
#define REPORTED_LEVEL(member) \
    FLAG("V", 16, member.not_validated), FLAG("G", 15, member.garbled), \
    SIGNED("FL", 14, 1, LSB(1, 2), member.flight_level)
#define POLAR_POSITION(member) \
    UNSIGNED("RHO", 32, 17, LSB(1, 8), member.rho_nm), AZIMUTH("THETA", 16, 1, member.theta_deg)
#define CARTESIAN_POSITION(member) \
    SIGNED("X", 32, 17, LSB(1, 7), member.x_nm), SIGNED("Y", 16, 1, LSB(1, 7), member.y_nm)
#define POLAR_VELOCITY(member) \
    SPEED("GSP", 32, 17, member.speed_nm_s), AZIMUTH("HDG", 16, 1, member.heading_deg)
#define POLAR_WINDOW(member) \
    UNSIGNED("RHO-START", 64, 49, LSB(1, 8), member.rho_start_nm), \
    UNSIGNED("RHO-END", 48, 33, LSB(1, 8), member.rho_end_nm), \
    AZIMUTH("THETA-START", 32, 17, member.theta_start_deg), \
    AZIMUTH("THETA-END", 16, 1, member.theta_end_deg)
#define WGS84_POSITION(member) \
    SIGNED("LAT", 48, 25, LSB(180, 23), member.latitude_deg), \
    FIELD(FIELD_LONGITUDE, "LON", 24, 1, member.longitude_deg, LSB(180, 23))

/* Items and subfields: each gives the inside of an initializer. */
#define ARRAY(type, ...) ((type const[]){__VA_ARGS__})
#define FIELDS(...) \
    .fields = ARRAY(struct asterix_field, __VA_ARGS__), \
    .field_count = sizeof ARRAY(struct asterix_field, __VA_ARGS__) / sizeof(struct asterix_field)
#define PARTS(...) \
    .parts = ARRAY(const struct asterix_item *, __VA_ARGS__), \
    .part_count = sizeof ARRAY(const void *, __VA_ARGS__) / sizeof(const void *)
#define ITEM(item_shape, text, has) \
    .name = ASTERIX_NAME(text), .shape = item_shape, .stored = true, .flag = offsetof(MESSAGE, has), \
    .in_target_report = _Generic((MESSAGE *)0, struct target_report *: true, default: false)
#define LIST(length, list) .count = offsetof(MESSAGE, length), .stride = sizeof MEMBER(list)[0]

#define FIXED(text, octets, has, ...) \
    ITEM(ITEM_FIXED, text, has), .size = octets, FIELDS(__VA_ARGS__)
#define EXTENDED(text, has, ...) ITEM(ITEM_EXTENDED, text, has), PARTS(__VA_ARGS__)
#define EXTENT(...) &(const struct asterix_item){.size = 1, FIELDS(__VA_ARGS__)}
#define REPETITIVE(text, octets, has, length, list, ...) \
    ITEM(ITEM_REPETITIVE, text, has), .size = octets, LIST(length, list), FIELDS(__VA_ARGS__)
#define CHAINED(text, has, length, list, ...) \
    ITEM(ITEM_CHAINED, text, has), .size = 1, LIST(length, list), FIELDS(__VA_ARGS__)
#define COMPOUND(text, has, ...) ITEM(ITEM_COMPOUND, text, has), PARTS(__VA_ARGS__)
#define SUBFIELD(...) &(const struct asterix_item){__VA_ARGS__}
#define EXPLICIT(text, has, length, field, list) \
    ITEM(ITEM_EXPLICIT, text, has), LIST(length, list), FIELDS(OCTETS(field, 8, 1, list))

/* Categories. */
#define ITEMS(...) ARRAY(const struct asterix_item *, __VA_ARGS__, NULL)
#define UAP(...) \
    {ARRAY(const struct asterix_item *, __VA_ARGS__), \
     sizeof ARRAY(const void *, __VA_ARGS__) / sizeof(const void *)}
#define TYPES(item, array) .type_item = item, .types = array, .type_count = COUNT_OF(array)

/* These define the type-safe functions that a category's header declares. */
#define TYPED_FUNCTIONS(category, argument) \
    void category##_decode(const struct asterix_record *record, MESSAGE *argument) \
    { \
        asterix_decode(&category, record, argument); \
    } \
    size_t category##_encode(const MESSAGE *argument, uint8_t *block, size_t capacity) \
    { \
        return asterix_encode(&category, argument, block, capacity); \
    }
#define TYPED_CHECK(category, argument) \
    bool category##_check(const MESSAGE *argument, struct asterix_error *error) \
    { \
        return asterix_check(&category, argument, error); \
    }

/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

#endif
