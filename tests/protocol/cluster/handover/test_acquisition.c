/* Offering aircraft to a member, and finding out whether it has them. */
#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/cluster/script.h"

#include <string.h>

static double acquisitions(const char *end)
{
    return rig_metric(script.rig, "modesd_cluster_acquisitions_total", end);
}

static struct sim_aircraft *add_newcomer(double along_nm, double speed_kt)
{
    struct sim_aircraft *aircraft = script_add_aircraft(PLANE, along_nm, speed_kt);

    aircraft->start_s = 8;
    return aircraft;
}

START_TEST(a_new_track_is_sent_on_each_update_until_cancelled)
{
    add_newcomer(70, 0);
    script_start_with_east();
    script_run(SCRIPT_SCAN_S + 1);
    script_forget();
    script_run(3 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10 10 10");
    ck_assert_str_eq(script_news(WEST), "");
    ck_assert(cluster_track_status(script_track(PLANE)).handing_over);

    script_send_address(WEST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE + 1);
    ck_assert_str_eq(script_flows(), "acquisition sending");
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_run(15 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert_uint_eq(script_status().handovers_given, 1);
    ck_assert_double_eq(script_handovers("taken"), 1);
    ck_assert_str_eq(script.rig->last_log, "handover of 3C6586 taken");
}
END_TEST

START_TEST(a_refused_aircraft_is_offered_again_until_it_is_taken)
{
    add_newcomer(70, 0);
    script_start_with_east();
    script.east_answers = LACKS_ALL;
    for (int scan = 0; scan < 2; scan++) {
        script_run_until(9.5 + scan * SCRIPT_SCAN_S);
        ck_assert_str_eq(script_news(EAST), "10");
        script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
        script_run(0.3);
    }
    ck_assert(script_handovers("refused") == 1 && script_status().handovers_given == 0);
    ck_assert(strstr(script.rig->last_log, "handover of 3C6586 refused"));

    script.east_answers = HAS_ALL;
    script_run(SCRIPT_SCAN_S);
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_run(15 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10");
    ck_assert_uint_eq(script_status().handovers_given, 1);
}
END_TEST

START_TEST(a_cancellation_that_nothing_confirms_is_not_given_and_ends_the_data)
{
    add_newcomer(70, 0);
    script_start_with_east();
    script.east_answers = ANSWERS_NOTHING;
    script_run_until(9.5);
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_run(20 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), 1);
    ck_assert(script_handovers("not_confirmed") == 1 && script_status().handovers_given == 0);
}
END_TEST

START_TEST(an_offer_expires_after_10_scans_and_resumes_if_the_member_lacks_it)
{
    add_newcomer(70, 0);
    script_start_with_east();
    script.east_answers = ANSWERS_NOTHING;
    script_run(12 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), 10 + 3);
    ck_assert(acquisitions("expired") == 1 && script_handovers("expired") == 1);
    ck_assert_uint_eq(script_status().flows, 0);

    script.east_answers = LACKS_ALL;
    script_run(5 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_flows(), "acquisition sending");
    script_run(30 * SCRIPT_SCAN_S);
    ck_assert_double_eq(script_handovers("expired"), 1);
    ck_assert_double_eq(script_handovers(NULL), 1);
}
END_TEST

START_TEST(an_expired_offer_is_made_again_to_a_member_that_says_nothing)
{
    add_newcomer(70, 0);
    script_start_with_east();
    script.east_answers = ANSWERS_NOTHING;
    script_run_until(400);
    ck_assert_double_gt(script_sent(EAST, CAT017_TRACK_DATA, -1)->at_s, 400 - 30);
    ck_assert_double_eq(script_handovers("expired"), 1);
}
END_TEST

START_TEST(one_reply_that_may_be_to_an_earlier_list_does_not_make_a_handover_taken)
{
    add_newcomer(70, 0);
    script_start_with_east();
    script.east_answers = ANSWERS_NOTHING;
    script_run_until(9.5);
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_run(0.3);
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, PLANE);
    ck_assert(script_handovers("taken") == 0 && script_handovers("refused") == 1);
}
END_TEST

START_TEST(a_member_that_loses_an_aircraft_without_a_word_gets_it_again)
{
    script_add_aircraft(PLANE, 70, 0);
    script_start_with_east();
    script_run_until(100 + _i * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
    script.east_answers = LACKS_ALL;
    script_run(4 * SCRIPT_SCAN_S + 0.5);
    ck_assert_uint_gt(script_count(EAST, CAT017_TRACK_DATA), 0);
}
END_TEST

START_TEST(repeated_refusals_at_one_edge_bring_one_warning)
{
    add_newcomer(52, 0);
    script_start_with_east();
    script.east_answers = LACKS_ALL;
    for (int refusals = 1; refusals <= 6; refusals++) {
        script_run_until(5.5 + refusals * SCRIPT_SCAN_S);
        script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
        ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_map_warnings_total", NULL),
                            refusals >= 3);
    }
    ck_assert(strstr(script.rig->last_log, "repeated refusals at the west edge of its map"));
}
END_TEST

START_TEST(its_first_record_goes_again_each_second)
{
    const double sent_s[] = {9.1, 10.1, 11.1, 12.1, 13.1, 17.1, 21.1};

    add_newcomer(70, 0);
    script_start_with_east();
    script_run_until(24);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), COUNT_OF(sent_s));
    for (int i = 0; i < (int)COUNT_OF(sent_s); i++)
        ck_assert_double_eq_tol(script_sent(EAST, CAT017_TRACK_DATA, i)->at_s, sent_s[i], 0.1);
}
END_TEST

START_TEST(a_cancelled_record_is_not_repeated)
{
    add_newcomer(70, 0);
    script_start_with_east();
    script_run_until(9.5);
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10");
}
END_TEST

START_TEST(short_scans_need_no_repeats)
{
    script.sim.scan_period_s = 2;
    add_newcomer(70, 0);
    script_start_with_east();
    script_run(30);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), 10);
}
END_TEST

/* EAST refuses each offer at once. Returns the time of the first from `from_s` on. */
static double next_offer_s(double from_s)
{
    script.east_answers = LACKS_ALL;
    for (script_forget(); script_now_s() < 1000; script_run(0.25)) {
        if (script_count(EAST, CAT017_TRACK_DATA) == 0)
            continue;
        double at_s = script_sent(EAST, CAT017_TRACK_DATA, 0)->at_s;

        script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
        if (at_s >= from_s)
            return at_s;
        script_forget();
    }
    return INFINITY;
}

/* At 450 kt it is 8 NM from the border at 44 s, 16 s from it at 92 s, and crosses at 108 s. */
START_TEST(it_is_offered_now_and_then_when_near_and_each_scan_as_it_approaches)
{
    const double offers_s[] = {45.1, 89.1, 93.1, 97.1, 101.1};

    add_newcomer(37.5, 450);
    script_start_with_east();
    for (size_t i = 0; i < COUNT_OF(offers_s); i++)
        ck_assert_double_eq_tol(next_offer_s(0), offers_s[i], 0.2);
}
END_TEST

/* From FL 300 at 3,000 ft a minute, it is 3,000 ft under the floor at 48 s, and reaches it at 108.
 */
START_TEST(a_climb_towards_the_floor_counts_as_an_approach)
{
    struct coverage *high =
        coverage_from_sectors(script_place(150), 100, NULL, 0,
                              (struct coverage_heights){350 * METRES_PER_FLIGHT_LEVEL, INFINITY});

    script.config.nodes[0].surveillance = high;
    add_newcomer(70, 0)->climb_ft_min = 3000;
    script_start_with_east();
    ck_assert_double_eq_tol(next_offer_s(0), 49.1, 0.2);
    ck_assert_double_eq_tol(next_offer_s(90), 93.1, 0.2);
    coverage_free(high);
}
END_TEST

START_TEST(a_member_that_sees_beyond_our_copy_of_its_map_is_offered_more)
{
    add_newcomer(30, 0);
    script_start_with_east();
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
    for (int record = 0; record < 3; record++)
        script_send(EAST, script_track_data(PLANE + 1, 35, 0));
    ck_assert(strstr(script.rig->last_log, "further out at the west edge of its map"));
    script_run(SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_last(EAST, CAT017_TRACK_DATA)->address, PLANE);
}
END_TEST

START_TEST(it_ends_when_the_aircraft_leaves_the_members_map)
{
    add_newcomer(51.5, -450);
    script_start_with_east();
    script_run(10 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10 10 10 10 10 10");
    ck_assert_double_eq(acquisitions("left"), 1);
}
END_TEST

START_TEST(an_aircraft_without_mode_s_takes_no_part)
{
    struct sim_aircraft *aircraft = add_newcomer(70, 0);

    aircraft->without_mode_s = true;
    aircraft->end_s = 20;
    script_start_with_east();
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script.rig->core->tracks->count, 1);
    script_run(8 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
}
END_TEST

START_TEST(a_track_that_is_lost_while_offered_is_stopped)
{
    add_newcomer(70, 0)->end_s = 12;
    script_start_with_east();
    script_run(4 * SCRIPT_SCAN_S - 2.5);
    ck_assert_str_eq(script_news(EAST), "10 10 10 10 20 10 20 10 22 21");
    ck_assert_double_eq(acquisitions("stopped"), 1);
}
END_TEST

START_TEST(two_tracks_of_one_address_have_their_own_drn_and_cancellation)
{
    add_newcomer(60, 0);
    add_newcomer(90, 0);
    script_start_with_east();
    script_run(2 * SCRIPT_SCAN_S);

    struct cat017_message one = script_sent(EAST, CAT017_TRACK_DATA, -2)->message;
    struct cat017_message other = *script_last(EAST, CAT017_TRACK_DATA);
    struct cat017_message cancel = {
        .has.address = true, .type = CAT017_CANCEL_TRACK_DATA, .address = PLANE};
    ck_assert(one.has.drn && other.has.drn && one.drn != other.drn);

    script_send(EAST, with_drn(cancel, one.drn));
    script_send(EAST, with_drn(cancel, one.drn));
    script_forget();
    script_run(SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), 1);
    ck_assert_uint_eq(script_last(EAST, CAT017_TRACK_DATA)->drn, other.drn);
    script_send(EAST, cancel);
    ck_assert_uint_eq(script_status().flows, 0);
}
END_TEST

/* A list cannot tell the two apart, so a request asks, and EAST answers with one of them. */
START_TEST(of_two_tracks_of_one_address_the_one_that_the_member_lacks_is_offered_again)
{
    add_newcomer(60, 0);
    add_newcomer(90, 0);
    script_start_with_east();
    script_run_until(13.5);
    script_forget();
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_run(0.5);
    ck_assert_uint_gt(script_count(EAST, CAT017_TRACK_DATA_REQUEST), 0);
    script_send(EAST, script_track_data(PLANE, 90, 0));
    script_run(SCRIPT_SCAN_S - 0.5);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), 1);
    ck_assert_double_eq_tol(script_last(EAST, CAT017_TRACK_DATA)->position.longitude_deg,
                            script_place(60).longitude_deg, 0.001);
    ck_assert(script_handovers("taken") == 1 && script_handovers("refused") == 1);
}
END_TEST

START_TEST(a_member_that_has_only_a_duplicate_is_offered_our_aircraft)
{
    script_add_aircraft(PLANE, 70, 0);
    script_start_with_east();
    for (int record = 0; record < 2; record++) {
        struct cat017_message data = script_track_data(PLANE, 200, 0);

        data.level.flight_level = 100;
        script_send(EAST, data);
        script_run(0.3);
    }
    script_run(0.5);
    ck_assert_str_eq(script_news(EAST), "22 20 22 10");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: acquisition");
    TCase *tests = script_case(suite, "acquisition");

    tcase_add_test(tests, a_new_track_is_sent_on_each_update_until_cancelled);
    tcase_add_test(tests, a_refused_aircraft_is_offered_again_until_it_is_taken);
    tcase_add_test(tests, a_cancellation_that_nothing_confirms_is_not_given_and_ends_the_data);
    tcase_add_test(tests, an_offer_expires_after_10_scans_and_resumes_if_the_member_lacks_it);
    tcase_add_loop_test(tests, a_member_that_loses_an_aircraft_without_a_word_gets_it_again, 0, 4);
    tcase_add_test(tests, repeated_refusals_at_one_edge_bring_one_warning);
    tcase_add_test(tests, its_first_record_goes_again_each_second);
    tcase_add_test(tests, a_cancelled_record_is_not_repeated);
    tcase_add_test(tests, short_scans_need_no_repeats);
    tcase_add_test(tests, it_is_offered_now_and_then_when_near_and_each_scan_as_it_approaches);
    tcase_add_test(tests, a_climb_towards_the_floor_counts_as_an_approach);
    tcase_add_test(tests, a_member_that_sees_beyond_our_copy_of_its_map_is_offered_more);
    tcase_add_test(tests, it_ends_when_the_aircraft_leaves_the_members_map);
    tcase_add_test(tests, an_aircraft_without_mode_s_takes_no_part);
    tcase_add_test(tests, a_track_that_is_lost_while_offered_is_stopped);
    tcase_add_test(tests, two_tracks_of_one_address_have_their_own_drn_and_cancellation);
    tcase_add_test(tests,
                   of_two_tracks_of_one_address_the_one_that_the_member_lacks_is_offered_again);
    tcase_add_test(tests, an_expired_offer_is_made_again_to_a_member_that_says_nothing);
    tcase_add_test(tests, one_reply_that_may_be_to_an_earlier_list_does_not_make_a_handover_taken);
    tcase_add_test(tests, a_member_that_has_only_a_duplicate_is_offered_our_aircraft);
    return suite;
}
