#include "protocol/outputs/surveillance.h"

#include "codec/bds.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "protocol/core/core.h"
#include "protocol/geo/sectors.h"
#include "protocol/tracks/reports.h"

#include <stdlib.h>

enum {
    CHANNEL_A = 1
};

struct surveillance {
    struct core *core;
    struct timer nogo; /* stands in for the antenna while the sensor is down */
};

/* ---- CAT048 ---- */

static void send_report(void *self, const struct target_report *target)
{
    struct core *core = ((struct surveillance *)self)->core;
    struct cat048_report report = {
        .has.source = true, .source = core->settings->id, .target = *target};
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    /* Anyone may have register 30 read, but a display takes I048/260 for an advisory. */
    report.target.has.advisory = target->has.advisory && bds30_holds_advisory(target->advisory);

    size_t size = cat048_encode(&report, block, sizeof block);
    if (size)
        core_publish(core, OUTPUT_SURVEILLANCE, block, size);
}

/* A track without a number goes out as plots, and a plot cannot be missed or end. */
static void track_updated(void *self, struct track *track, const struct target_report *report)
{
    if (track->has.number || track->misses == 0)
        send_report(self, report);
}

static void track_ended(void *self, struct track *track)
{
    struct target_report report;

    if (!track->has.number)
        return;
    track_describe_end(track, &report);
    send_report(self, &report);
}

/* ---- CAT034 ---- */

static void send_service_message(struct core *core, enum cat034_type type, struct time_of_day time)
{
    bool is_north = type == CAT034_NORTH_MARKER;
    const struct position *site = &core->settings->site;
    const struct cat034_message message = {
        .has = {.source = true,
                .type = true,
                .time = true,
                .sector = !is_north,
                .rotation_period = is_north,
                .status = true,
                .processing = true,
                .site = is_north},
        .source = core->settings->id,
        .type = type,
        .time_of_day_s = time.s,
        .sector_deg = core->sensor.sector * SECTOR_DEG,
        .rotation_period_s = scan_period_s(core),
        .status = {.has = {.common = true, .mode_s = true},
                   .common.nogo = !core->sensor.working,
                   .mode_s.channels = core->sensor.working ? CHANNEL_A : 0},
        .processing = {.has.mode_s = true, .mode_s.in_cluster = core->state.in_cluster},
        .site = {site->height_m, site->latitude_deg, site->longitude_deg},
    };
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    core_publish(core, OUTPUT_SURVEILLANCE, block, cat034_encode(&message, block, sizeof block));
}

static void sector_entered(void *self)
{
    struct core *core = ((struct surveillance *)self)->core;

    if (core->sensor.sector == 0)
        send_service_message(core, CAT034_NORTH_MARKER, core->sensor.sector_time);
    send_service_message(core, CAT034_SECTOR_CROSSING, core->sensor.sector_time);
}

/* On the link clock, so that a fast replay that has ended does not flood the outputs. */
static void send_nogo(struct timer *timer)
{
    struct core *core = CONTAINER_OF(timer, struct surveillance, nogo)->core;

    send_service_message(core, CAT034_NORTH_MARKER, core->time_of_day);
    timer_start(timer, &core->link_clock, scan_period_s(core), send_nogo);
}

static void sensor_changed(void *self)
{
    struct surveillance *surveillance = self;
    struct core *core = surveillance->core;

    if (!core->sensor.working) {
        send_nogo(&surveillance->nogo);
        return;
    }
    timer_stop(&surveillance->nogo);
    /* Without an antenna no sector message follows, to say that the sensor works again. */
    if (!core->sensor.can.rotates)
        send_service_message(core, CAT034_NORTH_MARKER, core->time_of_day);
}

/* ---- Starting and stopping ---- */

static bool wanted(const struct station_settings *settings)
{
    return settings->surveillance && !settings->controller;
}

static void *create(struct core *core)
{
    struct surveillance *surveillance = calloc(1, sizeof *surveillance);
    if (!surveillance)
        return NULL;

    surveillance->core = core;
    if (!core->sensor.working)
        timer_start(&surveillance->nogo, &core->link_clock, scan_period_s(core), send_nogo);
    return surveillance;
}

static void destroy(void *self)
{
    timer_stop(&((struct surveillance *)self)->nogo);
    free(self);
}

const struct event_handlers surveillance_handlers = {
    .wanted = wanted,
    .create = create,
    .destroy = destroy,
    .track_updated = track_updated,
    .track_ended = track_ended,
    .plot = send_report,
    .sector_entered = sector_entered,
    .sensor_changed = sensor_changed,
};
