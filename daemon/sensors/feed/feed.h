/*
 * The records of one source, live or replayed, for a sensor that only listens.
 *
 * A feed picks out its source, drops what comes twice, and keeps the station's clock on the
 * source's time. Its own clock counts that source's seconds from the opening, and never steps.
 */
#ifndef DAEMON_SENSORS_FEED_FEED_H
#define DAEMON_SENSORS_FEED_FEED_H

#include "codec/base.h"
#include "daemon/recording/scan_period.h"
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

/* Keeps `host` and `settings`. Returns NULL with the cause in `error`. */
struct feed *feed_open(struct sensor_host *host, const struct feed_settings *settings,
                       struct feed_choice choice, struct feed_listener listener, char *error,
                       size_t error_size);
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

#endif
