/* A reload disturbs only what it changes. */
#include "tests/protocol/cluster/script.h"

/* On a copy of the config, so that the test may change the original. */
static void start_supporting(void)
{
    script_add_aircraft(PLANE, 30, 0);
    script_start_with_east();
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    script_reload();
    script_forget();
}

START_TEST(the_same_config_changes_nothing)
{
    start_supporting();
    script_reload();
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10");
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_agreements_total", NULL), 1);
}
END_TEST

START_TEST(a_states_new_code_is_put_in_force)
{
    start_supporting();
    script.config.states[1].code.number = 12;
    script_reload();
    ck_assert_uint_eq(script.rig->core->state.code.number, 12);
    ck_assert_str_eq(script_flows(), "support sending");
}
END_TEST

START_TEST(a_members_new_map_brings_a_change_over)
{
    start_supporting();
    script.config.nodes[0].surveillance = script.wide_east_map;
    script_reload();
    ck_assert_uint_eq(script_last(EAST, CAT017_CHANGE_OVER_FINAL)->address_count, 1);
}
END_TEST

START_TEST(a_state_that_is_taken_away_is_left_even_during_the_wait)
{
    start_supporting();
    script_lists(EAST, "3");
    script.config.cluster.state_count = 1;
    script_reload();
    ck_assert_str_eq(script_mode(), "distributed 0 of 23");
    ck_assert_uint_eq(script.rig->core->state.code.number, 5);
}
END_TEST

START_TEST(a_member_is_removed_and_added_again)
{
    start_supporting();
    script.config.nodes[0].id = ID(7);
    script_reload();
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");
    ck_assert_str_eq(script_flows(), "");
    script_run(2);
    ck_assert_str_eq(script_list(7), "2");
    ck_assert_uint_eq(script_count(EAST, CAT017_NETWORK_INFORMATION), 0);

    script.config.nodes[0].id = ID(EAST);
    script_reload();
    script_run(1);
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
}
END_TEST

START_TEST(removing_a_silent_node_keeps_the_agreement)
{
    start_supporting();
    script.config.cluster.node_count = 1;
    script_reload();
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "10");
    ck_assert(script_status().agreed);
}
END_TEST

START_TEST(a_member_becomes_a_controller)
{
    start_supporting();
    script.config.nodes[0] = (struct cluster_node_settings){ID(EAST), .controller = true};
    script_reload();
    script_run(1);
    ck_assert_str_eq(script_mode(), "central 0 of 2");
}
END_TEST

START_TEST(a_new_period_applies_at_once)
{
    start_supporting();
    script.config.cluster.nim_period_s = 0.5;
    script_reload();
    script_run(2.1);
    ck_assert_uint_eq(script_count(WEST, CAT017_NETWORK_INFORMATION), 5);
}
END_TEST

START_TEST(the_cluster_is_switched_off_and_on)
{
    start_supporting();
    script.config.station.cluster = NULL;
    script_reload();
    script_run(SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "21");
    ck_assert(!script.clu && script.rig->core->state.code.number == 5 && script_track(PLANE));
    ck_assert_uint_eq(script_status().mode, CLUSTER_STAND_ALONE);

    script.config.station.cluster = &script.config.cluster;
    script_reload();
    script_run(2.5);
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: reload");
    TCase *tests = script_case(suite, "reload");

    tcase_add_test(tests, the_same_config_changes_nothing);
    tcase_add_test(tests, a_states_new_code_is_put_in_force);
    tcase_add_test(tests, a_members_new_map_brings_a_change_over);
    tcase_add_test(tests, a_state_that_is_taken_away_is_left_even_during_the_wait);
    tcase_add_test(tests, a_member_is_removed_and_added_again);
    tcase_add_test(tests, removing_a_silent_node_keeps_the_agreement);
    tcase_add_test(tests, a_member_becomes_a_controller);
    tcase_add_test(tests, a_new_period_applies_at_once);
    tcase_add_test(tests, the_cluster_is_switched_off_and_on);
    return suite;
}
