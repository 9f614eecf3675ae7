/* Central mode, as a station sees it. */
#include "tests/protocol/cluster/script.h"

static void start_central(void)
{
    script_start_with_east();
    script_lists(CONTROLLER, "238");
    script_lists(EAST, "238");
    ck_assert_str_eq(script_mode(), "central 2 of 23");
}

/* The state in the acknowledgement. */
static unsigned command(uint8_t state)
{
    script_forget();
    script_send_state(CONTROLLER, CAT017_MOVE, state);
    ck_assert_str_eq(script_news(CONTROLLER), "111");
    return script_last(CONTROLLER, CAT017_MOVE_ACK)->state;
}

static const struct {
    const char *east, *controller, *state;
} reports[] = {
    {"238", "238", "central 2 of 23"},      {"238", "2389", "central 2 of 23"},
    {"23", "238", "distributed 2 of 23"},   {"238", "28", "distributed 2 of 23"},
    {"238", "1238", "distributed 2 of 23"},
};

START_TEST(a_controller_counts_if_all_list_it_and_it_lists_just_them)
{
    script_start_with_east();
    script_lists(CONTROLLER, reports[_i].controller);
    script_lists(EAST, reports[_i].east);
    ck_assert_str_eq(script_mode(), reports[_i].state);
    ck_assert_str_eq(script_news(EAST), "");
}
END_TEST

START_TEST(one_station_and_its_controller_are_not_alone)
{
    script_start();
    script_lists(CONTROLLER, "28");
    script_run(3);
    ck_assert_str_eq(script_mode(), "central 0 of 2");
}
END_TEST

START_TEST(a_move_sets_the_code_and_the_three_maps)
{
    start_central();
    ck_assert_uint_eq(command(3), 3);
    ck_assert_str_eq(script_mode(), "central 3 of 23");

    const struct operating_state *state = &script.rig->core->state;
    ck_assert(state->code.si && state->code.number == 9);
    ck_assert(state->maps.surveillance == script.small_map &&
              state->maps.lockout == script.small_map && state->maps.datalink == script.small_map);
    ck_assert_uint_eq(command(3), 3);
    ck_assert_uint_eq(command(0), 0);
    ck_assert(state->code.number == 5 && state->maps.lockout == script.own_map &&
              state->in_cluster);
}
END_TEST

START_TEST(a_station_that_is_no_member_of_the_commanded_state_keeps_its_own_code)
{
    script_start_with_east();
    script_lists(WEST, "1238");
    script_lists(EAST, "1238");
    script_lists(CONTROLLER, "1238");
    ck_assert_uint_eq(script.rig->core->state.code.number, 7);
    ck_assert_uint_eq(command(4), 4);
    ck_assert_uint_eq(script.rig->core->state.code.number, 5);
}
END_TEST

START_TEST(an_impossible_move_is_answered_with_the_old_state)
{
    start_central();
    ck_assert_uint_eq(command(77), 2);
    ck_assert_uint_eq(command(3), 3);
    ck_assert_uint_eq(command(1), 3);
    ck_assert_uint_eq(command(4), 3);
    ck_assert_str_eq(script_mode(), "central 3 of 23");
    ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_refusals_total", "move"), 3);
}
END_TEST

START_TEST(only_the_lowest_controller_commands)
{
    start_central();
    script_lists(SPARE_CONTROLLER, "2389");
    script_lists(EAST, "2389");
    script_run(4);
    script_send_state(SPARE_CONTROLLER, CAT017_MOVE, 3);
    script_send_state(EAST, CAT017_MOVE, 3);
    script_send_state(WEST, CAT017_MOVE, 3);
    ck_assert_str_eq(script_mode(), "central 2 of 23");
    ck_assert_str_eq(script_news(SPARE_CONTROLLER), "");
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert_double_eq(script_drops("unexpected"), 3);

    script_lists(CONTROLLER, NULL);
    script_run(4);
    script_send_state(SPARE_CONTROLLER, CAT017_MOVE, 3);
    ck_assert_str_eq(script_mode(), "central 3 of 23");
    ck_assert_uint_eq(script_status().controller, ID(SPARE_CONTROLLER));
}
END_TEST

START_TEST(a_command_outlasts_a_change_of_controller)
{
    start_central();
    script_lists(SPARE_CONTROLLER, "2389");
    script_lists(EAST, "2389");
    ck_assert_uint_eq(command(3), 3);
    script_lists(CONTROLLER, NULL);
    script_run(4);
    ck_assert_uint_eq(script_status().controller, ID(SPARE_CONTROLLER));
    ck_assert_str_eq(script_mode(), "central 3 of 23");
}
END_TEST

START_TEST(a_command_lasts_as_long_as_the_agreement)
{
    start_central();
    ck_assert_uint_eq(command(3), 3);
    script_run(30);
    script_lists(EAST, "3");
    script_send_state(CONTROLLER, CAT017_MOVE, 0);
    ck_assert_str_eq(script_mode(), "central 3 of 23");
    ck_assert_str_eq(script_news(CONTROLLER), "");
    script_lists(EAST, "238");
    ck_assert_str_eq(script_mode(), "central 2 of 23");
}
END_TEST

START_TEST(a_command_ends_with_its_controller)
{
    start_central();
    ck_assert_uint_eq(command(3), 3);
    script_lists(CONTROLLER, NULL);
    script_run(4);
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    script_lists(CONTROLLER, "238");
    ck_assert_str_eq(script_mode(), "central 2 of 23");
}
END_TEST

/* The member may get the first list before its own move, and lose the aircraft with that. */
START_TEST(a_move_to_other_maps_brings_a_change_over_and_another_a_scan_later)
{
    script_add_aircraft(PLANE, 30, 0);
    start_central();
    command(3);
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count, 1);
    script.east_answers = LACKS_ALL;
    script_run(SCRIPT_SCAN_S + 0.1);
    ck_assert_str_eq(script_news(EAST), "10");
}
END_TEST

START_TEST(a_controllers_data_is_used_and_never_cancelled)
{
    script_add_aircraft(PLANE, 30, 0)->locked_out = true;
    start_central();
    script_send(CONTROLLER, script_track_data(PLANE, 30, 0));
    script_run(SCRIPT_SCAN_S);
    ck_assert(script_track(PLANE));
    script_send(CONTROLLER, script_track_data(PLANE, 30, 0));
    script_send(CONTROLLER, script_track_data(PLANE + 1, 180, 0));
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(CONTROLLER), "");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: moves");
    TCase *tests = script_case(suite, "moves");

    tcase_add_loop_test(tests, a_controller_counts_if_all_list_it_and_it_lists_just_them, 0,
                        COUNT_OF(reports));
    tcase_add_test(tests, one_station_and_its_controller_are_not_alone);
    tcase_add_test(tests, a_move_sets_the_code_and_the_three_maps);
    tcase_add_test(tests, an_impossible_move_is_answered_with_the_old_state);
    tcase_add_test(tests, only_the_lowest_controller_commands);
    tcase_add_test(tests, a_command_outlasts_a_change_of_controller);
    tcase_add_test(tests, a_command_lasts_as_long_as_the_agreement);
    tcase_add_test(tests, a_command_ends_with_its_controller);
    tcase_add_test(tests, a_move_to_other_maps_brings_a_change_over_and_another_a_scan_later);
    tcase_add_test(tests, a_controllers_data_is_used_and_never_cancelled);
    tcase_add_test(tests, a_station_that_is_no_member_of_the_commanded_state_keeps_its_own_code);
    return suite;
}
