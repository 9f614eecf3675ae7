/*
 * The plots are smoothed to a curve, and the flight is then steered along that curve, one leg at a
 * time. Each leg starts where the last one ended, and stays within an aircraft's limits. So
 * whatever the plots are, the path can be flown, and has no jump in position or velocity.
 */
#include "daemon/sensors/sim/recorded/path.h"

#include "daemon/sensors/sim/flight.h"
#include "daemon/sensors/sim/recorded/array.h"
#include "daemon/sensors/sim/recorded/smoothing.h"

#include <math.h>

/* The errors of a plot, as standard deviations. */
#define RANGE_ERROR_NM 0.03
#define AZIMUTH_ERROR_DEG 0.07
#define HEIGHT_ERROR_NM 0.05 /* the pressure altitude is not the height */
#define OVERHEAD_NM 0.5

/* The limits of an aircraft. */
#define MOST_TURN_DEG_S 15.0
#define MOST_SIDEWAYS_NM_S2 (3 * GRAVITY_NM_S2)
#define MOST_ACCELERATION_NM_S2 (0.5 * GRAVITY_NM_S2)

/* A leg is as long as it can be while it stays this near to the curve, which saves memory. */
#define TOLERANCE_NM 0.03
#define SHORTEST_LEG_S 4.0
#define LONGEST_LEG_S 64.0
#define CATCH_UP_S 8.0
#define MOMENT_S 0.125

enum {
    CHECKS_OF_A_LEG = 4
};

/* In the plane that touches the ellipsoid below the radar. */
struct curve {
    struct site plane;
    struct curve_point *points;
    size_t count;
};

static double within(double value, double limit)
{
    return fmax(-limit, fmin(value, limit));
}

static double complex offset_nm(const struct site *from, struct position to)
{
    struct vector local =
        site_to_local(from, (struct position){to.latitude_deg, to.longitude_deg, 0});

    return (local.y + I * local.x) / METRES_PER_NM;
}

static struct position start_of(struct sim_leg leg)
{
    return (struct position){leg.latitude_deg, leg.longitude_deg, 0};
}

/* ---- The curve ---- */

static struct position plot_position(const struct sim_aircraft *plan, const struct site *radar,
                                     const struct recorded_plot *plot)
{
    return site_from_polar(radar, plot->polar,
                           flight_level_at(plan, plot->at_s) * METRES_PER_FLIGHT_LEVEL);
}

static struct curve_point point_of(const struct curve *curve, const struct site *radar,
                                   struct position position, double at_s)
{
    double complex measured_nm = offset_nm(&curve->plane, position);
    double ground_nm = cabs(measured_nm);
    double slope = (position.height_m - radar->position.height_m) / METRES_PER_NM /
                   fmax(ground_nm, OVERHEAD_NM);
    double along_nm = RANGE_ERROR_NM + HEIGHT_ERROR_NM * fabs(slope);

    return (struct curve_point){
        .at_s = at_s,
        .measured_nm = measured_nm,
        .deviation_nm = hypot(along_nm, ground_nm * to_radians(AZIMUTH_ERROR_DEG)),
    };
}

static struct position curve_position(const struct curve *curve, double at_s)
{
    double complex at_m = curve_at(curve->points, curve->count, at_s) * METRES_PER_NM;

    return site_from_local(&curve->plane, cimag(at_m), creal(at_m), 0);
}

/* `here` is where the curve is at `at_s`. */
static double complex curve_velocity(const struct curve *curve, const struct site *here,
                                     double at_s)
{
    return offset_nm(here, curve_position(curve, at_s + MOMENT_S)) / MOMENT_S;
}

/* ---- Steering ---- */

/*
 * Sets the leg's rates to end with the `wanted` velocity, or as near to it as the limits allow.
 * `straight_deg` is the heading with which it would end without a turn.
 */
static void aim(struct sim_leg *leg, double seconds, double straight_deg, double complex wanted)
{
    double speed_nm_s = leg->velocity.speed_nm_s, wanted_nm_s = fmin(cabs(wanted), FASTEST_NM_S);
    double turn_deg = degrees_turn(straight_deg, to_degrees(carg(wanted)));
    double most_deg_s =
        fmin(MOST_TURN_DEG_S, to_degrees(MOST_SIDEWAYS_NM_S2 / fmax(speed_nm_s, wanted_nm_s)));

    leg->turn_deg_s = within(turn_deg / seconds, most_deg_s);
    /* There is no use in speed along a heading that is still wrong. */
    wanted_nm_s *= fmax(cos(to_radians(turn_deg - leg->turn_deg_s * seconds)), 0);
    leg->acceleration_nm_s2 = within((wanted_nm_s - speed_nm_s) / seconds, MOST_ACCELERATION_NM_S2);
}

/* Aims at the curve's velocity after `seconds`, and a little towards the curve. */
static struct sim_leg steer(const struct curve *curve, struct sim_leg leg, double seconds)
{
    double end_s = leg.from_s + seconds;
    struct site goal = site_at(curve_position(curve, end_s));
    double complex velocity = curve_velocity(curve, &goal, end_s);

    leg.turn_deg_s = leg.acceleration_nm_s2 = 0;
    double straight_deg = leg_at(&leg, end_s).velocity.heading_deg;

    aim(&leg, seconds, straight_deg, velocity);
    double complex astray_nm = offset_nm(&goal, start_of(leg_at(&leg, end_s)));

    aim(&leg, seconds, straight_deg, velocity - astray_nm / fmax(seconds, CATCH_UP_S));
    return leg;
}

static bool follows(const struct curve *curve, const struct sim_leg *leg, double seconds)
{
    for (int check = CHECKS_OF_A_LEG; check > 0; check--) {
        double at_s = leg->from_s + seconds * check / CHECKS_OF_A_LEG;

        if (cabs(offset_nm(&curve->plane, start_of(leg_at(leg, at_s))) -
                 curve_at(curve->points, curve->count, at_s)) > TOLERANCE_NM)
            return false;
    }
    return true;
}

/*
 * The longest leg from `start` that follows the curve. `seconds` comes in as the duration of the
 * last leg, and goes out as that of this one.
 */
static struct sim_leg next_leg(const struct curve *curve, struct sim_leg start, double *seconds)
{
    *seconds = fmin(2 * *seconds, LONGEST_LEG_S);
    struct sim_leg leg = steer(curve, start, *seconds);

    while (*seconds > SHORTEST_LEG_S && !follows(curve, &leg, *seconds)) {
        *seconds /= 2;
        leg = steer(curve, start, *seconds);
    }
    return leg;
}

/* Steers from `leg` until `until_s`, and ends with a leg that goes straight on. */
static bool fly(struct sim_aircraft *plan, const struct curve *curve, struct sim_leg leg,
                double until_s)
{
    ARRAY_OF(struct sim_leg) legs = {0};
    double seconds = LONGEST_LEG_S;
    bool has_memory = true;

    leg.velocity.speed_nm_s = fmin(leg.velocity.speed_nm_s, FASTEST_NM_S);
    plan->latitude_deg = leg.latitude_deg;
    plan->longitude_deg = leg.longitude_deg;
    plan->heading_deg = leg.velocity.heading_deg;
    plan->speed_kt = leg.velocity.speed_nm_s * KNOTS_PER_NM_S;
    while (has_memory && leg.from_s < until_s) {
        leg = next_leg(curve, leg, &seconds);
        has_memory = ARRAY_ADD(legs, leg);
        leg = leg_at(&leg, leg.from_s + seconds);
        leg.velocity.speed_nm_s = fmax(leg.velocity.speed_nm_s, 0);
        plan->speed_kt = fmax(plan->speed_kt, leg.velocity.speed_nm_s * KNOTS_PER_NM_S);
    }
    leg.turn_deg_s = leg.acceleration_nm_s2 = 0;
    has_memory = has_memory && ARRAY_ADD(legs, leg);
    plan->legs = ARRAY_TAKE(legs, plan->leg_count);
    return has_memory;
}

static struct sim_leg leg_from(double at_s, struct position start, struct polar_velocity velocity)
{
    return (struct sim_leg){.from_s = at_s,
                            .latitude_deg = start.latitude_deg,
                            .longitude_deg = start.longitude_deg,
                            .velocity = velocity};
}

bool path_fit(struct sim_aircraft *plan, const struct recorded_plot *plots, size_t count,
              struct position site, const struct polar_velocity *velocity)
{
    struct site radar = site_at(site);
    struct curve curve = {site_at((struct position){site.latitude_deg, site.longitude_deg, 0}),
                          NULL, count};
    double first_s = plots[0].at_s;

    if (velocity)
        return fly(plan, &curve, leg_from(first_s, plot_position(plan, &radar, plots), *velocity),
                   first_s);
    curve.points = calloc(count, sizeof *curve.points);
    if (!curve.points)
        return false;
    for (size_t i = 0; i < count; i++)
        curve.points[i] =
            point_of(&curve, &radar, plot_position(plan, &radar, &plots[i]), plots[i].at_s);
    curve_smooth(curve.points, count);

    struct position start = curve_position(&curve, first_s);
    struct site here = site_at(start);
    double complex first = curve_velocity(&curve, &here, first_s);
    struct polar_velocity polar = {cabs(first), degrees_normal(to_degrees(carg(first)))};
    bool has_memory = fly(plan, &curve, leg_from(first_s, start, polar), plots[count - 1].at_s);

    free(curve.points);
    return has_memory;
}
