/* Open requests when the sensor, the track, the connection or the config goes; and their status. */
#include "protocol/core/peer.h"
#include "protocol/station/station.h"
#include "tests/protocol/directed/desk.h"

#include <stdio.h>
#include <string.h>

enum {
    ADDRESS = 0x3c6586,
    LISTING_SIZE = 512,
};

static const struct polar_window south = {10, 100, 170, 190};

static void start(void)
{
    desk_add_aircraft(ADDRESS, 50, 180);
    desk_start();
}

static const char *client_state(void)
{
    return peer_find(desk.rig->core, PROTOCOL_DIRECTED, DESK_CLIENT)->state;
}

START_TEST(a_failure_ends_open_requests_truthfully_and_rejects_new_ones)
{
    static const struct sim_interval failure = {13.2, 20};

    desk.sim.failures = &failure;
    desk.sim.failure_count = 1;
    desk_add_aircraft(0x111111, 50, 60);
    start();
    desk_send(register_request(1, ADDRESS, 0x40));
    desk_send(window_request(2, (struct polar_window){10, 100, 45, 270}));
    desk_run(2);
    ck_assert_str_eq(desk_story(1), "AFC");
    ck_assert_str_eq(desk_flags(1), "N");
    ck_assert_str_eq(desk_story(2), "AFTC");
    ck_assert_str_eq(desk_flags(2), "A");
    ck_assert_str_eq(desk_ask(window_request(3, south)), "reject 67");

    desk_run(10);
    ck_assert(virtual_station_open_sensor(&desk.rig->virtual, desk.rig->now));
    ck_assert_str_eq(desk_interrogate(with_modes(window_request(4, south), CAT007_MODE_M3A)),
                     "AFTC");
}
END_TEST

START_TEST(a_sensor_that_falls_silent_does_not_leave_a_request_open)
{
    static const struct sim_interval stall = {12.5, 100};

    desk.sim.stalls = &stall;
    desk.sim.stall_count = 1;
    start();
    desk_send(window_request(1, south));
    desk_run(4 * DESK_SCAN_S);
    ck_assert_str_eq(desk_story(1), "AFC");
    ck_assert_str_eq(desk_flags(1), "N");
}
END_TEST

START_TEST(a_request_ends_with_its_track)
{
    desk.directed.lead_time_s = 10;
    desk_add_aircraft(ADDRESS, 50, 180)->end_s = 8;
    desk_start();
    ck_assert_str_eq(desk_interrogate(track_request(1, desk_track_number(ADDRESS))), "AFC");
    ck_assert_str_eq(desk_flags(1), "N");
}
END_TEST

START_TEST(a_closed_connection_takes_only_its_own_requests_along)
{
    const struct route first = {.connection = 1}, second = {.connection = 2};

    desk_add_aircraft(0x111111, 50, 60);
    start();
    ck_assert_str_eq(client_state(), "absent");
    station_link_up(desk.rig->station, desk.rig->now, PROTOCOL_DIRECTED, DESK_CLIENT, &first);
    ck_assert_str_eq(client_state(), "present");
    desk.route = first;
    desk_send(window_request(1, (struct polar_window){10, 100, 45, 270}));
    desk.route = second;
    desk_send(window_request(2, south));
    desk_run(1);

    station_link_down(desk.rig->station, desk.rig->now, PROTOCOL_DIRECTED, DESK_CLIENT, &first,
                      "closed");
    ck_assert_str_eq(client_state(), "present");
    ck_assert_str_eq(desk_interrogate(register_request(1, ADDRESS, 0x40)), "AAFTC");
    ck_assert_str_eq(desk_story(2), "AFTC");
    ck_assert_double_eq(rig_metric(desk.rig, "modesd_directed_ended_total", "abandoned"), 1);
    station_link_down(desk.rig->station, desk.rig->now, PROTOCOL_DIRECTED, DESK_CLIENT, &second,
                      "closed");
    ck_assert_str_eq(client_state(), "absent");
}
END_TEST

START_TEST(a_reload_ends_the_requests_of_removed_clients_only)
{
    static const struct directed_client_settings clients[] = {{DESK_CLIENT}, {20 << 8 | 212}};
    static struct directed_settings directed;
    static struct station_settings station;

    start();
    struct cat007_message request = window_request(2, south);
    request.source = DESK_OTHER_CLIENT;
    desk_send(window_request(1, south));
    desk_send(request);

    directed = desk.directed;
    directed.clients = clients;
    directed.max_per_scan = 3;
    station = desk.station;
    station.directed = &directed;
    station_reconfigure(desk.rig->station, desk.rig->now, &station);
    desk_collect();
    ck_assert_str_eq(desk_story(2), "AFC");
    ck_assert_str_eq(desk_flags(2), "N");

    request.source = clients[1].id;
    request.request.number = 3;
    ck_assert_str_eq(desk_ask(request), "ack 64");
    ck_assert_str_eq(desk_ask(window_request(4, south)), "reject 68");
    desk_run(DESK_SCAN_S);
    ck_assert_str_eq(desk_story(1), "AFTC");
    ck_assert_ptr_null(peer_find(desk.rig->core, PROTOCOL_DIRECTED, DESK_OTHER_CLIENT));
}
END_TEST

START_TEST(a_station_that_stops_completes_its_requests_with_what_was_sent)
{
    start();
    desk_send(
        with_modes(window_request(1, (struct polar_window){10, 100, 46, 270}), CAT007_MODE_M3A));
    desk_send(register_request(2, ADDRESS, 0x40));
    desk_run(1); /* the beam leaves 4 sectors of the window behind */
    station_stop(desk.rig->station, desk.rig->now);
    desk_collect();

    ck_assert_str_eq(desk_story(1), "AFC");
    ck_assert_str_eq(desk_flags(1), "A");
    ck_assert_uint_eq(desk_result(1)->mark_x_count, 4 * 4);
    ck_assert_str_eq(desk_story(2), "AFC");
    ck_assert_str_eq(desk_flags(2), "N");
}
END_TEST

static void list_request(void *context, const struct open_request *request)
{
    char *listing = context;
    size_t length = strlen(listing);

    snprintf(listing + length, LISTING_SIZE - length, "%u %s %X: %s; %s; %.1f s\n", request->number,
             request->kind, request->has_address ? request->address : 0, request->detail,
             request->state, request->age_s);
}

START_TEST(operators_see_the_open_requests)
{
    char listing[LISTING_SIZE] = "", expected[LISTING_SIZE];

    start();
    struct cat007_message urgent = position_request(1, 30, 200);
    urgent.request.priority = true;
    desk_send(urgent);
    desk_send(window_request(2, south));
    desk_send(track_request(3, desk_track_number(ADDRESS)));
    desk_send(register_request(4, ADDRESS, 0x40));
    desk_send(register_request(4, ADDRESS, 0x40));
    desk_run(0.5);

    station_visit_requests(desk.rig->station, list_request, listing);
    snprintf(expected, sizeof expected,
             "1 position 0: 30.0 NM, 200.0 deg, PRI; waiting for the beam; 0.5 s\n"
             "2 window 0: 10.0 to 100.0 NM, 170.0 to 190.0 deg; waiting for the beam; 0.5 s\n"
             "3 track 3C6586: track %u; waiting for the beam; 0.5 s\n"
             "4 registers 3C6586: 1 register; waiting for the beam; 0.5 s\n",
             desk_track_number(ADDRESS));
    ck_assert_str_eq(listing, expected);
    ck_assert_double_eq(rig_metric(desk.rig, "modesd_directed_open_requests", NULL), 4);

    desk_run(DESK_SCAN_S);
    ck_assert_double_eq(rig_metric(desk.rig, "modesd_directed_open_requests", NULL), 0);
    ck_assert_double_eq(rig_metric(desk.rig, "modesd_directed_accepted_total", NULL), 4);
    ck_assert_double_eq(rig_metric(desk.rig, "modesd_directed_rejected_total", NULL), 1);
    ck_assert_double_eq(rig_metric(desk.rig, "modesd_directed_target_reports_total", NULL), 3);
    ck_assert_double_eq(rig_metric(desk.rig, "modesd_directed_ended_total", "executed"), 4);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed disruption");
    TCase *tests = desk_case(suite, "disruption");

    tcase_add_test(tests, a_failure_ends_open_requests_truthfully_and_rejects_new_ones);
    tcase_add_test(tests, a_sensor_that_falls_silent_does_not_leave_a_request_open);
    tcase_add_test(tests, a_request_ends_with_its_track);
    tcase_add_test(tests, a_closed_connection_takes_only_its_own_requests_along);
    tcase_add_test(tests, a_reload_ends_the_requests_of_removed_clients_only);
    tcase_add_test(tests, a_station_that_stops_completes_its_requests_with_what_was_sent);
    tcase_add_test(tests, operators_see_the_open_requests);
    return suite;
}
