#include "protocol/tracks/velocity.h"

#include "codec/bds.h"
#include "protocol/core/timekeeping.h"
#include "protocol/tracks/plausibility.h"
#include "protocol/tracks/table.h"

#include <math.h>

#define HOVERING_M_S (30 * M_S_PER_KT)

#define SPEED_CHANGE_M_S2 10.0
#define TURN_M_S2 20.0

/* A slower turn is noise, or too slow to matter. */
#define LEAST_TURN_DEG_S 0.1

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

enum {
    /* One bad plot spoils two legs, so it takes three to prove a sensor's velocity wrong. */
    LEGS_TO_DISPROVE = 3,
};

/* ---- The radar's plane ---- */

static struct plane_vector plane_velocity(const struct track_plot *plot,
                                          struct polar_velocity velocity)
{
    double heading = to_radians(velocity.heading_deg), m_s = velocity.speed_nm_s * METRES_PER_NM;

    return plane_add(plane_add((struct plane_vector){0}, m_s * sin(heading), plot->east),
                     m_s * cos(heading), plot->north);
}

static struct polar_velocity ground_velocity(const struct track_plot *plot, struct plane_vector v)
{
    /* This is near 1 within any radar's reach. */
    double area =
        fmax(plot->east.east * plot->north.north - plot->east.north * plot->north.east, 0.5);
    struct plane_vector ground = {(v.east * plot->north.north - v.north * plot->north.east) / area,
                                  (v.north * plot->east.east - v.east * plot->east.north) / area};

    return (struct polar_velocity){plane_length(ground) / METRES_PER_NM,
                                   degrees_normal(to_degrees(atan2(ground.east, ground.north)))};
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
        leg.velocity = plane_add(leg.velocity, 1 / leg.seconds,
                                 plane_add(plot->plane.place, -1, start->plane.place));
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
           (report->has.capability && flight_status_is_on_ground(report->capability.status));
}

/* Whether a speed can be taken on the word of one report. */
static bool needs_no_confirmation(const struct track *track, double speed_m_s)
{
    return speed_m_s <= ORDINARY_M_S || track->core->sensor.can.simulated;
}

static bool is_possible(struct polar_velocity velocity)
{
    return velocity.speed_nm_s >= 0 && velocity.speed_nm_s * METRES_PER_NM <= FASTEST_M_S;
}

static bool is_hovering(const struct track *track, const struct track_plot *plot, struct leg leg)
{
    double leg_m_s = plane_length(leg.velocity);

    if (!track->has.velocity)
        return leg.kind == LEG_SOUND && leg_m_s <= HOVERING_M_S;
    return plane_length(track->filter.velocity) <= HOVERING_M_S &&
           (leg_m_s - HOVERING_M_S) * fabs(leg.seconds) <= plot_error_m(track->core, plot);
}

/* `given` is the report's velocity in the plane. Counts the legs that contradict the sensor. */
static bool accept_sensor_velocity(struct track *track, const struct target_report *report,
                                   const struct track_plot *plot, struct leg leg,
                                   struct plane_vector given)
{
    const struct plane_vector known = track->filter.velocity;
    double speed_m_s = report->velocity.speed_nm_s * METRES_PER_NM;
    bool fits_leg = false;

    if (speed_m_s == 0 && !may_stand_still(track, report))
        return is_hovering(track, plot, leg);
    if (leg.kind == LEG_SOUND) {
        fits_leg = plane_distance(given, leg.velocity) <=
                   ITEM_SLACK_M_S + plot_error_m(track->core, plot) / leg.seconds +
                       turn_change_m_s(speed_m_s, leg.seconds) / 2;
        track->contrary_legs = fits_leg ? 0 : track->contrary_legs + 1;
    }
    /* A young track's own velocity is no better evidence than the report's. */
    if (needs_no_confirmation(track, speed_m_s) &&
        (!track->has.velocity || (fits_leg && track->detections <= 2)))
        return true;
    if (!track->filter_has_velocity)
        return false;

    double seconds = fabs(leg.seconds);
    if (fabs(plane_length(given) - plane_length(known)) >
        ITEM_SLACK_M_S + SPEED_CHANGE_M_S2 * seconds)
        return false;
    if (track->core->sensor.can.simulated)
        return true;
    if (!track->has.velocity)
        return fits_leg;
    return track->contrary_legs < LEGS_TO_DISPROVE &&
           plane_distance(given, known) <=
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
            double speed_m_s = plane_length(filter->velocity);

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
    return plane_length(filter->velocity) <= ORDINARY_M_S;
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

/* The filter never hears of the register, and so remains an independent check on it. */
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
            ? plane_distance(plane_velocity(plot, velocity), filter->velocity) >
                  REGISTER_SLACK_M_S + DEVIATIONS * filter->velocity_deviation_m_s
            : !needs_no_confirmation(track, speed_m_s))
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
        if (accept_sensor_velocity(track, report, plot, leg, given)) {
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
        /* A speed that awaits confirmation tells where to expect the next plot. */
        start_filter(track, plot, given, GIVEN_DEVIATION_M_S);
        track->filter_has_velocity = plane_length(given) > 0;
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

void velocity_update(struct track *track, struct target_report *report,
                     const struct track_plot *plot)
{
    track->has.velocity |= find_velocity(track, report, plot, &track->measured);
}

void velocity_restart(struct track *track, const struct track_plot *plot)
{
    track->has.velocity = track->filter_has_velocity = false;
    track->contrary_legs = 0;
    start_filter(track, plot, (struct plane_vector){0}, GUESSED_DEVIATION_M_S);
}
