/* The `surface` sensor: a multilateration system's CAT014, live or replayed. */
#ifndef DAEMON_SENSORS_SURFACE_SETTINGS_H
#define DAEMON_SENSORS_SURFACE_SETTINGS_H

#include "daemon/sensors/feed/settings.h"
#include "protocol/geo/geodesy.h"
#include "protocol/sensor.h"

struct surface_sensor_settings {
    struct feed_settings feed;
    struct position tower; /* surface.tower or, without that section, the station's site */
    bool has_sic;
    uint8_t sic; /* sensor.sic: take only this system's reports */
    /* sensor.update_period_s between a target's reports: 0 to measure it */
    double update_period_s;
};

/* Its `setup->built_in` is a `struct surface_sensor_settings`. */
extern const struct sensor_driver surface_driver;

#endif
