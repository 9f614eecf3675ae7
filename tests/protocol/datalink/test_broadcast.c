/* Uplink and downlink broadcasts. */
#include "protocol/geo/coverage.h"
#include "tests/protocol/datalink/datalink_rig.h"

#include <string.h>

#define EAST 0x0000FFFFU /* JET is there, and PROP is not */
#define WEST 0xFFFF0000U
#define ALL (EAST | WEST)

/* Between the simulator and the station. */
static struct {
    struct sensor_host host;
    struct sensor_job jobs[SENSOR_SECTORS];
    uint32_t confirmed[4]; /* the sectors of each broadcast, by its number */
    uint32_t refused;      /* sectors that the sensor reports as not tried */
} tap;

static bool tap_submit(void *sensor, const struct sensor_job *job)
{
    if (job->kind == SENSOR_JOB_BROADCAST)
        tap.jobs[job->sector] = *job;
    return sim_driver.submit(sensor, job);
}

static void tap_emit(struct sensor_host *host, const struct sensor_event *event)
{
    struct sensor_event copy = *event;
    struct sensor_outcome outcome;

    for (unsigned sector = 0; sector < SENSOR_SECTORS; sector++) {
        if (event->kind != SENSOR_EVENT_OUTCOME || event->outcome->job != tap.jobs[sector].id)
            continue;
        outcome = *event->outcome;
        copy.outcome = &outcome;
        if (tap.refused >> sector & 1)
            outcome.result = SENSOR_NOT_TRIED;
        if (outcome.result == SENSOR_DONE)
            tap.confirmed[tap.jobs[sector].broadcast.message[0]] |= 1U << sector;
    }
    tap.host.emit(host, &copy);
}

static void *tap_open(struct sensor_host *host, const struct sensor_setup *setup,
                      struct sensor_capabilities *can, char *error, size_t error_size)
{
    tap.host = *host;
    host->emit = tap_emit;
    return sim_driver.open(host, setup, can, error, error_size);
}

static void start_tapped(void)
{
    memset(&tap, 0, sizeof tap);
    dl.driver.open = tap_open;
    dl.driver.submit = tap_submit;
    dl_start();
}

/* Runs until the GDLP's broadcast is finished, which must be after all of these sectors. */
static void expect_finished_within(double seconds, uint32_t number, uint32_t sectors)
{
    for (double until_s = dl_now_s() + seconds; dl_now_s() < until_s; dl_run(SCAN_S / 64))
        for (const struct heard *ack; (ack = dl_take(GDLP, CAT018_UPLINK_BROADCAST_ACK));)
            if (ack->message.broadcast_number == number &&
                ack->message.result.cause == CAT018_CAUSE_FINISHED) {
                ck_assert_uint_eq(tap.confirmed[number], sectors);
                return;
            }
    ck_abort_msg("broadcast %u is not finished", number);
}

START_TEST(a_broadcast_shorter_than_a_scan_still_goes_once_round)
{
    dl_add_prop();
    start_tapped();
    dl_send(GDLP, dl_broadcast(1, 5, 1, ALL));
    expect_finished_within(1.1 * SCAN_S, 1, ALL);
    dl_run(2 * SCAN_S);
    ck_assert_str_eq(dl_received(JET), "01");
    ck_assert_str_eq(dl_received(PROP), "01");
}
END_TEST

/* The longer stall makes the station call the sensor down. */
START_TEST(a_broadcast_waits_out_a_stall)
{
    const struct sim_interval stall = {STARTED_S + 0.5, STARTED_S + (_i ? 30 : 7)};

    dl.sim.stalls = &stall;
    dl.sim.stall_count = 1;
    start_tapped();
    dl_run(1);
    dl_send(GDLP, dl_broadcast(1, 5, 2, ALL));
    expect_finished_within(stall.to_s - stall.from_s + 1.1 * SCAN_S, 1, ALL);
}
END_TEST

START_TEST(a_broadcast_that_is_suspended_half_way_round_makes_up_the_rest)
{
    start_tapped();
    dl_send(GDLP, dl_broadcast(1, 5, 4, ALL));
    dl_run(2);
    dl_send(LOCAL, dl_broadcast(2, 6, 6, ALL));
    expect_finished_within(6 + 1.1 * SCAN_S, 1, ALL);
}
END_TEST

START_TEST(a_sector_that_is_never_sent_fails_the_broadcast_and_holds_up_no_other)
{
    start_tapped();
    tap.refused = 1U << 20;
    dl_send(LOCAL, dl_broadcast(2, 5, 4, ALL));
    dl_send(GDLP, dl_broadcast(1, 5, 4, ALL));
    dl_run(599);
    ck_assert_ptr_null(strstr(dl_transcript(LOCAL), "3/0"));
    ck_assert_uint_eq(tap.confirmed[1], ALL & ~tap.refused);
    dl_send(LOCAL, dl_cancel(dl_broadcast(2, 0, 0, 0)));
    dl_forget();
    dl_run(2);
    dl_expect(GDLP, "ack 1 2/9");
}
END_TEST

START_TEST(higher_priorities_cannot_keep_a_broadcast_waiting_for_ever)
{
    dl_start();
    for (uint32_t number = 1; number <= 3; number++)
        dl_send(GDLP, dl_broadcast(number, 9, 255, ALL));
    dl_send(LOCAL, dl_broadcast(4, 8, 4, ALL));
    dl_run(599);
    dl_expect(LOCAL, "ack 4 0/0, ack 4 4/0");
    dl_run(2);
    dl_expect(LOCAL, "ack 4 2/9");
    for (const struct heard *ack; (ack = dl_take(GDLP, CAT018_UPLINK_BROADCAST_ACK));)
        ck_assert_int_ne(ack->message.result.cause, CAT018_CAUSE_CANCELLED);
}
END_TEST

START_TEST(a_broadcast_needs_a_sector_with_some_range)
{
    const struct coverage_sector west = {180, 360, 0};

    coverage_free(dl.map);
    dl.map =
        coverage_from_sectors((struct position){50, 8, 100}, 200, &west, 1, COVERAGE_ALL_HEIGHTS);
    dl.station = rig_settings(dl.map);
    dl.station.datalink = &dl.settings;
    dl_start();
    dl_send(GDLP, dl_broadcast(1, 5, 0, WEST));
    dl_send(GDLP, dl_broadcast(2, 5, 0, ALL));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 1/3, ack 2 0/0, ack 2 3/0");
    ck_assert_str_eq(dl_received(JET), "02");
}
END_TEST

START_TEST(a_broadcast_is_cancelled_when_a_new_map_leaves_it_no_range)
{
    const struct coverage_sector west = {180, 360, 0};
    struct coverage *all_round = dl.map;

    dl_start();
    dl_send(GDLP, dl_broadcast(1, 5, 60, WEST));
    dl.map =
        coverage_from_sectors((struct position){50, 8, 100}, 200, &west, 1, COVERAGE_ALL_HEIGHTS);
    dl.station.maps = (struct coverage_maps){dl.map, dl.map, dl.map};
    dl_reload();
    coverage_free(all_round);
    dl_expect(GDLP, "ack 1 0/0, ack 1 2/3");
}
END_TEST

START_TEST(long_broadcasts_of_equal_priority_alternate)
{
    dl_start();
    dl_send(GDLP, dl_broadcast(1, 5, 255, 1U << 7));
    dl_send(LOCAL, dl_broadcast(2, 5, 255, 1U << 7));
    dl_run(6 * SCAN_S);
    ck_assert_str_eq(dl_received(JET), "01 02 01 02 01 02");
}
END_TEST

START_TEST(a_wide_broadcast_gets_its_turn_among_narrow_ones)
{
    start_tapped();
    dl_send(LOCAL, dl_broadcast(2, 5, 255, EAST));
    dl_send(LOCAL, dl_broadcast(3, 5, 255, WEST));
    dl_send(GDLP, dl_broadcast(1, 5, 0, ALL));
    expect_finished_within(2.2 * SCAN_S, 1, ALL);
}
END_TEST

START_TEST(a_broadcast_is_heard_in_its_sectors_each_scan_of_its_duration)
{
    struct cat018_message request = dl_broadcast(1, 5, 12, 1U << 7);

    dl_add_prop();
    dl_start();
    request.broadcast_prefix = 0x123456;
    dl_send(LOCAL, request);
    dl_run(11.9);
    dl_expect(LOCAL, "ack 1 0/0");
    dl_run(3 * SCAN_S);
    dl_expect(LOCAL, "ack 1 3/0");
    ck_assert_str_eq(dl_received(JET), "01 01 01");
    ck_assert_str_eq(dl_received(PROP), "");
    ck_assert_uint_eq(sky_find(dl.sim.sky, JET)->transponder.receptions[0].prefix, 0x123456);
}
END_TEST

START_TEST(without_properties_it_goes_once_all_round)
{
    struct cat018_message request = dl_broadcast(1, 0, 0, 0);

    dl_add_prop();
    dl_start();
    request.has.broadcast_properties = false;
    dl_send(GDLP, request);
    dl_run(3 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, ack 1 3/0");
    ck_assert_str_eq(dl_received(JET), "01");
    ck_assert_str_eq(dl_received(PROP), "01");
}
END_TEST

START_TEST(a_higher_priority_suspends_and_the_lower_resumes_for_its_time_left)
{
    dl_start();
    dl_send(GDLP, dl_broadcast(1, 5, 12, ALL));
    dl_run(4);
    dl_send(LOCAL, dl_broadcast(2, 6, 8, EAST));
    dl_expect(GDLP, "ack 1 0/0, ack 1 4/0");
    ck_assert_str_eq(dl_requests(), "broadcast 1 suspended: 32 sectors, priority 5, 8.0 s left; "
                                    "broadcast 2 running: 16 sectors, priority 6, 8.0 s left");
    dl_run(15.9);
    dl_expect(LOCAL, "ack 2 0/0, ack 2 3/0");
    dl_expect(GDLP, "ack 1 5/0");
    dl_run(0.2);
    dl_expect(GDLP, "ack 1 3/0");
    ck_assert_str_eq(dl_received(JET), "01 02 02 01 01");
}
END_TEST

START_TEST(equal_priorities_take_turns_in_order)
{
    dl_start();
    for (uint32_t number = 1; number <= 3; number++)
        dl_send(GDLP, dl_broadcast(number, 5, 4, EAST));
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 2 4/0, ack 3 0/0, ack 3 4/0");
    dl_run(4 * SCAN_S);
    dl_expect(GDLP, "ack 1 3/0, ack 2 5/0, ack 2 3/0, ack 3 5/0, ack 3 3/0");
    ck_assert_str_eq(dl_received(JET), "01 02 03");
}
END_TEST

START_TEST(broadcasts_in_different_sectors_run_together)
{
    dl_add_prop();
    dl_start();
    dl_send(GDLP, dl_broadcast(1, 0, 4, EAST));
    dl_send(GDLP, dl_broadcast(2, 15, 4, WEST));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 2 3/0, ack 1 3/0");
    ck_assert_str_eq(dl_received(JET), "01");
    ck_assert_str_eq(dl_received(PROP), "02");
}
END_TEST

START_TEST(refusals)
{
    struct cat018_message without_prefix = dl_broadcast(3, 5, 10, ALL);

    dl.settings.max_broadcasts = 1;
    dl_start();
    without_prefix.has.broadcast_prefix = false;
    dl_send(GDLP, dl_broadcast(1, 5, 4, ALL));
    dl_send(GDLP, dl_broadcast(1, 9, 10, ALL));
    dl_send(GDLP, dl_broadcast(2, 9, 10, 0));
    dl_send(GDLP, without_prefix);
    dl_send(GDLP, dl_broadcast(4, 9, 10, ALL));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, ack 1 1/6, ack 2 1/3, ack 3 1/3, ack 4 1/3, ack 1 3/0");
    ck_assert_double_eq(dl_metric("modesd_datalink_refusals_total", "max_broadcasts"), 1);
}
END_TEST

START_TEST(cancelling_frees_the_sectors_for_others)
{
    dl_start();
    for (uint32_t number = 1; number <= 3; number++)
        dl_send(GDLP, dl_broadcast(number, 9, 60, ALL));
    dl_send(LOCAL, dl_broadcast(4, 1, 4, EAST));
    dl_forget();
    dl_send(GDLP, dl_cancel(dl_broadcast(2, 0, 0, 0)));
    dl_send(GDLP, dl_cancel(dl_broadcast(4, 0, 0, 0)));
    dl_send(GDLP, dl_cancel_all(dl_broadcast(0, 0, 0, 0)));
    dl_send(GDLP, dl_cancel_all(dl_broadcast(0, 0, 0, 0)));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 2 2/0, ack 4 1/7, ack 1 2/0, ack 3 2/0, ack 2/0");
    dl_expect(LOCAL, "ack 4 5/0, ack 4 3/0");
    ck_assert_str_eq(dl_received(JET), "04");
}
END_TEST

START_TEST(the_end_of_an_association_frees_the_sectors)
{
    dl_start();
    dl_send(GDLP, dl_broadcast(1, 9, 60, ALL));
    dl_send(LOCAL, dl_broadcast(2, 1, 4, EAST));
    dl_disconnect(GDLP);
    dl_expect(LOCAL, "ack 2 0/0, ack 2 4/0, ack 2 5/0");
}
END_TEST

START_TEST(a_failed_sensor_suspends_a_broadcast)
{
    dl_start();
    dl_send(GDLP, dl_broadcast(1, 5, 8, EAST));
    virtual_station_fail_sensor(&dl.rig->virtual, dl.rig->now);
    dl_send(GDLP, dl_broadcast(2, 5, 8, WEST));
    dl_run(2);
    ck_assert(virtual_station_open_sensor(&dl.rig->virtual, dl.rig->now));
    dl_run(7.9);
    dl_count(GDLP, CAT018_AIRCRAFT_REPORT);
    dl_expect(GDLP, "ack 1 0/0, ack 1 4/3, ack 2 1/3, ack 1 5/0");
    dl_run(0.2);
    dl_expect(GDLP, "ack 1 3/0");
    ck_assert_str_eq(dl_received(JET), "01 01");
}
END_TEST

START_TEST(a_downlink_broadcast_goes_to_every_user_once_whatever_the_flows)
{
    static const struct sim_broadcast broadcast = {STARTED_S, {0xFE, 1, 2, 3, 4, 5, 6}};

    dl.aircraft[0].broadcasts = &broadcast;
    dl.aircraft[0].broadcast_count = 1;
    dl_start();
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    dl_run(8 * SCAN_S);
    dl_expect(GDLP, "Downlink_broadcast fe010203040506");

    const struct cat018_message *heard = dl_must_take(LOCAL, CAT018_DOWNLINK_BROADCAST);
    ck_assert_uint_eq(heard->address, JET);
    ck_assert_double_eq_tol(heard->time_of_day_s, dl.time_of_day_s + STARTED_S + 1, 0.05);
}
END_TEST

START_TEST(a_new_call_sign_is_broadcast)
{
    static const struct sim_callsign_change change = {STARTED_S, "AB"};

    dl.aircraft[0].callsign_changes = &change;
    dl.aircraft[0].callsign_change_count = 1;
    dl_start();
    dl_run(8 * SCAN_S);
    dl_expect(LOCAL, "Downlink_broadcast 20042820820820");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("broadcasts");
    TCase *tests = dl_case(suite, "broadcasts");

    tcase_add_test(tests, a_broadcast_shorter_than_a_scan_still_goes_once_round);
    tcase_add_loop_test(tests, a_broadcast_waits_out_a_stall, 0, 2);
    tcase_add_test(tests, a_broadcast_that_is_suspended_half_way_round_makes_up_the_rest);
    tcase_add_test(tests, a_sector_that_is_never_sent_fails_the_broadcast_and_holds_up_no_other);
    tcase_add_test(tests, higher_priorities_cannot_keep_a_broadcast_waiting_for_ever);
    tcase_add_test(tests, a_broadcast_needs_a_sector_with_some_range);
    tcase_add_test(tests, a_broadcast_is_cancelled_when_a_new_map_leaves_it_no_range);
    tcase_add_test(tests, long_broadcasts_of_equal_priority_alternate);
    tcase_add_test(tests, a_wide_broadcast_gets_its_turn_among_narrow_ones);
    tcase_add_test(tests, a_broadcast_is_heard_in_its_sectors_each_scan_of_its_duration);
    tcase_add_test(tests, without_properties_it_goes_once_all_round);
    tcase_add_test(tests, a_higher_priority_suspends_and_the_lower_resumes_for_its_time_left);
    tcase_add_test(tests, equal_priorities_take_turns_in_order);
    tcase_add_test(tests, broadcasts_in_different_sectors_run_together);
    tcase_add_test(tests, refusals);
    tcase_add_test(tests, cancelling_frees_the_sectors_for_others);
    tcase_add_test(tests, the_end_of_an_association_frees_the_sectors);
    tcase_add_test(tests, a_failed_sensor_suspends_a_broadcast);
    tcase_add_test(tests, a_downlink_broadcast_goes_to_every_user_once_whatever_the_flows);
    tcase_add_test(tests, a_new_call_sign_is_broadcast);
    return suite;
}
