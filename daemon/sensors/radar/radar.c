/* The `radar` sensor: CAT048 becomes reports, and the antenna's progress becomes sectors. */
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "daemon/sensors/feed/open.h"
#include "daemon/sensors/radar/antenna_estimate.h"
#include "daemon/sensors/radar/settings.h"
#include "protocol/geo/geodesy.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Until the period is measured. Too long a guess delays a miss; too short a one invents misses. */
#define ASSUMED_PERIOD_S 12.0
#define SHORTEST_PERIOD_S 0.25
#define LONGEST_PERIOD_S 20.0

struct radar {
    struct sensor_host *host;
    const struct radar_settings *settings;
    struct site site;
    struct feed *feed;
    struct antenna_estimate antenna;
    bool nogo;
};

static void update_period(struct radar *radar)
{
    double period_s = radar->settings->scan_period_s;

    if (period_s <= 0)
        period_s = feed_period_s(radar->feed);
    if (period_s > 0)
        radar->antenna.period_s = fmax(SHORTEST_PERIOD_S, fmin(period_s, LONGEST_PERIOD_S));
}

static double period_s(const struct radar *radar)
{
    return radar->antenna.period_s > 0 ? radar->antenna.period_s : ASSUMED_PERIOD_S;
}

/* For a tracker that sends only x and y. */
static void add_polar(const struct radar *radar, struct target_report *target)
{
    struct cartesian_position at = target->cartesian;

    target->has.position = true;
    target->position = (struct polar_position){hypot(at.x_nm, at.y_nm),
                                               degrees_normal(to_degrees(atan2(at.x_nm, at.y_nm)))};
    if (target->has.track_status && target->track_status.projected && target->has.level)
        target->position = site_to_polar(
            &radar->site,
            site_from_local(&radar->site, at.x_nm * METRES_PER_NM, at.y_nm * METRES_PER_NM,
                            target->level.flight_level * METRES_PER_FLIGHT_LEVEL));
}

/* For a report without its descriptor. */
static enum detection_type likely_type(const struct target_report *target)
{
    if (!target->has.position && !target->has.cartesian)
        return DETECTION_NONE;
    if (target->has.address)
        return DETECTION_ROLL_CALL;
    return target->has.mode_3a || target->has.level ? DETECTION_SSR : DETECTION_PSR;
}

static void take_report(struct radar *radar, const struct feed_record *delivery)
{
    struct cat048_report decoded;

    cat048_decode(delivery->record, &decoded);

    struct sensor_report report = {.target = decoded.target};
    struct target_report *target = &report.target;

    if (!target->has.descriptor)
        target->descriptor.type = likely_type(target);
    target->has.descriptor = true;
    if (!target->has.position && target->has.cartesian)
        add_polar(radar, target);
    target->time_of_day_s = delivery->facts->time.s;
    report.key = feed_key(target);
    radar->host->emit(radar->host,
                      &(struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = &report});
}

/* A radar on test says NOGO and still detects, so the flag is for the operator to judge. */
static void take_service_message(struct radar *radar, const struct feed_record *delivery)
{
    struct cat034_message message;

    cat034_decode(delivery->record, &message);
    if (!message.has.status || !message.status.has.common ||
        message.status.common.nogo == radar->nogo)
        return;
    radar->nogo = message.status.common.nogo;
    feed_log(radar->feed, radar->nogo ? SENSOR_LOG_WARNING : SENSOR_LOG_INFO,
             "the radar says that it is %s for operational use",
             radar->nogo ? "not released" : "released");
}

static void follow_antenna(struct radar *radar, const struct feed_record *delivery)
{
    const struct record_facts *facts = delivery->facts;
    double now_s = feed_now_s(radar->feed);

    if (delivery->after_step)
        antenna_stop(&radar->antenna);
    if (!radar->antenna.turning)
        update_period(radar);
    antenna_hear(&radar->antenna, now_s);
    if (facts->has.azimuth && (delivery->is_timed || !facts->has.time))
        antenna_observe(&radar->antenna,
                        (struct bearing){!facts->is_report, facts->azimuth_deg, delivery->at_s},
                        now_s);
    feed_set_alarm(radar->feed, antenna_deadline_s(&radar->antenna));
}

static void on_record(void *context, const struct feed_record *delivery)
{
    struct radar *radar = context;

    follow_antenna(radar, delivery);
    if (delivery->facts->is_report)
        take_report(radar, delivery);
    else
        take_service_message(radar, delivery);
}

static void on_sector_due(void *context)
{
    struct radar *radar = context;

    update_period(radar);

    const struct sector_entry entry = antenna_pass(&radar->antenna, feed_now_s(radar->feed));
    const struct sensor_event event = {
        .kind = SENSOR_EVENT_SECTOR,
        .sector = {.number = entry.sector,
                   .time_of_day_s = feed_time_of_day(radar->feed, entry.at_s).s,
                   .scan_period_s = radar->antenna.period_s,
                   .unheard = entry.unheard},
    };

    feed_set_alarm(radar->feed, antenna_deadline_s(&radar->antenna));
    radar->host->emit(radar->host, &event);
}

static void *open_radar(struct sensor_host *host, const struct sensor_setup *setup,
                        struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    const struct radar_settings *settings = setup->built_in;
    struct radar *radar = calloc(1, sizeof *radar);

    if (!radar) {
        snprintf(error, error_size, "out of memory");
        return NULL;
    }
    radar->host = host;
    radar->settings = settings;
    radar->site =
        site_at((struct position){setup->latitude_deg, setup->longitude_deg, setup->height_m});
    radar->feed = feed_open(
        host, &settings->feed, (struct feed_choice){false, settings->has_source, settings->source},
        (struct feed_listener){radar, on_record, on_sector_due}, error, error_size);
    if (!radar->feed) {
        free(radar);
        return NULL;
    }
    update_period(radar);
    *capabilities = (struct sensor_capabilities){.rotates = true,
                                                 .modes = FEED_MODES,
                                                 .usual_modes = FEED_USUAL_MODES,
                                                 .scan_period_s = period_s(radar)};
    return radar;
}

static void close_radar(void *sensor)
{
    struct radar *radar = sensor;

    feed_close(radar->feed);
    free(radar);
}

static void on_timer(void *sensor, unsigned timer)
{
    feed_on_timer(((struct radar *)sensor)->feed, timer);
}

static void on_ready(void *sensor, int descriptor, unsigned events)
{
    (void)events;
    feed_on_ready(((struct radar *)sensor)->feed, descriptor);
}

const struct sensor_driver radar_driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "radar",
    .open = open_radar,
    .close = close_radar,
    .on_timer = on_timer,
    .on_ready = on_ready,
};
