/*
 * ASTERIX blocks and records, whatever their category.
 *
 * Receiving takes four steps, none of which allocates or reads outside the block:
 *
 *     asterix_frame(octets, size, &block)           finds the block's end
 *     asterix_open(&reader, &block, &error)         checks that all of it parses
 *     while (asterix_next(&reader, &record))        finds each record's items
 *         cat017_decode(&record, &message)          fills in the category's structure
 *
 * Sending is one call, such as cat017_encode(). Each category's header has type-safe forms of the
 * functions that take `void *message` here.
 */
#ifndef CODEC_ASTERIX_H
#define CODEC_ASTERIX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    ASTERIX_HEADER_SIZE = 3, /* CAT and LEN */
    ASTERIX_MAX_BLOCK = 65535,
    ASTERIX_MAX_TYPED_BLOCK = 4096, /* holds any one message that asterix_encode() is given */
    ASTERIX_MAX_FRN = 35,           /* the highest that an FSPEC can flag */
    ASTERIX_ERROR_TEXT_SIZE = 128,
};

/* The tables; see table.h. */
struct asterix_category;
struct asterix_uap;
struct asterix_item;

/* NULL for a category without a table. */
const struct asterix_category *asterix_category(unsigned number);

/* Such as "GICB_extraction" or "track data"; NULL if the category has no such message type. */
const char *asterix_type_name(unsigned category, unsigned type);

enum asterix_cause {
    ASTERIX_OK,

    /* From parsing. */
    ASTERIX_BLOCK_TOO_SHORT,  /* LEN is under 3 */
    ASTERIX_BLOCK_TRUNCATED,  /* the input ends inside the block */
    ASTERIX_UNKNOWN_CATEGORY, /* there is no table for it */
    ASTERIX_FSPEC_TRUNCATED,
    ASTERIX_UNKNOWN_FRN, /* the UAP has no item there, so its size is unknown */
    ASTERIX_NO_UAP,      /* the item that chooses the UAP is absent, or chooses none */
    ASTERIX_ITEM_TRUNCATED,
    ASTERIX_UNKNOWN_SUBFIELD,
    ASTERIX_ZERO_LENGTH, /* an explicit item's length octet does not count itself */

    /* From checking a message. */
    ASTERIX_UNKNOWN_TYPE,
    ASTERIX_MISSING_ITEM,
    ASTERIX_FORBIDDEN_ITEM,
};

struct asterix_error {
    enum asterix_cause cause;
    uint8_t category;
    const char *item; /* such as "045" or "SP", in static storage; NULL if no item is at fault */
    size_t offset;    /* from the block's first octet; 0 for the causes from checking */
};

/*
 * Puts an error in words, such as "I017/045 at octet 15: the item runs past the end of the block".
 * Returns `text`.
 */
const char *asterix_error_text(const struct asterix_error *error,
                               char text[ASTERIX_ERROR_TEXT_SIZE]);

/* The cause alone. */
const char *asterix_cause_text(enum asterix_cause cause);

/* A view of the caller's octets, header included. */
struct asterix_block {
    uint8_t category;
    const uint8_t *octets;
    size_t size;
};

enum asterix_framing {
    ASTERIX_FRAME_COMPLETE,   /* the next block starts `block->size` octets on */
    ASTERIX_FRAME_NEED_MORE,  /* `block->size` octets are needed in all; 3 until LEN is there */
    ASTERIX_FRAME_BAD_LENGTH, /* LEN is under 3, so the next block cannot be found */
};

/* Finds the block at the start of a datagram's rest or a stream's prefix. Looks only at LEN. */
enum asterix_framing asterix_frame(const uint8_t *octets, size_t size, struct asterix_block *block);

/*
 * Whether a complete block has a table and parses to its very end. Values and missing items play
 * no part, and a block without records is valid. `record_count` and `error` may be NULL.
 */
bool asterix_validate(const struct asterix_block *block, size_t *record_count,
                      struct asterix_error *error);

/* Where one item lies in a block. */
struct asterix_span {
    const struct asterix_item *item;
    const uint8_t *octets;
    size_t size;
};

/* A view into a block, good for as long as the block's octets are. */
struct asterix_record {
    const struct asterix_category *category;
    const struct asterix_uap *uap;
    const uint8_t *octets; /* from the FSPEC on */
    size_t size, fspec_size;
    size_t item_count;
    struct asterix_span items[ASTERIX_MAX_FRN]; /* in the order of the wire */
};

struct asterix_reader {
    const struct asterix_category *category;
    struct asterix_block block;
    size_t offset;
    size_t record_count;        /* in the whole block */
    struct asterix_record last; /* kept from validating, so that it is not parsed again */
};

/*
 * Validates a block and prepares to read its records. If that fails, the reader yields none: a
 * block that does not parse to its end is dropped whole. `error` may be NULL.
 */
bool asterix_open(struct asterix_reader *reader, const struct asterix_block *block,
                  struct asterix_error *error);

/* The same by the given table, whatever the block's CAT. */
bool asterix_open_as(struct asterix_reader *reader, const struct asterix_category *category,
                     const struct asterix_block *block, struct asterix_error *error);

/* False after the last record. */
bool asterix_next(struct asterix_reader *reader, struct asterix_record *record);

/*
 * Overwrites `message`, the structure of `category`, with a record's items. Spare bits, unknown
 * extents, SP and RE are ignored, and values are not judged. A record of another category gives a
 * message without items.
 */
void asterix_decode(const struct asterix_category *category, const struct asterix_record *record,
                    void *message);

/*
 * Writes `message` as a block of one record and returns its size, or 0 if `capacity` is too small.
 *
 * Sends each item that is flagged in `has` and has a place in the UAP, without checking them
 * against the message type. `source`, `destination` and `type` are the exception: they are always
 * sent, flagged or not. Values are rounded; angles, longitudes and times of day wrap, anything else
 * out of range saturates, and NaN is sent as 0. An extent is sent only if it, or a later one, has a
 * bit set.
 */
size_t asterix_encode(const struct asterix_category *category, const void *message, uint8_t *block,
                      size_t capacity);

/*
 * Whether a message has a known type, all the items that are mandatory for it and none that are
 * forbidden. If not, `error` (which may be NULL) names the first item at fault, a missing one
 * before a forbidden one.
 */
bool asterix_check(const struct asterix_category *category, const void *message,
                   struct asterix_error *error);

#endif
