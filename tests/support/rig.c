#include "tests/support/rig.h"

#include "codec/categories/list.h"
#include "codec/check.h"
#include "codec/decode.h"

#include <check.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct sent *keep(struct rig *rig, const uint8_t *block, size_t size)
{
    struct sent *sent = calloc(1, sizeof *sent + size);

    if (!sent)
        abort();
    sent->at = rig->now;
    sent->size = size;
    memcpy(sent->block, block, size);
    STAILQ_INSERT_TAIL(&rig->sent, sent, link);
    return sent;
}

static bool admit(void *context, enum protocol protocol, uint16_t peer, const struct route *route)
{
    (void)context;
    (void)protocol;
    (void)peer;
    return route->port != RIG_FOREIGN_PORT;
}

static void send_block(void *context, enum protocol protocol, uint16_t peer,
                       const struct route *route, const uint8_t *block, size_t size)
{
    struct sent *sent = keep(context, block, size);

    sent->protocol = protocol;
    sent->peer = peer;
    if (route)
        sent->route = *route;
}

static void hang_up(void *context, enum protocol protocol, const struct route *route)
{
    (void)protocol;
    (void)route;
    ((struct rig *)context)->hang_ups++;
}

static void publish(void *context, enum output output, const uint8_t *block, size_t size)
{
    struct sent *sent = keep(context, block, size);

    sent->is_output = true;
    sent->output = output;
}

static void log_event(void *context, const struct log_event *event)
{
    struct rig *rig = context;

    snprintf(rig->last_log, sizeof rig->last_log, "%s", event->text);
    if (event->severity == SEVERITY_WARNING && !event->is_fault)
        snprintf(rig->last_warning, sizeof rig->last_warning, "%s", event->text);
    if (getenv("RIG_LOG"))
        fprintf(stderr, "%9.3f %s " NODE_FORMAT ": %s\n", rig->now.monotonic.s, event->component,
                NODE_PARTS(event->peer), event->text);
}

struct station_settings rig_settings(const struct coverage *map)
{
    return (struct station_settings){
        .id = 20 << 8 | 1,
        .site = {50, 8, 100},
        .code.number = 5,
        .maps = {map, map, map},
        .max_tracks = 16384,
        .max_misses = 3,
    };
}

struct rig *rig_start(const struct station_settings *settings, const struct sensor_driver *driver,
                      const void *sensor_settings, double time_of_day_s)
{
    struct rig *rig = calloc(1, sizeof *rig);

    if (!rig)
        abort();
    rig->now = (struct instant){{1000}, time_of_day_from(time_of_day_s)};
    rig->host = (struct station_host){rig, admit, send_block, hang_up, publish, log_event};
    STAILQ_INIT(&rig->sent);
    ck_assert_msg(virtual_station_start(&rig->virtual, settings, &rig->host, driver,
                                        sensor_settings, rig->now),
                  "the station did not start: %s", rig->last_log);
    rig->station = rig->virtual.station;
    rig->core = station_core(rig->station);
    return rig;
}

void rig_finish(struct rig *rig)
{
    virtual_station_finish(&rig->virtual);
    rig_discard(rig);
    free(rig);
}

void rig_run(struct rig *rig, double seconds)
{
    double end_s = rig->now.monotonic.s + seconds;

    for (bool is_last = false; !is_last;) {
        double next_s = fmax(virtual_station_deadline(&rig->virtual).s, rig->now.monotonic.s);

        is_last = next_s >= end_s;
        next_s = fmin(next_s, end_s);
        rig->now.utc = time_of_day_from(rig->now.utc.s + (next_s - rig->now.monotonic.s));
        rig->now.monotonic.s = next_s;
        virtual_station_advance(&rig->virtual, rig->now);
    }
}

void rig_receive(struct rig *rig, enum protocol protocol, const struct route *route,
                 const uint8_t *block, size_t size)
{
    station_receive(rig->station, rig->now, protocol, route, block, size);
}

const struct sent *rig_take(struct rig *rig)
{
    free(rig->taken);
    rig->taken = STAILQ_FIRST(&rig->sent);
    if (rig->taken)
        STAILQ_REMOVE_HEAD(&rig->sent, link);
    return rig->taken;
}

void rig_discard(struct rig *rig)
{
    while (rig_take(rig))
        continue;
}

void rig_decode(const struct sent *sent, void *message)
{
    struct asterix_block block;
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;
    char text[ASTERIX_ERROR_TEXT_SIZE];

    /* Not ck_assert(), which reports each success and would slow the soak tests. */
    if (asterix_frame(sent->block, sent->size, &block) != ASTERIX_FRAME_COMPLETE ||
        !asterix_open(&reader, &block, NULL) || reader.record_count != 1 ||
        !asterix_next(&reader, &record))
        ck_abort_msg("the station has sent a block that is not one whole record");
    asterix_decode(record.category, &record, message);
    if (!asterix_check(record.category, message, &error))
        ck_abort_msg("%s", asterix_error_text(&error, text));
}

struct metric_sum {
    struct metric_sink sink;
    const char *name, *label_value;
    bool is_current, was_declared;
    double total;
};

static void declare(struct metric_sink *sink, enum metric_type type, const char *name,
                    const char *help)
{
    struct metric_sum *sum = CONTAINER_OF(sink, struct metric_sum, sink);

    (void)type;
    (void)help;
    sum->is_current = strcmp(name, sum->name) == 0;
    sum->was_declared |= sum->is_current;
}

static void sample(struct metric_sink *sink, double value, const struct metric_label *labels,
                   size_t label_count)
{
    struct metric_sum *sum = CONTAINER_OF(sink, struct metric_sum, sink);
    bool matches = !sum->label_value;

    for (size_t i = 0; i < label_count && !matches; i++)
        matches = strcmp(labels[i].value, sum->label_value) == 0;
    if (sum->is_current && matches)
        sum->total += value;
}

double rig_metric(const struct rig *rig, const char *name, const char *label_value)
{
    struct metric_sum sum = {.sink = {declare, sample}, .name = name, .label_value = label_value};

    station_report_metrics(rig->station, &sum.sink);
    ck_assert_msg(sum.was_declared, "there is no metric %s", name);
    return sum.total;
}
