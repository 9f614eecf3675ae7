#include "protocol/core/core.h"

#include <stdarg.h>
#include <stdio.h>

/* ---- Time ---- */

struct monotonic core_air_time(const struct core *core, struct time_of_day time)
{
    return monotonic_after(core->air_clock.now, time_of_day_between(core->time_of_day, time));
}

struct time_of_day core_time_of_day(const struct core *core, struct monotonic air_time)
{
    return time_of_day_from(core->time_of_day.s - clock_since(&core->air_clock, air_time));
}

/* ---- State ---- */

struct operating_state core_own_state(const struct core *core)
{
    return (struct operating_state){.code = core->settings->code, .maps = core->settings->maps};
}

void core_tell_sensor_state(struct core *core)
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

static bool states_equal(const struct operating_state *a, const struct operating_state *b)
{
    return a->code.si == b->code.si && a->code.number == b->code.number &&
           a->maps.surveillance == b->maps.surveillance && a->maps.lockout == b->maps.lockout &&
           a->maps.datalink == b->maps.datalink && a->in_cluster == b->in_cluster;
}

void core_set_state(struct core *core, const struct operating_state *state)
{
    struct operating_state previous = core->state;

    if (states_equal(&previous, state))
        return;
    core->state = *state;
    core_tell_sensor_state(core);
    NOTIFY(core, state_changed, self, &previous);
}

/* ---- Output ---- */

void core_publish(struct core *core, enum output output, const uint8_t *block, size_t size)
{
    core->published[block[0]]++;
    core->host->publish(core->host->context, output, block, size);
}

void core_log(struct core *core, enum severity severity, const char *component, const char *format,
              ...)
{
    char text[LOG_TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    core->host->log(
        core->host->context,
        &(struct log_event){.severity = severity, .component = component, .text = text});
}
