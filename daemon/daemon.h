/* The running daemon: the config in force and the parts that it has set up. */
#ifndef DAEMON_DAEMON_H
#define DAEMON_DAEMON_H

#include "daemon/monitor/daemon_parts.h"
#include "daemon/sensors/runner.h"

struct config;

struct daemon {
    struct daemon_parts parts;
    struct config *config; /* replaced by a reload */
    struct monitor *monitor;
    /* Private. */
    struct config *first_config; /* the sensor points into it */
    struct sensor_runner *sensor;
    struct station_host host;
    struct sensor_listener listener;
    struct event *deadline;
    struct monotonic armed_for;
};

/*
 * Opens every listener and the sensor, and takes over `config`. On failure it returns false with
 * the cause in `error`. Either way, daemon_stop() must follow. `driver` is NULL on a controller.
 */
bool daemon_start(struct daemon *daemon, struct event_base *base, const char *config_path,
                  struct config *config, const struct sensor_driver *driver, char *error,
                  size_t error_size);

/* Releases the peers, flushes the links and the capture, and frees all. Not from the loop. */
void daemon_stop(struct daemon *daemon);

/*
 * Reads the config again and adopts it whole, or returns false and changes nothing. Either way
 * `message` says what happened, and it has been logged.
 */
bool daemon_reload(struct daemon *daemon, char *message, size_t message_size);

#endif
