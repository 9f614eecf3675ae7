#include "protocol/outputs/surface.h"

#include "codec/categories/cat014.h"
#include "protocol/core/core.h"
#include "protocol/tracks/track.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define REACH_FT 32767.0 /* of I014/045, in each direction */

struct surface {
    struct core *core;
    struct site tower;
};

static bool wanted(const struct station_settings *settings)
{
    return settings->surface && settings->surface->publish;
}

static void reconfigure(void *self, const struct station_settings *previous)
{
    struct surface *surface = self;

    (void)previous;
    surface->tower = site_at(surface->core->settings->surface->tower);
}

static void *create(struct core *core)
{
    struct surface *surface = calloc(1, sizeof *surface);

    if (surface) {
        surface->core = core;
        reconfigure(surface, NULL);
    }
    return surface;
}

/* False if the position is beyond what CAT014 can carry. */
static bool locate(const struct surface *surface, struct position position,
                   struct cat014_position *at)
{
    struct vector local = site_to_local(&surface->tower, position);

    *at = (struct cat014_position){round(local.x / METRES_PER_FOOT),
                                   round(local.y / METRES_PER_FOOT)};
    return fabs(at->x_ft) <= REACH_FT && fabs(at->y_ft) <= REACH_FT;
}

static struct cat014_report describe(const struct core *core, const struct target_report *target,
                                     struct cat014_position at)
{
    struct cat014_report report = {
        .has = {.source = true,
                .time = true,
                .descriptor = true,
                .position = true,
                .mode_3a = target->has.mode_3a,
                .altitude = target->has.level || target->has.height_3d,
                .address = target->has.address,
                .callsign = target->has.callsign},
        .source = (uint8_t)core->settings->id,
        .time_of_day_s = target->has.time ? target->time_of_day_s : core->time_of_day.s,
        .descriptor = {.type = target->has.address ? CAT014_MODE_S_MULTILATERATION
                                                   : CAT014_ATCRBS_MULTILATERATION,
                       .test = core->sensor.can.simulated || target->descriptor.simulated ||
                               target->descriptor.test || target->descriptor.field_monitor,
                       .on_ground = target->has.capability &&
                                    flight_status_is_on_ground(target->capability.status)},
        .position = at,
        .mode_3a = target->mode_3a,
        .altitude = {.gnss = !target->has.level,
                     .feet = target->has.level ? target->level.flight_level * 100
                                               : target->height_3d_ft},
        .address = target->address,
    };

    /* V and G have no meaning for a code that comes from the track. */
    if (report.mode_3a.not_extracted)
        report.mode_3a.not_validated = report.mode_3a.garbled = false;
    memcpy(report.callsign, target->callsign, CALLSIGN_SIZE);
    return report;
}

static void publish(struct surface *surface, const struct cat014_report *report)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    core_publish(surface->core, OUTPUT_SURFACE, block, cat014_encode(report, block, sizeof block));
}

static void track_updated(void *self, struct track *track, const struct target_report *target)
{
    struct surface *surface = self;
    struct cat014_position at;

    if (track->misses || !locate(surface, track->motion.position, &at))
        return;
    struct cat014_report report = describe(surface->core, target, at);

    report.has.tracker = true;
    report.tracker.firmness = target->track_status.tentative ? CAT014_TENTATIVE : CAT014_FIRM;
    report.tracker.manoeuvring = target->track_status.manoeuvring;
    report.tracker.doubtful = target->track_status.doubtful;
    report.has.track_number = track->has.number;
    report.track_number = track->number;
    publish(surface, &report);
}

static void plot(void *self, const struct target_report *target)
{
    struct surface *surface = self;
    const struct site *site = &surface->core->site;
    double height_m = target->has.level ? target->level.flight_level * METRES_PER_FLIGHT_LEVEL
                                        : site->position.height_m;
    struct cat014_position at;

    if (!target->has.position ||
        !locate(surface, site_from_polar(site, target->position, height_m), &at))
        return;
    const struct cat014_report report = describe(surface->core, target, at);

    publish(surface, &report);
}

const struct event_handlers surface_handlers = {
    .wanted = wanted,
    .create = create,
    .reconfigure = reconfigure,
    .destroy = free,
    .track_updated = track_updated,
    .plot = plot,
};
