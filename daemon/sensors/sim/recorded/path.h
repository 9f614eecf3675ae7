/* The path of a recorded flight over the ground. */
#ifndef DAEMON_SENSORS_SIM_RECORDED_PATH_H
#define DAEMON_SENSORS_SIM_RECORDED_PATH_H

#include "daemon/sensors/sim/recorded/plot.h"
#include "daemon/sensors/sim/settings.h"

/*
 * Gives a plan that has its levels a start, a greatest speed and `legs`, which it then owns. The
 * plots are those of the radar at `site`. With `velocity`, which a single plot needs, the flight
 * goes straight on from the first. False if memory runs out.
 */
bool path_fit(struct sim_aircraft *plan, const struct recorded_plot *plots, size_t count,
              struct position site, const struct polar_velocity *velocity);

#endif
