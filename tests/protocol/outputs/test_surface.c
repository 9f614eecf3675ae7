/* The CAT014 output. */
#include "daemon/sensors/radar/settings.h"
#include "tests/support/replay.h"
#include "tests/support/suite.h"

#include <string.h>

#define TIME_S 43200.5

/* The tower stands at the radar, so that positions are easy to tell. */
static const struct surface_settings output = {{50, 8, 100}, true};
static struct replay_rig *replay;
static struct radar_settings radar;

static void set_up(void)
{
    replay = replay_create();
    replay->settings.surface = &output;
    radar = (struct radar_settings){.feed = replay->feed, .scan_period_s = 4};
}

static void tear_down(void)
{
    replay_destroy(replay);
}

static struct target_report at_field_level(uint32_t address, double rho_nm, double theta_deg)
{
    struct target_report target = replay_plot(address, TIME_S, rho_nm, theta_deg);

    target.level.flight_level = 3.25;
    return target;
}

static void play(const struct target_report *targets, size_t count)
{
    for (size_t i = 0; i < count; i++)
        replay_add_report(replay, REPLAY_RADAR, &targets[i]);
    replay_start(replay, &radar_driver, &radar);
    replay_run(replay, 30);
}

START_TEST(a_detection_goes_out_and_its_misses_do_not)
{
    struct target_report target = at_field_level(0x3C6586, 1, 270);
    const struct cat014_report *report = replay->surface_reports;

    target.has.callsign = target.has.mode_3a = target.has.capability = true;
    strcpy(target.callsign, "TEST42");
    target.mode_3a.code = 01000;
    target.capability.status = FLIGHT_STATUS_ON_GROUND;
    play(&target, 1);
    ck_assert_uint_eq(replay->miss_count, 3);
    ck_assert_uint_eq(replay->surface_count, 1);
    ck_assert_uint_eq(report->source, 1);
    ck_assert_double_eq_tol(report->time_of_day_s, TIME_S - 2 * 16777.216, 1e-6);
    ck_assert_int_eq(report->descriptor.type, CAT014_MODE_S_MULTILATERATION);
    ck_assert(report->descriptor.on_ground && !report->descriptor.test);
    ck_assert_double_eq(report->position.x_ft, -6076);
    ck_assert_double_eq(report->position.y_ft, 0);
    ck_assert_double_eq(report->altitude.feet, 325);
    ck_assert_uint_eq(report->mode_3a.code, 01000);
    ck_assert_uint_eq(report->address, 0x3C6586);
    ck_assert_str_eq(report->callsign, "TEST42");
    ck_assert_uint_eq(report->track_number, replay->detections[0].target.track_number);
}

START_TEST(the_area_is_a_square)
{
    const struct target_report targets[] = {
        at_field_level(1, 5.390625, 0), at_field_level(2, 5.39453125, 90),
        at_field_level(3, 7.5, 135),    at_field_level(4, 5.39453125, 180),
        at_field_level(5, 200, 270),
    };

    play(targets, COUNT_OF(targets));
    ck_assert_uint_eq(replay->surface_count, 2);
    ck_assert_double_eq(replay->surface_reports[0].position.y_ft, 32754);
    ck_assert_uint_eq(replay->surface_reports[1].address, 3);
}

START_TEST(other_targets_are_type_0_and_need_no_track)
{
    struct target_report targets[] = {at_field_level(1, 1, 0), at_field_level(0, 2, 90)};
    const struct cat014_report *report = &replay->surface_reports[1];

    replay->settings.max_tracks = 1;
    targets[1].has.address = false;
    targets[1].descriptor = (struct target_descriptor){.type = DETECTION_SSR, .simulated = true};
    play(targets, COUNT_OF(targets));
    ck_assert_uint_eq(replay->surface_count, 2);
    ck_assert_int_eq(report->descriptor.type, CAT014_ATCRBS_MULTILATERATION);
    ck_assert(report->descriptor.test && !report->has.address && !report->has.tracker);
    ck_assert_double_eq(report->position.x_ft, 12152);
}

START_TEST(a_reload_moves_the_tower)
{
    static const struct surface_settings moved = {{50.01, 8, 100}, true};
    static struct station_settings next;
    const struct target_report target = at_field_level(1, 1, 0);

    replay_add_report(replay, REPLAY_RADAR, &target);
    replay_start(replay, &radar_driver, &radar);
    next = replay->settings;
    next.surface = &moved;
    station_reconfigure(replay->rig->station, replay->rig->now, &next);
    replay_run(replay, 1);
    ck_assert_double_eq_tol(replay->surface_reports[0].position.y_ft, 6076 - 3649, 2);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("surface output");
    TCase *tests = suite_case(suite, "CAT014");

    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_detection_goes_out_and_its_misses_do_not);
    tcase_add_test(tests, the_area_is_a_square);
    tcase_add_test(tests, other_targets_are_type_0_and_need_no_track);
    tcase_add_test(tests, a_reload_moves_the_tower);
    return suite;
}
