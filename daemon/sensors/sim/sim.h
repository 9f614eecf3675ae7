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

#include "daemon/sensors/sim/radio.h"
#include "daemon/sensors/sim/settings.h"
#include "daemon/sensors/sim/sky.h"

extern const struct sensor_driver sim_driver;

/* Why a flight that can be heard is not detected. */
enum sim_failure {
    SIM_DETECTED,
    SIM_REPLY_LOST,
    SIM_MEASURED_OUTSIDE, /* noise has put its plot outside the surveillance map */
    SIM_OFF_TARGET,       /* it is locked out, and the roll-calls were aimed elsewhere */
    SIM_NOT_CALLED,       /* it is locked out, and was not roll-called */
};

/* What truly happened when the beam met a flight. */
struct sim_pass {
    const struct flight *flight;
    const struct flight_state *state;
    bool is_due;            /* it can be heard, and is in the surveillance map */
    struct lockout asker;   /* the sensor, and its code */
    bool locked_by_another; /* another sensor holds it locked out on that code */
    bool tracked;           /* before this pass */
    bool announced;         /* a job told the sensor where to roll-call it */
    enum sim_failure failure;
};

/* Is told of each pass over a flight that is in range or tracked, and of some others. */
struct sim_witness {
    void (*passed)(void *context, const struct sim_pass *pass);
    void *context;
};

#endif
