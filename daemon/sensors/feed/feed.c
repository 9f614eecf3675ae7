#include "daemon/sensors/feed/feed.h"

#include "codec/categories/list.h"
#include "codec/text.h"
#include "daemon/recording/recording.h"
#include "daemon/recording/survey.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define DAMAGE_LOG_INTERVAL_S 10.0

void feed_log(const struct feed *feed, enum sensor_log_level level, const char *format, ...)
{
    char text[400];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    feed->host->log(feed->host, level, text);
}

const char *feed_source_key(const struct feed *feed)
{
    return feed->choice.surface ? "sensor.sic" : "sensor.source";
}

/* A record that names no source passes, unless the config names one. */
static bool is_chosen(struct feed *feed, const struct record_facts *facts)
{
    struct feed_choice *choice = &feed->choice;
    char ours[NODE_TEXT_SIZE], other[NODE_TEXT_SIZE];

    if (!facts->has.source)
        return !choice->has_source || feed->chose_first;
    if (!choice->has_source) {
        choice->has_source = feed->chose_first = true;
        choice->source = facts->source;
        feed_log(feed, SENSOR_LOG_INFO, "following source %s",
                 record_source_text(choice->surface, choice->source, ours));
    }
    if (facts->source == choice->source)
        return true;
    if (feed->chose_first && !feed->told_of_others) {
        feed->told_of_others = true;
        feed_log(feed, SENSOR_LOG_WARNING, "the feed holds %s as well as %s: choose with %s",
                 record_source_text(choice->surface, facts->source, other),
                 record_source_text(choice->surface, choice->source, ours), feed_source_key(feed));
    }
    return false;
}

static void on_block(void *context, const struct recording_block *block)
{
    struct feed *feed = context;
    const struct asterix_block whole = {block->octets[0], block->octets, block->size};
    struct asterix_reader reader;
    struct asterix_record record;
    struct record_facts facts;

    if (feed->choice.surface ? whole.category != 14 : whole.category != 48 && whole.category != 34)
        return;
    facts.has.source = false;
    asterix_open(&reader, &whole, NULL);
    while (asterix_next(&reader, &record)) {
        record_facts(&facts, whole.category, &record,
                     feed->mode->expected_time(feed, block->recorded_s));
        if (record.item_count && is_chosen(feed, &facts))
            feed->mode->take(feed, &record, &facts, block->recorded_s);
    }
}

static void on_damage(void *context, const struct recording_damage *damage)
{
    struct feed *feed = context;
    char place[RECORDING_PLACE_SIZE];
    double real_s = feed_real_s(feed);

    feed->damages++;
    if (real_s < feed->quiet_until_s)
        return;
    feed->quiet_until_s = real_s + DAMAGE_LOG_INTERVAL_S;
    feed_log(feed, SENSOR_LOG_WARNING, "damage in the feed (%" PRIu64 " so far): %s: %s",
             feed->damages, recording_place_text(&damage->place, place), damage->cause);
}

struct feed *feed_create(struct sensor_host *host, const struct feed_settings *settings,
                         struct feed_choice choice, struct feed_listener listener)
{
    struct feed *feed = calloc(1, sizeof *feed);

    if (!feed)
        return NULL;
    feed->host = host;
    feed->settings = settings;
    feed->choice = choice;
    feed->listener = listener;
    feed->alarm_s = INFINITY;
    feed->sink = (struct recording_sink){on_block, on_damage, NULL, feed};
    return feed;
}

void feed_close(struct feed *feed)
{
    if (feed->state)
        feed->mode->close(feed);
    free(feed);
}

void feed_on_timer(struct feed *feed, unsigned timer)
{
    feed->mode->on_timer(feed, timer);
}

void feed_on_ready(struct feed *feed, int descriptor)
{
    if (feed->mode->on_ready)
        feed->mode->on_ready(feed, descriptor);
}

double feed_now_s(const struct feed *feed)
{
    return feed->now_s;
}

struct time_of_day feed_time_of_day(const struct feed *feed, double at_s)
{
    return time_of_day_from(feed->time_at_zero.s + at_s);
}

void feed_set_time(struct feed *feed, struct time_of_day time, double speed)
{
    const struct sensor_event event = {.kind = SENSOR_EVENT_CLOCK, .clock = {time.s, speed}};

    feed->time_at_zero = time_of_day_from(time.s - feed->now_s);
    feed->host->emit(feed->host, &event);
}

void feed_set_alarm(struct feed *feed, double at_s)
{
    feed->alarm_s = at_s;
}

void feed_fire_alarm(struct feed *feed)
{
    feed->alarm_s = INFINITY;
    feed->listener.alarm(feed->listener.context);
}

double feed_period_s(const struct feed *feed)
{
    return scan_period_estimate(&feed->period);
}

void feed_deliver(struct feed *feed, const struct asterix_record *record,
                  const struct record_facts *facts, bool after_step)
{
    struct feed_record delivery = {record, facts, false, after_step, feed->now_s};

    if (facts->has.time) {
        double ahead_s = time_of_day_between(feed_time_of_day(feed, feed->now_s), facts->time);

        delivery.is_timed = fabs(ahead_s) <= TIME_STEP_S;
        delivery.at_s += delivery.is_timed ? ahead_s : 0;
    }
    if (delivery.is_timed || !facts->has.time) {
        struct record_facts timed = *facts;

        timed.has.time = true;
        timed.time = feed_time_of_day(feed, delivery.at_s);
        scan_period_observe(&feed->period, &timed);
    }
    feed->listener.record(feed->listener.context, &delivery);
}
