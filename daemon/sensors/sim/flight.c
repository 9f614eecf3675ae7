#include "daemon/sensors/sim/flight.h"

#include <math.h>

#define HIGHEST_CLEARED_LEVEL 600.0
/* Below this many radians, a series replaces quotients that would lose their digits. */
#define SMALL_ANGLE 1e-3

const void *last_begun(const void *items, size_t count, size_t size, double at_s)
{
    const char *next = items;
    const void *last = NULL;

    while (count > 0) {
        const void *middle = next + count / 2 * size;

        if (*(const double *)middle <= at_s) {
            last = middle;
            next = (const char *)middle + size;
            count--;
        }
        count /= 2;
    }
    return last;
}

/* ---- Over the ground ---- */

/* The steady velocity that leads to the same place as the first `seconds` of a leg. */
static struct polar_velocity chord_of(const struct sim_leg *leg, double seconds)
{
    double half_turn = to_radians(leg->turn_deg_s * seconds / 2);
    double half_gain_nm_s = leg->acceleration_nm_s2 * seconds / 2;
    bool is_slight = fabs(half_turn) < SMALL_ANGLE;
    double shortening = is_slight ? 1 - half_turn * half_turn / 6 : sin(half_turn) / half_turn;
    struct polar_velocity chord = {(leg->velocity.speed_nm_s + half_gain_nm_s) * shortening,
                                   leg->velocity.heading_deg + to_degrees(half_turn)};

    if (half_gain_nm_s == 0)
        return chord;
    /* The faster half of the turn counts for more. */
    double aside_nm_s =
        half_gain_nm_s * (is_slight ? half_turn / 3 : (shortening - cos(half_turn)) / half_turn);

    return (struct polar_velocity){hypot(chord.speed_nm_s, aside_nm_s),
                                   chord.heading_deg +
                                       to_degrees(atan2(aside_nm_s, chord.speed_nm_s))};
}

struct sim_leg leg_at(const struct sim_leg *leg, double at_s)
{
    double seconds = at_s - leg->from_s;
    struct position position = {leg->latitude_deg, leg->longitude_deg, 0};
    struct polar_velocity chord = chord_of(leg, seconds), arrival = chord;
    struct sim_leg rest = *leg;

    fly_straight(&position, &arrival, seconds);
    double convergence_deg = arrival.heading_deg - chord.heading_deg;

    rest.from_s = at_s;
    rest.latitude_deg = position.latitude_deg;
    rest.longitude_deg = position.longitude_deg;
    rest.velocity.speed_nm_s += leg->acceleration_nm_s2 * seconds;
    rest.velocity.heading_deg =
        degrees_normal(leg->velocity.heading_deg + leg->turn_deg_s * seconds + convergence_deg);
    return rest;
}

static struct sim_leg path_at(const struct sim_aircraft *plan, double at_s)
{
    const struct sim_leg *leg = last_begun(plan->legs, plan->leg_count, sizeof *leg, at_s);
    struct sim_leg first = {
        .from_s = plan->start_s,
        .latitude_deg = plan->latitude_deg,
        .longitude_deg = plan->longitude_deg,
        .velocity = {plan->speed_kt / KNOTS_PER_NM_S, plan->heading_deg},
    };

    return leg_at(leg ? leg : &first, at_s);
}

void flight_add_turn(struct sim_aircraft *plan, struct sim_leg *legs, struct sim_turn turn)
{
    struct sim_leg turning = path_at(plan, turn.from_s);

    turning.turn_deg_s = turn.rate_deg_s;
    struct sim_leg straight = leg_at(&turning, turn.to_s);

    straight.turn_deg_s = 0;
    legs[plan->leg_count++] = turning;
    legs[plan->leg_count++] = straight;
    plan->legs = legs;
}

/* ---- In height ---- */

static double first_cleared_level(const struct sim_aircraft *plan)
{
    if (plan->climb_ft_min == 0)
        return plan->flight_level;
    if ((plan->cleared_level - plan->flight_level) * plan->climb_ft_min > 0)
        return plan->cleared_level;
    return plan->climb_ft_min > 0 ? fmax(plan->flight_level, HIGHEST_CLEARED_LEVEL)
                                  : fmin(plan->flight_level, 0);
}

/* What is left at `at_s` of the climb that is then in force. */
static struct sim_climb climb_at(const struct sim_aircraft *plan, double at_s)
{
    const struct sim_climb *later =
        last_begun(plan->climbs, plan->climb_count, sizeof *later, at_s);
    struct sim_climb climb =
        later ? *later
              : (struct sim_climb){plan->start_s, plan->flight_level, plan->climb_ft_min,
                                   first_cleared_level(plan)};
    double climbed = climb.climb_ft_min * fmax(at_s - climb.from_s, 0) / 60 / FEET_PER_FLIGHT_LEVEL;

    if (fabs(climbed) < fabs(climb.cleared_level - climb.flight_level))
        return (struct sim_climb){at_s, climb.flight_level + climbed, climb.climb_ft_min,
                                  climb.cleared_level};
    return (struct sim_climb){at_s, climb.cleared_level, 0, climb.cleared_level};
}

/* ---- The flight ---- */

struct flight_state flight_state_at(const struct flight *flight, double at_s)
{
    struct sim_leg leg = path_at(flight->plan, at_s);
    struct sim_climb climb = climb_at(flight->plan, at_s);

    return (struct flight_state){
        .at_s = at_s,
        .position = {leg.latitude_deg, leg.longitude_deg,
                     climb.flight_level * METRES_PER_FLIGHT_LEVEL},
        .velocity = leg.velocity,
        .turn_deg_s = leg.turn_deg_s,
        .climb_ft_min = climb.climb_ft_min,
        .cleared_level = climb.cleared_level,
    };
}

double flight_level_at(const struct sim_aircraft *plan, double at_s)
{
    return climb_at(plan, at_s).flight_level;
}

const struct sim_status *flight_status(const struct flight *flight, double at_s)
{
    const struct sim_aircraft *plan = flight->plan;

    return last_begun(plan->statuses, plan->status_count, sizeof *plan->statuses, at_s);
}

uint16_t flight_mode_a(const struct flight *flight, double at_s)
{
    const struct sim_status *status = flight_status(flight, at_s);

    return status ? status->mode_a : flight->plan->mode_a;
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

const struct sim_interval *interval_at(const struct sim_interval *intervals, size_t count,
                                       double at_s)
{
    for (size_t i = 0; i < count; i++)
        if (at_s >= intervals[i].from_s && at_s < intervals[i].to_s)
            return &intervals[i];
    return NULL;
}
