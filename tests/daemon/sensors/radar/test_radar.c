/* The radar sensor on generated recordings with the quirks of real ones, in simulated time. */
#include "daemon/sensors/radar/settings.h"
#include "protocol/tracks/table.h"
#include "tests/support/replay.h"
#include "tests/support/suite.h"

#include <math.h>

#define START_S 30000.0
#define SCAN_S 5.0
#define TICK_S (1.0 / 128)

enum {
    AIRCRAFT = 8
};

static struct replay_rig *replay;
static struct radar_settings settings;

static void set_up(void)
{
    replay = replay_create();
    settings = (struct radar_settings){.feed = replay->feed};
}

static void tear_down(void)
{
    replay_destroy(replay);
}

static void play(double seconds)
{
    replay_start(replay, &radar_driver, &settings);
    replay_run(replay, seconds);
}

/* Aircraft fly outwards at 360 kt, evenly spread; the antenna passes north at `start_s`. */
static struct target_report plot(double start_s, int scan, int aircraft)
{
    double turn = (aircraft + 0.5) / AIRCRAFT;

    return replay_plot(0xA00000 + aircraft, start_s + SCAN_S * (scan + turn), 50 + 0.5 * scan,
                       360 * turn);
}

static void add(struct target_report target)
{
    replay_add_report(replay, REPLAY_RADAR, &target);
}

static void add_scans(double start_s, int from, int to)
{
    for (int scan = from; scan < to; scan++)
        for (int aircraft = 0; aircraft < AIRCRAFT; aircraft++)
            add(plot(start_s, scan, aircraft));
}

static void add_north_marker(double time_s)
{
    replay_add_service_message(replay, &(struct cat034_message){.has.time = true,
                                                                .source = REPLAY_RADAR,
                                                                .type = CAT034_NORTH_MARKER,
                                                                .time_of_day_s = time_s});
}

/* Every aircraft has come out in every scan, as one track that was never missed. */
static void assert_undisturbed(int scans)
{
    ck_assert_uint_eq(replay->detection_count, AIRCRAFT * scans);
    ck_assert_uint_eq(replay->miss_count, 0);
    ck_assert_uint_eq(replay->rig->core->tracks->last_serial, AIRCRAFT);
    ck_assert(replay->rig->core->sensor.working);
}

START_TEST(works_out_scan_and_velocity_from_plots)
{
    add_scans(START_S, 0, 10);
    play(10 * SCAN_S);
    assert_undisturbed(10);
    ck_assert_uint_eq(replay->north_count, 10);
    for (size_t i = 0; i < replay->north_count; i++) {
        const struct cat034_message *north = &replay->north_markers[i];

        ck_assert_double_eq_tol(north->time_of_day_s, START_S + SCAN_S * (i + 1), 0.03);
        ck_assert_double_eq_tol(north->rotation_period_s, SCAN_S, 0.02);
    }
    const struct target_report *last = &replay->detections[replay->detection_count - 1].target;

    ck_assert_double_eq_tol(last->velocity.speed_nm_s, 0.1, 0.002);
    ck_assert_double_eq_tol(last->velocity.heading_deg, 337.5, 1);
}

START_TEST(a_single_aircraft_turns_the_antenna)
{
    for (int scan = 0; scan < 10; scan++)
        add(plot(START_S, scan, 3));
    play(9 * SCAN_S + 0.5);
    ck_assert_uint_eq(replay->north_count, 9);
    ck_assert_double_eq_tol(replay->sector_count, 9.1 * SENSOR_SECTORS, 3);
    ck_assert_uint_eq(replay->miss_count, 0);
}

START_TEST(north_markers_outrank_the_reports)
{
    for (int scan = 0; scan < 6; scan++) {
        add_north_marker(START_S + SCAN_S * scan + 0.25);
        add_scans(START_S, scan, scan + 1);
    }
    play(6 * SCAN_S - 0.5);
    ck_assert_uint_eq(replay->north_count, 6);
    for (size_t i = 0; i < replay->north_count; i++)
        ck_assert_double_eq_tol(replay->north_markers[i].time_of_day_s, START_S + SCAN_S * i + 0.25,
                                2 * TICK_S);
}

START_TEST(azimuths_that_fit_no_antenna_do_not_spin_it)
{
    for (int scan = 0; scan < 20; scan++)
        for (int aircraft = 0; aircraft < AIRCRAFT; aircraft++)
            add(replay_plot(1 + aircraft, START_S + SCAN_S * scan, 50, 45 * aircraft));
    play(20 * SCAN_S - 1);
    assert_undisturbed(20);
    ck_assert_double_eq_tol(replay->north_count, 20, 2);
}

static const double speeds[] = {0.5, 1, 20, 1000};

START_TEST(keeps_the_recordings_pace_and_times_across_midnight)
{
    settings.feed.speed = speeds[_i];
    add_scans(86390, 0, 6);
    play(6 * SCAN_S / speeds[_i]);
    assert_undisturbed(6);
    for (int i = 0; i < 6 * AIRCRAFT; i++) {
        double expected_s = fmod(plot(86390, i / AIRCRAFT, i % AIRCRAFT).time_of_day_s, 86400);

        ck_assert_double_eq_tol(replay->detections[i].target.time_of_day_s, expected_s, TICK_S);
        ck_assert_double_eq_tol(replay->detections[i].at_s * speeds[_i], i * SCAN_S / AIRCRAFT,
                                TICK_S);
    }
}

START_TEST(a_host_that_wakes_late_invents_no_miss)
{
    settings.feed.speed = 100;
    add_scans(START_S, 0, 40);
    play(0.1);
    for (int stall = 0; stall < 3; stall++) {
        replay->rig->now.monotonic.s += 0.6;
        station_advance(replay->rig->station, replay->rig->now);
        replay_run(replay, 0.035);
    }
    assert_undisturbed(40);
}

static const struct {
    int at;
    double offset_s;
} strays[] = {{20, 19000}, {20, -19000}, {20, 31}, {0, 7200}, {1, 7200}, {0, 25}, {47, 7200}};

START_TEST(a_lone_stray_time_does_not_move_the_clock)
{
    for (int i = 0; i < 6 * AIRCRAFT; i++) {
        struct target_report target = plot(START_S, i / AIRCRAFT, i % AIRCRAFT);

        target.time_of_day_s += i == strays[_i].at ? strays[_i].offset_s : 0;
        add(target);
    }
    play(6 * SCAN_S);
    assert_undisturbed(6);
    ck_assert_double_eq_tol(replay->rig->core->time_of_day.s, START_S + 6 * SCAN_S, 1);
    ck_assert_double_eq_tol(replay->detections[46].at_s, 46 * SCAN_S / AIRCRAFT, 1);
}

static const double steps_s[] = {3600, -3600, 35, -35};

START_TEST(a_lasting_step_resets_the_clock_and_keeps_the_tracks)
{
    add_scans(START_S, 0, 3);
    add_scans(START_S + steps_s[_i], 3, 8);
    play(8 * SCAN_S);
    assert_undisturbed(8);
    ck_assert_double_eq_tol(replay->rig->core->time_of_day.s, START_S + steps_s[_i] + 8 * SCAN_S,
                            1);
    ck_assert_double_eq_tol(replay->north_markers[replay->north_count - 1].time_of_day_s,
                            START_S + steps_s[_i] + 8 * SCAN_S, 0.05);
}

START_TEST(reports_out_of_order_or_twice_come_out_once)
{
    for (int i = 0; i < 6 * AIRCRAFT; i++) {
        add(plot(START_S, i / AIRCRAFT, i % AIRCRAFT ^ 1));
        if (i >= 5)
            add(plot(START_S, (i - 5) / AIRCRAFT, (i - 5) % AIRCRAFT ^ 1));
    }
    play(6 * SCAN_S);
    assert_undisturbed(6);
}

START_TEST(takes_one_radar_from_among_others_and_damage)
{
    settings.has_source = true;
    settings.source = REPLAY_RADAR;
    for (int scan = 0; scan < 4; scan++) {
        const struct target_report other = plot(START_S + 5000, scan, 0);

        replay_add_report(replay, REPLAY_RADAR + 1, &other);
        replay_add_octets(replay, (const uint8_t *)"\x3e\x00\x06\x80\x14\x04", 6);
        replay_add_octets(replay, (const uint8_t *)"\x30\x00\x06\xf0\x14\x04", 6);
        add_scans(START_S, scan, scan + 1);
    }
    play(4 * SCAN_S);
    assert_undisturbed(4);
}

/* One aircraft of each kind that a radar reports. */
static struct target_report odd_plot(int scan, int kind)
{
    struct target_report target = plot(START_S, scan, kind);

    target.has.address = kind >= 3;
    target.has.level = target.has.mode_3a = kind != 0;
    target.descriptor.type = kind == 0  ? DETECTION_PSR
                             : kind < 3 ? DETECTION_SSR
                                        : DETECTION_ALL_CALL;
    target.mode_3a.code = 07000;
    target.has.track_number = kind == 2;
    target.track_number = 100 + scan;
    if (kind == 3)
        target.level.flight_level = -4.25;
    if (kind == 4)
        target.position.rho_nm = 0;
    if (kind == 5)
        target.position.rho_nm += 200;
    if (kind == 6) {
        target.has.position = false;
        target.has.cartesian = true;
        target.cartesian = (struct cartesian_position){-30, 40};
    }
    target.has.descriptor = kind != 7;
    return target;
}

START_TEST(every_kind_of_target_is_tracked_and_comes_out)
{
    for (int i = 0; i < 5 * AIRCRAFT; i++)
        add(odd_plot(i / AIRCRAFT, i % AIRCRAFT));
    play(5 * SCAN_S);
    assert_undisturbed(5);
    ck_assert_int_eq(replay->detections[0].target.descriptor.type, DETECTION_PSR);
    ck_assert(!replay->detections[1].target.has.address);
    ck_assert_double_eq(replay->detections[3].target.level.flight_level, -4.25);
    ck_assert_double_eq(replay->detections[4].target.position.rho_nm, 0);
    ck_assert_double_eq(replay->detections[5].target.position.rho_nm, 250);
    ck_assert_double_eq(replay->detections[6].target.position.rho_nm, 50);
    ck_assert_double_eq_tol(replay->detections[6].target.position.theta_deg, 323.13, 0.01);
}

START_TEST(clutter_does_not_draw_a_new_track_away)
{
    for (int scan = 0; scan < 5; scan++) {
        struct target_report clutter = replay_plot(0, START_S + SCAN_S * scan, 3, 80);

        clutter.has.address = clutter.has.level = false;
        clutter.descriptor.type = DETECTION_PSR;
        if (scan == 1)
            add(clutter);
        add(replay_plot(1, START_S + SCAN_S * scan + 0.25, 3, 98));
    }
    play(5 * SCAN_S);
    ck_assert_uint_eq(replay->rig->core->tracks->last_serial, 2);
    ck_assert(!replay->detections[1].target.has.address);
}

START_TEST(a_miss_counts_once_whether_reported_or_not)
{
    for (int i = 0; i < 8 * AIRCRAFT; i++) {
        struct target_report target = plot(START_S, i / AIRCRAFT, i % AIRCRAFT);

        if (i % AIRCRAFT == 2 && i >= 3 * AIRCRAFT) {
            target.descriptor.type = DETECTION_NONE;
            target.has.position = false;
            if (_i)
                continue;
        }
        add(target);
    }
    play(8 * SCAN_S);
    ck_assert_uint_eq(replay->miss_count, 3);
    ck_assert_uint_eq(replay->misses[0].target.address, 0xA00002);
    ck_assert_double_eq_tol(replay->misses[0].target.time_of_day_s,
                            plot(START_S, 3, 2).time_of_day_s, 0.02);
    ck_assert(!replay->misses[1].target.track_status.ended);
    ck_assert(replay->misses[2].target.track_status.ended);
}

START_TEST(three_silent_scans_set_nogo_until_the_radar_returns)
{
    add_scans(START_S, 0, 3);
    add_scans(START_S, 8, 10);
    play(5.7 * SCAN_S);
    ck_assert(replay->rig->core->sensor.working);
    replay_run(replay, 0.5 * SCAN_S);
    ck_assert(!replay->rig->core->sensor.working);
    ck_assert(replay->north_markers[replay->north_count - 1].status.common.nogo);
    replay_run(replay, 3.5 * SCAN_S);
    ck_assert(!replay->north_markers[replay->north_count - 1].status.common.nogo);

    replay_run(replay, 10 * SCAN_S);
    ck_assert_uint_eq(replay->detection_count, 5 * AIRCRAFT);
    ck_assert_uint_eq(replay->rig->core->tracks->count, 0);
    ck_assert_uint_eq(replay->rig->core->sensor.failures, 2);
}

START_TEST(a_configured_scan_period_is_kept)
{
    settings.scan_period_s = 4.75;
    add_scans(START_S, 0, 4);
    play(4 * SCAN_S);
    ck_assert_double_eq(scan_period_s(replay->rig->core), 4.75);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("radar sensor");
    TCase *tests = suite_case(suite, "replay");

    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, works_out_scan_and_velocity_from_plots);
    tcase_add_test(tests, a_single_aircraft_turns_the_antenna);
    tcase_add_test(tests, north_markers_outrank_the_reports);
    tcase_add_test(tests, azimuths_that_fit_no_antenna_do_not_spin_it);
    tcase_add_loop_test(tests, keeps_the_recordings_pace_and_times_across_midnight, 0,
                        COUNT_OF(speeds));
    tcase_add_test(tests, a_host_that_wakes_late_invents_no_miss);
    tcase_add_loop_test(tests, a_lone_stray_time_does_not_move_the_clock, 0, COUNT_OF(strays));
    tcase_add_loop_test(tests, a_lasting_step_resets_the_clock_and_keeps_the_tracks, 0,
                        COUNT_OF(steps_s));
    tcase_add_test(tests, reports_out_of_order_or_twice_come_out_once);
    tcase_add_test(tests, takes_one_radar_from_among_others_and_damage);
    tcase_add_test(tests, every_kind_of_target_is_tracked_and_comes_out);
    tcase_add_test(tests, clutter_does_not_draw_a_new_track_away);
    tcase_add_loop_test(tests, a_miss_counts_once_whether_reported_or_not, 0, 2);
    tcase_add_test(tests, three_silent_scans_set_nogo_until_the_radar_returns);
    tcase_add_test(tests, a_configured_scan_period_is_kept);
    return suite;
}
