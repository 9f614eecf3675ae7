#include "protocol/outputs/surface.h"

#include "codec/categories/cat014.h"
#include "protocol/core/core.h"
#include "protocol/core/timekeeping.h"
#include "protocol/tracks/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define REACH_FT 32767.0 /* of I014/045, in each direction */

struct surface {
    struct core *core;
    struct site tower;
    /* By track number: the last detection sent. It has no number once the track is dropped. */
    struct cat014_report detections[TRACK_NUMBERS];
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

/* What a surface system has said of its own report replaces what the station would infer. */
static void add_details(struct cat014_report *report, const struct sensor_surface_details *details)
{
    if (!details)
        return;
    if (details->has.descriptor) {
        report->descriptor.type = (enum cat014_target_type)details->type;
        report->descriptor.differential = details->differential;
        report->descriptor.on_ground = details->on_ground;
        report->descriptor.solved_in_3d = details->solved_in_3d;
        report->descriptor.corrupted = details->corrupted;
    }
    if (details->has.firmness && details->firmness != CAT014_DROP)
        report->tracker.firmness = (enum cat014_firmness)details->firmness;
    report->has.receivers = details->has.receivers;
    report->receivers = details->receivers;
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
        .tracker = {.firmness = target->track_status.tentative ? CAT014_TENTATIVE : CAT014_FIRM,
                    .manoeuvring = target->track_status.manoeuvring,
                    .doubtful = target->track_status.doubtful},
    };

    /* V and G have no meaning for a code that comes from the track. */
    if (report.mode_3a.not_extracted)
        report.mode_3a.not_validated = report.mode_3a.garbled = false;
    memcpy(report.callsign, target->callsign, CALLSIGN_SIZE);
    add_details(&report, core->sensor.surface);
    return report;
}

static void publish(struct surface *surface, const struct cat014_report *report)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    core_publish(surface->core, OUTPUT_SURFACE, block, cat014_encode(report, block, sizeof block));
}

/*
 * Reports a track of which there is no measurement to send, if the server knows of it. Beyond
 * CAT014's reach the track is dropped, or else the server would never hear of its end.
 */
static void coast(struct surface *surface, const struct track *track, struct motion motion,
                  bool has_ended)
{
    struct cat014_report *detection = &surface->detections[track->number];
    struct cat014_report report = *detection;

    if (!track->has.number || !detection->has.track_number)
        return;
    report.time_of_day_s = core_time_of_day(surface->core, motion.at).s;
    report.has.position = report.has.altitude = report.has.receivers = false;
    report.has.tracked_position = locate(surface, motion.position, &report.tracked_position);
    report.mode_3a = (struct reply_code){.not_extracted = true, .code = report.mode_3a.code};
    report.tracker.coasted = true;
    add_details(&report, surface->core->sensor.surface);
    if (has_ended || !report.has.tracked_position) {
        report.tracker.firmness = CAT014_DROP;
        detection->has.track_number = false;
    }
    publish(surface, &report);
}

static void track_updated(void *self, struct track *track, const struct target_report *target)
{
    struct surface *surface = self;
    struct cat014_position at;

    if (track->misses || !locate(surface, track->motion.position, &at)) {
        coast(surface, track, track->motion, false);
        return;
    }
    struct cat014_report report = describe(surface->core, target, at);

    /* A track without a number goes out as plots. */
    if (track->has.number) {
        report.has.tracker = report.has.track_number = report.has.tracked_position = true;
        report.track_number = track->number;
        report.tracked_position = at;
        report.has.tracked_altitude = report.has.altitude || track->has.level;
        report.tracked_altitude_ft =
            report.has.altitude ? report.altitude.feet : track->level.flight_level * 100;
        surface->detections[track->number] = report;
    }
    publish(surface, &report);
}

static void track_ended(void *self, struct track *track)
{
    struct surface *surface = self;

    coast(surface, track, motion_at(track->motion, surface->core->air_clock.now), true);
}

static void plot(void *self, const struct target_report *target)
{
    struct surface *surface = self;
    const struct site *site = &surface->core->site;
    double height_m = target->has.level       ? target->level.flight_level * METRES_PER_FLIGHT_LEVEL
                      : target->has.height_3d ? target->height_3d_ft * METRES_PER_FOOT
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
    .track_ended = track_ended,
    .plot = plot,
};
