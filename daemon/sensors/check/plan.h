/* What a check of a driver is asked to do. */
#ifndef DAEMON_SENSORS_CHECK_PLAN_H
#define DAEMON_SENSORS_CHECK_PLAN_H

#include "daemon/sensors/settings.h"
#include "protocol/core/settings.h"

struct check_plan {
    const struct sensor_config *sensor;
    const struct station_settings *station; /* for the code and the maps */
    unsigned scans;                         /* the first is only watched */
    double timeout_s;                       /* after which a call counts as hanging */
    bool uplinks; /* packet and broadcast jobs, even if the sensor is not simulated */
};

#endif
