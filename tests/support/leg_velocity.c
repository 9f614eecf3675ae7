#include "tests/support/leg_velocity.h"

struct polar_velocity velocity_between(struct position from, struct position to, double seconds)
{
    double distance_nm = ground_distance_nm(from, to);

    if (distance_nm == 0)
        return (struct polar_velocity){0};
    return (struct polar_velocity){distance_nm / seconds,
                                   degrees_normal(bearing_deg(to, from) + 180)};
}
