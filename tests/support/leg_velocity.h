/* The velocity of a straight leg, against which tests compare the product's velocities. */
#ifndef TESTS_SUPPORT_LEG_VELOCITY_H
#define TESTS_SUPPORT_LEG_VELOCITY_H

#include "protocol/geo/geodesy.h"

/* The velocity, on arrival, that flies from `from` to `to` in `seconds` (above 0). */
struct polar_velocity velocity_between(struct position from, struct position to, double seconds);

#endif
