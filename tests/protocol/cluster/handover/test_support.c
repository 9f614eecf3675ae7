/* Requests, cancellations and stops. A silence from 8 s makes misses at 9.1, 13.1 and 17.1 s. */
#include "tests/protocol/cluster/script.h"

static void start_missing(double along_nm, double until_s)
{
    script_silence(script_add_aircraft(PLANE, along_nm, 0), 8, until_s);
    script_start_with_east();
    script_run_until(10);
}

static struct cat017_message coasted(struct cat017_message data)
{
    data.has.track_status = data.track_status.coasted = true;
    return data;
}

static void run_with_data(struct cat017_message data, unsigned scans)
{
    while (scans-- > 0) {
        data.time_of_day_s = script.rig->now.utc.s;
        script_send(EAST, data);
        script_run(script.sim.scan_period_s);
    }
}

/* ---- Asking ---- */

START_TEST(a_request_goes_each_scan_until_we_give_up)
{
    start_missing(70, 1000);
    ck_assert_str_eq(script_news(EAST), "20");
    ck_assert_str_eq(script_flows(), "request waiting");
    ck_assert(cluster_track_status(script_track(PLANE)).requesting);
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "20 22");
    ck_assert(!script_track(PLANE));

    /* The member has not said stop, so the search for the lost aircraft asks too. */
    script_run(30 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "20 20 20");
    ck_assert_str_eq(script_flows(), "");
}
END_TEST

START_TEST(nobody_is_asked_outside_their_map)
{
    start_missing(30, 1000);
    script_run(3 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
}
END_TEST

START_TEST(measured_data_carries_a_track_until_we_see_it_again)
{
    start_missing(70, 40);

    uint64_t serial = script_track(PLANE)->serial;
    run_with_data(script_track_data(PLANE, 70, 0), 7);
    ck_assert_str_eq(script_news(EAST), "20");
    ck_assert(script.last_report.track_status.supported);
    ck_assert_uint_eq(script.last_report.descriptor.type, DETECTION_NONE);

    run_with_data(script_track_data(PLANE, 70, 0), 1);
    ck_assert_str_eq(script_news(EAST), "22");
    ck_assert_uint_eq(script_track(PLANE)->serial, serial);
    ck_assert(!script.last_report.track_status.supported);
    ck_assert_str_eq(script_flows(), "");
}
END_TEST

static const struct {
    double scan_s, hold_s;
} holds[] = {{1, 12}, {4, 12}, {8, 24}};

START_TEST(one_record_holds_for_3_scans_or_12_seconds)
{
    script.sim.scan_period_s = holds[_i].scan_s;
    script_silence(script_add_aircraft(PLANE, 70, 0), 8, 1000);
    script_start_with_east();
    script_run(holds[_i].scan_s / 2);
    script_send(EAST, script_track_data(PLANE, 70, 0));
    script_run(holds[_i].hold_s);
    ck_assert(script_track(PLANE));
    ck_assert_uint_gt(script_count(EAST, CAT017_TRACK_DATA_REQUEST), 1);
    script_run(holds[_i].scan_s);
    ck_assert(!script_track(PLANE));
    ck_assert_uint_eq(script_count(EAST, CAT017_CANCEL_TRACK_DATA), 1);
}
END_TEST

START_TEST(coasted_data_keeps_nothing_alive)
{
    start_missing(70, 1000);
    run_with_data(coasted(script_track_data(PLANE, 70, 0)), 1);
    ck_assert(!script.last_report.track_status.supported);
    run_with_data(coasted(script_track_data(PLANE, 70, 0)), 1);
    ck_assert(!script_track(PLANE));
    ck_assert_str_eq(script_news(EAST), "20 22");
}
END_TEST

START_TEST(data_of_a_distant_duplicate_keeps_nothing_alive)
{
    start_missing(70, 1000);
    run_with_data(script_track_data(PLANE, 200, 0), 2);
    ck_assert(!script_track(PLANE));
}
END_TEST

START_TEST(the_cancellation_echoes_the_drn)
{
    start_missing(70, 12);
    run_with_data(with_drn(script_track_data(PLANE, 70, 0), 77), 1);
    ck_assert_str_eq(script_news(EAST), "20 22");
    ck_assert_uint_eq(script_last(EAST, CAT017_CANCEL_TRACK_DATA)->drn, 77);
}
END_TEST

START_TEST(a_stop_ends_our_request)
{
    start_missing(70, 16);
    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "20 23");
    ck_assert_str_eq(script_flows(), "");

    /* The member has said that it lacks the aircraft. */
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10");
}
END_TEST

/* Both lose it. EAST finds it again and locks it out, but still believes that we have it. */
START_TEST(an_aircraft_that_both_have_lost_is_asked_for_again)
{
    struct sim_aircraft *aircraft = script_add_aircraft(PLANE, 70, 0);

    aircraft->locked_out = true;
    script_silence(aircraft, 12, 50);
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 70, 0));
    script_run_until(14);
    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    script_run_until(22);
    ck_assert(!script_track(PLANE));
    script_forget();
    script_run_until(54);
    ck_assert(script_track(PLANE) && script_count(EAST, CAT017_TRACK_DATA_REQUEST) > 0);
}
END_TEST

/* It leaves our map at 20 s. The miss after that ends the support, and the next one the track. */
START_TEST(support_ends_at_the_edge_of_our_map)
{
    script_silence(script_add_aircraft(PLANE, 97.5, 450), 8, 1000);
    script_start_with_east();
    for (int at_s = 10; at_s < 30; at_s += 4) {
        script_run_until(at_s);
        ck_assert(!script_track(PLANE) == (at_s > 20 + SCRIPT_SCAN_S));
        script_send(EAST, script_track_data(PLANE, 97.5 + at_s / 8.0, 450));
    }
    ck_assert_str_eq(script_news(EAST), "20 22 22 22");
}
END_TEST

START_TEST(an_aircraft_that_we_gave_up_is_still_roll_called)
{
    struct sim_aircraft *aircraft = script_add_aircraft(PLANE, 70, 0);

    aircraft->locked_out = true;
    script_silence(aircraft, 12, 40);
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 70, 0));
    script_run_until(39);
    ck_assert(!script_track(PLANE));
    script_run_until(42);
    ck_assert(script_track(PLANE));
}
END_TEST

/* ---- Being asked ---- */

START_TEST(a_request_is_answered_at_once_and_on_each_update)
{
    script_add_aircraft(PLANE, 30, 0);
    script_start_with_east();
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    ck_assert_str_eq(script_news(EAST), "10");
    script_run(15 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), 16);
    ck_assert(cluster_track_status(script_track(PLANE)).supporting);

    script_forget();
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
}
END_TEST

START_TEST(a_request_covers_every_track_of_the_address)
{
    script_add_aircraft(PLANE, 10, 0)->end_s = 16;
    script_add_aircraft(PLANE, 25, 0)->end_s = 16;
    script_add_aircraft(PLANE, 40, 0)->start_s = 8;
    script_start_with_east();
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    ck_assert_str_eq(script_news(EAST), "10 10");
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10 10 10");

    /* A stop would end the flow of the one that is left. */
    script_run(6 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA_STOP), 0);
    ck_assert_str_eq(script_flows(), "support sending");
    ck_assert(!script_last(EAST, CAT017_TRACK_DATA)->has.drn);
}
END_TEST

START_TEST(an_unknown_address_gets_three_stops_a_period_apart)
{
    script_start_with_east();
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    script_run(10);
    ck_assert_str_eq(script_news(EAST), "21 21 21");
    ck_assert_double_eq_tol(script_sent(EAST, CAT017_TRACK_DATA_STOP, -1)->at_s, 10, 0.01);
    ck_assert_uint_eq(script_last(EAST, CAT017_TRACK_DATA_STOP)->address, PLANE);
    ck_assert_str_eq(script_flows(), "");
}
END_TEST

START_TEST(an_acknowledged_stop_is_not_repeated)
{
    script_start_with_east();
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    script_send_address(WEST, CAT017_TRACK_DATA_STOP_ACK, PLANE);
    script_run(1.5);
    script_send_address(EAST, CAT017_TRACK_DATA_STOP_ACK, PLANE);
    script_run(10);
    ck_assert_str_eq(script_news(EAST), "21 21");
}
END_TEST

START_TEST(a_stop_is_not_repeated_once_we_have_the_aircraft)
{
    script_add_aircraft(PLANE, 70, 0)->start_s = 8;
    script_start_with_east();
    script_run(0.5);
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "21 10 10 10 10");
}
END_TEST

START_TEST(any_stop_is_acknowledged_and_ends_that_nodes_flows)
{
    script_add_aircraft(PLANE, 70, 0)->start_s = 8;
    script_start_with_east();
    script_run(SCRIPT_SCAN_S);
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    script_send_address(WEST, CAT017_TRACK_DATA_STOP, PLANE);
    ck_assert_str_eq(script_news(WEST), "23");
    ck_assert_str_eq(script_flows(), "acquisition sending, support sending");

    script_forget();
    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE + 1);
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "23 23");
}
END_TEST

/* WEST asks us, while EAST holds our track up with a position 1 NM off ours. */
START_TEST(a_neighbours_data_is_never_passed_on)
{
    script_silence(script_add_aircraft(PLANE, 70, 0), 8, 1000);
    script_start();
    script_lists(WEST, "123");
    script_lists(EAST, "123");
    script_run_until(2.1);
    script_send_list(WEST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    script_run_until(10);
    script_forget();
    script_send_address(WEST, CAT017_TRACK_DATA_REQUEST, PLANE);
    run_with_data(script_track_data(PLANE, 71, 0), 4);
    ck_assert_str_eq(script_news(WEST), "10 10 21 21 21");

    const struct cat017_message *data = script_last(WEST, CAT017_TRACK_DATA);
    ck_assert(data->track_status.coasted);
    ck_assert_double_eq_tol(data->position.longitude_deg, script_place(70).longitude_deg, 0.001);

    ck_assert(script_track(PLANE)->supported);
    script_send_address(WEST, CAT017_TRACK_DATA_REQUEST, PLANE);
    ck_assert_str_eq(script_news(WEST), "21");
}
END_TEST

START_TEST(stops_beyond_the_limit_go_out_once)
{
    script.config.cluster.max_stops = 2;
    script_start_with_east();
    for (uint32_t address = 1; address <= 5; address++)
        script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, address);
    script_run(10);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA_STOP), 2 * 3 + 3);
    ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_refusals_total", "stops"), 3);
}
END_TEST

START_TEST(a_station_that_stops_ends_its_flows)
{
    script_add_aircraft(PLANE + 1, 30, 0);
    start_missing(70, 1000);
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE + 1);
    script_send(EAST, script_track_data(PLANE + 2, 80, 0));
    script_forget();
    station_stop(script.rig->station, script.rig->now);
    ck_assert_str_eq(script_news(EAST), "22 21 22");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: support");
    TCase *tests = script_case(suite, "support");

    tcase_add_test(tests, a_request_goes_each_scan_until_we_give_up);
    tcase_add_test(tests, nobody_is_asked_outside_their_map);
    tcase_add_test(tests, measured_data_carries_a_track_until_we_see_it_again);
    tcase_add_loop_test(tests, one_record_holds_for_3_scans_or_12_seconds, 0, COUNT_OF(holds));
    tcase_add_test(tests, coasted_data_keeps_nothing_alive);
    tcase_add_test(tests, data_of_a_distant_duplicate_keeps_nothing_alive);
    tcase_add_test(tests, the_cancellation_echoes_the_drn);
    tcase_add_test(tests, a_stop_ends_our_request);
    tcase_add_test(tests, support_ends_at_the_edge_of_our_map);
    tcase_add_test(tests, an_aircraft_that_we_gave_up_is_still_roll_called);
    tcase_add_test(tests, a_request_is_answered_at_once_and_on_each_update);
    tcase_add_test(tests, a_request_covers_every_track_of_the_address);
    tcase_add_test(tests, an_unknown_address_gets_three_stops_a_period_apart);
    tcase_add_test(tests, an_acknowledged_stop_is_not_repeated);
    tcase_add_test(tests, a_stop_is_not_repeated_once_we_have_the_aircraft);
    tcase_add_test(tests, any_stop_is_acknowledged_and_ends_that_nodes_flows);
    tcase_add_test(tests, a_neighbours_data_is_never_passed_on);
    tcase_add_test(tests, stops_beyond_the_limit_go_out_once);
    tcase_add_test(tests, a_station_that_stops_ends_its_flows);
    tcase_add_test(tests, an_aircraft_that_both_have_lost_is_asked_for_again);
    return suite;
}
