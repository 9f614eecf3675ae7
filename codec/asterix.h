/*
 * ASTERIX blocks and records, whatever their category, and the way through the codec.
 *
 * Receiving takes four steps, none of which allocates or reads outside the block:
 *
 *     asterix_frame(octets, size, &block)           finds the block's end
 *     asterix_open(&reader, &block, &error)         checks that all of it parses
 *     while (asterix_next(&reader, &record))        finds each record's items
 *         cat017_decode(&record, &message)          fills in the category's structure
 *
 * Sending is one call, such as cat017_encode().
 *
 * This folder is the engine: it works by whatever table it is given (table.h), and knows no
 * category. The tables, and the list that finds one by its number, are in categories/.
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
};

/* The tables; see table.h. */
struct asterix_category;
struct asterix_uap;
struct asterix_item;

/* A view of the caller's octets, header included. */
struct asterix_block {
    uint8_t category;
    const uint8_t *octets;
    size_t size;
};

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

#endif
