/*
 * The next records of a replay, and when each is due.
 *
 * A time that jumps is judged by the records after it: if they return to the old time it was a
 * stray, and otherwise a gap or a lasting step. A record that is late or stray is due at once.
 */
#ifndef DAEMON_SENSORS_FEED_PLAYLIST_H
#define DAEMON_SENSORS_FEED_PLAYLIST_H

#include "codec/asterix.h"
#include "protocol/base/clock.h"

#include <sys/queue.h>

struct playlist_entry {
    STAILQ_ENTRY(playlist_entry) link;
    bool has_time;
    struct time_of_day time;
    struct asterix_block block; /* of this one record */
    uint8_t octets[];
};

struct playlist {
    STAILQ_HEAD(, playlist_entry) entries;
    size_t count;
};

struct playlist_timing {
    double wait_s;
    bool is_step; /* the clock must be put to the record's time */
};

void playlist_init(struct playlist *playlist);

/* Copies the record. `time` is NULL if it has none. Returns false if memory runs out. */
bool playlist_add(struct playlist *playlist, uint8_t category, const struct asterix_record *record,
                  const struct time_of_day *time);

/* Whether too few records follow the first to judge it by. */
bool playlist_is_short(const struct playlist *playlist);

/* The time at which to start the clock: the first that is no stray. False if there is none. */
bool playlist_start(const struct playlist *playlist, struct time_of_day *time);

/* For the first record, which must exist. `latest` is the furthest that the records have come. */
struct playlist_timing playlist_timing(const struct playlist *playlist, struct time_of_day latest);

void playlist_drop_first(struct playlist *playlist);

#endif
