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

/* For the beam, which has to act both before and after the subscribers hear of a track. */
struct track_observer {
    /* False refuses the track, for lack of memory. Otherwise `freed` is the last call for it. */
    bool (*created)(struct track *track);
    void (*freed)(struct track *track);
    /* Before the subscribers hear of a detection or a miss. */
    void (*moved)(struct track *track);
    /* After they have heard of it. `track` is NULL for a plot. */
    void (*reported)(struct core *core, const struct track *track,
                     const struct target_report *report);
    /* After they have heard of the end. */
    void (*ended)(struct track *track);
};

struct track_table {
    TAILQ_HEAD(, track) all; /* oldest first */
    size_t count;
    /* Private. */
    const struct track_observer *observer;
    struct track *by_number[TRACK_NUMBERS];
    struct track_bucket by_key[TRACK_BUCKETS], by_address[TRACK_BUCKETS], by_cell[TRACK_CELLS];
    struct plot_noise noise;
    size_t numbered;
    uint16_t last_number;
    uint64_t last_serial, detections, misses, refused, strays;
};

void track_table_init(struct track_table *table, const struct track_observer *observer);

/* Frees all tracks, and tells no subscriber. */
void track_table_finish(struct track_table *table);

void track_table_report_metrics(const struct core *core, struct metric_sink *sink);

struct track *track_by_number(const struct core *core, unsigned number);

/* The first track with this address, and then each other one; NULL after the last. */
struct track *track_by_address(const struct core *core, uint32_t address);
struct track *track_next_by_address(const struct track *track);

/* ---- For the other files of this folder ---- */

/* NULL if the table is full. */
struct track *track_create(struct core *core);
void track_free(struct track *track);

/* Takes the report's number if that is free, else another if there is one. */
void track_take_number(struct track *track, const struct target_report *report);

struct track *track_by_key(const struct core *core, uint32_t key);
void track_set_key(struct track *track, uint32_t key);
void track_set_address(struct track *track, uint32_t address);

/* Only tracks without a key are indexed by place. Call this when the key or `polar` has changed. */
void track_index_by_place(struct track *track);
void tracks_visit_around(const struct core *core, struct polar_position place,
                         void (*visit)(void *context, struct track *track), void *context);

#endif
