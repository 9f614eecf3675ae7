/* How the simulated sensor tells the truth of each pass, so that a run can be scored. */
#ifndef DAEMON_SENSORS_SIM_OBSERVER_H
#define DAEMON_SENSORS_SIM_OBSERVER_H

#include "daemon/sensors/sim/flight.h"

/* Whether a flight that can be heard is detected, and why not. */
enum pass_result {
    SIM_DETECTED,
    SIM_REPLY_LOST,
    SIM_MEASURED_OUTSIDE, /* noise has put its plot outside the surveillance map */
    SIM_OFF_TARGET,       /* it is locked out, and the roll-calls were aimed elsewhere */
    SIM_NOT_CALLED,       /* it is locked out, and was not roll-called */
};

/* What truly happened when the beam met a flight. */
struct pass_truth {
    const struct flight *flight;
    const struct flight_state *state;
    bool is_due;            /* it can be heard, and is in the surveillance map */
    struct lockout asker;   /* the sensor, and its code */
    bool locked_by_another; /* another sensor holds it locked out on that code */
    bool tracked;           /* before this pass */
    bool announced;         /* a job told the sensor where to roll-call it */
    enum pass_result result;
};

struct sim_observer {
    /* Is told of each pass over a flight that is in range or tracked, and of some others. */
    void (*passed)(void *context, const struct pass_truth *pass);
    void *context;
    /* Is told what became of each job, before the station is. May be NULL. */
    void (*job_ended)(void *context, const struct sensor_job *job,
                      const struct sensor_outcome *outcome);
};

#endif
