/*
 * How a track moves: where its aircraft can have got to, and which velocity to believe.
 *
 * The velocity is the sensor's own, else the aircraft's from register 50, else the filter's. The
 * first two count only while they are plausible. The position is always the plot's.
 */
#include "codec/bds.h"
#include "protocol/core/core_private.h"

#include <math.h>

#define M_S_PER_KT (METRES_PER_NM / KNOTS_PER_NM_S)

/* A speed above the ordinary needs two witnesses. Nothing flies faster than the simulator may. */
#define ORDINARY_M_S (800 * M_S_PER_KT)
#define FASTEST_M_S (4100 * M_S_PER_KT)
#define HOVERING_M_S (30 * M_S_PER_KT)

#define SPEED_CHANGE_M_S2 10.0
#define TURN_M_S2 20.0
#define STANDARD_TURN_RAD_S (3 * M_PI / 180)

/* A slower turn is noise, or too slow to matter. */
#define LEAST_TURN_DEG_S 0.1

/* Noise is allowed for up to so many standard deviations. */
#define DEVIATIONS 4.0

/* How far off a sound velocity may be: a sensor's lags in turns, and a register is a little old. */
#define ITEM_SLACK_M_S 60.0
#define REGISTER_SLACK_M_S 15.0

/* The deviation of a velocity that the filter starts from: one that is given, and a mere guess. */
#define GIVEN_DEVIATION_M_S 30.0
#define GUESSED_DEVIATION_M_S 1000.0

/* Register 50's largest speed stands for any higher one too. */
#define REGISTER_FULL_SCALE_KT 2046.0
#define STRONGEST_WIND_KT 250.0
#define STEEPEST_ROLL_DEG 70.0

/* A climb is taken to go on for so many scans without a level. */
#define CLIMB_SCANS 3.5

enum {
    /* One plot that is off spoils two legs, so it takes three to prove a sensor's velocity wrong.
     */
    LEGS_TO_DISPROVE = 3,
};

/* ---- The radar's plane ---- */

static double length(struct plane_vector vector)
{
    return sqrt(vector.east * vector.east + vector.north * vector.north);
}

/* a + factor * b */
static struct plane_vector moved(struct plane_vector a, double factor, struct plane_vector b)
{
    return (struct plane_vector){a.east + factor * b.east, a.north + factor * b.north};
}

static double apart(struct plane_vector a, struct plane_vector b)
{
    return length(moved(a, -1, b));
}

static struct plane_vector in_plane(const struct site *site, struct vector v)
{
    return (struct plane_vector){v.x * site->east.x + v.y * site->east.y + v.z * site->east.z,
                                 v.x * site->north.x + v.y * site->north.y + v.z * site->north.z};
}

static struct plane_vector plane_velocity(const struct track_plot *plot,
                                          struct polar_velocity velocity)
{
    double heading = to_radians(velocity.heading_deg), m_s = velocity.speed_nm_s * METRES_PER_NM;

    return moved(moved((struct plane_vector){0}, m_s * sin(heading), plot->east),
                 m_s * cos(heading), plot->north);
}

static struct polar_velocity ground_velocity(const struct track_plot *plot, struct plane_vector v)
{
    /* This is near 1 within any radar's reach. */
    double area =
        fmax(plot->east.east * plot->north.north - plot->east.north * plot->north.east, 0.5);
    struct plane_vector ground = {(v.east * plot->north.north - v.north * plot->north.east) / area,
                                  (v.north * plot->east.east - v.east * plot->east.north) / area};

    return (struct polar_velocity){length(ground) / METRES_PER_NM,
                                   degrees_normal(to_degrees(atan2(ground.east, ground.north)))};
}

/* ---- Plots ---- */

static double climb_m_s(const struct track *track, struct monotonic at)
{
    double age_s = monotonic_between(track->levels.samples[0].at, at);

    if (age_s > CLIMB_SCANS * scan_period_s(track->core))
        return 0;
    return track->levels.climb_fl_s * METRES_PER_FLIGHT_LEVEL;
}

/* A garbled level serves while there is no other. */
static bool has_credible_level(const struct track *track, const struct target_report *report,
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

    if (is_range_measured ? has_credible_level(track, report, at) : report->has.level)
        return report->level.flight_level * METRES_PER_FLIGHT_LEVEL;
    if (report->has.height_3d)
        return report->height_3d_ft * METRES_PER_FOOT;
    /* A surface system's target without a height is on the airfield. */
    if (!track || !track->detections || !is_range_measured)
        return core->site.position.height_m;
    return track->measured.position.height_m +
           climb_m_s(track, at) * monotonic_between(track->measured.at, at);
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
        .plane = {moved(in_plane(site, below.origin), -1, in_plane(site, site->origin)),
                  report->position.rho_nm * METRES_PER_NM},
        .east = in_plane(site, below.east),
        .north = in_plane(site, below.north),
    };
}

static double noise_m(const struct core *core, const struct track_plot *plot)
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

    return GATE_NM * METRES_PER_NM + fmax(MANOEUVRE_NM_S * METRES_PER_NM * age_s, turn_m);
}

bool track_can_reach(const struct track *track, const struct track_plot *plot)
{
    const struct track_filter *filter = &track->filter;
    double seconds = monotonic_between(track->last_plot.at, plot->at);
    double noise = noise_m(track->core, plot);
    bool is_recent = track->misses < track->core->settings->max_misses;

    if (is_recent && track->filter_has_velocity &&
        apart(moved(filter->place, seconds, filter->velocity), plot->plane.place) <=
            noise + leeway_m(track, length(filter->velocity), fabs(seconds)))
        return true;
    if (is_recent && !track->has.velocity && !track->has_support)
        return apart(track->last_plot.plane.place, plot->plane.place) <=
               noise + fmax(GATE_NM * METRES_PER_NM, ORDINARY_M_S * fabs(seconds));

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

    return seconds >= scan_period_s(core) / 4 && apart(first->plane.place, second->plane.place) <=
                                                     noise_m(core, second) + FASTEST_M_S * seconds;
}

/* ---- Legs ---- */

/* From the track's last plot to a new one. */
struct leg {
    enum {
        LEG_NONE,
        LEG_SHORT,   /* too short for the difference to mean anything */
        LEG_UNTIMED, /* across a step of the clock or a stray time */
        LEG_SOUND,
    } kind;
    double seconds;
    struct plane_vector velocity;
};

static struct leg leg_to(const struct track *track, const struct track_plot *plot)
{
    const struct track_plot *start = &track->last_plot;
    double stamped_s = time_of_day_between(start->time, plot->time);
    double elapsed_s = monotonic_between(start->at, plot->at);
    bool is_guess = fabs(stamped_s - elapsed_s) > STRAY_TIME_S;
    struct leg leg = {LEG_SOUND, is_guess ? elapsed_s : stamped_s, {0, 0}};
    bool is_short = fabs(leg.seconds) < scan_period_s(track->core) / 4;

    if (!track->has_last_plot)
        return (struct leg){.kind = LEG_NONE};
    /* A length that is guessed serves only for a first velocity. */
    if ((is_guess && (is_short || track->has.velocity)) || (leg.seconds < 0 && !is_short))
        leg.kind = LEG_UNTIMED;
    else if (is_short)
        leg.kind = LEG_SHORT;
    else
        leg.velocity =
            moved(leg.velocity, 1 / leg.seconds, moved(plot->plane.place, -1, start->plane.place));
    return leg;
}

/* The most by which a turn changes a velocity. */
static double turn_change_m_s(double speed_m_s, double seconds)
{
    return fmax(TURN_M_S2, speed_m_s * STANDARD_TURN_RAD_S) * seconds;
}

/* ---- The sensor's velocity ---- */

/* Trackers send zero while they have no velocity, and an aircraft in the air seldom stands. */
static bool may_stand_still(const struct track *track, const struct target_report *report)
{
    const struct sensor_capabilities *can = &track->core->sensor.can;

    return can->simulated || !can->rotates || report->descriptor.field_monitor ||
           (report->has.capability && status_is_on_ground(report->capability.status));
}

/* Whether a speed can be taken on the word of one report. */
static bool needs_no_witness(const struct track *track, double speed_m_s)
{
    return speed_m_s <= ORDINARY_M_S || track->core->sensor.can.simulated;
}

static bool is_possible(struct polar_velocity velocity)
{
    return velocity.speed_nm_s >= 0 && velocity.speed_nm_s * METRES_PER_NM <= FASTEST_M_S;
}

static bool is_hovering(const struct track *track, const struct track_plot *plot, struct leg leg)
{
    double leg_m_s = length(leg.velocity);

    if (!track->has.velocity)
        return leg.kind == LEG_SOUND && leg_m_s <= HOVERING_M_S;
    return length(track->filter.velocity) <= HOVERING_M_S &&
           (leg_m_s - HOVERING_M_S) * fabs(leg.seconds) <= noise_m(track->core, plot);
}

/* `given` is the report's velocity in the plane. Counts the legs that contradict the sensor. */
static bool judge_item(struct track *track, const struct target_report *report,
                       const struct track_plot *plot, struct leg leg, struct plane_vector given)
{
    const struct plane_vector known = track->filter.velocity;
    double speed_m_s = report->velocity.speed_nm_s * METRES_PER_NM;
    bool fits_leg = false;

    if (speed_m_s == 0 && !may_stand_still(track, report))
        return is_hovering(track, plot, leg);
    if (leg.kind == LEG_SOUND) {
        fits_leg = apart(given, leg.velocity) <= ITEM_SLACK_M_S +
                                                     noise_m(track->core, plot) / leg.seconds +
                                                     turn_change_m_s(speed_m_s, leg.seconds) / 2;
        track->contrary_legs = fits_leg ? 0 : track->contrary_legs + 1;
    }
    /* A young track's own velocity is no better evidence than the report's. */
    if (needs_no_witness(track, speed_m_s) &&
        (!track->has.velocity || (fits_leg && track->detections <= 2)))
        return true;
    if (!track->filter_has_velocity)
        return false;

    double seconds = fabs(leg.seconds);
    if (fabs(length(given) - length(known)) > ITEM_SLACK_M_S + SPEED_CHANGE_M_S2 * seconds)
        return false;
    if (track->core->sensor.can.simulated)
        return true;
    if (!track->has.velocity)
        return fits_leg;
    return track->contrary_legs < LEGS_TO_DISPROVE &&
           apart(given, known) <=
               ITEM_SLACK_M_S + (fits_leg ? 2 : 1) * turn_change_m_s(speed_m_s, seconds);
}

/* ---- The filter's velocity ---- */

static void start_filter(struct track *track, const struct track_plot *plot,
                         struct plane_vector velocity, double deviation_m_s)
{
    filter_start(&track->filter, plot->plane, velocity, deviation_m_s);
    track->last_plot = *plot;
    track->has_last_plot = true;
    track->filter_skipped_plot = false;
}

/* Returns whether the filter's velocity is fit to pass on. */
static bool follow_leg(struct track *track, const struct track_plot *plot, struct leg leg)
{
    struct track_filter *filter = &track->filter;
    struct plot_noise *noise = &track->core->tracks->noise;

    if (track->filter_has_velocity) {
        bool is_taken = filter_update(filter, noise, plot->plane, leg.seconds);

        /* One plot that is off is passed over. After two, it is the filter that is wrong. */
        if (is_taken || (track->has.velocity && !track->filter_skipped_plot)) {
            double speed_m_s = length(filter->velocity);

            track->filter_skipped_plot = !is_taken;
            track->last_plot = *plot;
            return speed_m_s <= ORDINARY_M_S ||
                   (is_taken && speed_m_s <= FASTEST_M_S &&
                    DEVIATIONS * filter->velocity_deviation_m_s < speed_m_s - ORDINARY_M_S / 2);
        }
    }

    /* The leg's own velocity predicts the plot exactly, which says nothing of the noise. */
    struct plot_noise unlearnt = *noise;
    start_filter(track, &track->last_plot, leg.velocity, GUESSED_DEVIATION_M_S);
    filter_update(filter, &unlearnt, plot->plane, leg.seconds);
    track->last_plot = *plot;
    track->filter_has_velocity = true;
    return length(filter->velocity) <= ORDINARY_M_S;
}

/* ---- The aircraft's velocity ---- */

/* A radar may file another register's contents as 50, so the fields must make sense together. */
static bool is_sound_register(const struct bds50 *values)
{
    return values->has.track && values->has.ground_speed &&
           values->ground_speed_kt < REGISTER_FULL_SCALE_KT &&
           fabs(values->roll_deg) <= STEEPEST_ROLL_DEG &&
           (!values->has.true_airspeed ||
            fabs(values->ground_speed_kt - values->true_airspeed_kt) <= STRONGEST_WIND_KT);
}

/* The filter never hears of the register, and so stays a witness of its own. */
static bool take_register(const struct track *track, const struct target_report *report,
                          const struct track_plot *plot, struct motion *motion)
{
    const struct track_filter *filter = &track->filter;
    uint8_t data[MODE_S_REGISTER_SIZE];
    struct bds50 values;

    if (!track_get_register(track, report, BDS_TRACK_AND_TURN, data))
        return false;
    bds50_decode(data, &values);
    if (!is_sound_register(&values))
        return false;

    const struct polar_velocity velocity = {values.ground_speed_kt / KNOTS_PER_NM_S,
                                            values.track_deg};
    double speed_m_s = values.ground_speed_kt * M_S_PER_KT;
    if (speed_m_s == 0 && !may_stand_still(track, report))
        return false;
    if (track->filter_has_velocity
            ? apart(plane_velocity(plot, velocity), filter->velocity) >
                  REGISTER_SLACK_M_S + DEVIATIONS * filter->velocity_deviation_m_s
            : !needs_no_witness(track, speed_m_s))
        return false;
    motion->velocity = velocity;
    if (values.has.track_rate && fabs(values.track_rate_deg_s) <= FASTEST_TURN_DEG_S)
        motion->turn_deg_s = values.track_rate_deg_s;
    return true;
}

/* ---- A detection ---- */

/* Returns whether it has put a velocity into `motion` that is fit to pass on. */
static bool find_velocity(struct track *track, struct target_report *report,
                          const struct track_plot *plot, struct motion *motion)
{
    const struct leg leg = leg_to(track, plot);
    struct plane_vector given = {0};
    bool is_fit = false;

    if (report->has.velocity && is_possible(report->velocity)) {
        given = plane_velocity(plot, report->velocity);
        if (judge_item(track, report, plot, leg, given)) {
            start_filter(track, plot, given, GIVEN_DEVIATION_M_S);
            track->filter_has_velocity = true;
            motion->velocity = report->velocity;
            motion->turn_deg_s = 0;
            return true;
        }
        /* While there is no better, a zero goes out as it came. */
        if (!track->has.velocity && report->velocity.speed_nm_s == 0)
            motion->velocity = report->velocity;
    }
    report->has.velocity = false;
    if (leg.kind == LEG_NONE) {
        /* A speed that awaits its witness tells where to expect the next plot. */
        start_filter(track, plot, given, GIVEN_DEVIATION_M_S);
        track->filter_has_velocity = length(given) > 0;
    } else if (leg.kind == LEG_UNTIMED) {
        start_filter(track, plot, track->filter.velocity, GIVEN_DEVIATION_M_S);
    } else if (leg.kind == LEG_SOUND && follow_leg(track, plot, leg)) {
        motion->velocity = ground_velocity(plot, track->filter.velocity);
        motion->turn_deg_s = to_degrees(track->filter.turn_rad_s);
        is_fit = true;
    }
    is_fit |= take_register(track, report, plot, motion);
    if (fabs(motion->turn_deg_s) < LEAST_TURN_DEG_S)
        motion->turn_deg_s = 0;
    return is_fit;
}

void track_measure(struct track *track, struct target_report *report, const struct track_plot *plot)
{
    struct motion *motion = &track->measured;

    track->level_is_believed = has_credible_level(track, report, plot->at);
    if (report->has.level && !report->level.garbled)
        levels_add(&track->levels, (struct level_sample){report->level.flight_level, plot->at});
    track->has.velocity |= find_velocity(track, report, plot, motion);
    motion->position = plot->position;
    motion->at = plot->at;
    motion->climb_m_s = climb_m_s(track, plot->at);
}

void track_start_from(struct track *track, const struct track_plot *plot)
{
    track->measured = (struct motion){.position = plot->position, .at = plot->at};
    track->levels = (struct level_history){0};
    track->has.velocity = track->filter_has_velocity = false;
    track->contrary_legs = 0;
    start_filter(track, plot, (struct plane_vector){0}, GUESSED_DEVIATION_M_S);
}
