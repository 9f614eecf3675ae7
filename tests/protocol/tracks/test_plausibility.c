/* What no aircraft can do is kept from its track, and what one can do is followed. */
#include "codec/bds.h"
#include "daemon/base/random.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/mock_sensor.h"
#include "tests/support/suite.h"

#include <math.h>

#define ADDRESS 0x3c6586
#define NOON 43200.0
#define START_NM 50.0

/* The aircraft flies out to the north. */
static struct outbound {
    uint32_t key, address;
    double rho_nm, speed_kt;
    bool gives_velocity;
} aircraft;

static struct target_report out;

static void start(struct sensor_capabilities can)
{
    mock_start(can, NOON);
    aircraft = (struct outbound){1, ADDRESS, START_NM, 450, false};
}

static void listen_from_noon(void)
{
    start(mock_listener);
}

static void restart(struct sensor_capabilities can)
{
    mock_finish();
    start(can);
}

static const struct track_table *tracks(void)
{
    return mock.rig->core->tracks;
}

static const struct track *track(void)
{
    return TAILQ_FIRST(&tracks()->all);
}

static double speed_kt(void)
{
    return track()->own.velocity.speed_nm_s * KNOTS_PER_NM_S;
}

static void give_velocity(struct sensor_report *report, double speed_kt, double heading_deg)
{
    report->target.has.velocity = true;
    report->target.velocity = (struct polar_velocity){speed_kt / KNOTS_PER_NM_S, heading_deg};
}

static struct sensor_report true_plot(void)
{
    struct sensor_report report = mock_target(aircraft.key, aircraft.address, aircraft.rho_nm, 0);

    if (aircraft.gives_velocity)
        give_velocity(&report, aircraft.speed_kt, 0);
    return report;
}

static struct sensor_report plot_off_by(double nm)
{
    struct sensor_report report = true_plot();

    report.target.position.rho_nm += nm;
    return report;
}

/* Whatever becomes of a detection, it goes out. */
static void detect(struct sensor_report report)
{
    rig_discard(mock.rig);
    mock_report(&report);
    ck_assert(mock_take_cat048(&out));
    ck_assert_double_eq_tol(out.position.rho_nm, report.target.position.rho_nm, 0.01);
}

static void next_scan(void)
{
    mock_turn(SENSOR_SECTORS);
    aircraft.rho_nm += aircraft.speed_kt / KNOTS_PER_NM_S * MOCK_SCAN_S;
}

static void fly(int scans)
{
    for (; scans > 0; scans--, next_scan())
        detect(true_plot());
}

static void assert_on_course(void)
{
    ck_assert_uint_eq(tracks()->count, 1);
    ck_assert(track()->has.velocity && out.has.track_number);
    ck_assert_uint_eq(track()->misses, 0);
    ck_assert_double_eq_tol(speed_kt(), aircraft.speed_kt, 5);
    ck_assert_double_eq_tol(degrees_turn(track()->own.velocity.heading_deg, 0), 0, 1);
}

/* ---- False plots ---- */

static const struct {
    uint32_t key, false_key;
    bool interrogates;
} sources[] = {{0, 0, false}, {1, 1, false}, {1, 2, false}, {1, 1, true}};

static const struct {
    int detections, misses;
    bool hides_true_plot;
} moments[] = {{6, 0, false}, {6, 0, true},  {1, 0, false},
               {1, 0, true},  {6, 2, false}, {1, 2, false}};

START_TEST(one_false_plot_changes_nothing)
{
    const size_t source = _i % COUNT_OF(sources), moment = _i / COUNT_OF(sources) / 2;

    restart(sources[source].interrogates ? mock_interrogator : mock_listener);
    aircraft.key = sources[source].key;
    aircraft.gives_velocity = _i / COUNT_OF(sources) % 2;
    fly(moments[moment].detections);
    for (int i = 0; i < moments[moment].misses; i++)
        next_scan();

    struct sensor_report reflection = plot_off_by(-12);
    reflection.key = sources[source].false_key;
    detect(reflection);
    ck_assert(!out.has.track_number && out.address == ADDRESS);
    ck_assert(!track()->duplicated && track()->polar.rho_nm >= START_NM);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_stray_plots_total", NULL), 1);
    if (moments[moment].hides_true_plot)
        next_scan();
    fly(1);
    assert_on_course();
    ck_assert_uint_eq(tracks()->last_serial, 1);
    ck_assert_uint_eq(mock.last_released, 0);
}

START_TEST(a_lasting_reflection_does_not_take_the_track)
{
    fly(3);
    for (int scan = 0; scan < 5; scan++) {
        detect(plot_off_by(12));
        ck_assert(!out.has.track_number);
        fly(1);
        assert_on_course();
    }
}

START_TEST(a_false_plot_with_a_feeds_number_leaves_a_track_without_mode_s_whole)
{
    aircraft.address = 0;
    fly(4);
    detect(plot_off_by(12));
    next_scan();
    fly(4);
    assert_on_course();
    ck_assert_uint_eq(track()->serial, 1);
}

/* A plot 1.5 NM off is inside the gate, and the leg to it is flown at 1,800 kt. */
START_TEST(a_plot_that_is_a_little_off_gives_no_impossible_speed)
{
    for (int scan = 0; scan < 10; scan++, next_scan()) {
        detect(plot_off_by(scan == _i ? 1.5 : 0));
        ck_assert_double_le(out.velocity.speed_nm_s * KNOTS_PER_NM_S, 455);
        if (_i > 1 && scan > 0)
            assert_on_course();
    }
    assert_on_course();
}

/* With a long scan, this would be a gain of 300 kt. */
START_TEST(a_plot_too_far_ahead_is_no_acceleration)
{
    restart((struct sensor_capabilities){.rotates = true, .scan_period_s = 3 * MOCK_SCAN_S});
    aircraft.speed_kt = 250;
    for (int scan = 0; scan < 8; scan++) {
        detect(plot_off_by(scan == 5 ? 0.7 : 0));
        if (scan > 0)
            assert_on_course();
        for (int third = 0; third < 3; third++)
            next_scan();
    }
}

START_TEST(a_track_that_began_with_a_false_plot_recovers)
{
    aircraft.key = _i;
    detect(plot_off_by(12));
    next_scan();
    fly(2);
    assert_on_course();
    ck_assert_uint_eq(tracks()->last_serial, 1);
}

START_TEST(a_track_follows_its_key_when_the_jump_was_true)
{
    restart(mock_interrogator);
    fly(5);
    aircraft.rho_nm += 12;
    fly(2);
    assert_on_course();
    ck_assert_uint_eq(tracks()->last_serial, 1);
}

START_TEST(a_second_aircraft_with_the_address_has_a_track_after_two_scans)
{
    aircraft.key = 0;
    fly(2);
    for (int scan = 0; scan < 2; scan++) {
        detect(plot_off_by(30));
        ck_assert_int_eq(track()->duplicated, scan == 1);
        fly(1);
    }
    ck_assert(track_next_by_address(track())->has.velocity);
    for (int scan = 0; scan < 3; scan++)
        for (int other = 1; other <= 3; other++) {
            detect(plot_off_by(30 * other));
            if (other == 3)
                fly(1);
        }
    ck_assert_uint_eq(tracks()->last_serial, 4);
}

/* ---- Velocities ---- */

static const struct polar_velocity false_items_kt[] = {
    {1667, 0}, {750, 0}, {450, 180}, {0, 0}, {9000, 0}, {-450, 180},
};

START_TEST(an_impossible_velocity_item_is_replaced)
{
    aircraft.gives_velocity = true;
    fly(4);

    struct sensor_report report = true_plot();
    give_velocity(&report, false_items_kt[_i].speed_nm_s, false_items_kt[_i].heading_deg);
    detect(report);
    assert_on_course();
    ck_assert_double_eq_tol(out.velocity.speed_nm_s * KNOTS_PER_NM_S, 450, 5);
}

START_TEST(a_velocity_item_that_is_always_wrong_is_found_out)
{
    for (int scan = 0; scan < 6; scan++, next_scan()) {
        struct sensor_report report = true_plot();

        give_velocity(&report, false_items_kt[_i].speed_nm_s,
                      _i == 1 ? 90 : false_items_kt[_i].heading_deg);
        detect(report);
        ck_assert_double_le(speed_kt(), 800);
        ck_assert(!track()->has.velocity || speed_kt() > 0);
    }
    assert_on_course();
}

START_TEST(a_zero_is_believed_only_while_the_aircraft_hovers)
{
    for (int scan = 0; scan < 10; scan++, next_scan()) {
        struct sensor_report report = true_plot();

        give_velocity(&report, 0, 77);
        detect(report);
        if (scan <= 3)
            ck_assert_double_eq_tol(out.velocity.heading_deg, 77, 0.01);
        aircraft.speed_kt = scan < 3 ? 0 : 450;
    }
    assert_on_course();
}

START_TEST(a_good_velocity_item_goes_out_unchanged)
{
    for (int scan = 0; scan < 8; scan++, next_scan()) {
        struct sensor_report report = plot_off_by(scan == 4 ? 1.5 : 0);

        give_velocity(&report, scan % 2 ? 400 : 480, scan % 3 * 10);
        detect(report);
        ck_assert(track()->has.velocity);
        ck_assert_mem_eq(&track()->own.velocity, &report.target.velocity, sizeof out.velocity);
        ck_assert_double_eq_tol(out.velocity.speed_nm_s, report.target.velocity.speed_nm_s, 1e-4);
    }
}

static const struct {
    double speed_kt;
    bool is_simulated, gives_velocity;
    int detections; /* until the velocity is fit */
} fast[] = {
    {4000, true, true, 1},   {0, true, true, 1},      {4000, false, true, 2},
    {1300, false, false, 3}, {4000, false, false, 4}, {0, false, true, 2},
};

START_TEST(an_extraordinary_speed_needs_a_witness)
{
    struct sensor_capabilities can = mock_listener;

    can.simulated = fast[_i].is_simulated;
    restart(can);
    aircraft.speed_kt = fast[_i].speed_kt;
    aircraft.gives_velocity = fast[_i].gives_velocity;
    for (int detections = 1; detections <= 8; detections++) {
        fly(1);
        ck_assert_int_eq(track()->has.velocity, detections >= fast[_i].detections);
    }
    assert_on_course();
    ck_assert_uint_eq(tracks()->last_serial, 1);
}

START_TEST(the_hardest_scripted_turn_is_followed)
{
    struct motion truth = {{51, 8, 3048}, {4000 / KNOTS_PER_NM_S, 0}, .turn_deg_s = _i ? 15 : 5};
    struct sensor_capabilities can = mock_interrogator;

    can.simulated = true;
    can.scan_period_s = 12;
    restart(can);
    for (int scan = 0; scan < 6; scan++) {
        const struct polar_position polar = site_to_polar(&mock.rig->core->site, truth.position);
        struct sensor_report report = mock_target(1, ADDRESS, polar.rho_nm, polar.theta_deg);

        give_velocity(&report, 4000, truth.velocity.heading_deg);
        detect(report);
        ck_assert(out.has.track_number);
        ck_assert_double_eq(track()->own.velocity.heading_deg, truth.velocity.heading_deg);
        for (int second = 0; second < 12; second++)
            truth = motion_at(truth, monotonic_after(truth.at, 1));
        mock_turn(3 * SENSOR_SECTORS);
    }
}

static struct sensor_report plot_with_register(struct bds50 values)
{
    struct sensor_report report = true_plot();

    report.target.has.registers = true;
    report.target.register_count = 1;
    report.target.registers[0].bds = BDS_TRACK_AND_TURN;
    bds50_encode(&values, report.target.registers[0].data);
    return report;
}

/* Roll, track, ground speed, rate of turn and airspeed. Only the first is plausible. */
static const struct bds50 registers[] = {
    {{true, true, true, true, true}, 0, 0, 450, 0, 400},
    {{true, false, true, true, true}, 0, 0, 450, 0, 400},
    {{true, true, true, true, true}, 85, 0, 450, 0, 400},
    {{true, true, true, true, true}, 0, 0, 450, 0, 100},
    {{true, true, true, true, true}, 0, 0, 1666, 0, 1666},
    {{true, true, true, true, true}, 0, 0, 0, 0, 0},
};

START_TEST(a_plausible_register_50_is_the_first_velocity)
{
    detect(plot_with_register(registers[_i]));
    ck_assert_int_eq(track()->has.velocity, _i == 0);
    ck_assert_int_eq(out.track_status.tentative, _i != 0);
    ck_assert_double_eq_tol(speed_kt(), _i == 0 ? 450 : 0, 0.1);
}

START_TEST(a_register_50_that_the_plots_contradict_is_passed_over)
{
    struct bds50 stuck = registers[0];

    stuck.track_deg = 40;
    for (int scan = 0; scan < 8; scan++, next_scan())
        detect(plot_with_register(stuck));
    assert_on_course();
}

/* Ten times the usual noise would pass for wild manoeuvres, if it were not learnt. */
START_TEST(a_noisy_sensor_keeps_its_track)
{
    struct random dice = {1};

    aircraft.speed_kt = 200;
    for (int scan = 0; scan < 300; scan++, next_scan()) {
        struct sensor_report report = plot_off_by(random_between(&dice, -0.4, 0.4));

        report.target.position.theta_deg = random_between(&dice, -1, 1);
        detect(report);
        if (scan >= 100)
            ck_assert(out.has.track_number && fabs(speed_kt() - 200) < 200);
    }
    ck_assert_uint_eq(tracks()->last_serial, 1);
}

/* Overhead, nearby or beyond any radar's reach, at any time, with anything for a velocity. */
START_TEST(wild_reports_leave_tracks_with_sound_figures)
{
    static const double reach_nm[] = {0.01, 2, 10, 9e5};
    struct random dice = {2};

    for (int i = 0; i < 3000; i++) {
        uint32_t key = random_below(&dice, 3);
        struct sensor_report report = mock_target(key, ADDRESS, 0, 0);
        struct target_report *target = &report.target;
        const struct track *each;

        target->position.rho_nm = random_between(&dice, 0, reach_nm[_i]);
        target->position.theta_deg = random_between(&dice, 0, 360);
        target->level.flight_level = random_between(&dice, -20, i % 50 ? 20 : 4000);
        target->time_of_day_s += random_chance(&dice, 0.1) ? random_between(&dice, -40, 40) : 0;
        if (random_chance(&dice, 0.3))
            give_velocity(&report, random_between(&dice, -100, 5000), i);
        mock_report(&report);
        TAILQ_FOREACH(each, &tracks()->all, in_all)
            if (!(each->own.velocity.speed_nm_s * KNOTS_PER_NM_S <= 4200) ||
                !isfinite(
                    motion_at(each->own, monotonic_after(each->own.at, 9)).position.latitude_deg +
                    each->own.climb_m_s))
                ck_abort_msg("report %d has spoilt a track", i);
        mock_turn(random_below(&dice, SENSOR_SECTORS));
        rig_discard(mock.rig);
    }
}

START_TEST(a_turn_is_flown_on_for_a_while)
{
    const struct motion start = {{0, 0, 0}, {0.1, 0}, .turn_deg_s = 3};
    const struct motion later = motion_at(start, (struct monotonic){20});
    const struct motion much_later = motion_at(start, (struct monotonic){100});

    /* The chord of 60 degrees is as long as the radius. */
    ck_assert_double_eq_tol(ground_distance_nm(start.position, later.position), 0.1 / to_radians(3),
                            1e-4);
    ck_assert_double_eq_tol(bearing_deg(start.position, later.position), 30, 0.01);
    ck_assert_double_eq_tol(much_later.velocity.heading_deg, 60, 0.01);
    ck_assert_double_eq_tol(ground_distance_nm(later.position, much_later.position), 8, 1e-4);
    ck_assert_double_eq(much_later.turn_deg_s, 0);
    ck_assert_double_lt(ground_distance_nm(motion_at(later, start.at).position, start.position),
                        1e-4);
}

/* ---- Levels ---- */

static void fly_at(double flight_level, bool is_garbled)
{
    struct sensor_report report = true_plot();

    report.target.level =
        (struct reported_level){.garbled = is_garbled, .flight_level = flight_level};
    detect(report);
    ck_assert_double_eq(out.level.flight_level, flight_level);
    next_scan();
}

static double climb_ft_min(void)
{
    return track()->own.climb_m_s / METRES_PER_FOOT * 60;
}

static const struct {
    double ft_min, step_fl, tolerance_ft_min;
} climbs[] = {
    {2000, 0.25, 60}, {-500, 0.25, 60}, {1700, 1, 220}, {-800, 1, 220}, {20000, 0.25, 60},
};

START_TEST(the_climb_is_estimated_and_ends_at_zero)
{
    double step_fl = climbs[_i / 2].step_fl, level = 100;

    aircraft.gives_velocity = _i % 2;
    for (int scan = 0; scan < 20; scan++) {
        level += climbs[_i / 2].ft_min / 6000 * MOCK_SCAN_S;
        fly_at(round(level / step_fl) * step_fl, false);
        if (scan >= 7)
            ck_assert_double_eq_tol(climb_ft_min(), climbs[_i / 2].ft_min,
                                    climbs[_i / 2].tolerance_ft_min);
    }
    for (int scan = 0; scan < (step_fl == 1 ? 6 : 2); scan++)
        fly_at(round(level / step_fl) * step_fl, false);
    ck_assert_double_eq(climb_ft_min(), 0);
}

START_TEST(a_level_that_flickers_is_no_climb)
{
    static const double levels[][8] = {{61, 62, 62, 61, 62, 61, 61, 62},
                                       {61, 61.25, 60.75, 61.25, 61, 61, 60.75, 61}};

    for (size_t i = 0; i < COUNT_OF(levels[0]); i++) {
        fly_at(levels[_i][i], false);
        ck_assert_double_eq(climb_ft_min(), 0);
    }
}

START_TEST(a_false_level_is_passed_over)
{
    static const struct reported_level levels[] = {
        {.flight_level = 350}, {.flight_level = 90}, {.garbled = true, .flight_level = 103}};

    fly(3);
    for (int scan = 0; scan < 4; scan++) {
        fly_at(scan % 2 ? 100 : levels[_i].flight_level, scan % 2 == 0 && levels[_i].garbled);
        ck_assert_double_eq(track()->level.flight_level, 100);
        ck_assert_double_eq(track()->own.position.height_m, 100 * METRES_PER_FLIGHT_LEVEL);
        ck_assert_double_eq(climb_ft_min(), 0);
    }
}

START_TEST(a_track_that_began_with_a_false_level_recovers)
{
    fly_at(350, _i);
    fly(_i ? 1 : 2);
    ck_assert_double_eq(track()->level.flight_level, 100);
    ck_assert_double_eq(climb_ft_min(), 0);
}

START_TEST(a_climb_is_not_flown_on_for_ever_without_levels)
{
    for (int scan = 0; scan < 5; scan++)
        fly_at(100 + 2 * scan, false);
    for (int scan = 0; scan < 10; scan++, next_scan()) {
        struct sensor_report report = true_plot();

        report.target.has.level = false;
        detect(report);
    }
    ck_assert_double_eq(climb_ft_min(), 0);
    ck_assert_double_eq_tol(track()->own.position.height_m / METRES_PER_FLIGHT_LEVEL, 114, 0.1);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("track plausibility");
    TCase *tests = suite_case(suite, "track plausibility");

    tcase_add_checked_fixture(tests, listen_from_noon, mock_finish);
    tcase_add_loop_test(tests, one_false_plot_changes_nothing, 0,
                        2 * COUNT_OF(sources) * COUNT_OF(moments));
    tcase_add_test(tests, a_lasting_reflection_does_not_take_the_track);
    tcase_add_test(tests, a_false_plot_with_a_feeds_number_leaves_a_track_without_mode_s_whole);
    tcase_add_loop_test(tests, a_plot_that_is_a_little_off_gives_no_impossible_speed, 0, 6);
    tcase_add_loop_test(tests, a_track_that_began_with_a_false_plot_recovers, 0, 2);
    tcase_add_test(tests, a_plot_too_far_ahead_is_no_acceleration);
    tcase_add_test(tests, a_track_follows_its_key_when_the_jump_was_true);
    tcase_add_test(tests, a_second_aircraft_with_the_address_has_a_track_after_two_scans);
    tcase_add_loop_test(tests, an_impossible_velocity_item_is_replaced, 0,
                        COUNT_OF(false_items_kt));
    tcase_add_loop_test(tests, a_velocity_item_that_is_always_wrong_is_found_out, 0,
                        COUNT_OF(false_items_kt));
    tcase_add_test(tests, a_zero_is_believed_only_while_the_aircraft_hovers);
    tcase_add_test(tests, a_good_velocity_item_goes_out_unchanged);
    tcase_add_loop_test(tests, an_extraordinary_speed_needs_a_witness, 0, COUNT_OF(fast));
    tcase_add_loop_test(tests, the_hardest_scripted_turn_is_followed, 0, 2);
    tcase_add_loop_test(tests, a_plausible_register_50_is_the_first_velocity, 0,
                        COUNT_OF(registers));
    tcase_add_test(tests, a_register_50_that_the_plots_contradict_is_passed_over);
    tcase_add_test(tests, a_noisy_sensor_keeps_its_track);
    tcase_add_loop_test(tests, wild_reports_leave_tracks_with_sound_figures, 0, 4);
    tcase_add_test(tests, a_turn_is_flown_on_for_a_while);
    tcase_add_loop_test(tests, the_climb_is_estimated_and_ends_at_zero, 0, 2 * COUNT_OF(climbs));
    tcase_add_loop_test(tests, a_level_that_flickers_is_no_climb, 0, 2);
    tcase_add_loop_test(tests, a_false_level_is_passed_over, 0, 3);
    tcase_add_loop_test(tests, a_track_that_began_with_a_false_level_recovers, 0, 2);
    tcase_add_test(tests, a_climb_is_not_flown_on_for_ever_without_levels);
    return suite;
}
