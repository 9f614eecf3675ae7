/* One flight and its transponder. Times are on the sky's clock. */
#ifndef DAEMON_SENSORS_SIM_FLIGHT_H
#define DAEMON_SENSORS_SIM_FLIGHT_H

#include "daemon/sensors/sim/settings.h"
#include "daemon/sensors/sim/transponder.h"
#include "protocol/geodesy.h"

#include <sys/queue.h>

struct flight_state {
    double at_s;
    struct position position;
    struct polar_velocity velocity;
    double climb_ft_min;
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

/* INFINITY if it never ends. */
double flight_end_s(const struct flight *flight);

/* The level at which its climb or descent ends; without one, its own. */
double flight_final_level(const struct flight *flight);

/* Started, not ended, and not silent. */
bool flight_replies(const struct flight *flight, double at_s);

/* Whether it ignores all-calls with this code. */
bool flight_locked_out(const struct flight *flight, bool si, uint8_t code, double at_s);

/* The first interval that holds `at_s`, or NULL. */
const struct sim_interval *interval_at(const struct sim_interval *intervals, size_t count,
                                       double at_s);

#endif
