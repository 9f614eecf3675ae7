/* Wires the station to its links, its sensor and the clock. */
#include "daemon/daemon.h"

#include "daemon/base/log.h"
#include "daemon/base/now.h"
#include "daemon/config/config.h"
#include "daemon/links/links.h"
#include "daemon/monitor/monitor.h"
#include "daemon/service_manager.h"

#include <event2/event.h>
#include <math.h>

/* How long a stop waits for peers to read its last messages. */
#define STOP_TIMEOUT_S 1.0

/* ---- Time ---- */

/* A deadline that has moved later is left armed: waking for nothing is cheaper than rearming. */
static void rearm(struct daemon *daemon)
{
    struct monotonic deadline = station_deadline(daemon->parts.station);

    if (deadline.s >= daemon->armed_for.s)
        return;

    struct timeval delay = timeval_from(monotonic_between(monotonic_now(), deadline));
    daemon->armed_for = deadline;
    event_add(daemon->deadline, &delay);
}

static void advance(void *context)
{
    struct daemon *daemon = context;

    station_advance(daemon->parts.station, instant_now());
    rearm(daemon);
}

static void deadline_reached(evutil_socket_t fd, short what, void *context)
{
    struct daemon *daemon = context;

    (void)fd;
    (void)what;
    daemon->armed_for.s = INFINITY;
    advance(daemon);
}

/* ---- From the station ---- */

static bool admit(void *context, enum protocol protocol, uint16_t peer, const struct route *route)
{
    return links_admit(((struct daemon *)context)->parts.links, protocol, peer, route);
}

static void send_block(void *context, enum protocol protocol, uint16_t peer,
                       const struct route *route, const uint8_t *block, size_t size)
{
    links_send(((struct daemon *)context)->parts.links, protocol, peer, route, block, size);
}

static void hang_up(void *context, enum protocol protocol, const struct route *route)
{
    (void)protocol;
    links_hang_up(((struct daemon *)context)->parts.links, route);
}

static void publish(void *context, enum output output, const uint8_t *block, size_t size)
{
    links_publish(((struct daemon *)context)->parts.links, output, block, size);
}

static void write_log(void *context, const struct log_event *event)
{
    (void)context;
    log_event(event);
}

/* ---- From the links ---- */

static void receive(void *context, enum protocol protocol, const struct route *route,
                    const uint8_t *octets, size_t size)
{
    struct daemon *daemon = context;
    struct instant now = instant_now();

    station_receive(daemon->parts.station, now, protocol, route, octets, size);
    monitor_observe_answer(daemon->monitor, protocol,
                           monotonic_between(now.monotonic, monotonic_now()));
    rearm(daemon);
}

static void link_up(void *context, enum protocol protocol, uint16_t peer, const struct route *route)
{
    struct daemon *daemon = context;

    station_link_up(daemon->parts.station, instant_now(), protocol, peer, route);
    rearm(daemon);
}

static void link_down(void *context, enum protocol protocol, uint16_t peer,
                      const struct route *route, const char *cause)
{
    struct daemon *daemon = context;

    station_link_down(daemon->parts.station, instant_now(), protocol, peer, route, cause);
    rearm(daemon);
}

static void link_fault(void *context, enum protocol protocol, uint16_t peer, const char *cause)
{
    struct daemon *daemon = context;

    station_link_fault(daemon->parts.station, instant_now(), protocol, peer, cause);
    rearm(daemon);
}

static void block_unsent(void *context, const uint8_t *block, size_t size)
{
    struct daemon *daemon = context;

    station_block_unsent(daemon->parts.station, instant_now(), block, size);
    rearm(daemon);
}

/* ---- From the sensor ---- */

static const char *sensor_opened(void *context, const struct sensor_driver *driver, void *handle,
                                 const struct sensor_capabilities *capabilities)
{
    struct daemon *daemon = context;
    const char *fault =
        station_attach_sensor(daemon->parts.station, instant_now(), driver, handle, capabilities);

    rearm(daemon);
    return fault;
}

static void sensor_event(void *context, const struct sensor_event *event)
{
    struct daemon *daemon = context;

    station_sensor_event(daemon->parts.station, instant_now(), event);
    rearm(daemon);
}

/* ---- From the monitor ---- */

static void station_changed(void *context)
{
    rearm(context);
}

static bool reload(void *context, char *message, size_t message_size)
{
    return daemon_reload(context, message, message_size);
}

static void report_sensor_metrics(void *context, struct metric_sink *sink)
{
    sensor_runner_report_metrics(((struct daemon *)context)->sensor, sink);
}

/* ---- Start, reload and stop ---- */

static void log_warnings(const struct config *config)
{
    for (size_t i = 0; i < config->warning_count; i++)
        log_line(SEVERITY_WARNING, "config", "%s", config->warnings[i]);
}

static bool start_sensor(struct daemon *daemon, const struct sensor_driver *driver, char *error,
                         size_t error_size)
{
    char cause[CONFIG_ERROR_SIZE];

    daemon->sensor = sensor_runner_start(daemon->parts.base, driver, &daemon->config->sensor->setup,
                                         &daemon->listener, cause, sizeof cause);
    if (!daemon->sensor)
        snprintf(error, error_size, "the %s sensor: %s", driver->name, cause);
    return daemon->sensor;
}

bool daemon_start(struct daemon *daemon, struct event_base *base, const char *config_path,
                  struct config *config, const struct sensor_driver *driver, char *error,
                  size_t error_size)
{
    const struct links_handler handler = {daemon,    receive,    link_up,
                                          link_down, link_fault, block_unsent};

    *daemon = (struct daemon){
        .parts = {.base = base,
                  .config_path = config_path,
                  .started = monotonic_now(),
                  .context = daemon,
                  .advance = advance,
                  .station_changed = station_changed,
                  .reload = reload,
                  .report_sensor_metrics = report_sensor_metrics},
        .config = config,
        .first_config = config,
        .host = {daemon, admit, send_block, hang_up, publish, write_log},
        .listener = {daemon, sensor_opened, sensor_event},
        .deadline = evtimer_new(base, deadline_reached, daemon),
        .armed_for = {INFINITY},
    };
    daemon->monitor = monitor_open(&daemon->parts, &config->monitor, error, error_size);
    if (!daemon->monitor)
        return false;
    log_warnings(config);
    daemon->parts.links = links_open(base, config->links, &handler, error, error_size);
    if (!daemon->parts.links)
        return false;
    if (daemon->deadline)
        daemon->parts.station = station_create(&config->station, &daemon->host, instant_now());
    if (!daemon->parts.station) {
        snprintf(error, error_size, "out of memory");
        return false;
    }
    rearm(daemon);
    return !driver || start_sensor(daemon, driver, error, error_size);
}

static bool prepare(struct daemon *daemon, const struct config *next, char *error,
                    size_t error_size)
{
    char names[CONFIG_ERROR_SIZE];

    if (config_needs_restart(daemon->config, next, names, sizeof names)) {
        snprintf(error, error_size, "%s: a restart is needed to change %s",
                 daemon->parts.config_path, names);
        return false;
    }
    if (!links_prepare(daemon->parts.links, next->links, error, error_size))
        return false;
    if (monitor_prepare(daemon->monitor, &next->monitor, error, error_size))
        return true;
    links_abandon(daemon->parts.links);
    return false;
}

static void announce_moves(struct daemon *daemon)
{
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++) {
        const struct link_protocol_settings *section = &daemon->config->links->protocols[each];

        for (size_t i = 0; i < section->peer_count; i++)
            if (links_moves_peer(daemon->parts.links, each, section->peers[i].id))
                station_link_moving(daemon->parts.station, instant_now(), each,
                                    section->peers[i].id);
    }
}

static void adopt(struct daemon *daemon, struct config *next)
{
    announce_moves(daemon);
    station_reconfigure(daemon->parts.station, instant_now(), &next->station);
    links_commit(daemon->parts.links);
    monitor_commit(daemon->monitor);
    if (daemon->config != daemon->first_config)
        config_free(daemon->config);
    daemon->config = next;
    rearm(daemon);
    log_warnings(next);
}

bool daemon_reload(struct daemon *daemon, char *message, size_t message_size)
{
    service_manager_reloading();

    struct config_source source = {.path = daemon->parts.config_path, .is_reload = true};
    struct config *next = config_from_source(&source, message, message_size);
    bool is_adopted = next && prepare(daemon, next, message, message_size);
    if (is_adopted) {
        adopt(daemon, next);
        snprintf(message, message_size, "reloaded %s", daemon->parts.config_path);
        log_line(SEVERITY_NOTICE, "config", "%s", message);
    } else {
        config_free(next);
        log_line(SEVERITY_ERROR, "config", "reload refused, nothing has changed: %s", message);
    }
    service_manager_reloaded();
    return is_adopted;
}

void daemon_stop(struct daemon *daemon)
{
    if (daemon->parts.station)
        station_stop(daemon->parts.station, instant_now());
    if (daemon->monitor)
        monitor_stop(daemon->monitor);
    station_destroy(daemon->parts.station);
    sensor_runner_stop(daemon->sensor);
    if (daemon->deadline)
        event_free(daemon->deadline);
    links_close(daemon->parts.links, STOP_TIMEOUT_S);
    monitor_close(daemon->monitor);
    if (daemon->config != daemon->first_config)
        config_free(daemon->config);
    config_free(daemon->first_config);
}
