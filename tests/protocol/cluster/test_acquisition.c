/* Handing aircraft over, and taking them. */
#include "tests/protocol/cluster/post.h"

static double acquisitions(const char *end)
{
    return rig_metric(post.rig, "modesd_cluster_acquisitions_total", end);
}

static struct sim_aircraft *add_newcomer(double along_nm, double speed_kt)
{
    struct sim_aircraft *aircraft = post_add_aircraft(PLANE, along_nm, speed_kt);

    aircraft->start_s = 8;
    return aircraft;
}

/* ---- Giving ---- */

START_TEST(a_new_track_is_sent_on_each_update_until_cancelled)
{
    add_newcomer(70, 0);
    post_start_with_east();
    post_run(3 * POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "10 10 10");
    ck_assert_str_eq(post_news(WEST), "");
    ck_assert(cluster_track_status(post_track(PLANE)).handing_over);

    post_send_address(WEST, CAT017_CANCEL_TRACK_DATA, PLANE);
    post_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE + 1);
    ck_assert_str_eq(post_flows(), "acquisition sending");
    post_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    post_run(15 * POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "");
    ck_assert_uint_eq(post_status().handovers_given, 1);
}
END_TEST

START_TEST(it_ends_after_10_scans)
{
    add_newcomer(70, 0);
    post_start_with_east();
    post_run(20 * POST_SCAN_S);
    ck_assert_uint_eq(post_count(EAST, CAT017_TRACK_DATA), 10);
    ck_assert_double_eq(acquisitions("expired"), 1);
    ck_assert_uint_eq(post_status().flows, 0);
}
END_TEST

START_TEST(its_first_two_records_go_twice)
{
    const double sent_s[] = {9.1, 10.1, 13.1, 14.1, 17.1, 21.1};

    post.config.cluster.acquisition_repeats = 2;
    add_newcomer(70, 0);
    post_start_with_east();
    post_run_until(24);
    ck_assert_uint_eq(post_count(EAST, CAT017_TRACK_DATA), COUNT_OF(sent_s));
    for (int i = 0; i < (int)COUNT_OF(sent_s); i++)
        ck_assert_double_eq_tol(post_letter(EAST, CAT017_TRACK_DATA, i)->at_s, sent_s[i], 0.1);
}
END_TEST

START_TEST(a_cancelled_record_is_not_repeated)
{
    post.config.cluster.acquisition_repeats = 2;
    add_newcomer(70, 0);
    post_start_with_east();
    post_run_until(9.5);
    post_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    post_run(POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "10");
}
END_TEST

START_TEST(short_scans_need_no_repeats)
{
    post.config.cluster.acquisition_repeats = 2;
    post.sim.scan_period_s = 2;
    add_newcomer(70, 0);
    post_start_with_east();
    post_run(30);
    ck_assert_uint_eq(post_count(EAST, CAT017_TRACK_DATA), 10);
}
END_TEST

/* At 450 kt it crosses the border at 28 s. */
START_TEST(it_starts_within_a_scan_of_the_border)
{
    add_newcomer(47.5, 450);
    post_start_with_east();
    post_run_until(30);
    ck_assert_double_eq_tol(post_letter(EAST, CAT017_TRACK_DATA, 0)->at_s, 25.1, 0.2);
}
END_TEST

START_TEST(it_ends_when_the_aircraft_leaves_the_members_map)
{
    add_newcomer(51.5, -450);
    post_start_with_east();
    post_run(10 * POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "10 10 10");
    ck_assert_double_eq(acquisitions("left"), 1);
}
END_TEST

START_TEST(an_aircraft_without_mode_s_takes_no_part)
{
    struct sim_aircraft *aircraft = add_newcomer(70, 0);

    aircraft->without_mode_s = true;
    aircraft->end_s = 20;
    post_start_with_east();
    post_run(2 * POST_SCAN_S);
    ck_assert_uint_eq(post.rig->core->tracks.count, 1);
    post_run(8 * POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "");
}
END_TEST

START_TEST(a_track_that_is_lost_while_offered_is_stopped)
{
    add_newcomer(70, 0)->end_s = 12;
    post_start_with_east();
    post_run(4 * POST_SCAN_S - 2.5);
    ck_assert_str_eq(post_news(EAST), "10 20 10 20 10 22 21");
    ck_assert_double_eq(acquisitions("stopped"), 1);
}
END_TEST

START_TEST(two_tracks_of_one_address_have_their_own_drn_and_cancellation)
{
    add_newcomer(60, 0);
    add_newcomer(90, 0);
    post_start_with_east();
    post_run(2 * POST_SCAN_S);

    struct cat017_message one = post_letter(EAST, CAT017_TRACK_DATA, -2)->message;
    struct cat017_message other = *post_last(EAST, CAT017_TRACK_DATA);
    struct cat017_message cancel = {
        .has.address = true, .type = CAT017_CANCEL_TRACK_DATA, .address = PLANE};
    ck_assert(one.has.drn && other.has.drn && one.drn != other.drn);

    post_forget();
    post_send(EAST, with_drn(cancel, one.drn));
    post_send(EAST, with_drn(cancel, one.drn));
    post_run(POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "10");
    ck_assert_uint_eq(post_last(EAST, CAT017_TRACK_DATA)->drn, other.drn);
    post_send(EAST, cancel);
    ck_assert_uint_eq(post_status().flows, 0);
}
END_TEST

/* ---- Taking ---- */

START_TEST(a_locked_out_aircraft_is_found_and_then_cancelled)
{
    post_add_aircraft(PLANE, 90, -450)->locked_out = true;
    post_start_with_east();
    ck_assert(!post_track(PLANE));
    post_send(EAST, post_track_data(PLANE, 89, -450));
    ck_assert_str_eq(post_news(EAST), "");
    post_run(POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "22 10");
    ck_assert(!post_last(EAST, CAT017_CANCEL_TRACK_DATA)->has.drn);
    ck_assert(cluster_track_status(post_track(PLANE)).handed_in);

    post_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    ck_assert(post_status().handovers_taken == 1 && post_status().handovers_given == 0);
    for (int record = 0; record < 2; record++) {
        post_send(EAST, post_track_data(PLANE, 88.5, -450));
        ck_assert_str_eq(post_news(EAST), "22");
    }
}
END_TEST

/* The data is from 30 s ago, before midnight, when the aircraft was 7.5 NM away. */
START_TEST(the_roll_call_is_aimed_at_the_extrapolated_position)
{
    post.time_of_day_s = 0;
    post_add_aircraft(PLANE, 80, -900)->locked_out = true;
    post_start_with_east();

    struct cat017_message data = post_track_data(PLANE, 78 + 7.5, -900);
    data.time_of_day_s = SECONDS_PER_DAY + 8 - 30;
    post_send(EAST, data);
    post_run(POST_SCAN_S);
    ck_assert(post_track(PLANE));
}
END_TEST

START_TEST(old_data_that_leads_to_the_aircraft_is_cancelled_whatever_our_velocity)
{
    post_add_aircraft(PLANE, 70, 0)->locked_out = true;
    post_start_with_east();

    struct cat017_message data = post_track_data(PLANE, 70 + 15, -900);
    data.time_of_day_s -= 60;
    post_send(EAST, data);
    post_run(POST_SCAN_S / 2);
    ck_assert_str_eq(post_news(EAST), "22 10");
    post_send(EAST, data);
    ck_assert_str_eq(post_news(EAST), "22");
}
END_TEST

START_TEST(a_wrong_position_finds_nobody_and_a_better_one_does)
{
    post_add_aircraft(PLANE, 70, 0)->locked_out = true;
    post_start_with_east();
    post_send(EAST, post_track_data(PLANE, 75, 0));
    post_run(2 * POST_SCAN_S);
    ck_assert(!post_track(PLANE));
    ck_assert_str_eq(post_news(EAST), "");
    post_send(EAST, post_track_data(PLANE, 71, 0));
    post_run(POST_SCAN_S);
    ck_assert(post_track(PLANE));
}
END_TEST

START_TEST(the_search_ends_when_the_data_does)
{
    post_start_with_east();
    post_send(EAST, post_track_data(PLANE, 70, 0));
    post_run(2 * POST_SCAN_S);
    ck_assert_str_eq(post_flows(), "roll-call queued");
    if (_i == 0)
        post_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    else
        post_run(2 * POST_SCAN_S);
    ck_assert_str_eq(post_flows(), "");
    ck_assert_uint_eq(post.rig->core->tracks.count, 0);
}
END_TEST

static const struct {
    double along_nm, speed_kt;
} unwanted[] = {{130, -450}, {101, 450}, {101, 0}};

START_TEST(data_from_outside_our_map_is_cancelled_each_time)
{
    post_start_with_east();

    struct cat017_message data =
        post_track_data(PLANE, unwanted[_i].along_nm, unwanted[_i].speed_kt);
    post_send(EAST, data);
    post_send(EAST, with_drn(data, 0));
    ck_assert_str_eq(post_news(EAST), "22 22");
    ck_assert(post_last(EAST, CAT017_CANCEL_TRACK_DATA)->has.drn);
    ck_assert_uint_eq(post_status().flows, 0);
}
END_TEST

START_TEST(an_aircraft_about_to_enter_is_awaited)
{
    post_add_aircraft(PLANE, 102.5, -450)->locked_out = true;
    post_start_with_east();
    post_send(EAST, post_track_data(PLANE, 101.5, -450));
    post_run_until(20);
    ck_assert_str_eq(post_news(EAST), "");
    post_run_until(22);
    ck_assert_str_eq(post_news(EAST), "22 10");
}
END_TEST

static const bool sender_sees_both[] = {true, false};

START_TEST(a_second_aircraft_with_a_tracked_address_is_found)
{
    post_add_aircraft(PLANE, 20, 0);
    post_add_aircraft(PLANE, 80, 0)->locked_out = true;
    post_start_with_east();

    struct cat017_message data = with_drn(post_track_data(PLANE, 80, 0), 513);
    data.has.drn = sender_sees_both[_i];
    post_send(EAST, data);
    ck_assert_str_eq(post_news(EAST), "");
    post_run(POST_SCAN_S);
    ck_assert_uint_eq(post.rig->core->tracks.count, 2);

    const struct cat017_message *cancel = post_last(EAST, CAT017_CANCEL_TRACK_DATA);
    ck_assert(sender_sees_both[_i] ? cancel->has.drn && cancel->drn == 513 : !cancel->has.drn);
}
END_TEST

START_TEST(data_that_misplaces_our_aircraft_is_cancelled_after_one_look)
{
    post_add_aircraft(PLANE, 70, 0);
    post_start_with_east();
    post_send(EAST, post_track_data(PLANE, 80, 0));
    post_run(POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "22");
    post_send(EAST, post_track_data(PLANE, 80, 0));
    post_send(EAST, post_track_data(PLANE, 80, 0));
    ck_assert_str_eq(post_news(EAST), "22 22");
    post_run(4 * POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "");
    ck_assert_uint_eq(post.rig->core->tracks.count, 1);
}
END_TEST

START_TEST(roll_calls_are_bounded)
{
    post.config.cluster.max_roll_calls = 12;
    post_start_with_east();
    for (uint16_t drn = 0; drn < 10; drn++)
        post_send(EAST, with_drn(post_track_data(PLANE, 70, 0), drn));
    ck_assert_uint_eq(post_status().flows, 8);
    for (uint32_t address = 1; address <= 10; address++)
        post_send(EAST, post_track_data(address, 70, 0));
    ck_assert_uint_eq(post_status().flows, 12);
    ck_assert_double_eq(rig_metric(post.rig, "modesd_cluster_refusals_total", "roll_calls"), 8);
    ck_assert_double_eq(post_drops("limit"), 8);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: acquisition");
    TCase *tests = post_case(suite, "acquisition");

    tcase_add_test(tests, a_new_track_is_sent_on_each_update_until_cancelled);
    tcase_add_test(tests, it_ends_after_10_scans);
    tcase_add_test(tests, its_first_two_records_go_twice);
    tcase_add_test(tests, a_cancelled_record_is_not_repeated);
    tcase_add_test(tests, short_scans_need_no_repeats);
    tcase_add_test(tests, it_starts_within_a_scan_of_the_border);
    tcase_add_test(tests, it_ends_when_the_aircraft_leaves_the_members_map);
    tcase_add_test(tests, an_aircraft_without_mode_s_takes_no_part);
    tcase_add_test(tests, a_track_that_is_lost_while_offered_is_stopped);
    tcase_add_test(tests, two_tracks_of_one_address_have_their_own_drn_and_cancellation);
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
    return suite;
}
