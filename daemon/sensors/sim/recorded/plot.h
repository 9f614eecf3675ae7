/* Where a recorded radar measured an aircraft. */
#ifndef DAEMON_SENSORS_SIM_RECORDED_PLOT_H
#define DAEMON_SENSORS_SIM_RECORDED_PLOT_H

#include "protocol/geo/geodesy.h"

/* Nothing in a recording is flown faster than this. */
#define FASTEST_NM_S (1000 / KNOTS_PER_NM_S)

struct recorded_plot {
    double at_s;
    struct polar_position polar;
    double flight_level; /* NAN if it is absent, garbled or not validated */
};

#endif
