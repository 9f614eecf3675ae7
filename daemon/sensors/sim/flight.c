#include "daemon/sensors/sim/flight.h"

#include <math.h>

#define HIGHEST_CLEARED_LEVEL 600.0
#define FEET_PER_FLIGHT_LEVEL 100.0

double flight_final_level(const struct flight *flight)
{
    const struct sim_aircraft *plan = flight->plan;

    if (plan->climb_ft_min == 0)
        return plan->flight_level;
    if ((plan->cleared_level - plan->flight_level) * plan->climb_ft_min > 0)
        return plan->cleared_level;
    return plan->climb_ft_min > 0 ? fmax(plan->flight_level, HIGHEST_CLEARED_LEVEL)
                                  : fmin(plan->flight_level, 0);
}

struct flight_state flight_state_at(const struct flight *flight, double at_s)
{
    const struct sim_aircraft *plan = flight->plan;
    double flown_s = at_s - plan->start_s;
    double climbed = plan->climb_ft_min * fmax(flown_s, 0) / 60 / FEET_PER_FLIGHT_LEVEL;
    double whole_climb = flight_final_level(flight) - plan->flight_level;
    bool climbing = fabs(climbed) < fabs(whole_climb);
    double level = plan->flight_level + (climbing ? climbed : whole_climb);
    struct flight_state state = {
        .at_s = at_s,
        .position = {plan->latitude_deg, plan->longitude_deg, level * METRES_PER_FLIGHT_LEVEL},
        .velocity = {plan->speed_kt / KNOTS_PER_NM_S, degrees_normal(plan->heading_deg)},
        .climb_ft_min = climbing ? plan->climb_ft_min : 0,
    };

    fly_straight(&state.position, &state.velocity, flown_s);
    return state;
}

double flight_end_s(const struct flight *flight)
{
    return flight->plan->end_s > 0 ? flight->plan->end_s : INFINITY;
}

bool flight_replies(const struct flight *flight, double at_s)
{
    const struct sim_aircraft *plan = flight->plan;

    return at_s >= plan->start_s && at_s < flight_end_s(flight) &&
           !interval_at(plan->silent, plan->silent_count, at_s);
}

bool flight_locked_out(const struct flight *flight, bool si, uint8_t code, double at_s)
{
    return transponder_locked_out(&flight->transponder, (struct lockout){.si = si, .code = code},
                                  at_s);
}

const struct sim_interval *interval_at(const struct sim_interval *intervals, size_t count,
                                       double at_s)
{
    for (size_t i = 0; i < count; i++)
        if (at_s >= intervals[i].from_s && at_s < intervals[i].to_s)
            return &intervals[i];
    return NULL;
}
