/* The config's `sensor` section: which driver to run, and what to open it with. */
#ifndef DAEMON_SENSORS_SETTINGS_H
#define DAEMON_SENSORS_SETTINGS_H

#include "protocol/sensor.h"

enum sensor_type {
    SENSOR_TYPE_SIM,
    SENSOR_TYPE_RADAR,
    SENSOR_TYPE_SURFACE,
    SENSOR_TYPE_PLUGIN,
};

struct sensor_config {
    enum sensor_type type;
    const char *path;          /* of a plug-in; absolute */
    struct sensor_setup setup; /* complete, with `built_in` or `options` */
};

#endif
