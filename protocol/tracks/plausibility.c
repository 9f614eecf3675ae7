#include "protocol/tracks/plausibility.h"

#include "protocol/tracks/table.h"

#include <math.h>

/* A climb is taken to go on for so many scans without a level. */
#define CLIMB_SCANS 3.5

static struct plane_vector in_plane(const struct site *site, struct vector v)
{
    return (struct plane_vector){v.x * site->east.x + v.y * site->east.y + v.z * site->east.z,
                                 v.x * site->north.x + v.y * site->north.y + v.z * site->north.z};
}

double track_climb_m_s(const struct track *track, struct monotonic at)
{
    double age_s = monotonic_between(track->levels.samples[0].at, at);

    if (age_s > CLIMB_SCANS * scan_period_s(track->core))
        return 0;
    return track->levels.climb_fl_s * METRES_PER_FLIGHT_LEVEL;
}

bool track_believes_level(const struct track *track, const struct target_report *report,
                          struct monotonic at)
{
    static const struct level_history none;
    const struct level_history *levels = track ? &track->levels : &none;

    return report->has.level && !(report->level.garbled && levels->count > 0) &&
           levels_believe(levels, (struct level_sample){report->level.flight_level, at});
}

static double height_m(const struct core *core, const struct track *track,
                       const struct target_report *report, struct monotonic at)
{
    /* A surface system's range was made from its height, so that height gives back its position. */
    bool is_range_measured = core->sensor.can.rotates;

    if (is_range_measured ? track_believes_level(track, report, at) : report->has.level)
        return report->level.flight_level * METRES_PER_FLIGHT_LEVEL;
    if (report->has.height_3d)
        return report->height_3d_ft * METRES_PER_FOOT;
    /* A surface system's target without a height is on the airfield. */
    if (!track || !track->detections || !is_range_measured)
        return core->site.position.height_m;
    return track->measured.position.height_m +
           track_climb_m_s(track, at) * monotonic_between(track->measured.at, at);
}

struct track_plot track_plot_of(const struct core *core, const struct track *track,
                                const struct target_report *report, struct monotonic at)
{
    const struct site *site = &core->site;
    const struct position position =
        site_from_polar(site, report->position, height_m(core, track, report, at));
    const struct site below =
        site_at((struct position){position.latitude_deg, position.longitude_deg, 0});

    return (struct track_plot){
        .position = position,
        .at = at,
        .time = time_of_day_from(report->time_of_day_s),
        .plane = {plane_add(in_plane(site, below.origin), -1, in_plane(site, site->origin)),
                  report->position.rho_nm * METRES_PER_NM},
        .east = in_plane(site, below.east),
        .north = in_plane(site, below.north),
    };
}

double plot_error_m(const struct core *core, const struct track_plot *plot)
{
    return DEVIATIONS * plot_noise_between_m(&core->tracks->noise, plot->plane);
}

/* How far from its predicted place a manoeuvre can take an aircraft, with room for errors. */
static double leeway_m(const struct track *track, double speed_m_s, double age_s)
{
    /* A scripted aircraft may turn harder than any real one. */
    bool is_unbound = track->core->sensor.can.simulated && track->misses == 0;
    double rate_rad_s = is_unbound ? to_radians(FASTEST_TURN_DEG_S) : STANDARD_TURN_RAD_S;
    double turn_m = speed_m_s * age_s * fmin(rate_rad_s * age_s / 2, 2);

    return TRACK_GATE_NM * METRES_PER_NM +
           fmax(TRACK_MANOEUVRE_NM_S * METRES_PER_NM * age_s, turn_m);
}

bool track_can_reach(const struct track *track, const struct track_plot *plot)
{
    const struct track_filter *filter = &track->filter;
    double seconds = monotonic_between(track->last_plot.at, plot->at);
    double noise = plot_error_m(track->core, plot);
    bool is_recent = track->misses < track->core->settings->max_misses;

    if (is_recent && track->filter_has_velocity &&
        plane_distance(plane_add(filter->place, seconds, filter->velocity), plot->plane.place) <=
            noise + leeway_m(track, plane_length(filter->velocity), fabs(seconds)))
        return true;
    if (is_recent && !track->has.velocity && !track->has_support)
        return plane_distance(track->last_plot.plane.place, plot->plane.place) <=
               noise + fmax(TRACK_GATE_NM * METRES_PER_NM, ORDINARY_M_S * fabs(seconds));

    const struct motion *latest = track->has_support ? &track->support : &track->measured;
    return ground_distance_nm(motion_at(*latest, plot->at).position, plot->position) *
               METRES_PER_NM <=
           noise + leeway_m(track, latest->velocity.speed_nm_s * METRES_PER_NM,
                            fabs(monotonic_between(latest->at, plot->at)));
}

bool track_plots_match(const struct core *core, const struct track_plot *first,
                       const struct track_plot *second)
{
    double seconds = monotonic_between(first->at, second->at);

    return seconds >= scan_period_s(core) / 4 &&
           plane_distance(first->plane.place, second->plane.place) <=
               plot_error_m(core, second) + FASTEST_M_S * seconds;
}
