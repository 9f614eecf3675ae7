/* Aircraft_report and Aircraft_command. */
#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/datalink/datalink_rig.h"

#include <string.h>

static const struct cat018_command no_change;
static const struct cat018_command stop_both = {true, true, true, true};

static const struct cat018_report_request all_items = {true, true, true, true, true, true,
                                                       true, true, true, true, true, true};

static const struct cat018_message *ask(uint16_t user, uint32_t address,
                                        struct cat018_report_request items)
{
    struct cat018_message command = dl_command(address, no_change);

    dl_forget();
    command.report_request = items;
    dl_send(user, command);
    return dl_must_take(user, CAT018_AIRCRAFT_REPORT);
}

static unsigned selectable_items(const struct cat018_message *report)
{
    return report->has.com + report->has.eca + report->has.cqf + report->has.cqf_method +
           report->has.position + report->has.cartesian + report->has.callsign +
           report->has.mode_3a + report->has.speed + report->has.level + report->has.heading;
}

START_TEST(entry_is_reported_with_com_and_eca)
{
    dl_add_prop()->start_s = STARTED_S;
    dl.aircraft[1].transponder_level = 3;
    dl_start();
    dl_run(3 * SCAN_S);

    struct cat018_message report = *dl_must_take(GDLP, CAT018_AIRCRAFT_REPORT);
    ck_assert_uint_eq(report.address, PROP);
    ck_assert(report.has.com && report.has.eca && !report.status.read_only);
    ck_assert_uint_eq(selectable_items(&report), 2);
    ck_assert_uint_eq(report.com, 2);
    for (const struct heard *again; (again = dl_take(GDLP, CAT018_AIRCRAFT_REPORT));)
        report = again->message;
    ck_assert_uint_eq(report.eca[0], 0x10);
    ck_assert(dl_must_take(LOCAL, CAT018_AIRCRAFT_REPORT)->status.read_only);
}
END_TEST

START_TEST(a_new_eca_is_reported)
{
    static const uint8_t zeros[MODE_S_REGISTER_SIZE];
    struct sensor_report detection = {
        .target = {.has = {.descriptor = true, .position = true, .address = true},
                   .descriptor.type = DETECTION_ROLL_CALL,
                   .position = {30, 200},
                   .address = PROP,
                   .register_count = 1,
                   .registers = {{0x10, {0x10, 1, 2, 3, 4, 5, 6}}}}};
    struct sensor_event event = {.kind = SENSOR_EVENT_REPORT, .report = &detection};

    dl_start();
    station_sensor_event(dl.rig->station, dl.rig->now, &event);
    ck_assert_mem_eq(dl_must_take(GDLP, CAT018_AIRCRAFT_REPORT)->eca, zeros, sizeof zeros);
    dl_run(SCAN_S);
    detection.target.has.registers = true;
    station_sensor_event(dl.rig->station, dl.rig->now, &event);
    ck_assert_mem_eq(dl_must_take(GDLP, CAT018_AIRCRAFT_REPORT)->eca,
                     detection.target.registers[0].data, sizeof zeros);

    const struct cat018_message *report = ask(GDLP, PROP, all_items);
    ck_assert(report->mode_3a.not_validated && report->mode_3a.not_extracted);
    ck_assert(report->level.not_validated);
    ck_assert_str_eq(report->callsign, "");
}
END_TEST

/* PROP is seen in so many scans, with this COM. */
static void feed_com(uint8_t com, bool with_register, unsigned scans)
{
    const struct target_report items = {.has = {.capability = true, .registers = with_register},
                                        .capability.com = com,
                                        .register_count = 1,
                                        .registers = {{0x50, {0x80}}}};

    for (; scans > 0; scans--) {
        dl_detect(PROP, (struct polar_position){30, 200}, &items);
        dl_run(SCAN_S);
    }
}

START_TEST(a_request_waits_until_the_capability_is_known)
{
    dl_only_listen();
    dl_start();
    feed_com(0, false, 1);
    dl_forget();
    dl_send(GDLP, dl_gicb(1, PROP, 0x50));
    feed_com(0, false, 2);
    feed_com(1, true, 1);
    dl_expect(GDLP, "ack 1 0/0, response 1 4/0, response 1 4/0, "
                    "report 4CA123 UDS DDS UCS DCS, response 1 3/0");
}
END_TEST

START_TEST(com_0_is_believed_once_it_has_lasted_unless_a_register_has_come)
{
    dl_only_listen();
    dl_start();
    feed_com(0, _i, 1);
    dl_send(GDLP, dl_gicb(1, PROP, 0x44));
    feed_com(0, false, 10);
    dl_forget();
    feed_com(0, false, 1);
    dl_send(GDLP, dl_gicb(2, PROP, 0x44));
    dl_expect(GDLP, _i ? "response 1 4/0, ack 2 0/0" : "ack 1 2/4, ack 2 1/4");
}
END_TEST

START_TEST(a_new_track_starts_with_the_capability_of_the_old)
{
    dl_only_listen();
    dl_start();
    feed_com(3, false, 2);
    dl_forget();
    dl_run(5 * SCAN_S);
    ck_assert_double_eq(dl_metric("modesd_tracks", NULL), 1);
    feed_com(0, false, 3);
    dl_expect(GDLP, "");
    ck_assert_uint_eq(ask(GDLP, PROP, all_items)->com, 3);
}
END_TEST

START_TEST(a_mode_a_code_from_an_earlier_scan_is_not_garbled)
{
    const struct target_report items = {.has.mode_3a = true,
                                        .mode_3a = {.code = 01234, .garbled = true}};

    dl_start();
    dl_detect(PROP, (struct polar_position){30, 200}, &items);
    ck_assert(ask(GDLP, PROP, all_items)->mode_3a.garbled);
    dl_run(2 * SCAN_S);

    const struct cat018_message *report = ask(GDLP, PROP, all_items);
    ck_assert(report->mode_3a.not_extracted && !report->mode_3a.garbled);
}
END_TEST

START_TEST(a_track_without_a_number_has_a_cartesian_position)
{
    const struct track *newest = NULL, *track;

    dl.sim.traffic = (struct sim_traffic){.count = 5000, .seed = 1};
    dl.station.surveillance = false;
    dl_start_without_users();
    dl_run(2 * SCAN_S);
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    TAILQ_FOREACH(track, &dl.rig->core->tracks->all, in_all)
        if (!track->has.number && track->polar.rho_nm > 50 && track->polar.rho_nm < 150)
            newest = track;
    ck_assert_ptr_nonnull(newest);

    const struct cat018_message *report = ask(GDLP, newest->address, all_items);
    ck_assert_double_eq_tol(hypot(report->cartesian.x_nm, report->cartesian.y_nm),
                            report->position.rho_nm, 1);
}
END_TEST

START_TEST(only_mode_s_aircraft_in_the_data_link_map_are_reported)
{
    struct coverage *map = coverage_from_radius(dl.station.site, 45);

    dl_add_prop();
    dl_add_prop()->without_mode_s = true;
    dl.aircraft[2].latitude_deg = 50.3;
    dl.station.maps.datalink = map;
    dl_start();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl_expect(GDLP, "Associate_resp 0/0 II 5>5, report 4CA123, ack 1 1/2");

    dl.station.maps.datalink = dl.station.maps.surveillance;
    dl_reload();
    dl_expect(GDLP, "report 3C6586");
    coverage_free(map);
}
END_TEST

START_TEST(flying_out_of_the_map_ends_the_requests_and_is_reported_once)
{
    struct coverage *map = coverage_from_radius(dl.station.site, 60);

    dl.station.maps.datalink = map;
    dl_start();
    dl_send(GDLP, dl_periodic(1, 0x40, 600));
    dl_run(10 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, response 1 5/0, ack 1 2/1, report 3C6586 EI");
    dl_expect(LOCAL, "report 3C6586 EI IC");
    ck_assert_double_eq(dl_metric("modesd_tracks", NULL), 1);
    ck_assert_double_eq(dl_metric("modesd_datalink_aircraft", NULL), 0);
    dl.station.maps.datalink = dl.station.maps.surveillance;
    dl_reload();
    coverage_free(map);
}
END_TEST

START_TEST(a_duplicated_address_takes_no_requests)
{
    *dl_add_prop() = (struct sim_aircraft){.address = JET,
                                           .latitude_deg = 49,
                                           .longitude_deg = 7,
                                           .flight_level = 80,
                                           .end_s = STARTED_S};
    dl_start();
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl_send(GDLP, dl_packet(1, JET, 2));
    dl_run(4 * SCAN_S);
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl_expect(GDLP, "ack 1 1/2, ack 1 1/2, ack 1 0/0");
}
END_TEST

START_TEST(a_large_sky_is_announced_in_batches_and_each_aircraft_once)
{
    unsigned first_batch, aircraft;

    dl.sim.traffic = (struct sim_traffic){.count = 300, .seed = 1};
    dl_start();
    aircraft = (unsigned)dl_metric("modesd_datalink_aircraft", NULL);
    dl_send_by((struct route){.port = 4000}, LOCAL,
               (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
    first_batch = dl_count(LOCAL, CAT018_AIRCRAFT_REPORT);
    ck_assert_uint_eq(first_batch, 64);
    dl_run(0.05);
    ck_assert_uint_eq(first_batch + dl_count(LOCAL, CAT018_AIRCRAFT_REPORT), aircraft);
}
END_TEST

START_TEST(every_item_can_be_selected)
{
    dl_start();

    const struct cat018_message *report = ask(GDLP, JET, all_items);
    struct flight_state truth = flight_state_at(sky_find(dl.sim.sky, JET), STARTED_S - 3);
    struct polar_position polar = site_to_polar(&dl.rig->core->site, truth.position);

    ck_assert_uint_eq(selectable_items(report), 11);
    ck_assert_uint_eq(report->com, 3);
    ck_assert_str_eq(report->callsign, "TEST42");
    ck_assert_uint_eq(report->mode_3a.code, 01000);
    ck_assert_double_eq(report->level.flight_level, 350);
    ck_assert_double_eq_tol(report->position.rho_nm, polar.rho_nm, 0.02);
    ck_assert_double_eq_tol(report->position.theta_deg, polar.theta_deg, 0.01);
    ck_assert_double_eq_tol(report->cartesian.x_nm, 59, 0.5);
    ck_assert_double_eq_tol(report->cartesian.y_nm, 0.6, 0.1);
    ck_assert_double_eq_tol(report->speed_nm_s * 3600, 360, 2);
    ck_assert_double_eq_tol(report->heading_deg, 90, 0.5);
    ck_assert_uint_eq(report->cqf_method, 1);
    ck_assert(!report->cqf.on_ground);
}
END_TEST

START_TEST(the_last_command_decides_the_items_for_that_user)
{
    dl_start();
    ask(GDLP, JET, all_items);
    ck_assert_uint_eq(selectable_items(ask(OTHER_GDLP, JET, (struct cat018_report_request){0})), 0);

    const struct cat018_message *report =
        ask(GDLP, JET, (struct cat018_report_request){.level = true});
    ck_assert(report->has.level && report->has.status);
    ck_assert_uint_eq(selectable_items(report), 1);
}
END_TEST

START_TEST(the_quality_factor_falls_with_range_and_misses)
{
    static const struct sim_interval silence = {STARTED_S, STARTED_S + SCAN_S};

    dl.aircraft[0].silent = &silence;
    dl.aircraft[0].silent_count = 1;
    dl_add_prop()->on_ground = true;
    dl.aircraft[1].flight_level = 10; /* on an airfield that is above the radio horizon */
    dl_start();
    /* 1 + 125 * (1 - 59.3 / 256), then the same at 38.7 NM, then with 3 of 4 passes. */
    ck_assert_uint_eq(ask(GDLP, JET, all_items)->cqf.factor, 97);
    ck_assert_uint_eq(ask(GDLP, PROP, all_items)->cqf.factor, 107);
    ck_assert(ask(GDLP, PROP, all_items)->cqf.on_ground);
    dl_run(SCAN_S);
    ck_assert_uint_eq(ask(GDLP, JET, all_items)->cqf.factor, 73);
    ck_assert(ask(GDLP, JET, all_items)->mode_3a.not_extracted);
}
END_TEST

START_TEST(an_unknown_quality_method_gives_factor_0)
{
    struct cat018_message command = dl_command(JET, no_change);

    dl_start();
    command.report_request = all_items;
    command.has.cqf_method = true;
    command.cqf_method = 77;
    dl_send(GDLP, command);

    const struct cat018_message *report = dl_must_take(GDLP, CAT018_AIRCRAFT_REPORT);
    ck_assert_uint_eq(report->cqf_method, 77);
    ck_assert_uint_eq(report->cqf.factor, 0);
}
END_TEST

START_TEST(a_command_for_an_absent_aircraft_is_answered_with_ei)
{
    dl_start();
    dl_send(GDLP, dl_command(NOBODY, stop_both));
    dl_expect(GDLP, "report ABCDEF EI");
}
END_TEST

START_TEST(a_local_user_changes_neither_flows_nor_items)
{
    dl_start();
    dl_send(LOCAL, dl_command(JET, stop_both));
    dl_expect(LOCAL, "report 3C6586 IC");
    dl_expect(GDLP, "");
    ck_assert_uint_eq(selectable_items(ask(LOCAL, JET, all_items)), 2);
}
END_TEST

START_TEST(commands_count_only_under_their_masks_and_all_users_hear_of_them)
{
    dl_start();
    dl_send(GDLP, dl_command(JET, (struct cat018_command){false, true, true, true}));
    dl_send(GDLP, dl_command(JET, (struct cat018_command){true, false, true, false}));
    dl_send(OTHER_GDLP, dl_command(JET, (struct cat018_command){false, true, false, false}));
    dl_expect(GDLP, "report 3C6586 DCS, report 3C6586 UCS DCS, report 3C6586 UCS");
    dl_expect(LOCAL, "report 3C6586 DCS IC, report 3C6586 UCS DCS IC, report 3C6586 UCS IC");
}
END_TEST

START_TEST(a_stop_lasts_only_as_long_as_its_association)
{
    dl_start();
    dl_send(GDLP, dl_command(JET, stop_both));
    dl_disconnect(GDLP);
    dl_expect(OTHER_GDLP, "report 3C6586 UCS DCS, report 3C6586");
}
END_TEST

START_TEST(a_sensor_that_only_listens_has_both_flows_disabled)
{
    dl_only_listen();
    dl_start();
    dl_send(GDLP, dl_command(JET, (struct cat018_command){true, true, false, false}));
    dl_send(GDLP, dl_packet(1, JET, 2));
    dl_send(GDLP, dl_broadcast(2, 5, 10, 1));
    dl_expect(GDLP, "report 3C6586 UDS DDS UCS DCS, ack 1 1/3, ack 2 1/3");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("data link aircraft");
    TCase *tests = dl_case(suite, "aircraft");

    tcase_add_test(tests, entry_is_reported_with_com_and_eca);
    tcase_add_test(tests, a_new_eca_is_reported);
    tcase_add_test(tests, a_request_waits_until_the_capability_is_known);
    tcase_add_loop_test(tests, com_0_is_believed_once_it_has_lasted_unless_a_register_has_come, 0,
                        2);
    tcase_add_test(tests, a_new_track_starts_with_the_capability_of_the_old);
    tcase_add_test(tests, a_mode_a_code_from_an_earlier_scan_is_not_garbled);
    tcase_add_test(tests, a_track_without_a_number_has_a_cartesian_position);
    tcase_add_test(tests, only_mode_s_aircraft_in_the_data_link_map_are_reported);
    tcase_add_test(tests, flying_out_of_the_map_ends_the_requests_and_is_reported_once);
    tcase_add_test(tests, a_duplicated_address_takes_no_requests);
    tcase_add_test(tests, a_large_sky_is_announced_in_batches_and_each_aircraft_once);
    tcase_add_test(tests, every_item_can_be_selected);
    tcase_add_test(tests, the_last_command_decides_the_items_for_that_user);
    tcase_add_test(tests, the_quality_factor_falls_with_range_and_misses);
    tcase_add_test(tests, an_unknown_quality_method_gives_factor_0);
    tcase_add_test(tests, a_command_for_an_absent_aircraft_is_answered_with_ei);
    tcase_add_test(tests, a_local_user_changes_neither_flows_nor_items);
    tcase_add_test(tests, commands_count_only_under_their_masks_and_all_users_hear_of_them);
    tcase_add_test(tests, a_stop_lasts_only_as_long_as_its_association);
    tcase_add_test(tests, a_sensor_that_only_listens_has_both_flows_disabled);
    return suite;
}
