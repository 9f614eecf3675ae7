/* The sensor's health, its clock and its mistakes. */
#include "protocol/geo/sectors.h"
#include "protocol/station/sensor_checks.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/mock_sensor.h"
#include "tests/support/suite.h"

#include <math.h>

#define NOON 43200.0

static struct cat034_message message;

static void start(void)
{
    mock_start(mock_interrogator, NOON);
}

static void count_alarm(void *context, const char *component, const char *trouble)
{
    ck_assert_str_eq(component, "sensor");
    ck_assert_str_ne(trouble, "");
    ++*(unsigned *)context;
}

static unsigned alarms(void)
{
    unsigned count = 0;

    station_visit_alarms(mock.rig->station, count_alarm, &count);
    return count;
}

static void detect(void)
{
    struct sensor_report report = mock_target(1, 1, 50, 10);

    mock_report(&report);
}

START_TEST(a_scan_is_a_north_marker_and_32_sectors)
{
    mock_turn(SENSOR_SECTORS);
    ck_assert(mock_take_cat034(&message));
    ck_assert_int_eq(message.type, CAT034_NORTH_MARKER);
    ck_assert_double_eq(message.rotation_period_s, MOCK_SCAN_S);
    ck_assert_double_eq_tol(message.site.latitude_deg, 50, 1e-4);
    for (unsigned sector = 0; sector < SENSOR_SECTORS; sector++) {
        ck_assert(mock_take_cat034(&message));
        ck_assert_int_eq(message.type, CAT034_SECTOR_CROSSING);
        ck_assert_double_eq(message.sector_deg, sector * SECTOR_DEG);
        ck_assert(!message.status.common.nogo && !message.processing.mode_s.in_cluster);
    }
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_records_sent_total", "34"), 33);
}

START_TEST(a_state_reaches_the_sensor_and_the_outputs)
{
    struct core *core = (struct core *)mock.rig->core;
    struct operating_state state = core_own_state(core);

    ck_assert_uint_eq(mock.state.code, 5);
    ck_assert(station_map_covers(mock.state.lockout, 50.5, 8, 0));
    state.code = (struct interrogator_code){.si = true, .number = 40};
    state.maps.lockout = NULL;
    state.in_cluster = true;
    core_set_state(core, &state);
    ck_assert(mock.state.si && mock.state.code == 40);
    ck_assert(!station_map_covers(mock.state.lockout, 50.5, 8, 0));
    mock_turn(1);
    ck_assert(mock_take_cat034(&message) && message.processing.mode_s.in_cluster);
}

START_TEST(three_silent_scans_are_nogo_until_the_sensor_returns)
{
    mock_turn(1);
    rig_discard(mock.rig);
    rig_run(mock.rig, 2.9 * MOCK_SCAN_S);
    ck_assert_uint_eq(alarms(), 0);
    rig_run(mock.rig, 1.2 * MOCK_SCAN_S);
    ck_assert_uint_eq(alarms(), 1);
    for (int scan = 0; scan < 2; scan++)
        ck_assert(mock_take_cat034(&message) && message.status.common.nogo);

    mock_turn(1);
    ck_assert_uint_eq(alarms(), 0);
    ck_assert(mock_take_cat034(&message) && !message.status.common.nogo);
}

START_TEST(a_failure_ends_the_tracks)
{
    struct target_report report;

    detect();
    rig_discard(mock.rig);
    mock_emit((struct sensor_event){.kind = SENSOR_EVENT_FAILED, .failure = "no power"});
    ck_assert_str_eq(mock.rig->core->sensor.trouble, "no power");
    ck_assert(mock_take_cat034(&message) && message.status.common.nogo);
    ck_assert(mock_take_cat048(&report) && report.track_status.ended);
    detect();
    ck_assert_uint_eq(mock.rig->core->tracks->count, 0);
}

/* As when the machine is suspended: the sensor's events are waiting, and no timer has run. */
START_TEST(a_held_up_process_does_not_blame_its_sensor)
{
    detect();
    mock.rig->now.monotonic.s += 10 * MOCK_SCAN_S;
    mock.rig->now.utc.s += 10 * MOCK_SCAN_S;
    station_advance(mock.rig->station, mock.rig->now);
    detect();
    mock_turn(SENSOR_SECTORS);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_misses_total", NULL), 0);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_sensor_failures_total", NULL), 0);
}

START_TEST(a_utc_step_costs_no_track)
{
    struct target_report report;

    detect();
    mock.rig->now.utc = time_of_day_from(NOON + (_i ? 3600 : -3600));
    mock_turn(SENSOR_SECTORS);
    rig_discard(mock.rig);
    detect();
    ck_assert(mock_take_cat048(&report));
    ck_assert_double_eq(report.time_of_day_s, mock.rig->now.utc.s);
    ck_assert_uint_eq(report.track_number, 1);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_misses_total", NULL), 0);
}

START_TEST(a_replay_runs_the_air_clock_but_not_the_link_clock)
{
    const struct core *core = mock.rig->core;
    struct monotonic started = mock.rig->now.monotonic;

    mock_emit((struct sensor_event){.kind = SENSOR_EVENT_CLOCK, .clock = {86395, 10}});
    detect();
    rig_run(mock.rig, 0.7);
    ck_assert_double_eq_tol(core->time_of_day.s, 2, 1e-6);
    ck_assert_double_eq_tol(clock_since(&core->air_clock, started), 7, 1e-6);
    ck_assert_double_eq_tol(clock_since(&core->link_clock, started), 0.7, 1e-6);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_misses_total", NULL), 1);
}

START_TEST(impossible_events_are_counted_and_ignored)
{
    struct sensor_report report = mock_target(1, 1, NAN, 10);
    const struct sensor_event events[] = {
        {.kind = SENSOR_EVENT_REPORT, .report = &report},
        {.kind = SENSOR_EVENT_REPLY},
        {.kind = SENSOR_EVENT_OUTCOME},
        {.kind = SENSOR_EVENT_SECTOR, .sector.number = SENSOR_SECTORS},
        {.kind = SENSOR_EVENT_SECTOR, .sector.scan_period_s = -1},
        {.kind = SENSOR_EVENT_CLOCK},
        {.kind = (enum sensor_event_kind)99},
    };

    mock_emit(events[_i]);
    ck_assert_double_eq(rig_metric(mock.rig, "modesd_sensor_bad_events_total", NULL), 1);
    ck_assert_ptr_null(rig_take(mock.rig));
}

START_TEST(impossible_capabilities_are_refused)
{
    const struct sensor_driver *driver = mock.rig->core->sensor.driver;
    struct sensor_capabilities can[5];

    for (size_t i = 0; i < COUNT_OF(can); i++)
        can[i] = mock_interrogator;
    can[0].scan_period_s = NAN;
    can[1].rotates = false;
    can[2].sector_budget = 0;
    can[3].interrogates = false;
    can[4].usual_modes = SENSOR_MODE_1;
    for (size_t i = 0; i < COUNT_OF(can); i++)
        ck_assert_ptr_nonnull(station_check_sensor(driver, &can[i]));
    ck_assert_ptr_nonnull(station_check_sensor(&(struct sensor_driver){0}, &mock_interrogator));
    ck_assert_ptr_null(station_check_sensor(driver, &mock_interrogator));
}

START_TEST(a_reload_turns_the_outputs_off_and_on)
{
    struct station_settings quiet = mock.settings;

    quiet.surveillance = false;
    quiet.code.number = 9;
    station_reconfigure(mock.rig->station, mock.rig->now, &quiet);
    ck_assert_uint_eq(mock.state.code, 9);
    detect();
    ck_assert_ptr_null(rig_take(mock.rig));
    station_reconfigure(mock.rig->station, mock.rig->now, &mock.settings);
    detect();
    ck_assert_ptr_nonnull(rig_take(mock.rig));
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("sensor events");
    TCase *tests = suite_case(suite, "sensor events");

    tcase_add_checked_fixture(tests, start, mock_finish);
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
