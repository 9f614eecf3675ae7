/*
 * Where the simulated sensor roll-calls a flight that it tracks. It goes by its own plots
 * alone, in the plane of slant range and azimuth, and never by where the flight really is.
 */
#ifndef DAEMON_SENSORS_SIM_PREDICTION_H
#define DAEMON_SENSORS_SIM_PREDICTION_H

#include "daemon/sensors/sim/flight.h"

struct plot {
    double at_s;
    struct polar_position polar;
    double height_m;
    double error_nm; /* that noise is unlikely to exceed */
};

struct predictor {
    struct plot last;
    struct cartesian_position place; /* of the last plot */
    double east_nm_s, north_nm_s;    /* 0 while unknown */
    double velocity_error_nm_s;
};

/* `velocity` is what the sensor has learned with its first plot, or NULL. */
void predictor_start(struct predictor *predictor, const struct plot *plot,
                     const struct polar_velocity *velocity);
void predictor_update(struct predictor *predictor, const struct plot *plot);

/* Its `error_nm` is the radius that the sensor's roll-calls cover. */
struct plot predictor_plot_at(const struct predictor *predictor, double at_s);

#endif
