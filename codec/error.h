/* Why a block does not parse or a message is not valid, and where. */
#ifndef CODEC_ERROR_H
#define CODEC_ERROR_H

#include <stddef.h>
#include <stdint.h>

enum {
    ASTERIX_ERROR_TEXT_SIZE = 128
};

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

#endif
