/*
 * A live feed. While its times agree with the host's UTC, the station stays on that. When they
 * differ for good, the station takes the feed's time, so that reports are neither stale nor early.
 */
#include "daemon/sensors/feed/live.h"

#include "daemon/recording/survey.h"
#include "daemon/sensors/feed/input.h"

#include <math.h>
#include <stdlib.h>

#define IN_STEP_S 3.0      /* a radar takes up to this long to send a report */
#define BACKLOG_S 2.0      /* old reports for longer than this are no queue that is draining */
#define TIMED_COPY_S 2.0   /* within which the same record on another path is a copy */
#define UNTIMED_COPY_S 0.1 /* less, where a target at rest gives the same octets each scan */

struct live {
    struct input *inputs[2];
    double opened_s;
    bool has_heard_time, on_feed_time;
    struct {
        bool open;
        double offset_s, since_s;
    } mismatch; /* between the last record's time and the clock */
};

static struct time_of_day expected_time(const struct feed *feed, double recorded_s)
{
    (void)recorded_s;
    return feed_time_of_day(feed, feed->now_s);
}

/* Whether the clock is wrong, and not just this record's time. */
static bool is_lasting(struct live *live, double offset_s, double now_s)
{
    bool is_first = !live->has_heard_time;
    bool is_confirmed = live->mismatch.open && offset_s * live->mismatch.offset_s > 0 &&
                        fabs(offset_s - live->mismatch.offset_s) <= TIME_STEP_S;

    live->has_heard_time = true;
    live->mismatch.open = fabs(offset_s) > IN_STEP_S;
    if (!live->mismatch.open)
        return false;
    live->mismatch.offset_s = offset_s;
    if (!is_confirmed) {
        live->mismatch.since_s = now_s;
        return is_first;
    }
    return offset_s > 0 || offset_s < -TIME_STEP_S || now_s - live->mismatch.since_s >= BACKLOG_S;
}

static bool follow_time(struct feed *feed, struct live *live, struct time_of_day time)
{
    double offset_s = time_of_day_between(feed_time_of_day(feed, feed->now_s), time);

    if (!is_lasting(live, offset_s, feed->now_s))
        return false;
    if (!live->on_feed_time)
        feed_log(feed, SENSOR_LOG_WARNING,
                 "the feed's time is %+.1f s from this host's: the station follows the feed",
                 offset_s);
    live->on_feed_time = true;
    live->mismatch.open = false;
    feed_set_time(feed, time, 1);
    return true;
}

static void take(struct feed *feed, const struct asterix_record *record,
                 const struct record_facts *facts, double recorded_s)
{
    (void)recorded_s;
    if (!duplicates_check(&feed->duplicates, record, feed->now_s,
                          facts->has.time ? TIMED_COPY_S : UNTIMED_COPY_S))
        feed_deliver(feed, record, facts,
                     facts->has.time && follow_time(feed, feed->state, facts->time));
}

static void read_clock(struct feed *feed, const struct live *live)
{
    struct sensor_time time = feed->host->now(feed->host);

    feed->now_s = time.monotonic_s - live->opened_s;
    if (!live->on_feed_time)
        feed->time_at_zero = time_of_day_from(time.time_of_day_s - feed->now_s);
}

static void keep_alarm(struct feed *feed, const struct live *live)
{
    while (feed->alarm_s <= feed->now_s)
        feed_fire_alarm(feed);
    /* A sum that was rounded down would have the timer fire before the alarm, over and over. */
    feed->host->set_timer(feed->host, FEED_TIMER_CLOCK,
                          nextafter(live->opened_s + feed->alarm_s, INFINITY));
}

static void on_timer(struct feed *feed, unsigned timer)
{
    struct live *live = feed->state;

    read_clock(feed, live);
    if (timer != FEED_TIMER_CLOCK)
        input_on_timer(live->inputs[timer - FEED_TIMER_INPUT]);
    keep_alarm(feed, live);
}

static void on_ready(struct feed *feed, int descriptor)
{
    struct live *live = feed->state;

    read_clock(feed, live);
    for (size_t i = 0; i < COUNT_OF(live->inputs); i++)
        if (live->inputs[i] && input_on_ready(live->inputs[i], descriptor))
            break;
    keep_alarm(feed, live);
}

static void close_live(struct feed *feed)
{
    struct live *live = feed->state;

    for (size_t i = 0; i < COUNT_OF(live->inputs); i++)
        input_close(live->inputs[i]);
    free(live);
}

bool live_open(struct feed *feed, char *error, size_t error_size)
{
    static const struct feed_mode mode = {take, expected_time, on_timer, on_ready, close_live};
    const char *const links[] = {feed->settings->input, feed->settings->second_input};
    struct live *live = calloc(1, sizeof *live);

    if (!live)
        return false;
    feed->mode = &mode;
    feed->state = live;
    live->opened_s = feed_real_s(feed);
    for (unsigned i = 0; i < COUNT_OF(links) && links[i]; i++) {
        live->inputs[i] = input_open(feed, links[i], FEED_TIMER_INPUT + i, error, error_size);
        if (!live->inputs[i])
            return false;
    }
    return true;
}
