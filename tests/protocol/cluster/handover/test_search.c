/* Finding the aircraft that a neighbour tells us of. */
#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/cluster/script.h"

#include <string.h>

START_TEST(a_locked_out_aircraft_is_found_and_then_cancelled)
{
    script_add_aircraft(PLANE, 90, -450)->locked_out = true;
    script_start_with_east();
    ck_assert(!script_track(PLANE));
    script_send(EAST, script_track_data(PLANE, 89, -450));
    ck_assert_str_eq(script_news(EAST), "");
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "22");
    ck_assert(!script_last(EAST, CAT017_CANCEL_TRACK_DATA)->has.drn);
    ck_assert(cluster_track_status(script_track(PLANE)).handed_in);

    ck_assert(script_status().handovers_taken == 1 && script_status().handovers_given == 0);
    for (int record = 0; record < 2; record++) {
        script_send(EAST, script_track_data(PLANE, 88.5, -450));
        ck_assert_str_eq(script_news(EAST), "22");
    }
}
END_TEST

/* The data is from 30 s ago, before midnight, when the aircraft was 7.5 NM away. */
START_TEST(the_roll_call_is_aimed_at_the_extrapolated_position)
{
    script.time_of_day_s = 0;
    script_add_aircraft(PLANE, 80, -900)->locked_out = true;
    script_start_with_east();

    struct cat017_message data = script_track_data(PLANE, 78 + 7.5, -900);
    data.time_of_day_s = SECONDS_PER_DAY + 8 - 30;
    script_send(EAST, data);
    script_run(SCRIPT_SCAN_S);
    ck_assert(script_track(PLANE));
}
END_TEST

START_TEST(old_data_that_leads_to_the_aircraft_is_cancelled_whatever_our_velocity)
{
    script_add_aircraft(PLANE, 70, 0)->locked_out = true;
    script_start_with_east();

    struct cat017_message data = script_track_data(PLANE, 70 + 15, -900);
    data.time_of_day_s -= 60;
    script_send(EAST, data);
    script_run(SCRIPT_SCAN_S / 2);
    ck_assert_str_eq(script_news(EAST), "22");
    script_send(EAST, data);
    ck_assert_str_eq(script_news(EAST), "22");
}
END_TEST

START_TEST(a_wrong_position_finds_nobody_and_a_better_one_does)
{
    script_add_aircraft(PLANE, 70, 0)->locked_out = true;
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 75, 0));
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert(!script_track(PLANE));
    ck_assert_str_eq(script_news(EAST), "");
    script_send(EAST, script_track_data(PLANE, 71, 0));
    script_run(SCRIPT_SCAN_S);
    ck_assert(script_track(PLANE));
}
END_TEST

START_TEST(the_search_ends_when_the_data_does)
{
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 70, 0));
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_flows(), "roll-call queued");
    if (_i == 0)
        script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    else
        script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_flows(), "");
    ck_assert_uint_eq(script.rig->core->tracks->count, 0);
}
END_TEST

static const struct {
    double along_nm, speed_kt;
} unwanted[] = {{130, -450}, {101, 450}, {101, 0}};

START_TEST(data_from_outside_our_map_is_cancelled_each_time)
{
    script_start_with_east();

    struct cat017_message data =
        script_track_data(PLANE, unwanted[_i].along_nm, unwanted[_i].speed_kt);
    script_send(EAST, data);
    script_send(EAST, with_drn(data, 0));
    ck_assert_str_eq(script_news(EAST), "22 22");
    ck_assert(script_last(EAST, CAT017_CANCEL_TRACK_DATA)->has.drn);
    ck_assert_uint_eq(script_status().flows, 0);
}
END_TEST

START_TEST(an_aircraft_about_to_enter_is_awaited)
{
    script_add_aircraft(PLANE, 102.5, -450)->locked_out = true;
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 101.5, -450));
    script_run_until(20);
    ck_assert_str_eq(script_news(EAST), "");
    script_run_until(22);
    ck_assert_str_eq(script_news(EAST), "22");
}
END_TEST

static const bool sender_sees_both[] = {true, false};

START_TEST(a_second_aircraft_with_a_tracked_address_is_found)
{
    script_add_aircraft(PLANE, 20, 0);
    script_add_aircraft(PLANE, 80, 0)->locked_out = true;
    script_start_with_east();

    struct cat017_message data = with_drn(script_track_data(PLANE, 80, 0), 513);
    data.has.drn = sender_sees_both[_i];
    script_send(EAST, data);
    ck_assert_str_eq(script_news(EAST), "");
    script_run(SCRIPT_SCAN_S);
    ck_assert_uint_eq(script.rig->core->tracks->count, 2);

    const struct cat017_message *cancel = script_last(EAST, CAT017_CANCEL_TRACK_DATA);
    ck_assert(sender_sees_both[_i] ? cancel->has.drn && cancel->drn == 513 : !cancel->has.drn);
}
END_TEST

START_TEST(data_that_misplaces_our_aircraft_is_cancelled_after_one_look)
{
    script_add_aircraft(PLANE, 70, 0);
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 80, 0));
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "22");
    script_send(EAST, script_track_data(PLANE, 80, 0));
    script_send(EAST, script_track_data(PLANE, 80, 0));
    ck_assert_str_eq(script_news(EAST), "22 22");
    script_run(4 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert_uint_eq(script.rig->core->tracks->count, 1);
}
END_TEST

/* We track the first, at 70 NM, and the two answer in one beam. */
static const struct {
    bool has_drn;
    uint16_t mode_3a;
    double along_nm;
} close_duplicates[] = {{true, 01234, 70.1}, {false, 04321, 70.1}, {false, 01234, 70.7}};

START_TEST(a_second_aircraft_close_to_the_first_is_found)
{
    struct cat017_message data;

    script_add_aircraft(PLANE, 70, 0);
    script_add_aircraft(PLANE, close_duplicates[_i].along_nm, 0)->locked_out = true;
    script.aircraft[1].mode_a = close_duplicates[_i].mode_3a;
    script_start_with_east();
    data = with_drn(script_track_data(PLANE, close_duplicates[_i].along_nm, 0), 9);
    data.has.drn = close_duplicates[_i].has_drn;
    data.mode_3a.code = close_duplicates[_i].mode_3a;
    script_send(EAST, data);
    script_run(SCRIPT_SCAN_S);
    ck_assert_uint_eq(script.rig->core->tracks->count, 2);
}
END_TEST

/* It is declined, as it flies along our edge. Then it turns in, and EAST says no more. */
START_TEST(an_aircraft_that_we_declined_is_found_when_it_turns_in)
{
    struct sim_aircraft *aircraft = script_add_aircraft(PLANE, 100.5, 300);
    struct sim_leg legs[LEGS_PER_TURN];
    struct cat017_message data;

    aircraft->locked_out = true;
    aircraft->start_s = 8;
    aircraft->heading_deg += 90;
    flight_add_turn(aircraft, legs, (struct sim_turn){8, 38, 3});
    script_start_with_east();
    data = script_track_data(PLANE, 100.5, 300);
    data.velocity.heading_deg += 90;
    script_send(EAST, data);
    ck_assert_str_eq(script_news(EAST), "22");
    script_run_until(30);
    ck_assert(script_track(PLANE));
}
END_TEST

START_TEST(old_data_of_an_aircraft_that_could_be_in_our_map_is_asked_for_again)
{
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 101, 0));
    script_send(EAST, script_track_data(PLANE + 1, 106, 450));
    ck_assert_str_eq(script_news(EAST), "22 22");
    script_run(13);
    ck_assert_str_eq(script_news(EAST), "");
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "20");
    ck_assert_uint_eq(script_last(EAST, CAT017_TRACK_DATA_REQUEST)->address, PLANE);

    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    script_run(100);
    ck_assert_str_eq(script_news(EAST), "23");
    ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_searches", NULL), 0);
}
END_TEST

START_TEST(a_search_outlasts_a_break_in_the_agreement)
{
    script_add_aircraft(PLANE, 106, -450)->locked_out = true;
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 105, -450));
    script_lists(EAST, NULL);
    script_run(5);
    script_lists(EAST, "23");
    script_run_until(50);
    ck_assert(script_track(PLANE));
}
END_TEST

/* EAST loses it as it enters our map, and leaves it locked out. */
START_TEST(a_search_outlasts_a_stop_by_the_time_of_a_lockout)
{
    script_add_aircraft(PLANE, 102.5, -450)->locked_out = true;
    script_start_with_east();
    script_send(EAST, script_track_data(PLANE, 101.5, -450));
    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    script_run_until(22);
    ck_assert(script_track(PLANE));
}
END_TEST

START_TEST(an_aircraft_that_is_not_found_in_three_scans_is_reported_once)
{
    script_start_with_east();
    for (int scan = 1; scan <= 6; scan++) {
        script_send(EAST, script_track_data(PLANE, 70, 0));
        script_run(SCRIPT_SCAN_S);
        ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_searches_failed_total", NULL),
                            scan >= 3);
    }
    ck_assert(strstr(script.rig->last_log, "3C6586 not found in 3 scans"));
}
END_TEST

/* Our map begins at FL 200. At 6 NM, FL 300 adds more than a range window to the slant range. */
START_TEST(a_level_that_is_not_validated_stands_for_any_height)
{
    struct coverage *high =
        coverage_from_sectors(script_place(0), 100, NULL, 0,
                              (struct coverage_heights){200 * METRES_PER_FLIGHT_LEVEL, INFINITY});
    struct cat017_message data;

    script.config.station.maps.surveillance = high;
    script_add_aircraft(PLANE, 6, 0)->locked_out = true;
    script_start_with_east();
    data = script_track_data(PLANE, 6, 0);
    data.level = (struct reported_level){.not_validated = true};
    script_send(EAST, data);
    ck_assert_str_eq(script_news(EAST), "");
    script_run(SCRIPT_SCAN_S);
    ck_assert(script_track(PLANE));
    coverage_free(high);
}
END_TEST

START_TEST(the_capability_of_an_aircraft_that_was_handed_in_is_passed_on)
{
    struct cat017_message data;

    script_add_aircraft(PLANE, 70, 0)->locked_out = true;
    script_start_with_east();
    data = script_track_data(PLANE, 70, 0);
    data.capability.ca = CAT017_CA_DOWNLINK_OR_ALERT;
    data.capability.ii_only = true;
    script_send(EAST, data);
    script_run(SCRIPT_SCAN_S);
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    ck_assert_uint_eq(script_last(EAST, CAT017_TRACK_DATA)->capability.ca,
                      CAT017_CA_DOWNLINK_OR_ALERT);
    ck_assert(script_last(EAST, CAT017_TRACK_DATA)->capability.ii_only);
}
END_TEST

START_TEST(roll_calls_are_bounded)
{
    script.config.cluster.max_roll_calls = 12;
    script_start_with_east();
    for (uint16_t drn = 0; drn < 10; drn++)
        script_send(EAST, with_drn(script_track_data(PLANE, 70, 0), drn));
    ck_assert_uint_eq(script_status().flows, 8);
    for (uint32_t address = 1; address <= 10; address++)
        script_send(EAST, script_track_data(address, 70, 0));
    ck_assert_uint_eq(script_status().flows, 12);
    ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_refusals_total", "roll_calls"), 8);
    ck_assert_double_eq(script_drops("limit"), 8);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: search");
    TCase *tests = script_case(suite, "search");

    tcase_add_test(tests, a_locked_out_aircraft_is_found_and_then_cancelled);
    tcase_add_test(tests, the_roll_call_is_aimed_at_the_extrapolated_position);
    tcase_add_test(tests, old_data_that_leads_to_the_aircraft_is_cancelled_whatever_our_velocity);
    tcase_add_test(tests, a_wrong_position_finds_nobody_and_a_better_one_does);
    tcase_add_loop_test(tests, the_search_ends_when_the_data_does, 0, 2);
    tcase_add_loop_test(tests, data_from_outside_our_map_is_cancelled_each_time, 0,
                        COUNT_OF(unwanted));
    tcase_add_test(tests, an_aircraft_about_to_enter_is_awaited);
    tcase_add_loop_test(tests, a_second_aircraft_with_a_tracked_address_is_found, 0,
                        COUNT_OF(sender_sees_both));
    tcase_add_test(tests, data_that_misplaces_our_aircraft_is_cancelled_after_one_look);
    tcase_add_test(tests, roll_calls_are_bounded);
    tcase_add_loop_test(tests, a_second_aircraft_close_to_the_first_is_found, 0,
                        COUNT_OF(close_duplicates));
    tcase_add_test(tests, an_aircraft_that_we_declined_is_found_when_it_turns_in);
    tcase_add_test(tests, old_data_of_an_aircraft_that_could_be_in_our_map_is_asked_for_again);
    tcase_add_test(tests, a_search_outlasts_a_stop_by_the_time_of_a_lockout);
    tcase_add_test(tests, an_aircraft_that_is_not_found_in_three_scans_is_reported_once);
    tcase_add_test(tests, a_level_that_is_not_validated_stands_for_any_height);
    tcase_add_test(tests, the_capability_of_an_aircraft_that_was_handed_in_is_passed_on);
    tcase_add_test(tests, a_search_outlasts_a_break_in_the_agreement);
    return suite;
}
