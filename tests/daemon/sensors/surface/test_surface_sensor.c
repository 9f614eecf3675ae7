/* The surface sensor on generated CAT014, in simulated time. */
#include "daemon/sensors/surface/settings.h"
#include "protocol/tracks/table.h"
#include "tests/support/replay.h"
#include "tests/support/suite.h"

#include <string.h>

#define START_S 43000.0

static const struct surface_settings output = {{50.01, 8.01, 130}, true};
static struct replay_rig *replay;
static struct surface_sensor_settings settings;

static void set_up(void)
{
    replay = replay_create();
    replay->settings.surface = &output;
    settings = (struct surface_sensor_settings){.feed = replay->feed, .tower = output.tower};
}

static void tear_down(void)
{
    replay_destroy(replay);
}

static void play(double seconds)
{
    replay_start(replay, &surface_driver, &settings);
    replay_run(replay, seconds);
}

/* Taxis east at 30 ft/s. */
static struct cat014_report taxiing(int second)
{
    return (struct cat014_report){
        .has = {.time = true,
                .descriptor = true,
                .position = true,
                .altitude = true,
                .address = true,
                .callsign = true,
                .mode_3a = true,
                .tracker = true,
                .track_number = true},
        .source = 9,
        .time_of_day_s = START_S + second,
        .descriptor = {.type = CAT014_MODE_S_MULTILATERATION, .on_ground = true},
        .position = {-1200 + 30 * second, -3000},
        .altitude.feet = -50,
        .address = 0x3C6586,
        .callsign = "TEST42",
        .mode_3a.code = 01000,
        .tracker.firmness = CAT014_FIRM,
        .track_number = 77,
    };
}

static void add(struct cat014_report report)
{
    replay_add_surface(replay, &report);
}

START_TEST(reports_become_a_track)
{
    for (int second = 0; second < 10; second++)
        add(taxiing(second));
    play(9.5);

    const struct track *track = track_by_address(replay->rig->core, 0x3C6586);

    ck_assert_uint_eq(replay->detection_count, 10);
    ck_assert_uint_eq(replay->rig->core->tracks->count, 1);
    ck_assert_str_eq(track->callsign, "TEST42");
    ck_assert(track_on_ground(track));
    ck_assert_double_eq(track->level.flight_level, -0.5);
    ck_assert_double_eq_tol(track->time.s, START_S + 9, 0.002);
    /* 930 ft west and 3,000 ft south of the tower. */
    ck_assert_double_eq_tol(track->motion.position.latitude_deg, 50.001779, 1e-5);
    ck_assert_double_eq_tol(track->motion.position.longitude_deg, 8.006046, 1e-5);
    ck_assert_double_eq_tol(track->motion.velocity.speed_nm_s * KNOTS_PER_NM_S, 17.8, 0.1);
    ck_assert_double_eq_tol(track->motion.velocity.heading_deg, 90, 0.1);
}

START_TEST(the_position_holds_whatever_the_altitude_item)
{
    for (int second = 0; second < 8; second++) {
        struct cat014_report report = taxiing(second);

        report.has.altitude = second % 2;
        report.altitude.gnss = second == 3;
        report.altitude.feet = 1500;
        report.has.tracked_altitude = second == 4;
        report.has.position = second != 6;
        report.has.tracked_position = second == 6;
        report.tracked_position = report.position;
        add(report);
    }
    play(7.5);
    ck_assert_uint_eq(replay->surface_count, 8);
    for (int second = 0; second < 8; second++) {
        ck_assert_double_eq(replay->surface_reports[second].position.x_ft, -1200 + 30 * second);
        ck_assert_double_eq(replay->surface_reports[second].position.y_ft, -3000);
    }
}

START_TEST(a_coasted_report_is_a_miss_and_silence_ends_the_track)
{
    for (int second = 0; second < 6; second++) {
        struct cat014_report report = taxiing(second);

        report.tracker.coasted = second == 5;
        add(report);
    }
    play(5.25);
    ck_assert_uint_eq(replay->detection_count, 5);
    ck_assert_uint_eq(replay->miss_count, 1);
    replay_run(replay, 30);
    ck_assert_uint_eq(replay->miss_count, 3);
    ck_assert_uint_eq(replay->rig->core->tracks->count, 0);
    ck_assert(replay->rig->core->sensor.working);
}

START_TEST(a_feeds_coast_and_drop_go_out_as_such)
{
    const struct cat014_report *out = replay->surface_reports;

    for (int second = 0; second < 7; second++) {
        struct cat014_report report = taxiing(second);

        report.descriptor.type = CAT014_ADSB_VEHICLE;
        report.tracker.coasted = second == 5;
        report.tracker.firmness = second == 6 ? CAT014_DROP : CAT014_FIRM;
        add(report);
    }
    play(6.25);
    ck_assert_uint_eq(replay->surface_count, 7);
    ck_assert(out[5].tracker.coasted && out[5].tracker.firmness == CAT014_FIRM);
    ck_assert_double_eq_tol(out[5].tracked_position.x_ft, -1200 + 30 * 5, 2);
    ck_assert(out[6].has.tracker && out[6].tracker.firmness == CAT014_DROP);
    ck_assert(out[6].descriptor.type == CAT014_ADSB_VEHICLE && out[6].track_number == 77);
    replay_run(replay, 30);
    ck_assert_uint_eq(replay->surface_count, 7);
}

/* Each of the 128 descriptors: on a track, on one without an address, and on a plot. */
START_TEST(a_feeds_descriptor_firmness_and_receivers_are_kept)
{
    struct cat014_report in[128];

    replay->settings.max_tracks = _i == 2 ? 0 : 1;
    for (int bits = 0; bits < (int)COUNT_OF(in); bits++) {
        struct cat014_report *report = &in[bits];

        *report = taxiing(bits);
        report->has.address = _i != 1;
        report->altitude.gnss = true;
        report->altitude.feet = 2000;
        report->descriptor.type = (enum cat014_target_type)(bits & 3);
        report->descriptor.corrupted = bits & 4;
        report->descriptor.differential = bits & 8;
        report->descriptor.test = bits & 16;
        report->descriptor.on_ground = bits & 32;
        report->descriptor.solved_in_3d = bits & 64;
        report->tracker.firmness = (enum cat014_firmness)(1 + bits % 3);
        report->has.receivers = bits % 5;
        report->receivers = (uint16_t)(report->has.receivers ? bits << 9 : 0);
        add(*report);
    }
    play(127.5);
    ck_assert_uint_eq(replay->surface_count, COUNT_OF(in));
    for (size_t i = 0; i < COUNT_OF(in); i++) {
        const struct cat014_report *out = &replay->surface_reports[i];

        ck_assert_int_eq(out->descriptor.type, in[i].descriptor.type);
        ck_assert_int_eq(out->descriptor.corrupted, in[i].descriptor.corrupted);
        ck_assert_int_eq(out->descriptor.differential, in[i].descriptor.differential);
        ck_assert_int_eq(out->descriptor.test, in[i].descriptor.test);
        ck_assert_int_eq(out->descriptor.on_ground, in[i].descriptor.on_ground);
        ck_assert_int_eq(out->descriptor.solved_in_3d, in[i].descriptor.solved_in_3d);
        ck_assert(out->has.receivers == in[i].has.receivers && out->receivers == in[i].receivers);
        ck_assert_double_eq(out->position.x_ft, in[i].position.x_ft);
        ck_assert_int_eq(out->has.tracker, _i != 2);
        ck_assert(!out->has.tracker || out->tracker.firmness == in[i].tracker.firmness);
    }
}

START_TEST(the_time_runs_on_where_its_24_bits_wrap)
{
    const double wrap_s = 3 * 16777.216;

    settings.has_sic = true;
    settings.sic = 9;
    for (int second = 0; second < 6; second++) {
        struct cat014_report report = taxiing(second);

        report.time_of_day_s = wrap_s - 3 + second;
        report.has.address = report.has.tracker = false;
        add(report);
        report.source = 10;
        add(report);
    }
    play(5.5);
    ck_assert_uint_eq(replay->detection_count, 6);
    ck_assert_uint_eq(replay->rig->core->tracks->last_serial, 1);
    ck_assert_int_eq(replay->detections[5].target.descriptor.type, DETECTION_SSR);
    ck_assert_double_eq_tol(replay->detections[5].target.time_of_day_s, wrap_s + 2, 0.01);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("surface sensor");
    TCase *tests = suite_case(suite, "replay");

    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, reports_become_a_track);
    tcase_add_test(tests, the_position_holds_whatever_the_altitude_item);
    tcase_add_test(tests, a_coasted_report_is_a_miss_and_silence_ends_the_track);
    tcase_add_test(tests, a_feeds_coast_and_drop_go_out_as_such);
    tcase_add_loop_test(tests, a_feeds_descriptor_firmness_and_receivers_are_kept, 0, 3);
    tcase_add_test(tests, the_time_runs_on_where_its_24_bits_wrap);
    return suite;
}
