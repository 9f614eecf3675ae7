/* The sensor's health, its clock and its mistakes. */
#include "protocol/geo/sectors.h"
#include "protocol/station/sensor_checks.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/puppet.h"
#include "tests/support/suite.h"

#include <math.h>

#define NOON 43200.0

static struct cat034_message message;

static void start(void)
{
    puppet_start(puppet_interrogator, NOON);
}

static void count_alarm(void *context, const char *function, const char *trouble)
{
    ck_assert_str_eq(function, "sensor");
    ck_assert_str_ne(trouble, "");
    ++*(unsigned *)context;
}

static unsigned alarms(void)
{
    unsigned count = 0;

    station_visit_alarms(puppet.rig->station, count_alarm, &count);
    return count;
}

static void detect(void)
{
    struct sensor_report report = puppet_target(1, 1, 50, 10);

    puppet_report(&report);
}

START_TEST(a_scan_is_a_north_marker_and_32_sectors)
{
    puppet_turn(SENSOR_SECTORS);
    ck_assert(puppet_take_cat034(&message));
    ck_assert_int_eq(message.type, CAT034_NORTH_MARKER);
    ck_assert_double_eq(message.rotation_period_s, PUPPET_SCAN_S);
    ck_assert_double_eq_tol(message.site.latitude_deg, 50, 1e-4);
    for (unsigned sector = 0; sector < SENSOR_SECTORS; sector++) {
        ck_assert(puppet_take_cat034(&message));
        ck_assert_int_eq(message.type, CAT034_SECTOR_CROSSING);
        ck_assert_double_eq(message.sector_deg, sector * SECTOR_DEG);
        ck_assert(!message.status.common.nogo && !message.processing.mode_s.in_cluster);
    }
    ck_assert_double_eq(rig_metric(puppet.rig, "modesd_records_sent_total", "34"), 33);
}

START_TEST(a_state_reaches_the_sensor_and_the_outputs)
{
    struct core *core = (struct core *)puppet.rig->core;
    struct operating_state state = core_own_state(core);

    ck_assert_uint_eq(puppet.state.code, 5);
    ck_assert(station_map_covers(puppet.state.lockout, 50.5, 8, 0));
    state.code = (struct interrogator_code){.si = true, .number = 40};
    state.maps.lockout = NULL;
    state.in_cluster = true;
    core_set_state(core, &state);
    ck_assert(puppet.state.si && puppet.state.code == 40);
    ck_assert(!station_map_covers(puppet.state.lockout, 50.5, 8, 0));
    puppet_turn(1);
    ck_assert(puppet_take_cat034(&message) && message.processing.mode_s.in_cluster);
}

START_TEST(three_silent_scans_are_nogo_until_the_sensor_returns)
{
    puppet_turn(1);
    rig_discard(puppet.rig);
    rig_run(puppet.rig, 2.9 * PUPPET_SCAN_S);
    ck_assert_uint_eq(alarms(), 0);
    rig_run(puppet.rig, 1.2 * PUPPET_SCAN_S);
    ck_assert_uint_eq(alarms(), 1);
    for (int scan = 0; scan < 2; scan++)
        ck_assert(puppet_take_cat034(&message) && message.status.common.nogo);

    puppet_turn(1);
    ck_assert_uint_eq(alarms(), 0);
    ck_assert(puppet_take_cat034(&message) && !message.status.common.nogo);
}

START_TEST(a_failure_ends_the_tracks)
{
    struct target_report report;

    detect();
    rig_discard(puppet.rig);
    puppet_emit((struct sensor_event){.kind = SENSOR_EVENT_FAILED, .failure = "no power"});
    ck_assert_str_eq(puppet.rig->core->sensor.trouble, "no power");
    ck_assert(puppet_take_cat034(&message) && message.status.common.nogo);
    ck_assert(puppet_take_cat048(&report) && report.track_status.ended);
    detect();
    ck_assert_uint_eq(puppet.rig->core->tracks->count, 0);
}

/* As when the machine is suspended: the sensor's events are waiting, and no timer has run. */
START_TEST(a_held_up_process_does_not_blame_its_sensor)
{
    detect();
    puppet.rig->now.monotonic.s += 10 * PUPPET_SCAN_S;
    puppet.rig->now.utc.s += 10 * PUPPET_SCAN_S;
    station_advance(puppet.rig->station, puppet.rig->now);
    detect();
    puppet_turn(SENSOR_SECTORS);
    ck_assert_double_eq(rig_metric(puppet.rig, "modesd_misses_total", NULL), 0);
    ck_assert_double_eq(rig_metric(puppet.rig, "modesd_sensor_failures_total", NULL), 0);
}

START_TEST(a_utc_step_costs_no_track)
{
    struct target_report report;

    detect();
    puppet.rig->now.utc = time_of_day_from(NOON + (_i ? 3600 : -3600));
    puppet_turn(SENSOR_SECTORS);
    rig_discard(puppet.rig);
    detect();
    ck_assert(puppet_take_cat048(&report));
    ck_assert_double_eq(report.time_of_day_s, puppet.rig->now.utc.s);
    ck_assert_uint_eq(report.track_number, 1);
    ck_assert_double_eq(rig_metric(puppet.rig, "modesd_misses_total", NULL), 0);
}

START_TEST(a_replay_runs_the_air_clock_but_not_the_link_clock)
{
    const struct core *core = puppet.rig->core;
    struct monotonic started = puppet.rig->now.monotonic;

    puppet_emit((struct sensor_event){.kind = SENSOR_EVENT_CLOCK, .clock = {86395, 10}});
    detect();
    rig_run(puppet.rig, 0.7);
    ck_assert_double_eq_tol(core->time_of_day.s, 2, 1e-6);
    ck_assert_double_eq_tol(clock_since(&core->air_clock, started), 7, 1e-6);
    ck_assert_double_eq_tol(clock_since(&core->link_clock, started), 0.7, 1e-6);
    ck_assert_double_eq(rig_metric(puppet.rig, "modesd_misses_total", NULL), 1);
}

START_TEST(impossible_events_are_counted_and_ignored)
{
    struct sensor_report report = puppet_target(1, 1, NAN, 10);
    const struct sensor_event events[] = {
        {.kind = SENSOR_EVENT_REPORT, .report = &report},
        {.kind = SENSOR_EVENT_REPLY},
        {.kind = SENSOR_EVENT_OUTCOME},
        {.kind = SENSOR_EVENT_SECTOR, .sector.number = SENSOR_SECTORS},
        {.kind = SENSOR_EVENT_SECTOR, .sector.scan_period_s = -1},
        {.kind = SENSOR_EVENT_CLOCK},
        {.kind = (enum sensor_event_kind)99},
    };

    puppet_emit(events[_i]);
    ck_assert_double_eq(rig_metric(puppet.rig, "modesd_sensor_bad_events_total", NULL), 1);
    ck_assert_ptr_null(rig_take(puppet.rig));
}

START_TEST(impossible_capabilities_are_refused)
{
    const struct sensor_driver *driver = puppet.rig->core->sensor.driver;
    struct sensor_capabilities can[5];

    for (size_t i = 0; i < COUNT_OF(can); i++)
        can[i] = puppet_interrogator;
    can[0].scan_period_s = NAN;
    can[1].rotates = false;
    can[2].sector_budget = 0;
    can[3].interrogates = false;
    can[4].usual_modes = SENSOR_MODE_1;
    for (size_t i = 0; i < COUNT_OF(can); i++)
        ck_assert_ptr_nonnull(station_check_sensor(driver, &can[i]));
    ck_assert_ptr_nonnull(station_check_sensor(&(struct sensor_driver){0}, &puppet_interrogator));
    ck_assert_ptr_null(station_check_sensor(driver, &puppet_interrogator));
}

START_TEST(a_reload_turns_the_outputs_off_and_on)
{
    struct station_settings quiet = puppet.settings;

    quiet.surveillance = false;
    quiet.code.number = 9;
    station_reconfigure(puppet.rig->station, puppet.rig->now, &quiet);
    ck_assert_uint_eq(puppet.state.code, 9);
    detect();
    ck_assert_ptr_null(rig_take(puppet.rig));
    station_reconfigure(puppet.rig->station, puppet.rig->now, &puppet.settings);
    detect();
    ck_assert_ptr_nonnull(rig_take(puppet.rig));
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("sensor events");
    TCase *tests = suite_case(suite, "sensor events");

    tcase_add_checked_fixture(tests, start, puppet_finish);
    tcase_add_test(tests, a_scan_is_a_north_marker_and_32_sectors);
    tcase_add_test(tests, a_state_reaches_the_sensor_and_the_outputs);
    tcase_add_test(tests, three_silent_scans_are_nogo_until_the_sensor_returns);
    tcase_add_test(tests, a_failure_ends_the_tracks);
    tcase_add_test(tests, a_held_up_process_does_not_blame_its_sensor);
    tcase_add_loop_test(tests, a_utc_step_costs_no_track, 0, 2);
    tcase_add_test(tests, a_replay_runs_the_air_clock_but_not_the_link_clock);
    tcase_add_loop_test(tests, impossible_events_are_counted_and_ignored, 0, 7);
    tcase_add_test(tests, impossible_capabilities_are_refused);
    tcase_add_test(tests, a_reload_turns_the_outputs_off_and_on);
    return suite;
}
