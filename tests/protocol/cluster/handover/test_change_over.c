/* The lists of addresses that follow an agreement, both ways. */
#include "protocol/tracks/table.h"
#include "tests/protocol/cluster/script.h"

/* At 8 s, when the tracks have formed. */
static void agree_with_east(void)
{
    script_start();
    script_run_until(8);
    script_lists(EAST, "23");
}

static void add_crowd(unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        script_add_aircraft(PLANE + i, 55 + i * 0.05, 0);
}

START_TEST(the_list_has_the_addresses_in_the_members_map)
{
    script_add_aircraft(PLANE, 70, 0);
    script_add_aircraft(PLANE + 1, 30, 0);
    script_add_aircraft(0, 80, 0)->without_mode_s = true;
    agree_with_east();
    ck_assert_str_eq(script_news(EAST), "31");
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count, 1);
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL)->addresses[0], PLANE);
}
END_TEST

static const struct {
    unsigned aircraft;
    const char *segments;
    unsigned in_final;
} crowds[] = {{0, "31", 0}, {255, "31", 255}, {256, "30 31", 1}, {600, "30 30 31", 90}};

START_TEST(a_segment_holds_up_to_255)
{
    add_crowd(crowds[_i].aircraft);
    agree_with_east();
    for (unsigned left = crowds[_i].aircraft; left > 255; left -= 255)
        script_send_list(EAST, CAT017_CHANGE_OVER_REPLY, 0);
    ck_assert_str_eq(script_news(EAST), crowds[_i].segments);
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count,
                      crowds[_i].in_final);
    for (int i = 0; i < (int)script_count(EAST, CAT017_CHANGE_OVER); i++)
        ck_assert_uint_eq(script_sent(EAST, CAT017_CHANGE_OVER, i)->message.address_count, 255);
}
END_TEST

START_TEST(acquisition_starts_only_for_what_the_member_lacks)
{
    add_crowd(3);
    script_add_aircraft(PLANE + 3, 30, 0);
    agree_with_east();
    script_forget();
    script_send_list(EAST, CAT017_CHANGE_OVER_REPLY, PLANE + 3);
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, PLANE + 1);
    ck_assert_str_eq(script_news(EAST), "10");
    script.east_answers = HAS_ALL;
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10 10 10 10 10");
    for (int i = 0; i < 6; i++)
        ck_assert_uint_eq(script_sent(EAST, CAT017_TRACK_DATA, i)->message.address, PLANE + 1);
}
END_TEST

START_TEST(each_segment_is_answered_with_what_we_do_not_track)
{
    script_add_aircraft(PLANE, 70, 0);
    script_start_with_east();
    script_send(EAST, (struct cat017_message){.has.addresses = true,
                                              .type = CAT017_CHANGE_OVER,
                                              .address_count = 3,
                                              .addresses = {1, PLANE, 2}});
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL, PLANE);
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL, 0);
    ck_assert_str_eq(script_news(EAST), "32 33 33");

    const struct cat017_message *reply = script_last(EAST, CAT017_CHANGE_OVER_REPLY);
    ck_assert(reply->address_count == 2 && reply->addresses[0] == 1 && reply->addresses[1] == 2);
    ck_assert_uint_eq(script_sent(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0)->message.address_count,
                      0);
}
END_TEST

START_TEST(a_track_is_checked_after_1_2_and_then_every_4_scans)
{
    const double scans[] = {0, 1, 3, 7, 11};

    add_crowd(1);
    script.east_answers = HAS_ALL;
    agree_with_east();
    script_run(14 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_CHANGE_OVER_FINAL), COUNT_OF(scans));
    for (int i = 0; i < (int)COUNT_OF(scans); i++)
        ck_assert_double_eq_tol(script_sent(EAST, CAT017_CHANGE_OVER_FINAL, i)->at_s,
                                8 + scans[i] * SCRIPT_SCAN_S, 0.3);
}
END_TEST

START_TEST(without_an_answer_all_are_offered_once)
{
    add_crowd(2);
    agree_with_east();
    script_run(2.9);
    ck_assert_str_eq(script_news(EAST), "31 31 31");
    script_run(0.2);
    ck_assert_str_eq(script_news(EAST), "10 10");
    ck_assert_double_eq(
        rig_metric(script.rig, "modesd_cluster_change_overs_unanswered_total", NULL), 1);

    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE + 1);
    script_forget();
    script_run(35 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_TRACK_DATA), 0);
    ck_assert_uint_le(script_count(EAST, CAT017_CHANGE_OVER_FINAL), 35 / 3 + 2);
}
END_TEST

START_TEST(a_node_without_change_over_is_offered_all_and_checked_by_request)
{
    script.config.nodes[0].change_over = false;
    add_crowd(2);
    agree_with_east();
    ck_assert_str_eq(script_news(EAST), "10 10");
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    script_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE + 1);
    script_run(0.3);
    ck_assert_str_eq(script_news(EAST), "20 20");

    script_send(EAST, script_track_data(PLANE, 55, 0));
    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE + 1);
    script_run(1.2);
    ck_assert_str_eq(script_news(EAST), "22 23 10");
    ck_assert_uint_eq(script_last(EAST, CAT017_TRACK_DATA)->address, PLANE + 1);
    ck_assert(script_handovers("taken") == 1 && script_handovers("refused") == 1);
    script_run(35 * SCRIPT_SCAN_S);
    ck_assert_uint_eq(script_count(EAST, CAT017_CHANGE_OVER_FINAL), 0);
}
END_TEST

/* A record has 31 octets, and 28 of headers. */
START_TEST(a_large_offer_keeps_to_the_slowest_link_while_nothing_is_answered)
{
    script.config.nodes[0].change_over = false;
    add_crowd(600);
    agree_with_east();
    ck_assert_uint_le(script_count(EAST, CAT017_TRACK_DATA) * (31 + 28) * 8, 9600 * 1.25);
    script_forget();
    script_run(10);
    ck_assert_double_eq_tol((double)script_count(EAST, CAT017_TRACK_DATA) * (31 + 28) * 8 / 10,
                            7200, 100);
}
END_TEST

START_TEST(a_large_offer_goes_as_fast_as_answers_come)
{
    bool offered[600] = {0};

    add_crowd(600);
    script.east_answers = LACKS_ALL;
    agree_with_east();
    script_run(0.9);
    for (size_t i = 0; i < script.sent_count; i++)
        if (script.sent[i].message.type == CAT017_TRACK_DATA)
            offered[script.sent[i].message.address - PLANE] = true;
    for (size_t i = 0; i < COUNT_OF(offered); i++)
        ck_assert(offered[i]);
}
END_TEST

START_TEST(a_segment_is_sent_again_until_it_has_its_reply)
{
    add_crowd(300);
    agree_with_east();
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    script_run(2);
    ck_assert_str_eq(script_news(EAST), "30 30");
    script_send_list(EAST, CAT017_CHANGE_OVER_REPLY, 0);
    script_run(1.1);
    ck_assert_str_eq(script_news(EAST), "31");
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count, 45);
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    script_run(3);
    ck_assert_str_eq(script_news(EAST), "");
}
END_TEST

START_TEST(a_member_that_answers_in_part_is_offered_only_the_rest)
{
    add_crowd(300);
    agree_with_east();
    script_send_list(EAST, CAT017_CHANGE_OVER_REPLY, 0);
    script_run(20);

    const struct cat017_message *first = &script_sent(EAST, CAT017_CHANGE_OVER, 0)->message;
    ck_assert_uint_gt(script_count(EAST, CAT017_TRACK_DATA), 45);
    for (int record = 0; record < (int)script_count(EAST, CAT017_TRACK_DATA); record++)
        for (size_t i = 0; i < first->address_count; i++)
            if (script_sent(EAST, CAT017_TRACK_DATA, record)->message.address ==
                first->addresses[i])
                ck_abort_msg("%06X is offered", first->addresses[i]);
}
END_TEST

START_TEST(a_duplicated_address_is_offered_and_not_listed)
{
    script_add_aircraft(PLANE, 60, 0);
    script_add_aircraft(PLANE, 90, 0);
    agree_with_east();
    ck_assert_str_eq(script_news(EAST), "10 10 31");
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count, 0);
}
END_TEST

START_TEST(an_address_that_we_track_only_outside_the_members_map_is_asked_for)
{
    script_add_aircraft(PLANE, 20, 0);
    script_add_aircraft(PLANE, 80, 0)->locked_out = true;
    script_start_with_east();
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL, PLANE);
    ck_assert_str_eq(script_news(EAST), "33 20");
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL_REPLY)->address_count, 0);

    script_send(EAST, script_track_data(PLANE, 80, 0));
    script_run(SCRIPT_SCAN_S);
    ck_assert_uint_eq(script.rig->core->tracks->count, 2);
    ck_assert_str_eq(script_news(EAST), "22");
}
END_TEST

START_TEST(a_flapping_member_does_not_get_a_list_for_each_nim)
{
    agree_with_east();
    for (int i = 0; i < 100; i++) {
        script_lists(EAST, "3");
        script_lists(EAST, "23");
    }
    script_run(0.5);
    ck_assert_str_eq(script_news(EAST), "31 31");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: change-over");
    TCase *tests = script_case(suite, "change-over");

    tcase_add_test(tests, the_list_has_the_addresses_in_the_members_map);
    tcase_add_loop_test(tests, a_segment_holds_up_to_255, 0, COUNT_OF(crowds));
    tcase_add_test(tests, acquisition_starts_only_for_what_the_member_lacks);
    tcase_add_test(tests, each_segment_is_answered_with_what_we_do_not_track);
    tcase_add_test(tests, a_track_is_checked_after_1_2_and_then_every_4_scans);
    tcase_add_test(tests, without_an_answer_all_are_offered_once);
    tcase_add_test(tests, a_node_without_change_over_is_offered_all_and_checked_by_request);
    tcase_add_test(tests, a_large_offer_keeps_to_the_slowest_link_while_nothing_is_answered);
    tcase_add_test(tests, a_large_offer_goes_as_fast_as_answers_come);
    tcase_add_test(tests, a_segment_is_sent_again_until_it_has_its_reply);
    tcase_add_test(tests, a_member_that_answers_in_part_is_offered_only_the_rest);
    tcase_add_test(tests, a_duplicated_address_is_offered_and_not_listed);
    tcase_add_test(tests, an_address_that_we_track_only_outside_the_members_map_is_asked_for);
    tcase_add_test(tests, a_flapping_member_does_not_get_a_list_for_each_nim);
    return suite;
}
