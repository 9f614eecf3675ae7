/* The lists of addresses that follow an agreement, both ways. */
#include "tests/protocol/cluster/post.h"

/* At 8 s, when the tracks have formed. */
static void agree_with_east(void)
{
    post_start();
    post_run_until(8);
    post_lists(EAST, "23");
}

static void add_crowd(unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        post_add_aircraft(PLANE + i, 55 + i * 0.05, 0);
}

START_TEST(the_list_has_the_addresses_in_the_members_map)
{
    post_add_aircraft(PLANE, 70, 0);
    post_add_aircraft(PLANE + 1, 30, 0);
    post_add_aircraft(0, 80, 0)->without_mode_s = true;
    agree_with_east();
    ck_assert_str_eq(post_news(EAST), "31");
    ck_assert_uint_eq(post_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count, 1);
    ck_assert_uint_eq(post_last(EAST, CAT017_CHANGE_OVER_FINAL)->addresses[0], PLANE);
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
    ck_assert_str_eq(post_news(EAST), crowds[_i].segments);
    ck_assert_uint_eq(post_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count,
                      crowds[_i].in_final);
    for (int i = 0; i < (int)post_count(EAST, CAT017_CHANGE_OVER); i++)
        ck_assert_uint_eq(post_letter(EAST, CAT017_CHANGE_OVER, i)->message.address_count, 255);
}
END_TEST

START_TEST(acquisition_starts_only_for_what_the_member_lacks)
{
    add_crowd(3);
    post_add_aircraft(PLANE + 3, 30, 0);
    agree_with_east();
    post_forget();
    post_send_list(EAST, CAT017_CHANGE_OVER_REPLY, PLANE + 3);
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, PLANE + 1);
    ck_assert_str_eq(post_news(EAST), "10");
    post_run(2 * POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "10 10");
    for (int i = 0; i < 3; i++)
        ck_assert_uint_eq(post_letter(EAST, CAT017_TRACK_DATA, i)->message.address, PLANE + 1);
}
END_TEST

START_TEST(each_segment_is_answered_with_what_we_do_not_track)
{
    post_add_aircraft(PLANE, 70, 0);
    post_start_with_east();
    post_send(EAST, (struct cat017_message){.has.addresses = true,
                                            .type = CAT017_CHANGE_OVER,
                                            .address_count = 3,
                                            .addresses = {1, PLANE, 2}});
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL, PLANE);
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL, 0);
    ck_assert_str_eq(post_news(EAST), "32 33 33");

    const struct cat017_message *reply = post_last(EAST, CAT017_CHANGE_OVER_REPLY);
    ck_assert(reply->address_count == 2 && reply->addresses[0] == 1 && reply->addresses[1] == 2);
    ck_assert_uint_eq(post_letter(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0)->message.address_count,
                      0);
}
END_TEST

START_TEST(the_exchange_repeats_every_30_scans)
{
    add_crowd(1);
    agree_with_east();
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    post_run(30 * POST_SCAN_S - 0.1);
    ck_assert_str_eq(post_news(EAST), "31");
    post_run(0.2);
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, PLANE);
    ck_assert_str_eq(post_news(EAST), "31 10");
}
END_TEST

START_TEST(without_an_answer_all_are_offered_once)
{
    add_crowd(2);
    agree_with_east();
    post_run(2.9);
    ck_assert_str_eq(post_news(EAST), "31 31 31");
    post_run(0.2);
    ck_assert_str_eq(post_news(EAST), "10 10");
    ck_assert_double_eq(rig_metric(post.rig, "modesd_cluster_change_overs_unanswered_total", NULL),
                        1);

    post_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    post_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE + 1);
    post_run(35 * POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "31 31 31");
}
END_TEST

START_TEST(a_node_without_change_over_is_offered_all_once)
{
    post.config.nodes[0].change_over = false;
    add_crowd(2);
    agree_with_east();
    ck_assert_str_eq(post_news(EAST), "10 10");
    post_run(35 * POST_SCAN_S);
    ck_assert_uint_eq(post_count(EAST, CAT017_TRACK_DATA), 2 * 10);
    ck_assert_uint_eq(post_count(EAST, CAT017_CHANGE_OVER_FINAL), 0);
}
END_TEST

START_TEST(a_large_offer_is_spread_over_the_scan)
{
    post.config.nodes[0].change_over = false;
    add_crowd(600);
    agree_with_east();
    ck_assert_uint_eq(post_count(EAST, CAT017_TRACK_DATA), 512);
    post_forget();
    post_run(POST_SCAN_S);
    ck_assert_uint_eq(post_count(EAST, CAT017_TRACK_DATA), 600);
}
END_TEST

START_TEST(a_list_that_is_short_of_a_reply_is_sent_again)
{
    add_crowd(300);
    agree_with_east();
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    post_run(1.1);
    ck_assert_str_eq(post_news(EAST), "30 31 30 31");
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    post_send_list(EAST, CAT017_CHANGE_OVER_REPLY, 0);
    post_run(10);
    ck_assert_str_eq(post_news(EAST), "");
}
END_TEST

START_TEST(a_member_that_answers_in_part_is_not_offered_all)
{
    add_crowd(300);
    agree_with_east();
    post_send_list(EAST, CAT017_CHANGE_OVER_REPLY, 0);
    post_run(20);
    ck_assert_uint_eq(post_count(EAST, CAT017_CHANGE_OVER_FINAL), 6);
    ck_assert_uint_eq(post_count(EAST, CAT017_TRACK_DATA), 0);
}
END_TEST

START_TEST(a_duplicated_address_is_listed_once_and_offered_anyway)
{
    post_add_aircraft(PLANE, 60, 0);
    post_add_aircraft(PLANE, 90, 0);
    agree_with_east();
    ck_assert_uint_eq(post_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count, 1);
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    post_run(POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "31 10 10");

    post_send_address(EAST, CAT017_CANCEL_TRACK_DATA, PLANE);
    post_run_until(8 + 30 * POST_SCAN_S + 0.1);
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL_REPLY, 0);
    post_run(POST_SCAN_S);
    ck_assert_str_eq(post_news(EAST), "31 10 10");
}
END_TEST

START_TEST(an_address_that_we_track_only_outside_the_members_map_is_asked_for)
{
    post_add_aircraft(PLANE, 20, 0);
    post_add_aircraft(PLANE, 80, 0)->locked_out = true;
    post_start_with_east();
    post_send_list(EAST, CAT017_CHANGE_OVER_FINAL, PLANE);
    ck_assert_str_eq(post_news(EAST), "33 20");
    ck_assert_uint_eq(post_last(EAST, CAT017_CHANGE_OVER_FINAL_REPLY)->address_count, 0);

    post_send(EAST, post_track_data(PLANE, 80, 0));
    post_run(POST_SCAN_S);
    ck_assert_uint_eq(post.rig->core->tracks.count, 2);
    ck_assert_str_eq(post_news(EAST), "22 10");
}
END_TEST

START_TEST(a_flapping_member_does_not_get_a_list_for_each_nim)
{
    agree_with_east();
    for (int i = 0; i < 100; i++) {
        post_lists(EAST, "3");
        post_lists(EAST, "23");
    }
    post_run(0.5);
    ck_assert_str_eq(post_news(EAST), "31 31");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: change-over");
    TCase *tests = post_case(suite, "change-over");

    tcase_add_test(tests, the_list_has_the_addresses_in_the_members_map);
    tcase_add_loop_test(tests, a_segment_holds_up_to_255, 0, COUNT_OF(crowds));
    tcase_add_test(tests, acquisition_starts_only_for_what_the_member_lacks);
    tcase_add_test(tests, each_segment_is_answered_with_what_we_do_not_track);
    tcase_add_test(tests, the_exchange_repeats_every_30_scans);
    tcase_add_test(tests, without_an_answer_all_are_offered_once);
    tcase_add_test(tests, a_node_without_change_over_is_offered_all_once);
    tcase_add_test(tests, a_large_offer_is_spread_over_the_scan);
    tcase_add_test(tests, a_list_that_is_short_of_a_reply_is_sent_again);
    tcase_add_test(tests, a_member_that_answers_in_part_is_not_offered_all);
    tcase_add_test(tests, a_duplicated_address_is_listed_once_and_offered_anyway);
    tcase_add_test(tests, an_address_that_we_track_only_outside_the_members_map_is_asked_for);
    tcase_add_test(tests, a_flapping_member_does_not_get_a_list_for_each_nim);
    return suite;
}
