/* What the parts of a feed share. */
#ifndef DAEMON_SENSORS_FEED_INTERNAL_H
#define DAEMON_SENSORS_FEED_INTERNAL_H

#include "daemon/recording/duplicates.h"
#include "daemon/recording/sink.h"
#include "daemon/sensors/feed/feed.h"

enum feed_timer {
    FEED_TIMER_CLOCK,
    FEED_TIMER_INPUT, /* the first of one for each input */
};

/* Live or replay. Each fills this in when it opens. */
struct feed_mode {
    /* A record of the chosen source. */
    void (*take)(struct feed *feed, const struct asterix_record *record,
                 const struct record_facts *facts, double recorded_s);
    /* The time near which a CAT014 time lies. */
    struct time_of_day (*expected_time)(const struct feed *feed, double recorded_s);
    void (*on_timer)(struct feed *feed, unsigned timer);
    void (*on_ready)(struct feed *feed, int descriptor);
    void (*close)(struct feed *feed);
};

struct feed {
    struct sensor_host *host;
    const struct feed_settings *settings;
    struct feed_choice choice;
    struct feed_listener listener;
    const struct feed_mode *mode;
    void *state; /* the mode's */

    double now_s, alarm_s;
    struct time_of_day time_at_zero;

    struct recording_sink sink; /* takes blocks of any category and source */
    bool chose_first, told_of_others;
    uint64_t damages;
    double quiet_until_s; /* real time */
    struct scan_period period;
    struct duplicates duplicates;
};

/* On failure they leave what they have opened to the mode's `close`. */
bool live_open(struct feed *feed, char *error, size_t error_size);
bool replay_open(struct feed *feed, char *error, size_t error_size);

/*
 * Reads the start of a recording, to settle the source and learn its scan period before the first
 * record is played. Leaves the descriptor at the start.
 */
bool replay_preview(struct feed *feed, int descriptor, char *error, size_t error_size);

/* Puts the station's clock, and the feed's time of day, to `time`. */
void feed_set_time(struct feed *feed, struct time_of_day time, double speed);

void feed_deliver(struct feed *feed, const struct asterix_record *record,
                  const struct record_facts *facts, bool after_step);
void feed_ring_alarm(struct feed *feed);

const char *feed_source_key(const struct feed *feed);

static inline double feed_real_s(const struct feed *feed)
{
    return feed->host->now(feed->host).monotonic_s;
}

#endif
