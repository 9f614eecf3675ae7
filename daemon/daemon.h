/* The running daemon: the config in force and the parts that it has set up. */
#ifndef DAEMON_DAEMON_H
#define DAEMON_DAEMON_H

#include "protocol/station.h"

struct daemon {
    const char *config_path;
    struct config *config; /* replaced by a reload */
    struct event_base *base;
    struct station *station;
    struct links *links;
    struct sensor_runner *sensor;
    struct monitor *monitor;
    struct monotonic started;
    /* Private. */
    struct station_host host;
    struct event *deadline;
};

/* Brings the station's clocks up to date and runs its timers. Call it before reading the station.
 */
void daemon_advance(struct daemon *daemon);

/* Call this after changing the station, whose deadline may have moved. */
void daemon_rearm(struct daemon *daemon);

/*
 * Reads the config again and adopts it whole, or returns false and changes nothing. Either way
 * `message` says what happened, and it has been logged.
 */
bool daemon_reload(struct daemon *daemon, char *message, size_t message_size);

#endif
