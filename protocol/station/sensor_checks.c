#include "protocol/station/sensor_checks.h"

#include <math.h>

#define SHORTEST_SCAN_PERIOD_S 0.05
#define LONGEST_SCAN_PERIOD_S 600.0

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
    case SENSOR_EVENT_SURFACE:
        return event->surface.type <= 3 && event->surface.firmness <= 3
                   ? NULL
                   : "surface details with an impossible type or firmness";
    }
    return "an event of an unknown kind";
}
