/* Extrapolation: where an aircraft that flies on as it does will be, or was. */
#ifndef PROTOCOL_TRACKS_MOTION_H
#define PROTOCOL_TRACKS_MOTION_H

#include "protocol/base/clock.h"
#include "protocol/geo/geodesy.h"

/* Where an aircraft is at a time, and how it moves. An unknown velocity is zero. */
struct motion {
    struct position position;
    struct polar_velocity velocity;
    struct monotonic at;
    double climb_m_s;
    double turn_deg_s; /* clockwise; 0 is straight */
};

/* Flown on, or back, to `time`. A turn ends after 20 s or 90 degrees. */
struct motion motion_at(struct motion motion, struct monotonic time);

#endif
