/* The climbs and descents of a recorded flight. */
#ifndef DAEMON_SENSORS_SIM_RECORDED_LEVELS_H
#define DAEMON_SENSORS_SIM_RECORDED_LEVELS_H

#include "daemon/sensors/sim/recorded/plot.h"
#include "daemon/sensors/sim/settings.h"

/*
 * Gives the plan its level and `climbs`, which it then owns. They pass within 50 ft of each level
 * that is no spike. A flight that never gave one stays as low as the radar at `site` could have
 * seen it. False if memory runs out.
 */
bool levels_fit(struct sim_aircraft *plan, const struct recorded_plot *plots, size_t count,
                struct position site);

#endif
