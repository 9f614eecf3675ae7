/* The `surface` sensor: CAT014 reports, put as a radar at the station's site would give them. */
#include "codec/categories/cat014.h"
#include "daemon/sensors/feed/open.h"
#include "daemon/sensors/surface/settings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ASSUMED_PERIOD_S 5.0  /* until it is measured: a parked aircraft squitters this seldom */
#define SHORTEST_PERIOD_S 1.0 /* a faster feed is irregular, and its gaps are no misses */
#define LONGEST_PERIOD_S 20.0
#define PERIOD_CHANGE 0.1 /* the least share worth telling the station of */

enum {
    ASSUMED_COM = 1, /* CAT014 cannot carry the transponder's level; nearly all are 2 or more */
};

struct surface_sensor {
    struct sensor_host *host;
    const struct surface_sensor_settings *settings;
    struct site site, tower;
    struct feed *feed;
    double period_s;
};

static double best_period_s(const struct surface_sensor *sensor)
{
    double measured_s = feed_period_s(sensor->feed);

    if (sensor->settings->update_period_s > 0)
        return sensor->settings->update_period_s;
    return measured_s > 0 ? fmax(SHORTEST_PERIOD_S, fmin(measured_s, LONGEST_PERIOD_S))
                          : ASSUMED_PERIOD_S;
}

static void update_period(struct surface_sensor *sensor)
{
    const struct sensor_event event = {.kind = SENSOR_EVENT_PERIOD,
                                       .scan_period_s = best_period_s(sensor)};

    if (fabs(event.scan_period_s / sensor->period_s - 1) < PERIOD_CHANGE)
        return;
    sensor->period_s = event.scan_period_s;
    sensor->host->emit(sensor->host, &event);
}

/* Without an altitude, a target is taken to be on the airfield, at the station's own height. */
static double add_altitude(const struct surface_sensor *sensor, const struct cat014_report *from,
                           struct target_report *target)
{
    double feet = from->has.altitude ? from->altitude.feet : from->tracked_altitude_ft;

    if (!from->has.altitude && !from->has.tracked_altitude)
        return sensor->site.position.height_m;
    if (from->has.altitude && from->altitude.gnss) {
        target->has.height_3d = true;
        target->height_3d_ft = feet;
    } else {
        target->has.level = true;
        target->level.flight_level = feet / 100;
    }
    return feet * METRES_PER_FOOT;
}

static void add_position(const struct surface_sensor *sensor, const struct cat014_report *from,
                         struct target_report *target)
{
    struct cat014_position at = from->has.position ? from->position : from->tracked_position;
    double height_m = add_altitude(sensor, from, target);

    target->has.position = true;
    target->position =
        site_to_polar(&sensor->site, site_from_local(&sensor->tower, at.x_ft * METRES_PER_FOOT,
                                                     at.y_ft * METRES_PER_FOOT, height_m));
}

static void add_identity(const struct cat014_report *from, struct target_report *target)
{
    target->has.mode_3a = from->has.mode_3a;
    target->mode_3a = from->mode_3a;
    target->has.callsign = from->has.callsign;
    memcpy(target->callsign, from->callsign, CALLSIGN_SIZE);
    target->has.address = target->has.capability = from->has.address;
    target->address = from->address;
    target->capability.com = ASSUMED_COM;
    target->capability.identification = from->has.callsign;
    target->capability.status = !from->has.descriptor        ? FLIGHT_STATUS_UNKNOWN
                                : from->descriptor.on_ground ? FLIGHT_STATUS_ON_GROUND
                                                             : FLIGHT_STATUS_AIRBORNE;
    if (from->descriptor.type == CAT014_ADSB_VEHICLE) {
        target->has.warnings = true;
        target->warnings[target->warning_count++] = WARNING_VEHICLE;
    }
}

static void add_track(const struct cat014_report *from, struct target_report *target)
{
    target->has.track_number = from->has.track_number;
    target->track_number = from->track_number;
    target->has.track_status = from->has.tracker;
    target->track_status = (struct track_status){
        .tentative = from->tracker.firmness != CAT014_FIRM,
        .sensors = TRACK_SENSORS_SSR,
        .doubtful = from->tracker.doubtful,
        .manoeuvring = from->tracker.manoeuvring,
        .trend = TREND_UNKNOWN,
        .ended = from->has.tracker && from->tracker.firmness == CAT014_DROP,
    };
}

static bool is_detection(const struct cat014_report *from)
{
    if (from->has.tracker && (from->tracker.coasted || from->tracker.firmness == CAT014_DROP))
        return false;
    return from->has.position || from->has.tracked_position;
}

static void emit_details(struct sensor_host *host, const struct cat014_report *from)
{
    const struct sensor_event event = {
        .kind = SENSOR_EVENT_SURFACE,
        .surface = {.has = {from->has.descriptor, from->has.tracker, from->has.receivers},
                    .type = (uint8_t)from->descriptor.type,
                    .differential = from->descriptor.differential,
                    .on_ground = from->descriptor.on_ground,
                    .solved_in_3d = from->descriptor.solved_in_3d,
                    .corrupted = from->descriptor.corrupted,
                    .firmness = (uint8_t)from->tracker.firmness,
                    .receivers = from->receivers},
    };

    host->emit(host, &event);
}

static void on_record(void *context, const struct feed_record *delivery)
{
    struct surface_sensor *sensor = context;
    struct sensor_report report = {0};
    struct target_report *target = &report.target;
    struct cat014_report from;

    update_period(sensor);
    cat014_decode(delivery->record, &from);
    target->has.descriptor = true;
    target->descriptor.test = from.descriptor.test;
    target->has.time = from.has.time;
    target->time_of_day_s = delivery->facts->time.s;
    add_identity(&from, target);
    add_track(&from, target);
    if (is_detection(&from)) {
        target->descriptor.type = from.has.address ? DETECTION_ROLL_CALL : DETECTION_SSR;
        add_position(sensor, &from, target);
    }
    report.key = feed_key(target);
    emit_details(sensor->host, &from);
    sensor->host->emit(sensor->host,
                       &(struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = &report});
}

static void *open_surface(struct sensor_host *host, const struct sensor_setup *setup,
                          struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    const struct surface_sensor_settings *settings = setup->built_in;
    const struct position site = {setup->latitude_deg, setup->longitude_deg, setup->height_m};
    struct surface_sensor *sensor = calloc(1, sizeof *sensor);

    if (!sensor) {
        snprintf(error, error_size, "out of memory");
        return NULL;
    }
    sensor->host = host;
    sensor->settings = settings;
    sensor->site = site_at(site);
    sensor->tower = site_at(settings->tower);
    sensor->feed = feed_open(host, &settings->feed,
                             (struct feed_choice){true, settings->has_sic, settings->sic},
                             (struct feed_listener){sensor, on_record, NULL}, error, error_size);
    if (!sensor->feed) {
        free(sensor);
        return NULL;
    }
    sensor->period_s = best_period_s(sensor);
    *capabilities = (struct sensor_capabilities){
        .modes = FEED_MODES, .usual_modes = FEED_USUAL_MODES, .scan_period_s = sensor->period_s};
    return sensor;
}

static void close_surface(void *handle)
{
    struct surface_sensor *sensor = handle;

    feed_close(sensor->feed);
    free(sensor);
}

static void on_timer(void *handle, unsigned timer)
{
    feed_on_timer(((struct surface_sensor *)handle)->feed, timer);
}

static void on_ready(void *handle, int descriptor, unsigned events)
{
    (void)events;
    feed_on_ready(((struct surface_sensor *)handle)->feed, descriptor);
}

const struct sensor_driver surface_driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "surface",
    .open = open_surface,
    .close = close_surface,
    .on_timer = on_timer,
    .on_ready = on_ready,
};
