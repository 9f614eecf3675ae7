/* Registers, packets and broadcasts. */
#include "codec/bds.h"
#include "tests/daemon/sensors/sim/sim_host.h"
#include "tests/support/suite.h"

#define SELECTED_35000_FT "\xC4\x60\x00\x30\xAA\x00\x00"

static uint64_t submit_read(struct sim_host *host, uint8_t bds, bool publish)
{
    return sim_host_submit(host, (struct sensor_job){.kind = SENSOR_JOB_READ,
                                                     .target = sim_host_target(host),
                                                     .read = {bds, publish}});
}

static uint64_t submit_uplink(struct sim_host *host, uint8_t size, uint8_t first)
{
    return sim_host_submit(host,
                           (struct sensor_job){.kind = SENSOR_JOB_UPLINK,
                                               .target = sim_host_target(host),
                                               .uplink = &(struct sensor_packet){size, {first}}});
}

static uint64_t submit_downlink(struct sim_host *host)
{
    return sim_host_submit(
        host, (struct sensor_job){.kind = SENSOR_JOB_DOWNLINK, .target = sim_host_target(host)});
}

START_TEST(registers_agree_with_the_flight)
{
    struct sim_aircraft aircraft = aircraft_at(100, 10);
    struct bds40 intention;
    struct bds50 turn;
    struct bds60 speed;

    aircraft.speed_kt = 450;
    aircraft.heading_deg = 250;
    aircraft.climb_ft_min = -1600;
    aircraft.cleared_level = 340;
    struct sim_host *host = sim_host_with(&aircraft);
    const struct sensor_report *report = sim_host_scan(host);

    bds40_decode(reported_register(report, 0x40), &intention);
    bds50_decode(reported_register(report, 0x50), &turn);
    bds60_decode(reported_register(report, 0x60), &speed);
    ck_assert_double_eq_tol(intention.mcp_altitude_ft, 34000, 8.1);
    ck_assert_double_eq(turn.ground_speed_kt, 450);
    ck_assert_double_eq_tol(turn.track_deg, 250, 0.1);
    ck_assert_double_eq_tol(speed.heading_deg, 250, 0.1);
    ck_assert_double_eq(speed.barometric_rate_ft_min, -1600);
    /* Sound travels at 576 kt at FL 350. */
    ck_assert_double_eq_tol(speed.mach, 0.78, 0.004);
    ck_assert_double_eq_tol(speed.indicated_airspeed_kt, 265, 1.5);

    sim_host_run(host, 40);
    report = sim_host_scan(host);
    bds60_decode(reported_register(report, 0x60), &speed);
    ck_assert_double_eq(report->target.level.flight_level, 340);
    ck_assert_double_eq(speed.barometric_rate_ft_min, 0);
    sim_host_close(host);
}
END_TEST

START_TEST(capabilities_follow_the_level_and_are_read_once)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct bds10 capability;
    struct bds17 common;

    aircraft.transponder_level = (unsigned)_i;
    struct sim_host *host = sim_host_with(&aircraft);
    const struct sensor_report *report = sim_host_scan(host);

    ck_assert_int_eq(report->target.capability.com, _i - 1);
    if (_i == 1) {
        ck_assert(!report->target.has.registers && !report->target.has.callsign);
        ck_assert_uint_eq(report->ca, 0);
    } else {
        ck_assert(bds10_decode(reported_register(report, 0x10), &capability));
        ck_assert_int_eq(capability.uplink_elm != 0, _i >= 3);
        ck_assert_int_eq(capability.downlink_elm != 0, _i >= 4);
        ck_assert_int_eq(capability.enhanced_protocol, _i == 5);
        bds17_decode(reported_register(report, 0x17), &common);
        ck_assert_uint_eq(common.count, 4);
    }
    uint64_t job = submit_read(host, 0x40, false);

    ck_assert_ptr_null(reported_register(sim_host_scan(host), 0x10));
    ck_assert_int_eq(sim_host_outcome(host, job)->result, _i == 1 ? SENSOR_NO_REPLY : SENSOR_DONE);
    sim_host_close(host);
}
END_TEST

START_TEST(a_register_is_read_as_fixed_and_published_only_if_asked)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    const struct sim_register fixed[] = {{0x40, SELECTED_35000_FT}, {0x44, "weather"}};

    aircraft.registers = fixed;
    aircraft.register_count = COUNT_OF(fixed);
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert_mem_eq(reported_register(sim_host_scan(host), 0x40), SELECTED_35000_FT, 7);
    uint64_t quiet = submit_read(host, 0x44, false), empty = submit_read(host, 0x45, false);

    ck_assert_ptr_null(reported_register(sim_host_scan(host), 0x44));
    ck_assert_int_eq(host->events[0].kind, SENSOR_EVENT_REPORT);
    ck_assert_mem_eq(sim_host_outcome(host, quiet)->data, "weather", 7);
    ck_assert_mem_eq(sim_host_outcome(host, empty)->data, (uint8_t[7]){0}, 7);
    submit_read(host, 0x44, true);
    submit_read(host, 0x40, true);
    const struct sensor_report *report = sim_host_scan(host);

    ck_assert_mem_eq(reported_register(report, 0x44), "weather", 7);
    ck_assert_uint_eq(report->target.register_count, 4);
    sim_host_close(host);
}
END_TEST

START_TEST(a_withdrawn_job_has_no_outcome)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct sim_host *host = sim_host_with(&aircraft);

    sim_host_scan(host);
    uint64_t first = submit_read(host, 0x40, false), second = submit_read(host, 0x50, false);

    ck_assert(sim_driver.withdraw(host->sensor, first));
    sim_host_scan(host);
    ck_assert_uint_eq(sim_host_only(host, SENSOR_EVENT_OUTCOME)->job, second);
    ck_assert(!sim_driver.withdraw(host->sensor, second));
    submit_read(host, 0x60, false); /* closing frees it */
    sim_host_close(host);
}
END_TEST

static const struct {
    unsigned level;
    uint8_t size;
    bool delivered, echoed;
} packets[] = {
    {1, 1, false, false},  {2, 28, true, true},  {2, 29, false, false},  {3, 28, true, true},
    {3, 152, true, false}, {4, 152, true, true}, {5, 153, false, false},
};

START_TEST(the_level_limits_packets_both_ways)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);

    aircraft.transponder_level = packets[_i].level;
    aircraft.echo = true;
    struct sim_host *host = sim_host_with(&aircraft);

    sim_host_scan(host);
    uint64_t job = submit_uplink(host, packets[_i].size, 0xAB);

    ck_assert_uint_eq(sim_host_scan(host)->downlinks_waiting, packets[_i].echoed);
    ck_assert_int_eq(sim_host_outcome(host, job)->result == SENSOR_DONE, packets[_i].delivered);
    job = submit_downlink(host);
    sim_host_scan(host);
    const struct sensor_outcome *outcome = sim_host_outcome(host, job);

    ck_assert_int_eq(outcome->result == SENSOR_DONE, packets[_i].echoed);
    if (packets[_i].echoed) {
        ck_assert_uint_eq(outcome->downlink.packet.size, packets[_i].size);
        ck_assert_uint_eq(outcome->downlink.packet.octets[0], 0xAB);
    }
    ck_assert_uint_eq(sim_host_scan(host)->downlinks_waiting, 0);
    sim_host_close(host);
}
END_TEST

START_TEST(with_loss_packets_arrive_once_and_in_order)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct sky *sky = sky_create(&(struct sim_traffic){0}, &aircraft, 1);
    const struct transponder *transponder = &sky_flight(sky, 0)->transponder;
    struct sim_host *host = sim_host_open((struct sim_settings){.sky = sky, .reply_loss = 0.3}, 1);
    unsigned delivered = 0, failed = 0, not_tried = 0;

    sky_keep_receptions(sky);
    sim_host_run(host, 40);
    while (delivered < 200) {
        sim_host_scan(host);
        uint64_t first = host->last_job + 1;

        for (unsigned i = 0; i < 3; i++)
            submit_uplink(host, 60, (uint8_t)(delivered + i));
        sim_host_scan(host);
        for (uint64_t job = first; job < first + 3; job++) {
            enum sensor_result result = sim_host_outcome(host, job)->result;

            delivered += result == SENSOR_DONE;
            failed += result == SENSOR_NO_REPLY;
            not_tried += result == SENSOR_NOT_TRIED;
        }
    }
    ck_assert(failed > 50 && not_tried > 50);
    ck_assert_uint_eq(transponder->reception_count, delivered);
    for (unsigned i = 0; i < delivered; i++)
        ck_assert_uint_eq(transponder->receptions[i].packet.octets[0], i);
    sim_host_close(host);
    sky_free(sky);
}
END_TEST

START_TEST(an_echo_that_has_no_room_refuses_the_uplink)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);

    aircraft.echo = true;
    struct sim_host *host = sim_host_with(&aircraft);

    sim_host_scan(host);
    for (unsigned i = 0; i <= TRANSPONDER_MAX_DOWNLINKS; i++)
        submit_uplink(host, 1, 0);
    ck_assert_uint_eq(sim_host_scan(host)->downlinks_waiting, UINT8_MAX);
    ck_assert_int_eq(sim_host_outcome(host, host->last_job - 1)->result, SENSOR_DONE);
    ck_assert_int_eq(sim_host_outcome(host, host->last_job)->result, SENSOR_NO_REPLY);
    sim_host_close(host);
}
END_TEST

START_TEST(scripted_downlinks_come_in_order_of_time)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    const struct sim_downlink script[] = {
        {4, {160, {2}}, true}, {3, {1, {1}}, false}, {100, {1, {3}}, false}};

    aircraft.downlinks = script;
    aircraft.downlink_count = COUNT_OF(script);
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert_uint_eq(sim_host_scan(host)->downlinks_waiting, 0);
    ck_assert_uint_eq(sim_host_scan(host)->downlinks_waiting, 2);
    uint64_t first = submit_downlink(host), second = submit_downlink(host);
    uint64_t third = submit_downlink(host);

    ck_assert_uint_eq(sim_host_scan(host)->downlinks_waiting, 2);
    ck_assert_uint_eq(sim_host_outcome(host, first)->downlink.packet.octets[0], 1);
    ck_assert_uint_eq(sim_host_outcome(host, second)->downlink.packet.size, 160);
    ck_assert(sim_host_outcome(host, second)->downlink.invalid_lv);
    ck_assert_int_eq(sim_host_outcome(host, third)->result, SENSOR_NO_REPLY);
    sim_host_close(host);
}
END_TEST

START_TEST(broadcasts_and_a_new_callsign_are_reported_once)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct bds20 announced;

    aircraft.broadcasts = &(struct sim_broadcast){2, "message"};
    aircraft.callsign_changes = &(struct sim_callsign_change){6, "NEW1"};
    aircraft.broadcast_count = aircraft.callsign_change_count = 1;
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert_ptr_null(reported_register(sim_host_scan(host), 0));
    ck_assert_mem_eq(reported_register(sim_host_scan(host), 0), "message", 7);
    const struct sensor_report *report = sim_host_scan(host);

    ck_assert(bds20_decode(reported_register(report, 0), &announced) && report->identity_read);
    ck_assert_str_eq(announced.callsign, "NEW1");
    report = sim_host_scan(host);
    ck_assert(!reported_register(report, 0) && !report->identity_read);
    ck_assert_str_eq(report->target.callsign, "NEW1");
    sim_host_close(host);
}
END_TEST

START_TEST(an_advisory_is_reported_until_it_has_ended)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct bds30 advisory;

    aircraft.advisories = &(struct sim_advisory){4, 10, true, 0xABCDEF};
    aircraft.advisory_count = 1;
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert(!sim_host_scan(host)->target.has.advisory);
    for (int scan = 1; scan <= 3; scan++) {
        ck_assert(bds30_decode(sim_host_scan(host)->target.advisory, &advisory));
        ck_assert(advisory.ara & BDS30_ARA_DOWNWARD);
        ck_assert_uint_eq(advisory.threat_address, 0xABCDEF);
        ck_assert_int_eq(advisory.terminated, scan == 3);
    }
    ck_assert(!sim_host_scan(host)->target.has.advisory);
    sim_host_close(host);
}
END_TEST

START_TEST(an_uplink_broadcast_reaches_its_sector_only)
{
    const struct sim_aircraft aircraft[] = {aircraft_at(100, 95), aircraft_at(100, 105)};
    struct sky *sky = sky_create(&(struct sim_traffic){0}, aircraft, COUNT_OF(aircraft));
    struct sim_host *host = sim_host_open((struct sim_settings){.sky = sky}, 1);
    uint64_t job = sim_host_submit(host, (struct sensor_job){.kind = SENSOR_JOB_BROADCAST,
                                                             .sector = 8,
                                                             .broadcast = {42, "to all!"}});
    const struct transponder *reached = &sky_flight(sky, 0)->transponder;

    sky_keep_receptions(sky);
    sim_host_run(host, 8);
    ck_assert_int_eq(sim_host_outcome(host, job)->result, SENSOR_DONE);
    ck_assert_uint_eq(reached->reception_count, 1);
    ck_assert(reached->receptions[0].is_broadcast && reached->receptions[0].prefix == 42);
    ck_assert_mem_eq(reached->receptions[0].packet.octets, "to all!", 7);
    ck_assert_uint_eq(sky_flight(sky, 1)->transponder.reception_count, 0);
    sim_host_close(host);
    sky_free(sky);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sim data link");
    TCase *tests = suite_case(suite, "data link");

    tcase_add_test(tests, registers_agree_with_the_flight);
    tcase_add_loop_test(tests, capabilities_follow_the_level_and_are_read_once, 1, 6);
    tcase_add_test(tests, a_register_is_read_as_fixed_and_published_only_if_asked);
    tcase_add_test(tests, a_withdrawn_job_has_no_outcome);
    tcase_add_loop_test(tests, the_level_limits_packets_both_ways, 0, COUNT_OF(packets));
    tcase_add_test(tests, with_loss_packets_arrive_once_and_in_order);
    tcase_add_test(tests, an_echo_that_has_no_room_refuses_the_uplink);
    tcase_add_test(tests, scripted_downlinks_come_in_order_of_time);
    tcase_add_test(tests, broadcasts_and_a_new_callsign_are_reported_once);
    tcase_add_test(tests, an_advisory_is_reported_until_it_has_ended);
    tcase_add_test(tests, an_uplink_broadcast_reaches_its_sector_only);
    return suite;
}
