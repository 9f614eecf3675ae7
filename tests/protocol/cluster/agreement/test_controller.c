/* The node under test is a controller, of WEST and EAST. It prefers state 4 to state 5. */
#include "tests/protocol/cluster/script.h"

#include <string.h>

static void start_controller(void)
{
    static const struct cluster_member_settings west[] = {{.id = ID(WEST)}};
    struct cluster_state_settings *states = script.config.states;

    states[0] = states[1] = states[3];
    states[1].number = 5;
    states[2] = (struct cluster_state_settings){.number = 6, .members = west, .member_count = 1};
    script.config.cluster.state_count = 3;
    script.config.station = (struct station_settings){
        .id = ID(OURS), .controller = true, .cluster = &script.config.cluster};
    script.driver = NULL;
    script_start();
    script_lists(WEST, "123");
    script_lists(EAST, "123");
    script_run_until(2.5);
}

static void both_answer(uint8_t state)
{
    script_send_state(WEST, CAT017_MOVE_ACK, state);
    script_send_state(EAST, CAT017_MOVE_ACK, state);
}

static unsigned last_move(enum sic to)
{
    return script_last(to, CAT017_MOVE)->state;
}

START_TEST(a_move_goes_each_period_until_acknowledged_and_then_every_ten)
{
    start_controller();
    ck_assert_str_eq(script_mode(), "central 4 of 13");
    script_run(2);
    ck_assert_str_eq(script_news(EAST), "110 110 110");
    ck_assert_uint_eq(last_move(EAST), 4);

    script_send_state(EAST, CAT017_MOVE_ACK, 4);
    script_run(9.9);
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert_uint_eq(script_count(WEST, CAT017_MOVE), 13);
    script_run(1.2);
    ck_assert_str_eq(script_news(EAST), "110 110");
    ck_assert_str_eq(script_alarm(), "");
}
END_TEST

START_TEST(the_state_follows_the_members)
{
    start_controller();
    script_lists(EAST, NULL);
    script_run(4);
    script_forget();
    script_lists(WEST, "12");
    ck_assert_str_eq(script_mode(), "central 6 of 1");
    ck_assert_uint_eq(last_move(WEST), 6);
    script_run(3);
    ck_assert_str_eq(script_news(EAST), "");

    script_lists(WEST, NULL);
    script_run(4);
    ck_assert_str_eq(script_mode(), "stand-alone 0 of ");
}
END_TEST

START_TEST(a_refusal_brings_state_0_and_an_alarm)
{
    start_controller();
    script_send_state(WEST, CAT017_MOVE_ACK, 4);
    script_send_state(EAST, CAT017_MOVE_ACK, 0);
    ck_assert(last_move(WEST) == 0 && last_move(EAST) == 0);
    ck_assert(strstr(script_alarm(), "20/3 refused state 4"));

    both_answer(0);
    script_run(30);
    script_send_state(EAST, CAT017_MOVE_ACK, 9);
    ck_assert_str_eq(script_mode(), "central 0 of 13");
    ck_assert(strstr(script_alarm(), "20/3 refused state 4"));
}
END_TEST

START_TEST(it_tries_again_after_a_new_agreement_a_reload_or_a_choice)
{
    start_controller();
    script_send_state(EAST, CAT017_MOVE_ACK, 0);
    ck_assert_uint_eq(last_move(EAST), 0);
    if (_i == 0) {
        script_lists(EAST, "3");
        script_lists(EAST, "123");
    } else if (_i == 1) {
        script_reload();
    } else {
        ck_assert_ptr_null(cluster_choose_state(script_cluster()));
    }
    ck_assert_uint_eq(last_move(EAST), 4);
    ck_assert_str_eq(script_alarm(), "");
}
END_TEST

START_TEST(a_late_answer_is_not_taken_for_a_refusal)
{
    start_controller();
    ck_assert_ptr_null(cluster_hold_state(script_cluster(), 5));
    both_answer(4);
    both_answer(5);
    script_run(3);
    both_answer(4);
    ck_assert_str_eq(script_mode(), "central 5 of 13");
    ck_assert_str_eq(script_alarm(), "");
}
END_TEST

START_TEST(an_operator_holds_a_state_and_lets_go)
{
    start_controller();
    both_answer(4);
    ck_assert_ptr_null(cluster_hold_state(script_cluster(), 0));
    ck_assert_uint_eq(last_move(WEST), 0);
    ck_assert(script_status().held);
    ck_assert_str_eq(cluster_hold_state(script_cluster(), 77),
                     "state 77 is not in the table of states");
    ck_assert_uint_eq(script_status().state, 0);
    ck_assert_ptr_null(cluster_choose_state(script_cluster()));
    ck_assert_uint_eq(last_move(WEST), 4);
}
END_TEST

START_TEST(a_held_state_gives_way_while_a_member_is_missing)
{
    start_controller();
    ck_assert_ptr_null(cluster_hold_state(script_cluster(), 5));
    script_lists(EAST, NULL);
    script_lists(WEST, "12");
    script_run(4);
    ck_assert_uint_eq(last_move(WEST), 6);
    ck_assert_str_eq(script_alarm(), "the held state 5 has a member outside the agreed set");
    ck_assert_str_eq(cluster_hold_state(script_cluster(), 4),
                     "state 4 has a member outside the agreed set");

    script_lists(EAST, "123");
    script_lists(WEST, "123");
    ck_assert_uint_eq(last_move(WEST), 5);
    ck_assert_str_eq(script_alarm(), "");
}
END_TEST

START_TEST(it_yields_to_a_controller_with_a_lower_id)
{
    script.config.nodes[3].id = ID(0);
    start_controller();
    script_lists(0, "0123");
    script_lists(WEST, "0123");
    script_lists(EAST, "0123");
    script_forget();
    script_run(3);
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert_str_eq(cluster_hold_state(script_cluster(), 5), "20/0 commands the cluster");
}
END_TEST

START_TEST(it_takes_no_part_in_tracks)
{
    start_controller();
    both_answer(4);
    script_run(4);
    script_forget();
    script_send(EAST, script_track_data(PLANE, 70, 0));
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL, PLANE);
    script_send_state(EAST, CAT017_MOVE, 5);
    script_send_state(CONTROLLER, CAT017_MOVE_ACK, 5);
    script_send_address(EAST, CAT017_TRACK_DATA_STOP, PLANE);
    ck_assert_str_eq(script_news(EAST), "23");
    ck_assert_double_eq(script_drops("unexpected"), 4);
}
END_TEST

START_TEST(a_station_cannot_be_told_to_hold)
{
    script_start_with_east();
    ck_assert_str_eq(cluster_hold_state(script_cluster(), 2),
                     "this node is not a cluster controller");
    ck_assert_str_eq(cluster_choose_state(NULL), "this node is not a cluster controller");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: controller");
    TCase *tests = script_case(suite, "controller");

    tcase_add_test(tests, a_move_goes_each_period_until_acknowledged_and_then_every_ten);
    tcase_add_test(tests, the_state_follows_the_members);
    tcase_add_test(tests, a_refusal_brings_state_0_and_an_alarm);
    tcase_add_loop_test(tests, it_tries_again_after_a_new_agreement_a_reload_or_a_choice, 0, 3);
    tcase_add_test(tests, a_late_answer_is_not_taken_for_a_refusal);
    tcase_add_test(tests, an_operator_holds_a_state_and_lets_go);
    tcase_add_test(tests, a_held_state_gives_way_while_a_member_is_missing);
    tcase_add_test(tests, it_yields_to_a_controller_with_a_lower_id);
    tcase_add_test(tests, it_takes_no_part_in_tracks);
    tcase_add_test(tests, a_station_cannot_be_told_to_hold);
    return suite;
}
