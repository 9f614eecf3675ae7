/*
 * The simulated sensor: a rotating beam over a sky of flights.
 *
 * Its `setup->built_in` is a `struct sim_settings`. To share a sky among sensors, to keep it while
 * a sensor is closed, or to read its truth, make it first:
 *
 *     settings.sky = sky_create(&settings.traffic, settings.aircraft, settings.aircraft_count);
 */
#ifndef DAEMON_SENSORS_SIM_SIM_H
#define DAEMON_SENSORS_SIM_SIM_H

#include "daemon/sensors/sim/observer.h"
#include "daemon/sensors/sim/radio.h"
#include "daemon/sensors/sim/settings.h"
#include "daemon/sensors/sim/sky.h"

extern const struct sensor_driver sim_driver;

#endif
