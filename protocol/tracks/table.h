/* The track table, and its indexes by number, key, address and place. */
#ifndef PROTOCOL_TRACKS_TABLE_H
#define PROTOCOL_TRACKS_TABLE_H

#include "protocol/tracks/track.h"

#include <sys/queue.h>

enum {
    TRACK_NUMBERS = 4096,
    TRACK_BUCKET_BITS = 13,
    TRACK_BUCKETS = 1 << TRACK_BUCKET_BITS,
    TRACK_CELLS = 64 * 64,
};

LIST_HEAD(track_bucket, track);

struct track_table {
    TAILQ_HEAD(, track) all; /* oldest first */
    size_t count;
    /* Private. */
    struct track *by_number[TRACK_NUMBERS];
    struct track_bucket by_key[TRACK_BUCKETS], by_address[TRACK_BUCKETS], by_cell[TRACK_CELLS];
    struct plot_noise noise;
    size_t numbered;
    uint16_t last_number;
    uint64_t last_serial, detections, misses, refused, strays;
};

struct track *track_by_number(const struct core *core, unsigned number);

/* The first track with this address, and then each other one; NULL after the last. */
struct track *track_by_address(const struct core *core, uint32_t address);
struct track *track_next_by_address(const struct track *track);

#endif
