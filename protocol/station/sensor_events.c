/* The station's side of its sensor: whether it works, and where each of its events goes. */
#include "protocol/core/core_private.h"
#include "protocol/geo/coverage.h"
#include "protocol/station/station.h"

#include <math.h>
#include <stdio.h>

/* What timers count in before a sensor has said, and on a controller. */
#define USUAL_SCAN_PERIOD_S 4.0
#define SHORTEST_SCAN_PERIOD_S 0.05
#define LONGEST_SCAN_PERIOD_S 600.0
#define SCANS_UNTIL_SILENT 3

/* A scan period that moves by less than this share is the same one, measured again. */
#define SAME_SCAN_PERIOD 0.2

void sensor_status_init(struct core *core)
{
    core->sensor = (struct sensor_status){
        .can.scan_period_s = USUAL_SCAN_PERIOD_S,
        .trouble = "it has not been opened",
        .since = core->link_clock.now,
    };
}

bool station_map_covers(const struct sensor_map *map, double latitude_deg, double longitude_deg,
                        double height_m)
{
    return coverage_contains((const struct coverage *)map,
                             (struct position){latitude_deg, longitude_deg, height_m});
}

void sensor_tell_state(struct core *core)
{
    const struct sensor_status *sensor = &core->sensor;
    const struct sensor_state state = {
        .si = core->state.code.si,
        .code = core->state.code.number,
        .surveillance = (const struct sensor_map *)core->state.maps.surveillance,
        .lockout = (const struct sensor_map *)core->state.maps.lockout,
    };

    if (sensor->driver && sensor->driver->set_state)
        sensor->driver->set_state(sensor->handle, &state);
}

void sensor_release(struct core *core, uint32_t key)
{
    const struct sensor_status *sensor = &core->sensor;

    if (key && sensor->driver && sensor->driver->release)
        sensor->driver->release(sensor->handle, key);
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
    else if (!core_give_grace(core, timer))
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

static bool is_scan_period(double seconds)
{
    return seconds >= SHORTEST_SCAN_PERIOD_S && seconds <= LONGEST_SCAN_PERIOD_S;
}

const char *station_check_sensor(const struct sensor_driver *driver,
                                 const struct sensor_capabilities *can)
{
    if (!is_scan_period(can->scan_period_s))
        return "its scan period is not from 0.05 to 600 s";
    if (can->usual_modes & ~can->modes)
        return "its usual modes are not among its modes";
    if (!can->interrogates)
        return can->packets || can->broadcasts ? "it offers uplinks, but does not interrogate"
                                               : NULL;
    if (!can->rotates)
        return "it interrogates, but does not rotate";
    if (!driver->submit)
        return "it interrogates, but has no submit function";
    if (!can->sector_budget || !can->target_budget)
        return "it interrogates, but has no budget";
    return NULL;
}

const char *station_attach_sensor(struct station *station, struct instant now,
                                  const struct sensor_driver *driver, void *handle,
                                  const struct sensor_capabilities *capabilities)
{
    struct core *core = &station->core;
    const char *fault = station_check_sensor(driver, capabilities);

    if (fault)
        return fault;
    core_advance(core, now);
    core->on_sensor_time = false;
    core_set_air_speed(core, 1);
    core_set_time_of_day(core, now.utc);
    core->sensor.driver = driver;
    core->sensor.handle = handle;
    core->sensor.can = *capabilities;
    sensor_tell_state(core);
    come_up(core, "it has been opened again");
    return NULL;
}

void station_detach_sensor(struct station *station, struct instant now, const char *cause)
{
    struct core *core = &station->core;

    core->sensor.driver = NULL;
    core->sensor.handle = NULL;
    core_advance(core, now);
    core_set_air_speed(core, core->air_speed);
    go_down(core, cause);
    /* The next opening knows none of these targets. */
    tracking_end_all(core);
}

/* ---- Events ---- */

/* Beyond this a figure is no measurement, and arithmetic on it could overflow. */
static bool is_figure(double value)
{
    return fabs(value) < 1e6;
}

static bool is_sound_report(const struct sensor_report *report)
{
    if (!report)
        return false;

    const struct target_report *target = &report->target;
    return (!target->has.position ||
            (is_figure(target->position.rho_nm) && is_figure(target->position.theta_deg))) &&
           (!target->has.velocity ||
            (is_figure(target->velocity.speed_nm_s) && is_figure(target->velocity.heading_deg))) &&
           (!target->has.level || is_figure(target->level.flight_level)) &&
           (!target->has.height_3d || is_figure(target->height_3d_ft)) &&
           (!target->has.time || is_figure(target->time_of_day_s)) &&
           (!target->has.address || target->address <= 0xffffff);
}

const char *station_check_event(const struct sensor_event *event)
{
    switch (event->kind) {
    case SENSOR_EVENT_REPORT:
    case SENSOR_EVENT_REPLY:
        return is_sound_report(event->report) ? NULL : "a report with an impossible value";
    case SENSOR_EVENT_OUTCOME:
        return event->outcome && (unsigned)event->outcome->result <= SENSOR_UNKNOWN &&
                       is_figure(event->outcome->time_of_day_s)
                   ? NULL
                   : "an outcome with an impossible result or time";
    case SENSOR_EVENT_SECTOR:
        return event->sector.number < SENSOR_SECTORS && is_figure(event->sector.time_of_day_s) &&
                       (event->sector.scan_period_s == 0 ||
                        is_scan_period(event->sector.scan_period_s))
                   ? NULL
                   : "a sector with an impossible number, time or scan period";
    case SENSOR_EVENT_CLOCK:
        return is_figure(event->clock.time_of_day_s) && is_figure(event->clock.speed) &&
                       event->clock.speed >= 1e-6
                   ? NULL
                   : "a clock with an impossible time or speed";
    case SENSOR_EVENT_FAILED:
        return NULL;
    case SENSOR_EVENT_HORIZON:
        return event->horizon_s >= 0 ? NULL : "a horizon before the clock's start";
    case SENSOR_EVENT_PERIOD:
        return is_scan_period(event->scan_period_s) ? NULL : "an impossible scan period";
    }
    return "an event of an unknown kind";
}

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
    tracking_scan_period_changed(core);
    beam_scan_period_changed(core);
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

void station_sensor_event(struct station *station, struct instant now,
                          const struct sensor_event *event)
{
    struct core *core = &station->core;
    const char *fault = station_check_event(event);

    if (event->kind == SENSOR_EVENT_FAILED) {
        station_detach_sensor(station, now, event->failure ? event->failure : "it has failed");
        return;
    }
    core_advance(core, now);
    if (!core->sensor.driver)
        return;
    if (fault) {
        ignore_event(core, fault);
        return;
    }
    if (take_timing(core, event))
        return;

    come_up(core, "it is sending again");
    if (event->kind == SENSOR_EVENT_SECTOR)
        enter_sector(core, event);
    else if (event->kind == SENSOR_EVENT_REPORT)
        tracking_report(core, event->report);
    else if (event->kind == SENSOR_EVENT_REPLY)
        tracking_reply(core, event->job, event->report);
    else if (!beam_outcome(core, event->outcome))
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
