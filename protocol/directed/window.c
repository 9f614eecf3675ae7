/* A position that comes with a velocity is flown on to the time at which the beam will meet it. */
#include "protocol/directed/window.h"

#include "protocol/directed/settings.h"
#include "protocol/geo/coverage_window.h"
#include "protocol/tracks/motion.h"

#include <math.h>

#define MAX_RHO_NM 256.0       /* all that I007/040 can carry */
#define CEILING_M 20000.0      /* no transponder is expected higher */
#define SPOT_DEG 1e-6          /* equal azimuths would make a full circle */
#define EARTH_RADIUS_M 6.371e6 /* good enough to estimate a height */

enum {
    PREDICTION_ROUNDS = 4
};

static enum coverage_part part_in_map(const struct core *core, struct polar_window window)
{
    return coverage_of_window(core->state.maps.surveillance, core->site.position, window);
}

bool window_is_all_in_map(const struct core *core, const struct polar_window *window)
{
    return part_in_map(core, *window) == COVERAGE_INSIDE;
}

/* A high aircraft is nearer over the ground than its slant range. */
static bool meets_map(const struct core *core, struct polar_window window)
{
    if (window.rho_start_nm >= MAX_RHO_NM)
        return false;
    if (part_in_map(core, window) != COVERAGE_OUTSIDE)
        return true;

    struct polar_position nearest = {window.rho_start_nm, window.theta_start_deg};
    struct position highest = site_from_polar(&core->site, nearest, CEILING_M);

    window.rho_start_nm = fmin(ground_distance_nm(core->site.position, highest), nearest.rho_nm);
    return part_in_map(core, window) != COVERAGE_OUTSIDE;
}

static struct polar_window spot_at(struct polar_position place)
{
    return (struct polar_window){place.rho_nm, place.rho_nm, degrees_normal(place.theta_deg),
                                 degrees_normal(place.theta_deg + SPOT_DEG)};
}

struct polar_window window_at_track(const struct core *core, const struct work *work)
{
    const struct track *track = work->track;
    struct monotonic pass = beam_next_pass(core, track->polar.theta_deg, work->not_before);

    return spot_at(site_to_polar(&core->site, motion_at(track->motion, pass).position));
}

const char *window_as_given(const struct core *core, const struct polar_window *window,
                            struct work *work)
{
    if (window->rho_start_nm > window->rho_end_nm)
        return "RHO-START is beyond RHO-END";
    if (!meets_map(core, *window))
        return "the window is outside the surveillance map";

    work->job.interrogation.has_window = true;
    work->job.interrogation.window = *window;
    work->job.target.position = (struct polar_position){
        .rho_nm = (window->rho_start_nm + window->rho_end_nm) / 2,
        .theta_deg = degrees_normal(window->theta_start_deg + window_span_deg(window) / 2),
    };
    return NULL;
}

/* A request has no height, but its slant range exceeds its range in the tangent plane by it. */
static double estimate_height_m(const struct site *site, const struct target_report *target)
{
    double slant_m = target->position.rho_nm * METRES_PER_NM;
    double level_m =
        fmin(slant_m, hypot(target->cartesian.x_nm, target->cartesian.y_nm) * METRES_PER_NM);
    double up_m = sqrt(slant_m * slant_m - level_m * level_m);
    double curvature_m = level_m * level_m / (2 * EARTH_RADIUS_M);

    return fmin(site->position.height_m + up_m + curvature_m, CEILING_M);
}

static struct polar_position predict(const struct core *core, const struct target_report *target,
                                     struct monotonic time)
{
    if (!target->has.velocity)
        return target->position;

    const struct site *site = &core->site;
    struct motion given = {
        .position = site_from_polar(site, target->position, estimate_height_m(site, target)),
        .velocity = target->velocity,
        .at = core_air_time(core, time_of_day_from(target->time_of_day_s)),
    };
    return site_to_polar(site, motion_at(given, time).position);
}

/* The smallest window that holds a circle. One that holds the antenna goes all the way round. */
static struct polar_window gate_round(struct polar_position centre, double radius_nm)
{
    struct polar_window gate = {
        .rho_start_nm = fmax(centre.rho_nm - radius_nm, 0),
        .rho_end_nm = fmin(centre.rho_nm + radius_nm, MAX_RHO_NM),
    };

    if (centre.rho_nm > radius_nm) {
        double half_deg = to_degrees(asin(radius_nm / centre.rho_nm));

        gate.theta_start_deg = degrees_normal(centre.theta_deg - half_deg);
        gate.theta_end_deg = degrees_normal(centre.theta_deg + half_deg);
    } else {
        gate.theta_start_deg = gate.theta_end_deg = degrees_normal(centre.theta_deg + 180);
    }
    return gate;
}

/*
 * The place depends on the time of the pass, and that on the place. Near the lead time the two
 * could chase each other from this scan to the next and back, so a pass once let go by stays so.
 */
static void gate_for_beam(const struct core *core, const struct target_report *target,
                          double radius_nm, struct work *work)
{
    struct polar_window *gate = &work->job.interrogation.window;
    struct monotonic met = work->not_before;

    for (int round = 0; round < PREDICTION_ROUNDS; round++) {
        work->job.target.position = predict(core, target, met);
        *gate = gate_round(work->job.target.position, radius_nm);

        struct monotonic pass = beam_next_pass(core, gate->theta_start_deg, work->not_before);
        work->not_before.s = fmax(work->not_before.s, pass.s - scan_period_s(core) / 2);
        met = monotonic_after(pass, scan_period_s(core) * window_span_deg(gate) / 2 / 360);
    }
}

/* A feed's next report may come at any time in the next scan, so the gate holds all of that leg. */
static void gate_for_feed(const struct core *core, const struct target_report *target,
                          double radius_nm, struct work *work)
{
    double half_scan_s = scan_period_s(core) / 2;
    double half_leg_nm = target->has.velocity ? target->velocity.speed_nm_s * half_scan_s : 0;

    work->job.target.position =
        predict(core, target, monotonic_after(work->not_before, half_scan_s));
    work->job.interrogation.window = gate_round(work->job.target.position, radius_nm + half_leg_nm);
}

const char *window_round_position(const struct core *core, const struct target_report *target,
                                  struct work *work)
{
    if (core->sensor.can.interrogates)
        gate_for_beam(core, target, core->settings->directed->gate_nm, work);
    else
        gate_for_feed(core, target, core->settings->directed->gate_nm, work);
    work->job.interrogation.has_window = true;
    return meets_map(core, spot_at(work->job.target.position))
               ? NULL
               : "the position is outside the surveillance map";
}
