/*
 * When and how a flight turns does not depend on where it is or where it heads. An area that is
 * evenly filled therefore stays so, as it would with straight flights.
 */
#include "daemon/sensors/sim/traffic.h"

#include <math.h>
#include <stdio.h>

/* Flights come and go this far outside the circle, so that no sensor sees them do it. */
#define MARGIN_NM 2.0
#define SHORTEST_FLIGHT_S 30.0
#define EARTH_RADIUS_NM 3440.0

#define TURNING_SHARE 0.7 /* of flights */
#define MEAN_STRAIGHT_S 480.0
#define STANDARD_RATE_DEG_S 3.0
#define STEEPEST_BANK_DEG 30.0
#define WIDE_TURN_SHARE 0.2 /* of turns */

#define CHANGING_LEVEL_SHARE 0.6    /* of flights */
#define CLIMBING_AT_START_SHARE 0.3 /* of those */
#define MEAN_LEVEL_S 600.0

enum {
    /* A flight stays in the area for this long after the start, for the slowest beam to find it. */
    FIRST_SCAN_S = 20,
    STAY_STEP_S = 4,
    PLACING_TRIES = 200,
    LOWEST_LEVEL = 50,
    HIGHEST_LEVEL = 410,
    LEVEL_STEP = 10,
    /* A flight keeps its speed, and so stays this near to the level that the speed suits. */
    LEVEL_BAND = 150,
};

static double level_between(struct random *random, double lowest, double highest)
{
    uint32_t steps = (uint32_t)(highest - lowest) / LEVEL_STEP;

    return lowest + LEVEL_STEP * (double)random_below(random, steps + 1);
}

/* The time to something that is as likely at any moment. */
static double any_wait_s(struct random *random, double mean_s)
{
    return -mean_s * log(1 - random_between(random, 0, 1));
}

static struct sim_aircraft any_aircraft(const struct sim_traffic *traffic, struct random *random)
{
    struct sim_aircraft plan = {.echo = traffic->echo};

    /* From 1000 to 6777, which leaves out the emergency codes. */
    plan.mode_a = (uint16_t)(01000 + random_below(random, 06000));
    plan.without_mode_s = random_chance(random, traffic->mode_ac_share);
    snprintf(plan.callsign, sizeof plan.callsign, "SIM%04u", random_below(random, 10000) % 10000);
    plan.flight_level = level_between(random, LOWEST_LEVEL, HIGHEST_LEVEL);
    /* From 160 kt at FL 50, by 260 kt at FL 100, to 446 kt at FL 410; and up to 60 kt more. */
    plan.speed_kt = round(fmin(60 + 2 * plan.flight_level, 200 + 0.6 * plan.flight_level) +
                          random_between(random, 0, 60));
    return plan;
}

static struct flight_state state_at(const struct sim_aircraft *plan, double at_s)
{
    return flight_state_at(&(struct flight){.plan = plan}, at_s);
}

/* When a flight that goes straight on from `from_s` has left the area for good. */
static double leaving_s(const struct sim_aircraft *plan, const struct sky_area *area, double from_s)
{
    struct flight_state state = state_at(plan, from_s);
    double to_centre = ground_distance_nm(state.position, area->centre) / EARTH_RADIUS_NM;
    double off = to_radians(bearing_deg(state.position, area->centre) - state.velocity.heading_deg);
    double edge = (area->radius_nm + MARGIN_NM) / EARTH_RADIUS_NM;
    /* Two right triangles on the sphere, which meet where the flight is nearest to the centre. */
    double aside = asin(sin(to_centre) * sin(off));
    double to_nearest = atan2(sin(to_centre) * cos(off), cos(to_centre));
    double to_edge = to_nearest + acos(fmax(fmin(cos(edge) / cos(aside), 1), -1));

    return fmax(from_s + fmax(to_edge, 0) * EARTH_RADIUS_NM / state.velocity.speed_nm_s,
                plan->start_s + SHORTEST_FLIGHT_S);
}

/* Most are changes of course at a waypoint; the wide ones go up to a whole orbit. */
static struct sim_turn any_turn(const struct sim_aircraft *plan, struct random *random,
                                double from_s)
{
    double steepest_deg_s = to_degrees(GRAVITY_NM_S2 * tan(to_radians(STEEPEST_BANK_DEG)) /
                                       (plan->speed_kt / KNOTS_PER_NM_S));
    double rate_deg_s = fmin(STANDARD_RATE_DEG_S / (1 + random_below(random, 2)), steepest_deg_s);
    double angle_deg = random_chance(random, WIDE_TURN_SHARE) ? random_between(random, 60, 360)
                                                              : random_between(random, 10, 60);

    return (struct sim_turn){from_s, from_s + angle_deg / rate_deg_s,
                             random_chance(random, 0.5) ? rate_deg_s : -rate_deg_s};
}

/* Each turn moves the flight's end. */
static void add_turns(struct generated_flight *flight, const struct sky_area *area,
                      struct random *random)
{
    struct sim_aircraft *plan = &flight->plan;
    double straight_from_s = plan->start_s;
    /* In a large area the turns are spread out, or they would all be used up near its edge. */
    double radius_s = area->radius_nm / plan->speed_kt * KNOTS_PER_NM_S;
    double mean_straight_s = fmax(MEAN_STRAIGHT_S, 2 * radius_s / TRAFFIC_MAX_TURNS);

    for (int turns = 0; turns < TRAFFIC_MAX_TURNS; turns++) {
        double from_s = straight_from_s + any_wait_s(random, mean_straight_s);

        if (from_s >= plan->end_s)
            return;
        struct sim_turn turn = any_turn(plan, random, from_s);

        flight_add_turn(plan, flight->legs, turn);
        straight_from_s = turn.to_s;
        plan->end_s = leaving_s(plan, area, straight_from_s);
    }
}

static void add_climbs(struct generated_flight *flight, struct random *random)
{
    struct sim_aircraft *plan = &flight->plan;
    double lowest = fmax(plan->flight_level - LEVEL_BAND, LOWEST_LEVEL);
    double highest = fmin(plan->flight_level + LEVEL_BAND, HIGHEST_LEVEL);
    double level = plan->flight_level, at_s = plan->start_s;

    if (!random_chance(random, CLIMBING_AT_START_SHARE))
        at_s += any_wait_s(random, MEAN_LEVEL_S);
    plan->climbs = flight->climbs;
    while (plan->climb_count < TRAFFIC_MAX_CLIMBS && at_s < plan->end_s) {
        double cleared = level_between(random, lowest, highest);
        double rate_ft_min = copysign(500.0 * (2 + random_below(random, 4)), cleared - level);

        flight->climbs[plan->climb_count++] = (struct sim_climb){at_s, level, rate_ft_min, cleared};
        at_s += (cleared - level) * FEET_PER_FLIGHT_LEVEL / rate_ft_min * 60 +
                any_wait_s(random, MEAN_LEVEL_S);
        level = cleared;
    }
}

/*
 * Puts the start `distance_nm` from the centre in any direction. The heading is `off_deg` away
 * from straight outwards.
 */
static void route(struct generated_flight *flight, const struct sky_area *area,
                  struct random *random, double distance_nm, double off_deg)
{
    struct sim_aircraft *plan = &flight->plan;
    struct position start = area->centre;
    struct polar_velocity outwards = {1, random_between(random, 0, 360)};

    fly_straight(&start, &outwards, distance_nm);
    plan->latitude_deg = start.latitude_deg;
    plan->longitude_deg = start.longitude_deg;
    plan->heading_deg = degrees_normal(outwards.heading_deg + off_deg);
    plan->end_s = leaving_s(plan, area, plan->start_s);
    if (random_chance(random, TURNING_SHARE))
        add_turns(flight, area, random);
    if (random_chance(random, CHANGING_LEVEL_SHARE))
        add_climbs(flight, random);
}

static bool stays_inside(const struct sim_aircraft *plan, const struct sky_area *area, int stay_s)
{
    for (int at_s = 0; at_s <= stay_s; at_s += STAY_STEP_S)
        if (!area->contains(area->context, state_at(plan, at_s).position))
            return false;
    return true;
}

void traffic_present(struct generated_flight *flight, const struct sim_traffic *traffic,
                     const struct sky_area *area, struct random *random)
{
    for (int tries = 1; tries <= PLACING_TRIES; tries++) {
        double distance_nm = area->radius_nm * sqrt(random_between(random, 0, 1));
        /* A small area may hold no flight for that long. */
        int stay_s = tries < PLACING_TRIES / 2 ? FIRST_SCAN_S : 0;

        flight->plan = any_aircraft(traffic, random);
        route(flight, area, random, distance_nm, random_between(random, 0, 360));
        if (!area->contains || stays_inside(&flight->plan, area, stay_s))
            return;
    }
}

void traffic_arrival(struct generated_flight *flight, const struct sim_traffic *traffic,
                     const struct sky_area *area, struct random *random, double start_s)
{
    /* With an even spread of this sine, the circle stays evenly filled. */
    double off_deg = 180 + to_degrees(asin(random_between(random, -1, 1)));

    flight->plan = any_aircraft(traffic, random);
    flight->plan.start_s = start_s;
    route(flight, area, random, area->radius_nm + MARGIN_NM, off_deg);
}
