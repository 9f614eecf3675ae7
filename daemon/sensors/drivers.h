/* Finds the driver that a config names: one that is built in, or a vendor's shared object. */
#ifndef DAEMON_SENSORS_DRIVERS_H
#define DAEMON_SENSORS_DRIVERS_H

#include "daemon/sensors/settings.h"

/* Returns NULL, with the cause in `error`, if the driver cannot be used. */
const struct sensor_driver *driver_find(const struct sensor_config *sensor, char *error,
                                        size_t error_size);

#endif
