/* What a record of track data holds. */
#include "tests/protocol/cluster/script.h"

static void *open_feed(struct sensor_host *host, const struct sensor_setup *setup,
                       struct sensor_capabilities *can, char *error, size_t error_size)
{
    (void)host;
    (void)setup;
    (void)error;
    (void)error_size;
    *can = (struct sensor_capabilities){.scan_period_s = SCRIPT_SCAN_S};
    return &script;
}

static void close_feed(void *sensor)
{
    (void)sensor;
}

/* A sensor that only listens, and whose reports the test makes. */
static void start_with_feed(void)
{
    static const struct sensor_driver feed = {SENSOR_INTERFACE_VERSION, "feed", .open = open_feed,
                                              .close = close_feed};

    script.driver = &feed;
    script_start_with_east();
}

/* Nothing but an address and a speed, at 70 NM. */
static struct sensor_report bare_report(void)
{
    return (struct sensor_report){
        .target = {.has = {.position = true, .address = true, .velocity = true},
                   .velocity = {0.05, 0},
                   .position = site_to_polar(&script.rig->core->site, script_place(70)),
                   .address = PLANE}};
}

static void report(const struct sensor_report *report)
{
    station_sensor_event(script.rig->station, script.rig->now,
                         &(struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = report});
}

static void check_motion(const struct cat017_message *data, double at_s)
{
    struct cat017_message truth = script_track_data(PLANE, 70 + at_s / 8, 450);

    ck_assert_double_eq_tol(time_of_day_between(time_of_day_from(script.time_of_day_s),
                                                time_of_day_from(data->time_of_day_s)),
                            at_s, 0.01);
    ck_assert_double_eq_tol(data->position.latitude_deg, truth.position.latitude_deg, 2e-4);
    ck_assert_double_eq_tol(data->position.longitude_deg, truth.position.longitude_deg, 2e-4);
    ck_assert_double_eq_tol(data->velocity.speed_nm_s * KNOTS_PER_NM_S, 450, 0.3);
    ck_assert_double_eq_tol(data->velocity.heading_deg, truth.velocity.heading_deg, 0.02);
}

START_TEST(a_position_has_its_own_time_across_midnight)
{
    const double pass_s = SCRIPT_SCAN_S * 100 / 360;

    script.time_of_day_s = SECONDS_PER_DAY - 7;
    script_silence(script_add_aircraft(PLANE, 70, 450), 8, 1000);
    script_start_with_east();
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);

    const struct cat017_message *data = script_last(EAST, CAT017_TRACK_DATA);
    check_motion(data, 4 + pass_s);
    ck_assert(!data->has.track_status && !data->has.drn);
    ck_assert(data->mode_3a.code == 01234 && !data->mode_3a.not_validated);
    ck_assert(data->level.flight_level == 300 && !data->level.not_validated);
    ck_assert_uint_eq(data->capability.ca, CAT017_CA_AIRBORNE);

    script_run(SCRIPT_SCAN_S);
    data = script_last(EAST, CAT017_TRACK_DATA);
    check_motion(data, 8 + pass_s);
    ck_assert(data->track_status.coasted && !data->track_status.level_predicted);
    ck_assert(data->mode_3a.not_extracted && data->level.flight_level == 300);
}
END_TEST

START_TEST(an_unknown_code_or_level_has_v_set)
{
    start_with_feed();

    struct sensor_report bare = bare_report();
    report(&bare);

    const struct cat017_message *data = script_last(EAST, CAT017_TRACK_DATA);
    ck_assert(data->mode_3a.not_validated && data->level.not_validated);
    ck_assert_uint_eq(data->capability.ca, 6);
}
END_TEST

START_TEST(a_level_that_no_transponder_can_give_is_not_sent)
{
    start_with_feed();

    struct sensor_report odd = bare_report();
    odd.target.has.level = true;
    odd.target.level.flight_level = _i ? 1268 : -13;
    report(&odd);
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);

    const struct cat017_message *data = script_last(EAST, CAT017_TRACK_DATA);
    ck_assert(data->level.not_validated && data->level.flight_level == 0);
}
END_TEST

START_TEST(a_track_is_not_sent_before_it_has_a_velocity)
{
    start_with_feed();

    struct sensor_report plot = bare_report();
    plot.target.has.velocity = false;
    report(&plot);
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");

    plot.target.position.rho_nm += 0.5;
    report(&plot);
    ck_assert_double_eq_tol(
        script_last(EAST, CAT017_TRACK_DATA)->velocity.speed_nm_s * KNOTS_PER_NM_S, 450, 20);
}
END_TEST

static const struct {
    struct transponder_capability capability;
    bool has_ca, has_register;
    uint8_t ca;
} transponders[] = {
    {{.com = 0, .status = FLIGHT_STATUS_AIRBORNE}, .ca = 0},
    {{.com = 0, .status = FLIGHT_STATUS_AIRBORNE}, .has_register = true, .ca = 5},
    {{.com = 1, .status = FLIGHT_STATUS_ON_GROUND}, .ca = 4},
    {{.com = 1, .status = FLIGHT_STATUS_ALERT_AIRBORNE, .ii_only = true}, .ca = 5},
    {{.com = 3, .status = (enum flight_status)5}, .ca = 6},
    {{.com = 3, .status = FLIGHT_STATUS_AIRBORNE}, .has_ca = true, .ca = 7},
};

START_TEST(ca_is_the_sensors_or_is_worked_out)
{
    start_with_feed();

    struct sensor_report full = bare_report();
    full.target.has.capability = true;
    full.target.capability = transponders[_i].capability;
    full.target.has.registers = transponders[_i].has_register;
    full.target.register_count = transponders[_i].has_register;
    full.target.registers[0].bds = 0x40;
    full.has_ca = transponders[_i].has_ca;
    full.ca = 7;
    report(&full);

    const struct cat017_message *data = script_last(EAST, CAT017_TRACK_DATA);
    ck_assert_uint_eq(data->capability.ca, transponders[_i].ca);
    ck_assert_uint_eq(data->capability.ii_only, transponders[_i].capability.ii_only);
}
END_TEST

START_TEST(a_sensor_that_only_listens_cancels_when_its_feed_has_the_aircraft)
{
    start_with_feed();
    script_send(EAST, script_track_data(PLANE, 70, 0));
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_flows(), "roll-call waiting");

    struct sensor_report bare = bare_report();
    report(&bare);
    ck_assert_str_eq(script_news(EAST), "22");
}
END_TEST

START_TEST(a_sensor_that_only_listens_cancels_data_that_misplaces_its_aircraft)
{
    start_with_feed();

    struct sensor_report bare = bare_report();
    report(&bare);
    script_forget();
    script_send(EAST, script_track_data(PLANE, 90, 0));
    script_send(EAST, script_track_data(PLANE, 90, 0));
    ck_assert_str_eq(script_news(EAST), "22 22");
    script_send(EAST, with_drn(script_track_data(PLANE, 90, 0), 1));
    ck_assert_str_eq(script_news(EAST), "");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: track data");
    TCase *tests = script_case(suite, "track data");

    tcase_add_test(tests, a_position_has_its_own_time_across_midnight);
    tcase_add_test(tests, an_unknown_code_or_level_has_v_set);
    tcase_add_loop_test(tests, a_level_that_no_transponder_can_give_is_not_sent, 0, 2);
    tcase_add_loop_test(tests, ca_is_the_sensors_or_is_worked_out, 0, COUNT_OF(transponders));
    tcase_add_test(tests, a_sensor_that_only_listens_cancels_when_its_feed_has_the_aircraft);
    tcase_add_test(tests, a_sensor_that_only_listens_cancels_data_that_misplaces_its_aircraft);
    tcase_add_test(tests, a_track_is_not_sent_before_it_has_a_velocity);
    return suite;
}
