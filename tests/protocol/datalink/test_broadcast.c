/* Uplink and downlink broadcasts. */
#include "tests/protocol/datalink/datalink_rig.h"

#define EAST 0x0000FFFFU /* JET is there, and PROP is not */
#define WEST 0xFFFF0000U
#define ALL (EAST | WEST)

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
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 1 3/0, ack 2 3/0");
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
