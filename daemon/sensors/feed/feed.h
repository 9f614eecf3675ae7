/*
 * The records of one source, live or replayed, for a sensor that only listens.
 *
 * A feed picks out its source, drops what comes twice, and keeps the station's clock on the
 * source's time. Its own clock counts that source's seconds from the opening, and never steps.
 */
#ifndef DAEMON_SENSORS_FEED_FEED_H
#define DAEMON_SENSORS_FEED_FEED_H

#include "codec/base.h"
#include "daemon/recording/duplicates.h"
#include "daemon/recording/scan_period.h"
#include "daemon/recording/sink.h"
#include "daemon/sensors/feed/settings.h"
#include "protocol/sensor.h"

/* The modes whose answers a civil feed carries, and so those that a directed request may name. */
#define FEED_USUAL_MODES                                                                 \
    (SENSOR_MODE_3A | SENSOR_MODE_C | SENSOR_MODE_S_ALL_CALL | SENSOR_MODE_ROLL_CALL_C | \
     SENSOR_MODE_ROLL_CALL_A)
#define FEED_MODES                                                                 \
    (FEED_USUAL_MODES | SENSOR_MODE_3A_S | SENSOR_MODE_C_S | SENSOR_MODE_3A_ONLY | \
     SENSOR_MODE_C_ONLY | SENSOR_MODE_COMBINED_3A | SENSOR_MODE_COMBINED_C)

/* Which records are wanted. Without a source, the feed takes the only one, or the first. */
struct feed_choice {
    bool surface; /* CAT014, whose source is a SIC; otherwise CAT048 and CAT034 */
    bool has_source;
    uint16_t source;
};

struct feed_record {
    const struct asterix_record *record;
    const struct record_facts *facts;
    bool is_timed;   /* it has a time, and no stray one */
    bool after_step; /* the source's time has just stepped */
    double at_s;     /* its time on the feed's clock; the present if it is not timed */
};

struct feed_listener {
    void *context;
    void (*record)(void *context, const struct feed_record *record);
    void (*alarm)(void *context); /* may be NULL if no alarm is ever set */
};

struct feed;

enum feed_timer {
    FEED_TIMER_CLOCK,
    FEED_TIMER_INPUT, /* the first of one for each input */
};

/* How the records come: live.c and replay.c each fill this in when they open. */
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

/* Its members are for the modes. A driver uses the functions. */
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

/* A feed that has no mode yet; drivers call feed_open(). NULL without memory. */
struct feed *feed_create(struct sensor_host *host, const struct feed_settings *settings,
                         struct feed_choice choice, struct feed_listener listener);
void feed_close(struct feed *feed);

/* The driver passes on all of these. */
void feed_on_timer(struct feed *feed, unsigned timer);
void feed_on_ready(struct feed *feed, int descriptor);

double feed_now_s(const struct feed *feed);
struct time_of_day feed_time_of_day(const struct feed *feed, double at_s);

/* From inside the listener: has its `alarm` called once, at `at_s`. INFINITY stops it. */
void feed_set_alarm(struct feed *feed, double at_s);

/* The time between a target's reports, as far as it can be told yet; or 0. */
double feed_period_s(const struct feed *feed);

/* Without a track status the number may be a plot's, which means nothing in the next scan. */
static inline uint32_t feed_key(const struct target_report *report)
{
    return report->has.track_number && report->has.track_status ? report->track_number + 1U : 0;
}

PRINTF_LIKE(3)
void feed_log(const struct feed *feed, enum sensor_log_level level, const char *format, ...);

/* ---- For the modes ---- */

/* Puts the station's clock, and the feed's time of day, to `time`. */
void feed_set_time(struct feed *feed, struct time_of_day time, double speed);

/* Times a record on the feed's clock, and hands it to the listener. */
void feed_deliver(struct feed *feed, const struct asterix_record *record,
                  const struct record_facts *facts, bool after_step);

/* Clears the alarm, and then calls the listener, which may set it again. */
void feed_fire_alarm(struct feed *feed);

/* The config key that chooses the source, for messages. */
const char *feed_source_key(const struct feed *feed);

static inline double feed_real_s(const struct feed *feed)
{
    return feed->host->now(feed->host).monotonic_s;
}

#endif
