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

/* Leaves the reports of a measured position, and returns how many there are. */
static size_t keep_only_detections(void)
{
    size_t kept = 0;

    for (size_t i = 0; i < replay->surface_count; i++)
        if (replay->surface_reports[i].has.position)
            replay->surface_reports[kept++] = replay->surface_reports[i];
    return replay->surface_count = kept;
}

/* Flies north from `rho_nm` at 180 kt, which is 1,215 ft a scan. */
static struct target_report northbound(double rho_nm, int scan)
{
    struct target_report target = at_field_level(0x3C6586, rho_nm + 0.2 * scan, 0);

    target.time_of_day_s += 4 * scan;
    target.has.mode_3a = target.has.velocity = true;
    target.mode_3a = (struct reply_code){.garbled = true, .code = 01000};
    target.velocity = (struct polar_velocity){0.05, 0};
    return target;
}

START_TEST(a_detection_has_each_item_that_is_known)
{
    struct target_report target = at_field_level(0x3C6586, 1, 270);
    const struct cat014_report *report = replay->surface_reports;

    target.has.callsign = target.has.mode_3a = target.has.capability = true;
    strcpy(target.callsign, "TEST42");
    target.mode_3a.code = 01000;
    target.capability.status = FLIGHT_STATUS_ON_GROUND;
    play(&target, 1);
    ck_assert_uint_eq(replay->miss_count, 3);
    ck_assert_uint_eq(keep_only_detections(), 1);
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
    ck_assert(report->has.tracker && !report->tracker.coasted);
    ck_assert(report->has.tracked_position && report->has.tracked_altitude);
    ck_assert_double_eq(report->tracked_position.x_ft, -6076);
    ck_assert_double_eq(report->tracked_altitude_ft, 325);
}

START_TEST(a_missed_track_coasts_and_is_then_dropped)
{
    const struct target_report targets[] = {northbound(1, 0), northbound(1, 1)};
    const struct cat014_report *seen = &replay->surface_reports[1];

    play(targets, COUNT_OF(targets));
    ck_assert_uint_eq(replay->surface_count, 5);
    for (int misses = 1; misses <= 3; misses++) {
        const struct cat014_report *report = seen + misses;
        double elapsed_s = report->time_of_day_s - seen->time_of_day_s;

        ck_assert(report->has.tracker && report->tracker.coasted);
        ck_assert_int_eq(report->tracker.firmness, misses < 3 ? CAT014_FIRM : CAT014_DROP);
        ck_assert(report->track_number == seen->track_number && report->address == 0x3C6586);
        ck_assert(!report->has.position && !report->has.altitude);
        ck_assert(report->mode_3a.not_extracted && !report->mode_3a.garbled);
        ck_assert_double_ge(elapsed_s, 4 * misses - 0.01);
        ck_assert_double_eq_tol(report->tracked_position.y_ft,
                                seen->position.y_ft + elapsed_s * 1215 / 4, 30);
        ck_assert_double_eq(report->tracked_altitude_ft, 325);
    }
}

START_TEST(a_track_that_leaves_the_area_is_dropped_once)
{
    const struct target_report targets[] = {northbound(5.3, 0), northbound(5.3, 1),
                                            northbound(5.3, 2)};
    const struct cat014_report *drop = &replay->surface_reports[1];

    play(targets, _i ? COUNT_OF(targets) : 1);
    ck_assert_uint_eq(replay->surface_count, 2);
    ck_assert(drop->has.tracker && drop->tracker.firmness == CAT014_DROP);
    ck_assert(!drop->has.position && !drop->has.tracked_position);
    ck_assert_uint_eq(drop->track_number, replay->surface_reports[0].track_number);
}

START_TEST(a_track_that_was_never_sent_neither_coasts_nor_is_dropped)
{
    struct target_report inbound = northbound(5.5, 0);

    inbound.velocity.heading_deg = 180;
    play(&inbound, 1);
    ck_assert_uint_eq(replay->miss_count, 3);
    ck_assert_uint_eq(replay->surface_count, 0);
}

START_TEST(the_area_is_a_square)
{
    const struct target_report targets[] = {
        at_field_level(1, 5.390625, 0), at_field_level(2, 5.39453125, 90),
        at_field_level(3, 7.5, 135),    at_field_level(4, 5.39453125, 180),
        at_field_level(5, 200, 270),
    };

    play(targets, COUNT_OF(targets));
    ck_assert_uint_eq(keep_only_detections(), 2);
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
    ck_assert_uint_eq(keep_only_detections(), 2);
    ck_assert_int_eq(report->descriptor.type, CAT014_ATCRBS_MULTILATERATION);
    ck_assert(report->descriptor.test && !report->has.address && !report->has.tracker);
    ck_assert_double_eq(report->position.x_ft, 12152);
}

static void emit(struct sensor_event event)
{
    station_sensor_event(replay->rig->station, replay->rig->now, &event);
}

START_TEST(a_drivers_details_apply_to_one_report_and_only_if_possible)
{
    const struct target_report first = at_field_level(1, 100, 0);
    const struct sensor_report report = {.target = at_field_level(2, 1, 0)};
    const struct sensor_event detection = {.kind = SENSOR_EVENT_REPORT, .report = &report};
    struct sensor_event details = {
        .kind = SENSOR_EVENT_SURFACE,
        .surface = {.has.descriptor = true, .type = CAT014_ADSB_AIRCRAFT, .corrupted = true}};

    replay_add_report(replay, REPLAY_RADAR, &first);
    replay_start(replay, &radar_driver, &radar);
    replay_run(replay, 0.5);
    emit(details);
    emit(detection);
    emit(detection);
    details.surface.type = 4;
    emit(details);
    emit(detection);
    replay_run(replay, 0.5);
    ck_assert_uint_eq(replay->surface_count, 3);
    for (size_t i = 0; i < replay->surface_count; i++)
        ck_assert_int_eq(replay->surface_reports[i].descriptor.corrupted, i == 0);
    ck_assert_double_eq(rig_metric(replay->rig, "modesd_sensor_bad_events_total", NULL), 1);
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
    tcase_add_test(tests, a_detection_has_each_item_that_is_known);
    tcase_add_test(tests, a_missed_track_coasts_and_is_then_dropped);
    tcase_add_loop_test(tests, a_track_that_leaves_the_area_is_dropped_once, 0, 2);
    tcase_add_test(tests, a_track_that_was_never_sent_neither_coasts_nor_is_dropped);
    tcase_add_test(tests, the_area_is_a_square);
    tcase_add_test(tests, other_targets_are_type_0_and_need_no_track);
    tcase_add_test(tests, a_drivers_details_apply_to_one_report_and_only_if_possible);
    tcase_add_test(tests, a_reload_moves_the_tower);
    return suite;
}
