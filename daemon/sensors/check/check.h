/* Exercises a driver in a process of its own, and finds which rules of sensor.h it breaks. */
#ifndef DAEMON_SENSORS_CHECK_CHECK_H
#define DAEMON_SENSORS_CHECK_CHECK_H

#include "daemon/config/config.h"
#include "daemon/sensors/check/findings.h"

struct check_plan {
    const struct sensor_config *sensor;
    const struct station_settings *station; /* for the code and the maps */
    unsigned scans;                         /* the first is only watched */
    double timeout_s;                       /* after which a call counts as hanging */
    bool uplinks; /* packet and broadcast jobs, even if the sensor is not simulated */
};

/* Returns whatever the driver does. The texts in `findings` may hold any octets. */
void check_driver(const struct check_plan *plan, struct findings *findings);

#endif
