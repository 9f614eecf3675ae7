#include "daemon/sensors/sim/traffic.h"

#include <math.h>
#include <stdio.h>

/* Flights come and go this far outside the circle, so that no sensor sees them do it. */
#define MARGIN_NM 2.0
/* A flight stays in the area for this long after the start, for the slowest beam to find it. */
#define FIRST_SCAN_S 20.0
#define SHORTEST_FLIGHT_S 30.0
#define CHANGING_LEVEL_SHARE 0.2

enum {
    PLACING_TRIES = 200,
    LOWEST_LEVEL = 50,
    HIGHEST_LEVEL = 410,
};

static double any_level(struct random *random)
{
    return LOWEST_LEVEL + 10.0 * random_below(random, (HIGHEST_LEVEL - LOWEST_LEVEL) / 10 + 1);
}

static struct sim_aircraft any_aircraft(const struct sim_traffic *traffic, struct random *random)
{
    struct sim_aircraft plan = {.echo = traffic->echo};

    /* From 1000 to 6777, which leaves out the emergency codes. */
    plan.mode_a = (uint16_t)(01000 + random_below(random, 06000));
    plan.without_mode_s = random_chance(random, traffic->mode_ac_share);
    snprintf(plan.callsign, sizeof plan.callsign, "SIM%04u", random_below(random, 10000) % 10000);
    plan.flight_level = any_level(random);
    plan.speed_kt = round(200 + 0.6 * plan.flight_level + random_between(random, 0, 60));
    plan.cleared_level = plan.flight_level;
    if (random_chance(random, CHANGING_LEVEL_SHARE))
        plan.cleared_level = any_level(random);
    if (plan.cleared_level != plan.flight_level)
        plan.climb_ft_min =
            copysign(500.0 * (2 + random_below(random, 4)), plan.cleared_level - plan.flight_level);
    return plan;
}

/*
 * Puts the start `distance_nm` from the centre in any direction. The heading is `off_deg` away
 * from straight outwards.
 */
static void route(struct sim_aircraft *plan, const struct sky_area *area, struct random *random,
                  double distance_nm, double off_deg)
{
    struct position start = area->centre;
    struct polar_velocity outwards = {1, random_between(random, 0, 360)};
    double edge_nm = area->radius_nm + MARGIN_NM;
    double along_nm = distance_nm * cos(to_radians(off_deg));
    double aside_nm = distance_nm * sin(to_radians(off_deg));
    double length_nm = sqrt(fmax(edge_nm * edge_nm - aside_nm * aside_nm, 0)) - along_nm;

    fly_straight(&start, &outwards, distance_nm);
    plan->latitude_deg = start.latitude_deg;
    plan->longitude_deg = start.longitude_deg;
    plan->heading_deg = degrees_normal(outwards.heading_deg + off_deg);
    plan->end_s =
        plan->start_s + fmax(length_nm / plan->speed_kt * KNOTS_PER_NM_S, SHORTEST_FLIGHT_S);
}

static bool is_inside(const struct sim_aircraft *plan, const struct sky_area *area, double at_s)
{
    struct flight flight = {.plan = plan};

    return area->contains(area->context, flight_state_at(&flight, at_s).position);
}

struct sim_aircraft traffic_present(const struct sim_traffic *traffic, const struct sky_area *area,
                                    struct random *random)
{
    for (int tries = 1;; tries++) {
        struct sim_aircraft plan = any_aircraft(traffic, random);
        double distance_nm = area->radius_nm * sqrt(random_between(random, 0, 1));
        /* A small area may hold no flight for that long. */
        double stay_s = tries < PLACING_TRIES / 2 ? FIRST_SCAN_S : 0;

        route(&plan, area, random, distance_nm, random_between(random, 0, 360));
        if (!area->contains || tries == PLACING_TRIES ||
            (is_inside(&plan, area, 0) && is_inside(&plan, area, stay_s)))
            return plan;
    }
}

struct sim_aircraft traffic_arrival(const struct sim_traffic *traffic, const struct sky_area *area,
                                    struct random *random, double start_s)
{
    struct sim_aircraft plan = any_aircraft(traffic, random);
    /* With an even spread of this sine, the circle stays evenly filled. */
    double off_deg = 180 + to_degrees(asin(random_between(random, -1, 1)));

    plan.start_s = start_s;
    route(&plan, area, random, area->radius_nm + MARGIN_NM, off_deg);
    return plan;
}
