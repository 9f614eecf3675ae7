/* Finds the blocks and records in octets from outside. */
#ifndef CODEC_PARSE_H
#define CODEC_PARSE_H

#include "codec/asterix.h"
#include "codec/error.h"

enum asterix_framing {
    ASTERIX_FRAME_COMPLETE,   /* the next block starts `block->size` octets on */
    ASTERIX_FRAME_NEED_MORE,  /* `block->size` octets are needed in all; 3 until LEN is there */
    ASTERIX_FRAME_BAD_LENGTH, /* LEN is under 3, so the next block cannot be found */
};

/* Finds the block at the start of a datagram's rest or a stream's prefix. Looks only at LEN. */
enum asterix_framing asterix_frame(const uint8_t *octets, size_t size, struct asterix_block *block);

struct asterix_reader {
    const struct asterix_category *category;
    struct asterix_block block;
    size_t offset;
    size_t record_count;        /* in the whole block */
    struct asterix_record last; /* kept from validating, so that it is not parsed again */
};

/*
 * Validates a block by the given table, whatever its CAT, and prepares to read its records. If that
 * fails, the reader yields none: a block that does not parse to its end is dropped whole. `error`
 * may be NULL. So may `category`, which gives ASTERIX_UNKNOWN_CATEGORY.
 */
bool asterix_open_as(struct asterix_reader *reader, const struct asterix_category *category,
                     const struct asterix_block *block, struct asterix_error *error);

/* False after the last record. */
bool asterix_next(struct asterix_reader *reader, struct asterix_record *record);

#endif
