#include "daemon/simulation/virtual_station.h"

#include "codec/base.h"

#include <math.h>

static struct virtual_station *virtual_of(struct sensor_host *host)
{
    return CONTAINER_OF(host, struct virtual_station, sensor_host);
}

/* ---- The sensor's host ---- */

static void emit(struct sensor_host *host, const struct sensor_event *event)
{
    struct virtual_station *virtual = virtual_of(host);

    if (virtual->sensor_failed)
        return;
    virtual->sensor_failed = event->kind == SENSOR_EVENT_FAILED;
    station_sensor_event(virtual->station, virtual->now, event);
}

static bool post(struct sensor_host *host, const struct sensor_event *event)
{
    (void)host;
    (void)event;
    return false;
}

static struct sensor_time now_of(struct sensor_host *host)
{
    struct instant now = virtual_of(host)->now;

    return (struct sensor_time){now.monotonic.s, now.utc.s};
}

static void set_timer(struct sensor_host *host, unsigned timer, double monotonic_s)
{
    if (timer < SENSOR_TIMERS)
        virtual_of(host)->timers_s[timer] = monotonic_s;
}

static bool watch(struct sensor_host *host, int fd, unsigned events)
{
    (void)host;
    (void)fd;
    return events == 0;
}

static void log_text(struct sensor_host *host, enum sensor_log_level level, const char *text)
{
    const struct station_host *station_host = virtual_of(host)->host;

    station_host->log(
        station_host->context,
        &(struct log_event){.severity = (enum severity)level, .component = "sensor", .text = text});
}

/* ---- The sensor's life ---- */

static void close_sensor(struct virtual_station *virtual)
{
    if (virtual->sensor)
        virtual->driver->close(virtual->sensor);
    virtual->sensor = NULL;
    virtual->sensor_failed = false;
    for (size_t timer = 0; timer < SENSOR_TIMERS; timer++)
        virtual->timers_s[timer] = INFINITY;
}

bool virtual_station_open_sensor(struct virtual_station *virtual, struct instant now)
{
    struct sensor_capabilities can = {0};
    char error[256] = "";
    const char *fault = error;

    if (virtual->sensor)
        return true;
    virtual->now = now;
    virtual->sensor = virtual->driver->open(&virtual->sensor_host, &virtual->setup, &can, error,
                                            sizeof error);
    if (virtual->sensor)
        fault =
            station_attach_sensor(virtual->station, now, virtual->driver, virtual->sensor, &can);
    if (fault) {
        log_text(&virtual->sensor_host, SENSOR_LOG_ERROR, fault);
        close_sensor(virtual);
    }
    return !fault;
}

void virtual_station_fail_sensor(struct virtual_station *virtual, struct instant now)
{
    virtual->now = now;
    station_detach_sensor(virtual->station, now, "a simulated failure");
    close_sensor(virtual);
}

/* ---- The station's ---- */

bool virtual_station_start(struct virtual_station *virtual, const struct station_settings *settings,
                           const struct station_host *host, const struct sensor_driver *driver,
                           const void *sensor_settings, struct instant now)
{
    *virtual = (struct virtual_station){
        .sensor_host = {emit, post, now_of, set_timer, watch, station_map_covers, log_text},
        .host = host,
        .driver = driver,
        .setup = {.sac = settings->id >> 8,
                  .sic = settings->id & 0xff,
                  .latitude_deg = settings->site.latitude_deg,
                  .longitude_deg = settings->site.longitude_deg,
                  .height_m = settings->site.height_m,
                  .built_in = sensor_settings},
        .now = now,
    };
    close_sensor(virtual);
    virtual->station = station_create(settings, host, now);
    if (virtual->station && (!driver || virtual_station_open_sensor(virtual, now)))
        return true;
    virtual_station_finish(virtual);
    return false;
}

void virtual_station_finish(struct virtual_station *virtual)
{
    station_destroy(virtual->station);
    virtual->station = NULL;
    close_sensor(virtual);
}

static unsigned first_timer(const struct virtual_station *virtual)
{
    unsigned first = 0;

    for (unsigned timer = 1; timer < SENSOR_TIMERS; timer++)
        if (virtual->timers_s[timer] < virtual->timers_s[first])
            first = timer;
    return first;
}

struct monotonic virtual_station_deadline(const struct virtual_station *virtual)
{
    return (struct monotonic){
        fmin(station_deadline(virtual->station).s, virtual->timers_s[first_timer(virtual)])};
}

void virtual_station_advance(struct virtual_station *virtual, struct instant now)
{
    unsigned timer;

    virtual->now = now;
    while (virtual->timers_s[timer = first_timer(virtual)] <= now.monotonic.s) {
        virtual->timers_s[timer] = INFINITY;
        virtual->driver->on_timer(virtual->sensor, timer);
        if (virtual->sensor_failed)
            close_sensor(virtual);
    }
    station_advance(virtual->station, now);
}
