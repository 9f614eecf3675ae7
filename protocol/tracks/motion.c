#include "protocol/tracks/motion.h"

#include <math.h>

/* Nobody knows when a turn will end, so it is not flown on for longer or further than this. */
#define LONGEST_TURN_S 20.0
#define WIDEST_TURN_DEG 90.0

/* Along the chord of the arc. */
static void fly_turn(struct motion *motion, double seconds)
{
    double half_deg = motion->turn_deg_s * seconds / 2, half = to_radians(half_deg);

    motion->velocity.heading_deg += half_deg;
    fly_straight(&motion->position, &motion->velocity,
                 half == 0 ? seconds : seconds * sin(half) / half);
    motion->velocity.heading_deg = degrees_normal(motion->velocity.heading_deg + half_deg);
}

struct motion motion_at(struct motion motion, struct monotonic time)
{
    double seconds = monotonic_between(motion.at, time), turning_s = 0;

    if (motion.turn_deg_s != 0) {
        double longest_s = fmin(LONGEST_TURN_S, WIDEST_TURN_DEG / fabs(motion.turn_deg_s));

        turning_s = copysign(fmin(fabs(seconds), longest_s), seconds);
        fly_turn(&motion, turning_s);
        if (turning_s != seconds)
            motion.turn_deg_s = 0;
    }
    fly_straight(&motion.position, &motion.velocity, seconds - turning_s);
    motion.position.height_m += motion.climb_m_s * seconds;
    motion.at = time;
    return motion;
}
