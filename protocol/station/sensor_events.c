#include "protocol/station/sensor_events.h"

#include "protocol/beam/events.h"
#include "protocol/beam/listening.h"
#include "protocol/beam/outcomes.h"
#include "protocol/core/timekeeping.h"
#include "protocol/station/sensor_checks.h"
#include "protocol/tracks/updates.h"

#include <math.h>
#include <stdio.h>

/* What timers count in before a sensor has said, and on a controller. */
#define USUAL_SCAN_PERIOD_S 4.0
#define SCANS_UNTIL_SILENT 3

/* A scan period that moves by less than this fraction is the same one, measured again. */
#define SAME_SCAN_PERIOD 0.2

void sensor_status_init(struct core *core)
{
    core->sensor = (struct sensor_status){
        .can.scan_period_s = USUAL_SCAN_PERIOD_S,
        .trouble = "it has not been opened",
        .since = core->link_clock.now,
    };
}

/* ---- Working or not ---- */

static void go_down(struct core *core, const char *trouble)
{
    struct sensor_status *sensor = &core->sensor;

    snprintf(sensor->trouble, sizeof sensor->trouble, "%s", trouble);
    timer_stop(&sensor->silence);
    if (!sensor->working)
        return;
    sensor->working = false;
    sensor->has_sector = false;
    sensor->since = core->link_clock.now;
    sensor->failures++;
    core_log(core, SEVERITY_ERROR, "sensor", "working -> down: %s", sensor->trouble);
    beam_sensor_down(core);
    NOTIFY(core, sensor_changed, self);
}

/* Events only note their time, so that each of them need not restart the timer. */
static void check_silence(struct timer *timer)
{
    struct core *core = CONTAINER_OF(timer, struct core, sensor.silence);
    double left_s = SCANS_UNTIL_SILENT * scan_period_s(core) -
                    clock_since(&core->air_clock, core->sensor.last_event);

    if (left_s > scan_period_s(core) / SENSOR_SECTORS)
        timer_start(timer, &core->air_clock, fmin(left_s, scan_period_s(core)), check_silence);
    else if (!core_postpone_if_late(core, timer))
        go_down(core, "it has sent nothing for 3 scans");
}

static void come_up(struct core *core, const char *cause)
{
    struct sensor_status *sensor = &core->sensor;

    sensor->last_event = core->air_clock.now;
    if (sensor->working)
        return;
    sensor->working = true;
    sensor->trouble[0] = '\0';
    sensor->since = core->link_clock.now;
    if (sensor->can.rotates)
        timer_start(&sensor->silence, &core->air_clock, scan_period_s(core), check_silence);
    if (sensor->failures)
        core_log(core, SEVERITY_NOTICE, "sensor", "down -> working: %s", cause);
    NOTIFY(core, sensor_changed, self);
}

void sensor_opened(struct core *core, const struct sensor_driver *driver, void *handle,
                   const struct sensor_capabilities *capabilities)
{
    core->sensor.driver = driver;
    core->sensor.handle = handle;
    core->sensor.can = *capabilities;
    core_tell_sensor_state(core);
    come_up(core, "it has been opened again");
}

void sensor_closed(struct core *core, const char *cause)
{
    core_set_air_speed(core, core->air_speed);
    go_down(core, cause);
    /* The next opening knows none of these targets. */
    tracks_end_all(core);
}

/* ---- Events ---- */

static void ignore_event(struct core *core, const char *fault)
{
    char text[LOG_TEXT_SIZE];

    core->sensor.bad_events++;
    snprintf(text, sizeof text, "ignored %s", fault);
    core->host->log(core->host->context, &(struct log_event){.severity = SEVERITY_WARNING,
                                                             .component = "sensor",
                                                             .is_fault = true,
                                                             .text = text});
}

/* A live feed starts on a guess, and what waits for some scans must not go on counting in that. */
static void take_scan_period(struct core *core, double period_s)
{
    bool has_changed = fabs(period_s / scan_period_s(core) - 1) > SAME_SCAN_PERIOD;

    core->sensor.can.scan_period_s = period_s;
    if (!has_changed)
        return;
    if (timer_running(&core->sensor.silence))
        timer_start(&core->sensor.silence, &core->air_clock, period_s, check_silence);
    tracks_scan_period_changed(core);
    listening_scan_period_changed(core);
}

static void enter_sector(struct core *core, const struct sensor_event *event)
{
    struct sensor_status *sensor = &core->sensor;

    if (event->sector.scan_period_s > 0)
        take_scan_period(core, event->sector.scan_period_s);
    sensor->has_sector = true;
    sensor->sector = event->sector.number;
    sensor->sector_time = time_of_day_from(event->sector.time_of_day_s);
    sensor->sector_at = core_event_time(core, sensor->sector_time);
    NOTIFY(core, sector_entered, self);
    beam_sector_entered(core);
}

/* These events are no sign of life. Returns false for any other. */
static bool take_timing(struct core *core, const struct sensor_event *event)
{
    if (event->kind == SENSOR_EVENT_CLOCK) {
        core->on_sensor_time = true;
        core_set_air_speed(core, event->clock.speed);
        core_set_time_of_day(core, time_of_day_from(event->clock.time_of_day_s));
    } else if (event->kind == SENSOR_EVENT_HORIZON) {
        core->air_horizon.s = fmax(core->air_since.air.s + event->horizon_s, core->air_clock.now.s);
    } else if (event->kind == SENSOR_EVENT_PERIOD) {
        take_scan_period(core, event->scan_period_s);
    } else if (event->kind != SENSOR_EVENT_SECTOR || !event->sector.unheard) {
        return false;
    } else if (core->sensor.working) {
        enter_sector(core, event);
    }
    return true;
}

static void take_report(struct core *core, const struct sensor_report *report, bool has_surface)
{
    core->sensor.surface = has_surface ? &core->sensor.next_surface : NULL;
    tracks_take_report(core, report);
    core->sensor.surface = NULL;
}

static void take_reply(struct core *core, const struct sensor_event *event)
{
    struct sensor_report report = *event->report;
    const struct track *track = tracks_take_reply(core, &report);

    beam_take_reply(core, event->job, track, &report.target);
}

void sensor_take_event(struct core *core, const struct sensor_event *event)
{
    const char *fault = station_check_event(event);
    bool has_surface = core->sensor.has_next_surface;

    core->sensor.has_next_surface = false;
    if (!core->sensor.driver)
        return;
    if (fault) {
        ignore_event(core, fault);
        return;
    }
    if (event->kind == SENSOR_EVENT_SURFACE) {
        core->sensor.has_next_surface = true;
        core->sensor.next_surface = event->surface;
        return;
    }
    if (take_timing(core, event))
        return;

    come_up(core, "it is sending again");
    if (event->kind == SENSOR_EVENT_SECTOR)
        enter_sector(core, event);
    else if (event->kind == SENSOR_EVENT_REPORT)
        take_report(core, event->report, has_surface);
    else if (event->kind == SENSOR_EVENT_REPLY)
        take_reply(core, event);
    else if (!beam_take_outcome(core, event->outcome))
        ignore_event(core, "the outcome of a job that it does not have");
}

void sensor_report_metrics(const struct core *core, struct metric_sink *sink)
{
    const struct sensor_status *sensor = &core->sensor;

    sink->declare(sink, METRIC_GAUGE, "modesd_sensor_up",
                  "1 while the sensor is open and not silent. A controller has no sample.");
    if (!core->settings->controller)
        sink->sample(sink, sensor->working, NULL, 0);
    metric_gauge(sink, "modesd_sensor_scan_period_seconds", "The scan period, as last measured.",
                 scan_period_s(core));
    metric_counter(sink, "modesd_sensor_failures_total",
                   "Times that the sensor has failed or fallen silent.", sensor->failures);
    metric_counter(sink, "modesd_sensor_bad_events_total",
                   "Events from the sensor that were ignored as impossible.", sensor->bad_events);
}
