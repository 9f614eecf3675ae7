/* Makes up flights. Each leaves its address to the caller, and ends once it is out of the area. */
#ifndef DAEMON_SENSORS_SIM_TRAFFIC_H
#define DAEMON_SENSORS_SIM_TRAFFIC_H

#include "daemon/base/random.h"
#include "daemon/sensors/sim/flight.h"

enum {
    TRAFFIC_MAX_TURNS = 8,
    TRAFFIC_MAX_CLIMBS = 4,
};

/* Where flights are generated: they start where `contains` is true, and cross the circle. */
struct sky_area {
    struct position centre;
    double radius_nm;
    bool (*contains)(const void *context, struct position position);
    const void *context;
};

/* Its plan points into it, so it cannot be copied. */
struct generated_flight {
    struct sim_aircraft plan;
    struct sim_leg legs[TRAFFIC_MAX_TURNS * LEGS_PER_TURN];
    struct sim_climb climbs[TRAFFIC_MAX_CLIMBS];
};

/* A flight that is somewhere in the area at the start. */
void traffic_present(struct generated_flight *flight, const struct sim_traffic *traffic,
                     const struct sky_area *area, struct random *random);

/* A flight that starts just outside the area's circle, and flies into it. */
void traffic_arrival(struct generated_flight *flight, const struct sim_traffic *traffic,
                     const struct sky_area *area, struct random *random, double start_s);

#endif
