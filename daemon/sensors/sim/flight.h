/* One flight and its transponder. Times are on the sky's clock. */
#ifndef DAEMON_SENSORS_SIM_FLIGHT_H
#define DAEMON_SENSORS_SIM_FLIGHT_H

#include "daemon/sensors/sim/settings.h"
#include "daemon/sensors/sim/transponder.h"
#include "protocol/geo/geodesy.h"

#include <sys/queue.h>

#define FEET_PER_FLIGHT_LEVEL 100.0
#define GRAVITY_NM_S2 (9.80665 / METRES_PER_NM)

enum {
    LEGS_PER_TURN = 2
};

struct flight_state {
    double at_s;
    struct position position;
    struct polar_velocity velocity;
    double turn_deg_s; /* positive is to the right */
    double climb_ft_min;
    double cleared_level; /* where its climb or descent ends; without one, its own level */
};

struct flight {
    const struct sim_aircraft *plan;
    size_t place;        /* in the sky */
    uint32_t generation; /* flights that had the place before */
    struct transponder transponder;
    /* Private. */
    LIST_ENTRY(flight) by_address;
};

/* Where it is, or would be before its start and after its end. */
struct flight_state flight_state_at(const struct flight *flight, double at_s);

/*
 * Adds a turn, which begins no earlier than the plan's start and its last leg. `legs` becomes the
 * plan's list: it holds the legs so far, and has room for LEGS_PER_TURN more.
 */
void flight_add_turn(struct sim_aircraft *plan, struct sim_leg *legs, struct sim_turn turn);

/* Where `leg` has led by `at_s`, as the start of a leg that goes on in the same way. */
struct sim_leg leg_at(const struct sim_leg *leg, double at_s);

/* The level alone, for which the plan needs no path yet. */
double flight_level_at(const struct sim_aircraft *plan, double at_s);

/* What the recording says of its transponder by then, or NULL. */
const struct sim_status *flight_status(const struct flight *flight, double at_s);

uint16_t flight_mode_a(const struct flight *flight, double at_s);

/* INFINITY if it never ends. */
double flight_end_s(const struct flight *flight);

/* Started, not ended, and not silent. */
bool flight_replies(const struct flight *flight, double at_s);

/* The first interval that holds `at_s`, or NULL. */
const struct sim_interval *interval_at(const struct sim_interval *intervals, size_t count,
                                       double at_s);

/* The last of a list in order of time that has begun, or NULL. Each item starts with its time. */
const void *last_begun(const void *items, size_t count, size_t size, double at_s);

#endif
