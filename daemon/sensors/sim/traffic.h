/* Makes up flights. Each leaves its address to the caller, and ends once it is out of the area. */
#ifndef DAEMON_SENSORS_SIM_TRAFFIC_H
#define DAEMON_SENSORS_SIM_TRAFFIC_H

#include "daemon/random.h"
#include "daemon/sensors/sim/sky.h"

/* A flight that is somewhere in the area at the start. */
struct sim_aircraft traffic_present(const struct sim_traffic *traffic, const struct sky_area *area,
                                    struct random *random);

/* A flight that starts just outside the area's circle, and flies into it. */
struct sim_aircraft traffic_arrival(const struct sim_traffic *traffic, const struct sky_area *area,
                                    struct random *random, double start_s);

#endif
