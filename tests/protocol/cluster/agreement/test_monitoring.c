/* NIMs, agreement, and the modes and states that follow without a controller. */
#include "protocol/geo/coverage.h"
#include "tests/protocol/cluster/script.h"

static double agreements(void)
{
    return rig_metric(script.rig, "modesd_cluster_agreements_total", NULL);
}

START_TEST(every_configured_node_gets_a_nim_each_period)
{
    const enum sic nodes[] = {WEST, EAST, CONTROLLER, SPARE_CONTROLLER};

    script_start();
    script_run_until(5.5);
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        ck_assert_uint_eq(script_count(nodes[i], CAT017_NETWORK_INFORMATION), 6);
        ck_assert_str_eq(script_list(nodes[i]), "2");
    }
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");
    ck_assert_uint_eq(script.rig->core->state.code.number, 5);
    ck_assert(!script.clu);
}
END_TEST

START_TEST(for_two_periods_it_lists_only_itself)
{
    script_start();
    script_lists(EAST, "23");
    script_run_until(1.99);
    ck_assert_str_eq(script_list(EAST), "2");
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");
    script_run_until(2.01);
    ck_assert_str_eq(script_list(EAST), "23");
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
}
END_TEST

START_TEST(a_changed_list_goes_to_all_at_once_and_ascending)
{
    script_start();
    script_run_until(4.5);
    script_lists(SPARE_CONTROLLER, "9");
    script_lists(EAST, "3");
    script_lists(WEST, "1");
    ck_assert_str_eq(script_list(CONTROLLER), "1239");
    ck_assert_uint_eq(script_count(CONTROLLER, CAT017_NETWORK_INFORMATION), 5 + 3);
}
END_TEST

START_TEST(a_silent_node_is_dropped_after_three_and_a_half_periods)
{
    script_start_with_east();
    ck_assert(script.clu);
    ck_assert_uint_eq(script.rig->core->state.code.number, 8);

    script_lists(EAST, NULL);
    script_run(3.49);
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    script_run(0.02);
    ck_assert_str_eq(script_list(WEST), "2");
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");
    ck_assert_str_eq(script_status().cause, "20/3 fell silent");
    ck_assert_uint_eq(script.rig->core->state.code.number, 5);
    script_run(SCRIPT_SCAN_S);
    ck_assert(!script.clu);
}
END_TEST

/* It does not hear us; it hears one whom we do not; it hears one whom we do not even know. */
static const char *const dissents[] = {"3", "123", "237"};

START_TEST(the_old_state_holds_while_it_waits_for_agreement)
{
    script_start_with_east();
    script_lists(EAST, dissents[_i]);
    script_run(3.49);
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    ck_assert(!script_status().agreed);
    script_run(0.02);
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");
    ck_assert_str_eq(script_list(EAST), "23");
}
END_TEST

START_TEST(changing_dissent_does_not_prolong_the_wait)
{
    script_start_with_east();
    script_lists(EAST, "3");
    script_run(2);
    script_lists(EAST, "123");
    script_run(1.6);
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");
}
END_TEST

START_TEST(agreement_regained_is_a_new_one)
{
    script_start_with_east();
    script_lists(EAST, "3");
    script_run(2);
    script_lists(EAST, "32");
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    ck_assert_uint_eq(script_count(EAST, CAT017_CHANGE_OVER_FINAL), 1);
    ck_assert_double_eq(agreements(), 2);
    ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_state_changes_total", NULL), 1);
}
END_TEST

START_TEST(the_state_is_the_one_with_exactly_these_members)
{
    script_start_with_east();
    script_lists(WEST, "123");
    ck_assert(!script_status().agreed);
    script_lists(EAST, "123");
    ck_assert_str_eq(script_mode(), "distributed 1 of 123");
    ck_assert_double_eq(rig_metric(script.rig, "modesd_cluster_state", NULL), 1);

    script_lists(EAST, NULL);
    script_run(3.6);
    script_lists(WEST, "12");
    ck_assert_str_eq(script_mode(), "distributed 0 of 12");
    ck_assert_uint_eq(script.rig->core->state.code.number, 5);
    ck_assert(script.rig->core->state.in_cluster);
}
END_TEST

START_TEST(no_track_data_flows_outside_an_agreement)
{
    script_add_aircraft(PLANE, 70, 0)->start_s = 12;
    script_add_aircraft(PLANE + 1, 80, 0)->locked_out = true;
    script_start_with_east();
    script_lists(EAST, "3");
    script_run(6);
    script_send(EAST, script_track_data(PLANE + 1, 80, 0));
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE);
    script_send_list(EAST, CAT017_CHANGE_OVER_FINAL, PLANE);
    script_run(2 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert(script_track(PLANE) && !script_track(PLANE + 1));
    ck_assert_double_eq(script_drops("unexpected"), 3);
}
END_TEST

START_TEST(flows_last_through_the_wait_and_end_with_the_shared_state)
{
    script_add_aircraft(PLANE, 70, 0)->start_s = 8;
    script_start_with_east();
    script_run(2);
    script_send(EAST, script_track_data(PLANE + 1, 80, 0));
    script_send_address(EAST, CAT017_TRACK_DATA_REQUEST, PLANE + 2);
    ck_assert_str_eq(script_flows(), "acquisition sending, roll-call queued, stop unacknowledged");
    script_forget();
    script_lists(EAST, "3");
    script_run(3.6);
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");
    ck_assert_uint_gt(script_count(EAST, CAT017_TRACK_DATA), 0);
    ck_assert_uint_eq(script_status().flows, 0);
    script_forget();
    script_run(20 * SCRIPT_SCAN_S);
    ck_assert_str_eq(script_news(EAST), "");
}
END_TEST

START_TEST(a_station_keeps_its_own_code_for_its_first_two_scans)
{
    const struct operating_state *state;

    script_start();
    state = &script.rig->core->state;
    script_lists(EAST, "23");
    script_run_until(2 * SCRIPT_SCAN_S - 0.1);
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    ck_assert(state->code.number == 5 && !coverage_contains(state->maps.lockout, script_place(10)));
    script_run(0.2);
    ck_assert(state->code.number == 8 && state->maps.lockout == script.own_map);
}
END_TEST

START_TEST(a_dead_members_lockouts_on_an_unchanged_code_bring_the_own_code_back)
{
    script.config.states[0].code.number = 8;
    script_start();
    script_lists(WEST, "123");
    script_lists(EAST, "123");
    script_run_until(20);
    script_lists(WEST, NULL);
    script_run(3.6);
    script_lists(EAST, "23");
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    ck_assert_uint_eq(script.rig->core->state.code.number, 5);
    script_run(2 * SCRIPT_SCAN_S + 0.1);
    ck_assert_uint_eq(script.rig->core->state.code.number, 8);
}
END_TEST

START_TEST(a_station_without_its_sensor_falls_silent_and_rejoins_afresh)
{
    script_start_with_east();
    virtual_station_fail_sensor(&script.rig->virtual, script.rig->now);
    script_run(10);
    ck_assert_uint_eq(script.sent_count, 0);
    ck_assert_str_eq(script_mode(), "stand-alone 0 of 2");

    ck_assert(virtual_station_open_sensor(&script.rig->virtual, script.rig->now));
    script_run(1.5);
    ck_assert_str_eq(script_list(EAST), "2");
    script_run(1);
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
}
END_TEST

START_TEST(a_new_connection_gets_a_nim_and_a_change_over)
{
    const struct route route = {.connection = 1};

    script_start_with_east();
    script_run(0.2);
    station_link_down(script.rig->station, script.rig->now, PROTOCOL_CLUSTER, ID(EAST), &route,
                      "reset");
    ck_assert_str_eq(script_mode(), "distributed 2 of 23");
    station_link_up(script.rig->station, script.rig->now, PROTOCOL_CLUSTER, ID(EAST), &route);
    ck_assert_uint_eq(script_count(EAST, CAT017_NETWORK_INFORMATION), 1);
    script_run(1);
    ck_assert_uint_eq(script_count(EAST, CAT017_CHANGE_OVER_FINAL), 1);
}
END_TEST

START_TEST(faulty_records_change_nothing)
{
    struct cat017_message without_velocity, beyond_the_pole;

    script_start_with_east();
    without_velocity = beyond_the_pole = script_track_data(PLANE, 70, 0);
    without_velocity.has.velocity = false;
    beyond_the_pole.position.latitude_deg = 120;
    script_send(EAST, without_velocity);
    script_send(EAST, beyond_the_pole);
    script_send(EAST, (struct cat017_message){.type = CAT017_NETWORK_INFORMATION});
    script_send_address(EAST, (enum cat017_type)24, PLANE);
    script_send_state(EAST, CAT017_MOVE_ACK, 1);
    ck_assert_double_eq(script_drops(NULL), 5);
    ck_assert_str_eq(script_news(EAST), "");
    ck_assert(script_status().agreed && script_status().flows == 0);
}
END_TEST

START_TEST(the_status_tells_whom_each_node_hears)
{
    struct cluster_node_status west, east;

    script_start_with_east();
    ck_assert(cluster_node_status(script_cluster(), 0, &west));
    ck_assert(cluster_node_status(script_cluster(), 1, &east));
    ck_assert(west.id == ID(WEST) && !west.heard && !west.member && west.list_count == 0);
    ck_assert(east.id == ID(EAST) && east.heard && east.member && east.list_count == 2);
    ck_assert(!cluster_node_status(script_cluster(), 4, &east));
    ck_assert_double_eq_tol(script_status().in_state_s, 6, 0.01);
}
END_TEST

START_TEST(the_digest_tells_tables_apart)
{
    struct cluster_state_settings *states = script.config.states, first = states[0];
    uint64_t digest = cluster_states_digest(&script.config.cluster);

    states[0] = states[3];
    states[3] = first;
    states[1].maps.lockout = script.small_map;
    states[1].code.number++;
    ck_assert_uint_eq(cluster_states_digest(&script.config.cluster), digest);

    struct cluster_state_settings changes[] = {first, first, first};
    changes[0].number = 5;
    changes[1].member_count = 1;
    changes[2].gives_code = true;
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        states[3] = changes[i];
        ck_assert_uint_ne(cluster_states_digest(&script.config.cluster), digest);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: network monitoring");
    TCase *tests = script_case(suite, "network monitoring");

    tcase_add_test(tests, every_configured_node_gets_a_nim_each_period);
    tcase_add_test(tests, for_two_periods_it_lists_only_itself);
    tcase_add_test(tests, a_changed_list_goes_to_all_at_once_and_ascending);
    tcase_add_test(tests, a_silent_node_is_dropped_after_three_and_a_half_periods);
    tcase_add_loop_test(tests, the_old_state_holds_while_it_waits_for_agreement, 0,
                        COUNT_OF(dissents));
    tcase_add_test(tests, changing_dissent_does_not_prolong_the_wait);
    tcase_add_test(tests, agreement_regained_is_a_new_one);
    tcase_add_test(tests, the_state_is_the_one_with_exactly_these_members);
    tcase_add_test(tests, no_track_data_flows_outside_an_agreement);
    tcase_add_test(tests, flows_last_through_the_wait_and_end_with_the_shared_state);
    tcase_add_test(tests, a_station_keeps_its_own_code_for_its_first_two_scans);
    tcase_add_test(tests, a_dead_members_lockouts_on_an_unchanged_code_bring_the_own_code_back);
    tcase_add_test(tests, a_station_without_its_sensor_falls_silent_and_rejoins_afresh);
    tcase_add_test(tests, a_new_connection_gets_a_nim_and_a_change_over);
    tcase_add_test(tests, faulty_records_change_nothing);
    tcase_add_test(tests, the_status_tells_whom_each_node_hears);
    tcase_add_test(tests, the_digest_tells_tables_apart);
    return suite;
}
