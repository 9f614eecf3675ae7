/*
 * How likely it is that a block starts at a given octet.
 *
 * ASTERIX has no start mark and no checksum, and a block of a category without a table cannot be
 * checked at all. So the reader follows the lengths from block to block for a few steps, and adds
 * up points: many for a block that parses, some for a category that it has met before.
 */
#ifndef DAEMON_RECORDING_BLOCK_EVIDENCE_H
#define DAEMON_RECORDING_BLOCK_EVIDENCE_H

#include "codec/asterix.h"
#include "daemon/recording/big_endian.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SHORT_BLOCK = 1500, /* most blocks fit an Ethernet frame, and few chance lengths do */
    CAUSE_SIZE = 200,
};

/* The points that each conclusion needs. */
enum {
    EVIDENCE_SOME = 2,    /* a block does start where the last one's length says */
    EVIDENCE_ENOUGH = 6,  /* a block starts here, in the midst of damage */
    EVIDENCE_STRONG = 10, /* a block starts here, although another's length says otherwise */
};

/* The categories of the good blocks so far. All zeros is the state before the first. */
struct seen_categories {
    uint16_t longest[256]; /* by category; 0 if there has been none */
    bool any;
};

/* Octets in which to look for blocks. */
struct window {
    const uint8_t *octets;
    size_t size;
    size_t trailer; /* octets that the format puts after each block */
    bool ended;     /* the input ends where the window does */
    const struct seen_categories *seen;
};

struct evidence {
    unsigned points;
    size_t work;              /* octets parsed */
    bool spans_unknown_block; /* the way led over a long block of an unknown kind, as chance lengths
                                 do */
    bool cut_short;           /* the window ended first: more octets could bring more points */
};

/* The length in the header at `block`. */
static inline size_t block_length(const uint8_t *block)
{
    return big_endian_16(block + 1);
}

bool category_has_table(uint8_t category);

/* Checks a whole block of a category with a table. `cause`, unless NULL, has CAUSE_SIZE octets. */
bool block_parses(const uint8_t *block, char *cause);

/* Whether the header has a category met before, and a length like those seen with it. */
bool header_fits_seen(const struct seen_categories *seen, const uint8_t *header);

/* Whether the header fits those seen, or is that of a short block of a category with a table. */
bool header_is_likely(const struct seen_categories *seen, const uint8_t *header);

void seen_categories_add(struct seen_categories *seen, const uint8_t *block);

/*
 * For a block at `at`, where another's length points. `previous` is the category of that other
 * block, or -1. Stops counting at `wanted`.
 */
struct evidence evidence_at(const struct window *window, size_t at, int previous, unsigned wanted);

/*
 * Finds the first offset, from `from` up to but not including `to`, with `wanted` points for a
 * block; returns `to` if there is none. Unless `undecided` is NULL, it gets the first offset that
 * more octets could turn into an earlier find, or else the offset returned.
 */
size_t evidence_search(const struct window *window, size_t from, size_t to, unsigned wanted,
                       size_t *undecided);

#endif
