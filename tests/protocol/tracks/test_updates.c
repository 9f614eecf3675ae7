/* Tracks, as the surveillance outputs show them. */
#include "protocol/tracks/table.h"
#include "tests/protocol/mock_sensor.h"
#include "tests/support/suite.h"

#include <math.h>
#include <string.h>

#define ADDRESS 0x3c6586
#define NOON 43200.0

static struct target_report out;

static void listen_from_noon(void)
{
    mock_start(mock_listener, NOON);
}

static void detect(uint32_t key, uint32_t address, double rho_nm, double theta_deg)
{
    struct sensor_report report = mock_target(key, address, rho_nm, theta_deg);

    mock_report(&report);
}

static void miss(uint32_t key)
{
    mock_report(&(struct sensor_report){.key = key, .target.has.descriptor = true});
}

static void take_report(void)
{
    ck_assert(mock_take_cat048(&out));
}

static size_t track_count(void)
{
    return mock.rig->core->tracks->count;
}

static struct track *first_track(void)
{
    return TAILQ_FIRST(&mock.rig->core->tracks->all);
}

START_TEST(third_miss_ends_the_track)
{
    detect(7, ADDRESS, 50, 10);
    take_report();
    uint16_t number = out.track_number;

    for (int misses = 1; misses <= 3; misses++) {
        mock_turn(SENSOR_SECTORS);
        if (_i == 1)
            miss(7);
        else if (misses == 1)
            mock_turn(SENSOR_SECTORS / 2 + 1);
        take_report();
        ck_assert_int_eq(out.descriptor.type, DETECTION_NONE);
        ck_assert_uint_eq(out.track_number, number);
        ck_assert_uint_eq(out.address, ADDRESS);
        ck_assert_int_eq(out.track_status.ended, misses == 3);
        ck_assert_int_eq(out.has.position, misses < 3);
        ck_assert_int_eq(out.has.velocity, misses < 3);
    }
    ck_assert(!mock_take_cat048(&out));
    ck_assert_uint_eq(track_count(), 0);
    ck_assert_uint_eq(mock.last_released, 7);
}

START_TEST(a_miss_is_counted_once)
{
    detect(7, ADDRESS, 50, 10);
    mock_turn(SENSOR_SECTORS * 3 / 2 + 2);
    ck_assert_uint_eq(first_track()->misses, 1);
    mock_report(&(struct sensor_report){.key = 7,
                                        .target = {.has = {.descriptor = true, .time = true},
                                                   .time_of_day_s = NOON + MOCK_SCAN_S}});
    ck_assert_uint_eq(first_track()->misses, 1);
    miss(8);
    ck_assert_uint_eq(track_count(), 1);
}

START_TEST(a_feeds_own_misses_count_however_soon_they_come)
{
    detect(1, ADDRESS, 100, 0);
    for (int i = 0; i < 3; i++) {
        ck_assert_uint_eq(track_count(), 1);
        mock_turn(1);
        miss(1);
    }
    ck_assert_uint_eq(track_count(), 0);
}

START_TEST(misses_and_silence_count_in_a_period_that_is_learnt_later)
{
    struct sensor_report late = mock_target(1, ADDRESS, 100, 0);

    late.target.time_of_day_s -= 0.4;
    mock_report(&late);
    mock_emit((struct sensor_event){.kind = SENSOR_EVENT_PERIOD, .scan_period_s = 0.5});
    rig_run(mock.rig, 0.7);
    ck_assert_uint_eq(first_track()->misses, 0);
    ck_assert(mock.rig->core->sensor.working);
    rig_run(mock.rig, 1.1);
    ck_assert_uint_eq(track_count(), 0);
    ck_assert(!mock.rig->core->sensor.working);
}

START_TEST(a_step_of_the_clock_leaves_the_velocity_alone)
{
    for (int scan = 0; scan < 4; scan++) {
        detect(1, ADDRESS, 100 + 0.5 * scan, 0);
        take_report();
        ck_assert_double_eq_tol(out.velocity.speed_nm_s * KNOTS_PER_NM_S, scan ? 450 : 0, 1);
        mock_turn(scan == 1 ? SENSOR_SECTORS / 2 : SENSOR_SECTORS);
        if (scan == 1)
            mock_emit((struct sensor_event){.kind = SENSOR_EVENT_CLOCK, .clock = {3600, 1}});
    }
}

START_TEST(support_keeps_a_missed_track_alive)
{
    detect(7, ADDRESS, 50, 10);
    take_report();
    struct motion elsewhere = first_track()->motion;
    elsewhere.position.latitude_deg += 1.0 / 60;

    for (int scan = 0; scan < 6; scan++) {
        track_support(first_track(), elsewhere, 6);
        mock_turn(SENSOR_SECTORS);
        miss(7);
        take_report();
        ck_assert(out.track_status.supported && !out.track_status.ended);
        ck_assert_double_eq_tol(out.position.rho_nm, 50.99, 0.03);
    }
    ck_assert_double_eq_tol(ground_distance_nm(first_track()->own.position, elsewhere.position), 1,
                            0.01);
    mock_turn(SENSOR_SECTORS);
    miss(7);
    take_report();
    ck_assert(out.track_status.ended);
}

/* Outbound at 450 kt, from just before midnight, with and without an address. */
START_TEST(velocity_is_worked_out_over_midnight)
{
    mock_finish();
    mock_start(mock_listener, SECONDS_PER_DAY - 6);
    for (int scan = 0; scan < 4; scan++) {
        detect(0, _i ? ADDRESS : 0, 100 + 0.5 * scan, 0);
        take_report();
        ck_assert_int_eq(out.track_status.tentative, scan == 0);
        ck_assert_double_eq_tol(out.velocity.speed_nm_s * KNOTS_PER_NM_S, scan ? 450 : 0, 1);
        ck_assert_double_eq_tol(degrees_turn(out.velocity.heading_deg, 0), 0, 0.1);
        mock_turn(SENSOR_SECTORS);
    }
    ck_assert_uint_eq(track_count(), 1);
}

START_TEST(a_stray_time_does_not_move_the_track)
{
    detect(1, ADDRESS, 100, 0);
    mock_turn(SENSOR_SECTORS);
    rig_discard(mock.rig);

    struct sensor_report report = mock_target(1, ADDRESS, 100.5, 0);
    report.target.time_of_day_s = SECONDS_PER_DAY + 100;
    mock_report(&report);
    take_report();
    ck_assert_double_eq(out.time_of_day_s, 100);
    ck_assert_double_eq_tol(first_track()->time.s, NOON + MOCK_SCAN_S, 1e-6);
    ck_assert_double_eq_tol(out.velocity.speed_nm_s * KNOTS_PER_NM_S, 450, 1);
}

START_TEST(one_address_twice_is_two_tracks)
{
    for (int scan = 0; scan < 2; scan++) {
        detect(_i ? 1 : 0, ADDRESS, 50, 10);
        detect(_i ? 2 : 0, ADDRESS, 51, 10);
        mock_turn(SENSOR_SECTORS);
    }
    ck_assert_uint_eq(track_count(), 2);
    for (int i = 0; i < 4; i++) {
        take_report();
        ck_assert_uint_eq(out.track_number, 1 + i % 2);
        ck_assert_int_eq(out.warning_count == 1 && out.warnings[0] == 16, i > 0);
    }
    for (int scan = 0; scan < 4; scan++) {
        detect(_i ? 1 : 0, ADDRESS, 50, 10);
        mock_turn(SENSOR_SECTORS);
    }
    ck_assert_uint_eq(track_count(), 1);
    ck_assert(!first_track()->duplicated);
}

START_TEST(a_feed_may_renumber_and_reuse_its_tracks)
{
    detect(1, ADDRESS, 50, 10);
    mock_turn(SENSOR_SECTORS);
    detect(2, ADDRESS, 50.2, 10);
    ck_assert_uint_eq(track_count(), 1);

    detect(2, ADDRESS + 1, 50.3, 10);
    ck_assert_uint_eq(track_count(), 2);
    ck_assert_uint_eq(first_track()->address, ADDRESS);

    detect(2, 0, 150, 200);
    ck_assert_uint_eq(track_count(), 3);
}

START_TEST(codes_tell_neighbours_without_mode_s_apart)
{
    for (int scan = 0; scan < 3; scan++) {
        for (int i = 0; i < 2; i++) {
            struct sensor_report report = mock_target(0, 0, 60 + (i ? 1 - scan : scan) * 0.4, 30);

            report.target.has.mode_3a = true;
            report.target.mode_3a.code = i ? 02000 : 01000;
            mock_report(&report);
            take_report();
            ck_assert_uint_eq(out.track_number, 1 + i);
            ck_assert_int_eq(out.descriptor.type, DETECTION_SSR);
        }
        mock_turn(SENSOR_SECTORS);
    }
}

START_TEST(aircraft_beyond_the_track_numbers_are_plots)
{
    mock.settings.max_tracks = 4100;
    for (uint32_t i = 1; i <= 4101; i++) {
        detect(i, i, 50, 10);
        take_report();
        ck_assert_int_eq(out.has.track_number, i <= 4095);
        ck_assert_uint_eq(out.address, i);
    }
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_tracks", NULL), 4100);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_tracks_refused_total", NULL), 1);
    ck_assert_uint_eq(mock.last_released, 4101);

    for (int scan = 0; scan < 4; scan++) {
        mock_turn(SENSOR_SECTORS);
        rig_discard(mock.rig);
        detect(4100, 4100, 50, 10);
    }
    take_report();
    ck_assert(out.has.track_number);
}

START_TEST(a_feeds_track_number_is_kept_if_free)
{
    for (uint32_t key = 1; key <= 2; key++) {
        struct sensor_report report = mock_target(key, key, 50, 10);

        report.target.has.track_number = true;
        report.target.track_number = 77;
        mock_report(&report);
        take_report();
        ck_assert_uint_eq(out.track_number, key == 1 ? 77 : 1);
    }
}

START_TEST(identity_is_repeated_but_registers_are_not)
{
    struct sensor_report report = mock_target(1, ADDRESS, 50, 10);
    uint8_t data[MODE_S_REGISTER_SIZE];

    report.target.has.callsign = report.target.has.mode_3a = report.target.has.advisory = true;
    report.target.mode_3a.code = 07700;
    report.target.advisory[0] = 0x30;
    report.target.advisory[1] = 0x80;
    strcpy(report.target.callsign, "TEST42");
    mock_report(&report);
    take_report();
    ck_assert(track_get_register(first_track(), &out, 0x20, data));
    ck_assert_mem_eq(data, "\x20\x50\x54\xd4\xd3\x28\x20", sizeof data);
    ck_assert(track_get_register(first_track(), &out, 0x30, data) && data[0] == 0x30);

    mock_turn(SENSOR_SECTORS);
    detect(1, ADDRESS, 50, 10);
    take_report();
    ck_assert_str_eq(out.callsign, "TEST42");
    ck_assert(out.mode_3a.code == 07700 && out.mode_3a.not_extracted);
    ck_assert(!track_get_register(first_track(), &out, 0x20, data));
    ck_assert(!track_get_register(first_track(), &out, 0x30, data));
}

START_TEST(the_trend_follows_the_level)
{
    static const double levels[] = {-1, -1, 2, 0};
    static const enum vertical_trend trends[] = {TREND_UNKNOWN, TREND_LEVEL, TREND_CLIMBING,
                                                 TREND_DESCENDING};

    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        struct sensor_report report = mock_target(1, ADDRESS, 5, 10);

        report.target.level.flight_level = levels[i];
        mock_report(&report);
        take_report();
        ck_assert_double_eq(out.level.flight_level, levels[i]);
        ck_assert_int_eq(out.track_status.trend, trends[i]);
        mock_turn(SENSOR_SECTORS);
    }
}

START_TEST(odd_detections_still_go_out)
{
    struct sensor_report report = mock_target(1, ADDRESS, 0, 0);

    mock_report(&report);
    take_report();
    ck_assert(isfinite(first_track()->motion.position.latitude_deg));

    report.target.has.position = false;
    mock_report(&report);
    take_report();
    ck_assert(out.address == ADDRESS && !out.has.track_number);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("tracking");
    TCase *tests = suite_case(suite, "tracking");

    tcase_add_checked_fixture(tests, listen_from_noon, mock_finish);
    tcase_add_loop_test(tests, third_miss_ends_the_track, 0, 2);
    tcase_add_test(tests, a_miss_is_counted_once);
    tcase_add_test(tests, a_feeds_own_misses_count_however_soon_they_come);
    tcase_add_test(tests, misses_and_silence_count_in_a_period_that_is_learnt_later);
    tcase_add_test(tests, a_step_of_the_clock_leaves_the_velocity_alone);
    tcase_add_test(tests, support_keeps_a_missed_track_alive);
    tcase_add_loop_test(tests, velocity_is_worked_out_over_midnight, 0, 2);
    tcase_add_test(tests, a_stray_time_does_not_move_the_track);
    tcase_add_loop_test(tests, one_address_twice_is_two_tracks, 0, 2);
    tcase_add_test(tests, a_feed_may_renumber_and_reuse_its_tracks);
    tcase_add_test(tests, codes_tell_neighbours_without_mode_s_apart);
    tcase_add_test(tests, aircraft_beyond_the_track_numbers_are_plots);
    tcase_add_test(tests, a_feeds_track_number_is_kept_if_free);
    tcase_add_test(tests, identity_is_repeated_but_registers_are_not);
    tcase_add_test(tests, the_trend_follows_the_level);
    tcase_add_test(tests, odd_detections_still_go_out);
    return suite;
}
