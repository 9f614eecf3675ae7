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

#include "daemon/sensors/sim/settings.h"
#include "daemon/sensors/sim/sky.h"

#define SIM_RANGE_NM 256.0 /* slant; nothing is seen from here on */
#define SIM_ACQUIRE_NM 2.0 /* how far off an acquiring roll-call may be aimed */

extern const struct sensor_driver sim_driver;

/* What truly happened when the beam met a flight. */
struct sim_pass {
    const struct flight *flight;
    double at_s;            /* on the sky's clock */
    bool exposed;           /* flying, not silent, in range and in the surveillance map */
    bool locked_by_another; /* another sensor holds it locked out on this sensor's code */
    bool detected;
    bool acquired;  /* detected, and not tracked until now */
    bool announced; /* a job told the sensor where to roll-call it */
};

/* Is told of each pass over a flight that is in range or tracked, and of some others. */
struct sim_witness {
    void (*passed)(void *context, const struct sim_pass *pass);
    void *context;
};

#endif
