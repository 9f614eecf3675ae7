/*
 * How well tracks predict the next scan in turns, from plots without a velocity. Each test prints
 * its figures, beside those of a plain running mean of the legs.
 */
#include "codec/bds.h"
#include "codec/categories/list.h"
#include "daemon/base/random.h"
#include "daemon/recording/recording.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/mock_sensor.h"
#include "tests/support/leg_velocity.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define HALF_BEAM_DEG 1.2
#define NOON 43200.0

enum predictor {
    RUNNING_MEAN,
    ON_THE_WIRE, /* position and velocity of the CAT048 report, flown on straight */
    BY_THE_TRACK,
    PREDICTORS,
};

/* ---- The predictors ---- */

/* Version 0.1's velocity: the mean of the legs, in which each new one counts for at least 0.4. */
struct running_mean {
    struct motion motion;
    unsigned plots;
};

static void add_to_mean(struct running_mean *mean, struct position position, struct monotonic at)
{
    struct motion *motion = &mean->motion;

    if (mean->plots > 0) {
        const struct polar_velocity old = motion->velocity;
        const struct polar_velocity leg =
            velocity_between(motion->position, position, monotonic_between(motion->at, at));
        double gain = fmax(1.0 / mean->plots, 0.4);
        double was = old.speed_nm_s * (1 - gain), is = leg.speed_nm_s * gain;
        double east =
            was * sin(to_radians(old.heading_deg)) + is * sin(to_radians(leg.heading_deg));
        double north =
            was * cos(to_radians(old.heading_deg)) + is * cos(to_radians(leg.heading_deg));

        motion->velocity =
            (struct polar_velocity){hypot(east, north), to_degrees(atan2(east, north))};
    }
    motion->position = position;
    motion->at = at;
    mean->plots++;
}

struct follower {
    struct running_mean mean;
    struct motion motions[PREDICTORS];
};

static const struct site *site(void)
{
    return &mock.rig->core->site;
}

static void follow(struct follower *follower, const struct sensor_report *report)
{
    struct target_report out;

    rig_discard(mock.rig);
    mock_report(report);
    ck_assert(mock_take_cat048(&out) && out.has.track_number);

    const struct track *track = track_by_number(mock.rig->core, out.track_number);
    const struct position position =
        site_from_polar(site(), out.position, out.level.flight_level * METRES_PER_FLIGHT_LEVEL);
    if (track->detections == 1)
        follower->mean = (struct running_mean){0};
    add_to_mean(&follower->mean, position, track->own.at);
    follower->motions[RUNNING_MEAN] = follower->mean.motion;
    follower->motions[ON_THE_WIRE] =
        (struct motion){.position = position, .velocity = out.velocity, .at = track->own.at};
    follower->motions[BY_THE_TRACK] = track->own;
}

struct score {
    unsigned predictions;
    unsigned outside[PREDICTORS];
    double error_nm2[PREDICTORS];
};

/* The beam is that of a radar at `radar`. */
static void add_to_score(struct score *score, const struct follower *follower,
                         struct position truth, const struct site *radar)
{
    double azimuth_deg = site_to_polar(radar, truth).theta_deg;

    score->predictions++;
    for (int i = 0; i < PREDICTORS; i++) {
        const struct position predicted =
            motion_at(follower->motions[i], mock.rig->core->air_clock.now).position;

        score->outside[i] += fabs(degrees_turn(site_to_polar(radar, predicted).theta_deg,
                                               azimuth_deg)) > HALF_BEAM_DEG;
        score->error_nm2[i] += pow(ground_distance_nm(predicted, truth), 2);
    }
}

static double rms_nm(const struct score *score, enum predictor predictor)
{
    return sqrt(score->error_nm2[predictor] / score->predictions);
}

static void print_score(const char *title, const struct score *score)
{
    static const char *const names[PREDICTORS] = {"mean", "wire", "track"};

    printf("%s: %u predictions; outside the beam, and error:", title, score->predictions);
    for (int i = 0; i < PREDICTORS; i++)
        printf(" %s %.2f%% %.3f NM", names[i], 100.0 * score->outside[i] / score->predictions,
               rms_nm(score, i));
    printf("\n");
    fflush(stdout);
}

static void start_radar(double scan_s, double time_of_day_s)
{
    mock_start((struct sensor_capabilities){.rotates = true, .scan_period_s = scan_s},
               time_of_day_s);
}

/* Lets time pass, with a sign of life from the sensor. */
static void wait_s(double seconds)
{
    rig_run(mock.rig, seconds);
    mock_emit((struct sensor_event){.kind = SENSOR_EVENT_SECTOR,
                                    .sector.time_of_day_s = mock.rig->core->time_of_day.s});
}

/* ---- Generated turns ---- */

#define RANGE_NOISE_NM 0.02
#define AZIMUTH_NOISE_DEG 0.07
#define NEAREST_NM 3.0
#define FARTHEST_NM 60.0
#define FIRST_TURN_S 60.0
#define FLIGHT_S 300.0

enum {
    FLIGHTS = 300
};

struct flight {
    struct position position;
    struct polar_velocity velocity;
    double turn_from_s, turn_to_s, rate_deg_s;
    struct follower follower;
};

static struct random dice;

static double noise(double deviation)
{
    return deviation * sqrt(-2 * log(1 - random_between(&dice, 0, 1))) *
           cos(random_between(&dice, 0, 2 * M_PI));
}

/* One turn of 60 to 270 degrees, at 1.5 to 3 degrees a second and 140 to 300 kt. */
static struct flight draw_flight(void)
{
    struct flight flight = {0};
    struct polar_position start;

    start.rho_nm = random_between(&dice, NEAREST_NM, FARTHEST_NM);
    start.theta_deg = random_between(&dice, 0, 360);
    flight.position = site_from_polar(site(), start, 50 * METRES_PER_FLIGHT_LEVEL);
    flight.velocity.speed_nm_s = random_between(&dice, 140, 300) / KNOTS_PER_NM_S;
    flight.velocity.heading_deg = random_between(&dice, 0, 360);
    flight.rate_deg_s = random_between(&dice, 1.5, 3);
    flight.turn_from_s = FIRST_TURN_S + random_between(&dice, 0, 24);
    flight.turn_to_s = flight.turn_from_s + random_between(&dice, 60, 270) / flight.rate_deg_s;
    flight.rate_deg_s *= random_chance(&dice, 0.5) ? 1 : -1;
    fly_straight(&flight.position, &flight.velocity, -flight.turn_from_s);
    return flight;
}

static double rate_at(const struct flight *flight, double at_s)
{
    return at_s >= flight->turn_from_s && at_s < flight->turn_to_s ? flight->rate_deg_s : 0;
}

static void fly(struct flight *flight, double from_s, double seconds)
{
    for (int second = 0; second < seconds; second++) {
        double half_deg = rate_at(flight, from_s + second + 0.5) / 2;

        flight->velocity.heading_deg += half_deg;
        fly_straight(&flight->position, &flight->velocity, 1);
        flight->velocity.heading_deg += half_deg;
    }
}

static struct sensor_report plot_of(const struct flight *flight, uint32_t address, double at_s,
                                    bool with_register)
{
    struct polar_position polar = site_to_polar(site(), flight->position);

    polar.rho_nm += noise(RANGE_NOISE_NM);
    polar.theta_deg += noise(AZIMUTH_NOISE_DEG);

    struct sensor_report report = mock_target(0, address, polar.rho_nm, polar.theta_deg);
    report.target.level.flight_level = 50;
    if (with_register) {
        /* It is a second old when it is read. */
        double rate_deg_s = rate_at(flight, at_s - 1);

        report.target.has.registers = true;
        report.target.register_count = 1;
        report.target.registers[0].bds = BDS_TRACK_AND_TURN;
        bds50_encode(
            &(struct bds50){.has = {.track = true, .ground_speed = true, .track_rate = true},
                            .track_deg = flight->velocity.heading_deg - rate_deg_s,
                            .ground_speed_kt = flight->velocity.speed_nm_s * KNOTS_PER_NM_S,
                            .track_rate_deg_s = rate_deg_s},
            report.target.registers[0].data);
    }
    return report;
}

/* A prediction is in a turn if the aircraft turns halfway through the scan that it spans. */
static void fly_all(double scan_s, bool with_register, struct score *turns, struct score *straight)
{
    static struct flight flights[FLIGHTS];

    start_radar(scan_s, NOON);
    dice.state = (uint64_t)scan_s;
    for (size_t i = 0; i < FLIGHTS; i++)
        flights[i] = draw_flight();
    for (int scan = 0; scan * scan_s < FLIGHT_S; scan++) {
        double at_s = scan * scan_s;

        for (uint32_t i = 0; i < FLIGHTS; i++) {
            struct flight *flight = &flights[i];
            const struct sensor_report report = plot_of(flight, i + 1, at_s, with_register);

            if (rate_at(flight, at_s - scan_s / 2) != 0)
                add_to_score(turns, &flight->follower, flight->position, site());
            else if (scan > 3 && (at_s < flight->turn_from_s || at_s > flight->turn_to_s + 40))
                add_to_score(straight, &flight->follower, flight->position, site());
            follow(&flight->follower, &report);
            fly(flight, at_s, scan_s);
        }
        wait_s(scan_s);
    }
    ck_assert_uint_eq(mock.rig->core->tracks->last_serial, FLIGHTS);
    mock_finish();
}

START_TEST(a_quarter_as_many_predictions_in_turns_miss_the_beam)
{
    static const double scans_s[] = {4, 5, 6, 8, 10, 12};
    struct score all = {0};

    for (size_t i = 0; i < COUNT_OF(scans_s); i++) {
        struct score turns = {0}, straight = {0};
        char title[64];

        fly_all(scans_s[i], _i, &turns, &straight);
        snprintf(title, sizeof title, "%g s%s, turns", scans_s[i], _i ? ", register 50" : "");
        print_score(title, &turns);
        print_score("    straight", &straight);
        ck_assert_uint_le(4 * turns.outside[ON_THE_WIRE], turns.outside[RUNNING_MEAN]);
        ck_assert_uint_le(4 * turns.outside[BY_THE_TRACK], turns.outside[RUNNING_MEAN]);
        ck_assert_double_lt(rms_nm(&straight, ON_THE_WIRE), rms_nm(&straight, RUNNING_MEAN));
        all.predictions += turns.predictions;
        for (int p = 0; p < PREDICTORS; p++) {
            all.outside[p] += turns.outside[p];
            all.error_nm2[p] += turns.error_nm2[p];
        }
    }
    print_score("all turns", &all);
    ck_assert_uint_gt(all.outside[RUNNING_MEAN], all.predictions / 25);
    ck_assert_uint_lt(2 * all.outside[BY_THE_TRACK], all.outside[ON_THE_WIRE]);
}

/* ---- A real recording ---- */

#define RECORDING "acas-advisory.gps"
#define RECORDED_SCAN_S 5.0
#define NEIGHBOUR_NM 5.0

enum {
    MOST_PLOTS = 2000,
    RECORDED_AIRCRAFT = 2,
    /* A plot's turn is that between the legs to the plots so many scans before and after it. */
    LEG_SCANS = 4,
};

static char recording_path[PATH_MAX];

static struct real_plot {
    uint32_t address;
    double time_s, flight_level;
    struct polar_position polar;
} plots[MOST_PLOTS];
static int plot_count;

static void keep_plots(void *context, const struct recording_block *recorded)
{
    struct asterix_block block;
    struct asterix_reader reader;
    struct asterix_record record;
    struct cat048_report report;
    const struct target_report *target = &report.target;

    (void)context;
    if (recorded->octets[0] != 48)
        return;
    ck_assert(asterix_frame(recorded->octets, recorded->size, &block) == ASTERIX_FRAME_COMPLETE &&
              asterix_open(&reader, &block, NULL));
    while (asterix_next(&reader, &record)) {
        cat048_decode(&record, &report);
        if (target->descriptor.type == DETECTION_NONE || !target->has.position ||
            !target->has.level)
            continue;
        ck_assert_int_lt(plot_count, MOST_PLOTS);
        plots[plot_count++] = (struct real_plot){target->address, target->time_of_day_s,
                                                 target->level.flight_level, target->position};
    }
}

static void refuse_damage(void *context, const struct recording_damage *damage)
{
    (void)context;
    ck_abort_msg("%s", damage->cause);
}

static void read_plots(void)
{
    const struct recording_sink sink = {.block = keep_plots, .damage = refuse_damage};
    int file = open(recording_path, O_RDONLY);
    struct recording *recording = recording_open(file, &sink);

    while (recording_read(recording) == RECORDING_MORE)
        continue;
    recording_close(recording);
    close(file);
    ck_assert_int_gt(plot_count, 1800);
}

static struct position position_of(const struct real_plot *plot)
{
    return site_from_polar(site(), plot->polar, plot->flight_level * METRES_PER_FLIGHT_LEVEL);
}

/* The same aircraft's plot, so many scans later or earlier; NULL if it was missed. */
static const struct real_plot *scans_from(const struct real_plot *plot, int scans)
{
    for (int i = 0; i < plot_count; i++)
        if (plots[i].address == plot->address &&
            fabs(plots[i].time_s - plot->time_s - scans * RECORDED_SCAN_S) < 1)
            return &plots[i];
    return NULL;
}

/* At over 1.5 degrees a second, and detected in the scan before. */
static bool is_in_turn(const struct real_plot *plot)
{
    const struct real_plot *before = scans_from(plot, -LEG_SCANS),
                           *after = scans_from(plot, LEG_SCANS);

    return before && after && scans_from(plot, -1) &&
           fabs(degrees_turn(bearing_deg(position_of(before), position_of(plot)),
                             bearing_deg(position_of(plot), position_of(after)))) >
               1.5 * LEG_SCANS * RECORDED_SCAN_S;
}

static struct site neighbour_of(struct position aircraft, double bearing_deg)
{
    fly_straight(&aircraft, &(struct polar_velocity){NEIGHBOUR_NM, bearing_deg}, 1);
    aircraft.height_m = 0;
    return site_at(aircraft);
}

/*
 * The aircraft are 58 NM away or more, where the beam is too wide for any predictor to miss. So the
 * predictions are also judged by the beams of radars close to them. The truth is the next plot,
 * which is only precise in range; that is what decides the azimuth for a radar abeam.
 */
START_TEST(real_turns_are_predicted_for_a_neighbour_close_by)
{
    struct follower followers[RECORDED_AIRCRAFT] = {0};
    struct score own = {0}, abeam = {0}, in_line = {0};

    read_plots();
    start_radar(RECORDED_SCAN_S, plots[0].time_s);
    for (const struct real_plot *plot = plots; plot < plots + plot_count; plot++) {
        struct follower *follower = &followers[plot->address != plots[0].address];

        wait_s(fmax(plot->time_s - mock.rig->core->time_of_day.s, 0));
        if (is_in_turn(plot)) {
            const struct position truth = position_of(plot);
            const struct site beside = neighbour_of(truth, plot->polar.theta_deg + 90);
            const struct site behind = neighbour_of(truth, plot->polar.theta_deg);

            add_to_score(&own, follower, truth, site());
            add_to_score(&abeam, follower, truth, &beside);
            add_to_score(&in_line, follower, truth, &behind);
        }

        struct sensor_report report =
            mock_target(0, plot->address, plot->polar.rho_nm, plot->polar.theta_deg);
        report.target.level.flight_level = plot->flight_level;
        follow(follower, &report);
    }
    print_score("recording, its own radar", &own);
    print_score("recording, a radar abeam", &abeam);
    print_score("recording, a radar in line", &in_line);
    ck_assert_uint_gt(abeam.outside[RUNNING_MEAN], 100);
    for (int i = ON_THE_WIRE; i < PREDICTORS; i++) {
        ck_assert_uint_eq(own.outside[i], 0);
        ck_assert_uint_le(4 * abeam.outside[i], abeam.outside[RUNNING_MEAN]);
        ck_assert_uint_lt(in_line.outside[i], in_line.outside[RUNNING_MEAN]);
    }
    mock_finish();
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("track prediction");
    TCase *tests = suite_case(suite, "track prediction");

    tcase_add_loop_test(tests, a_quarter_as_many_predictions_in_turns_miss_the_beam, 0, 2);
    suite_add_recording_test(tests, real_turns_are_predicted_for_a_neighbour_close_by, RECORDING,
                             recording_path);
    return suite;
}
