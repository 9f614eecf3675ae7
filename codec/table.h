/*
 * What a category's table is made of.
 *
 * A category has one or more UAPs, a UAP lists items, and an item holds fields. A field says where
 * its bits are, how they read, and which member of the category's structure holds its value.
 * Parsing, typed messages, checking and JSON in both directions all follow from that.
 * categories/table_macros.h has the notation in which the tables are written.
 */
#ifndef CODEC_TABLE_H
#define CODEC_TABLE_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    FX = 1,              /* the lowest bit of an octet: another follows */
    FLAGS_PER_OCTET = 7, /* of an FSPEC or a primary subfield */
    MAX_UAP_LENGTH = 255,
    JSON_KEY_ROOM = 16,
};

struct asterix_name {
    const char *text;
    char key[JSON_KEY_ROOM]; /* "NAME": with its quotes, ready to be copied into JSON */
    uint8_t key_size;
};

/* clang-format off */
#define ASTERIX_NAME(text) {text, "\"" text "\":", sizeof(text) + 2}
/* clang-format on */

enum field_kind {
    /* Numbers: a count of steps. */
    FIELD_UNSIGNED,
    FIELD_PART, /* unsigned, and in its member at the same bits as on the wire */
    FIELD_AZIMUTH,
    FIELD_TIME_OF_DAY,
    FIELD_MILLISECONDS, /* a time of day, modulo the field's range */
    FIELD_SIGNED,
    FIELD_LONGITUDE,
    FIELD_SIGN_MAGNITUDE,

    /* Text in JSON. */
    FIELD_CODE,
    FIELD_MODE_1_CODE,
    FIELD_ADDRESS,
    FIELD_OCTETS,
    FIELD_CALLSIGN,
};

enum member_type {
    MEMBER_BOOL,
    MEMBER_UINT8,
    MEMBER_INT8,
    MEMBER_UINT16,
    MEMBER_INT16,
    MEMBER_UINT32, /* enumerations too */
    MEMBER_DOUBLE,
    MEMBER_ARRAY,
};

struct asterix_field {
    struct asterix_name name;
    enum field_kind kind;
    uint8_t shift, width; /* in the item, extent, subfield or entry, read as one number */
    uint16_t multiplier;  /* a step is multiplier / 2^fraction_bits */
    uint8_t fraction_bits;
    enum member_type member_type;
    uint16_t member; /* its offset; in a list, that of the first entry */
};

enum item_shape {
    ITEM_FIXED,
    ITEM_EXTENDED,   /* `parts` of one octet, chained by FX */
    ITEM_REPETITIVE, /* REP, then entries */
    ITEM_CHAINED,    /* entries of one octet, chained by FX */
    ITEM_COMPOUND,   /* a primary subfield, then the `parts` that it flags */
    ITEM_EXPLICIT,   /* a length octet, then octets */
    ITEM_RANDOM,     /* random field sequencing: a count, then FRNs, each followed by its item */
};

struct asterix_item {
    struct asterix_name name;
    enum item_shape shape;
    uint8_t size; /* of a fixed item or of an entry: at most 8 */
    uint8_t field_count, part_count;
    const struct asterix_field *fields;
    const struct asterix_item *const *parts; /* NULL stands for a spare subfield */
    uint8_t spare_flags; /* bits of a primary subfield that are mere spare bits, and flag nothing */

    bool stored;           /* the structure has a place for it, unlike for SP and RE */
    bool in_target_report; /* its offsets count from the message's struct target_report */
    bool always_sent, omitted_if_zero;
    uint16_t flag;   /* the offset of its `has` flag */
    uint16_t count;  /* the offset of a list's length */
    uint16_t stride; /* between the entries of that list */
};

struct asterix_uap {
    const struct asterix_item *const *items; /* by FRN less 1; NULL for a spare one */
    size_t length;
};

/* Lists of items end with NULL, and may be NULL themselves. Any item on neither is forbidden. */
struct asterix_type {
    uint8_t number;
    const char *name;
    const struct asterix_item *const *mandatory;
    const struct asterix_item *const *optional;
    const struct asterix_uap *uap; /* if it is not the category's */
};

struct asterix_category {
    uint8_t number;
    /* Where the type chooses the UAP: the FRNs that all UAPs share, the type's among them. */
    const struct asterix_uap *uap;
    bool type_chooses_uap;
    const struct asterix_item *const *mandatory; /* in every message */
    const struct asterix_item *type_item;        /* without one, no item is forbidden */
    const struct asterix_type *types;
    size_t type_count;
    size_t message_size, target_report_offset;
};

/* The items that any UAP may list: special purpose, reserved expansion, random field sequence. */
extern const struct asterix_item asterix_sp, asterix_re, asterix_rfs;

/* NULL if the category has no such type. */
const struct asterix_type *asterix_find_type(const struct asterix_category *category,
                                             unsigned number);

/* The UAP for a type; for an unknown one, the category's own. */
const struct asterix_uap *asterix_choose_uap(const struct asterix_category *category,
                                             unsigned type);

/* The bit, in its octet, of the flag at `index`: an FRN less 1, or a subfield's number less 1. */
static inline uint8_t flag_bit(size_t index)
{
    return (uint8_t)(0x80 >> index % FLAGS_PER_OCTET);
}

/* The position, from 0 at the top, of the first flag that is set in an octet. */
static inline unsigned first_flag(unsigned flags)
{
    return (unsigned)__builtin_clz(flags) - (sizeof flags - 1) * CHAR_BIT;
}

/* Sets FX in all octets but the last. Returns `end`. */
static inline uint8_t *link_octets(uint8_t *start, uint8_t *end)
{
    for (; start + 1 < end; start++)
        *start |= FX;
    return end;
}

/* Whether JSON shows a subfield as a bare value: it is one field, of the same name. */
static inline bool subfield_is_bare(const struct asterix_item *part)
{
    return part->field_count == 1 &&
           memcmp(part->name.key, part->fields->name.key, JSON_KEY_ROOM) == 0;
}

/* The offset, in a message, from which an item's own offsets count. */
static inline size_t item_base(const struct asterix_category *category,
                               const struct asterix_item *item)
{
    return item->in_target_report ? category->target_report_offset : 0;
}

static inline bool item_is_flagged(const struct asterix_category *category,
                                   const struct asterix_item *item, const void *message)
{
    return item && item->stored &&
           *(const bool *)((const char *)message + item_base(category, item) + item->flag);
}

#endif
