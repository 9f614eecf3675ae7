/* The `radar` sensor: a real radar's CAT048 and CAT034, live or replayed. */
#ifndef DAEMON_SENSORS_RADAR_SETTINGS_H
#define DAEMON_SENSORS_RADAR_SETTINGS_H

#include "daemon/sensors/feed/settings.h"
#include "protocol/sensor.h"

struct radar_settings {
    struct feed_settings feed;
    bool has_source;
    uint16_t source;      /* sensor.source, "SAC/SIC": needed only among several radars */
    double scan_period_s; /* sensor.scan_period_s: 0 to measure it */
};

/* Its `setup->built_in` is a `struct radar_settings`. */
extern const struct sensor_driver radar_driver;

#endif
