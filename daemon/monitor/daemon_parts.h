/* What the monitor sees of the running daemon, and what it may ask the daemon to do. */
#ifndef DAEMON_MONITOR_DAEMON_PARTS_H
#define DAEMON_MONITOR_DAEMON_PARTS_H

#include "protocol/station/station.h"

struct daemon_parts {
    struct event_base *base;
    const char *config_path;
    struct monotonic started;
    struct station *station;
    struct links *links;
    const struct capture *capture; /* the monitor sets it; NULL while it is off */

    void *context;
    /* Brings the station's clocks up to date and runs its timers. Call it before reading them. */
    void (*advance)(void *context);
    /* Call it after changing the station, whose deadline may have moved. */
    void (*station_changed)(void *context);
    /* Adopts the config file whole, or returns false. Either way `message` says what happened. */
    bool (*reload)(void *context, char *message, size_t message_size);
    void (*report_sensor_metrics)(void *context, struct metric_sink *sink);
};

#endif
