#include "protocol/core/timekeeping.h"

#include <math.h>

/* Anything less is drift, or the two clocks being read one after the other. */
#define SMALLEST_STEP_S 0.5

struct monotonic core_event_time(const struct core *core, struct time_of_day time)
{
    struct monotonic at = core_air_time(core, time);

    return fabs(clock_since(&core->air_clock, at)) <= STRAY_TIME_S ? at : core->air_clock.now;
}

void core_set_time_of_day(struct core *core, struct time_of_day time)
{
    double step_s = time_of_day_between(core->time_of_day, time);

    core->time_of_day = time;
    if (fabs(step_s) < SMALLEST_STEP_S)
        return;
    core_log(core, core->on_sensor_time ? SEVERITY_INFO : SEVERITY_NOTICE, "station",
             "%s time of day has stepped by %+.1f s",
             core->on_sensor_time ? "the sensor's" : "the host's", step_s);
    NOTIFY(core, time_stepped, self, step_s);
}

void core_advance(struct core *core, struct instant now)
{
    struct monotonic before = core->air_clock.now;

    /* Time never runs back, whatever order the caller read its clocks in. */
    if (monotonic_between(core->link_clock.now, now.monotonic) < 0)
        return;
    core->link_clock.now = now.monotonic;
    core->air_clock.now.s =
        fmin(core->air_horizon.s,
             core->air_since.air.s +
                 core->air_speed * clock_since(&core->link_clock, core->air_since.link));
    core->time_of_day =
        time_of_day_from(core->time_of_day.s + clock_since(&core->air_clock, before));
    if (!core->on_sensor_time)
        core_set_time_of_day(core, now.utc);
    clock_expire(&core->air_clock);
    clock_expire(&core->link_clock);
}

void core_set_air_speed(struct core *core, double speed)
{
    core->air_speed = speed;
    core->air_horizon.s = INFINITY;
    core->air_since.air = core->air_clock.now;
    core->air_since.link = core->link_clock.now;
}

struct monotonic core_deadline(const struct core *core)
{
    struct monotonic air = clock_deadline(&core->air_clock);
    double air_s =
        air.s > core->air_horizon.s ? INFINITY : monotonic_between(core->air_since.air, air);

    return (struct monotonic){fmin(core->air_since.link.s + air_s / core->air_speed,
                                   clock_deadline(&core->link_clock).s)};
}

bool core_postpone_if_late(struct core *core, struct timer *timer)
{
    double grace_s = scan_period_s(core) / 8;

    if (clock_since(&core->air_clock, timer->deadline) < grace_s)
        return false;
    timer_start(timer, &core->air_clock, grace_s, timer->expired);
    return true;
}
