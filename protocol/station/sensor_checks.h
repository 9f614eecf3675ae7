/* What a station requires of a sensor's capabilities and events, which it does not trust. */
#ifndef PROTOCOL_STATION_SENSOR_CHECKS_H
#define PROTOCOL_STATION_SENSOR_CHECKS_H

#include "protocol/sensor.h"

/* Each returns NULL, or why the station would refuse the sensor or ignore the event. */
const char *station_check_sensor(const struct sensor_driver *driver,
                                 const struct sensor_capabilities *can);
const char *station_check_event(const struct sensor_event *event);

#endif
