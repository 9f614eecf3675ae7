/* Open requests when the sensor, the track, the connection or the config goes; and their status. */
#include "protocol/core/peer.h"
#include "protocol/station/station.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/directed/directed_rig.h"

#include <stdio.h>
#include <string.h>

enum {
    ADDRESS = 0x3c6586,
    LISTING_SIZE = 512,
};

static const struct polar_window south = {10, 100, 170, 190};

static void start(void)
{
    directed_add_aircraft(ADDRESS, 50, 180);
    directed_start();
}

static const char *client_state(void)
{
    return peer_find(directed.rig->core, PROTOCOL_DIRECTED, CLIENT)->state;
}

START_TEST(a_failure_ends_open_requests_truthfully_and_rejects_new_ones)
{
    static const struct sim_interval failure = {13.2, 20};

    directed.sim.failures = &failure;
    directed.sim.failure_count = 1;
    directed_add_aircraft(0x111111, 50, 60);
    start();
    directed_send(register_request(1, ADDRESS, 0x40));
    directed_send(window_request(2, (struct polar_window){10, 100, 45, 270}));
    directed_run(2);
    ck_assert_str_eq(directed_transcript(1), "AFC");
    ck_assert_str_eq(directed_flags(1), "N");
    ck_assert_str_eq(directed_transcript(2), "AFTC");
    ck_assert_str_eq(directed_flags(2), "A");
    ck_assert_str_eq(directed_first_answer(window_request(3, south)), "reject 67");

    directed_run(10);
    ck_assert(virtual_station_open_sensor(&directed.rig->virtual, directed.rig->now));
    ck_assert_str_eq(directed_interrogate(with_modes(window_request(4, south), CAT007_MODE_M3A)),
                     "AFTC");
}
END_TEST

START_TEST(a_sensor_that_falls_silent_does_not_leave_a_request_open)
{
    static const struct sim_interval stall = {12.5, 100};

    directed.sim.stalls = &stall;
    directed.sim.stall_count = 1;
    start();
    directed_send(window_request(1, south));
    directed_run(4 * SCAN_S);
    ck_assert_str_eq(directed_transcript(1), "AFC");
    ck_assert_str_eq(directed_flags(1), "N");
}
END_TEST

/* Stalls of every length up to a failure, from every phase of the scan that matters. */
START_TEST(a_stall_never_makes_a_result_claim_more_than_was_sent)
{
    const double from_s = 13.6 + 0.125 * (_i % 6), length_s = 0.3 + 0.9 * (_i / 6 % 16);
    const struct sim_interval stall = {from_s, from_s + length_s};

    directed.sim.stalls = &stall;
    directed.sim.stall_count = 1;
    start();
    directed_send(with_modes(window_request(1, south), CAT007_MODE_M3A));
    directed_send(with_modes(track_request(2, directed_track_number(ADDRESS)), CAT007_MODE_M3A));
    directed_run(6 * SCAN_S);
    for (uint16_t number = 1; number <= 2; number++) {
        const struct cat007_result *result = directed_result(number);
        unsigned in_full = number == 1 ? 2 * 4 : 4; /* the window touches two sectors */

        ck_assert(result->truncation.activated_throughout == (result->mark_x_count == in_full));
        ck_assert(result->truncation.activated == (result->mark_x_count > 0));
        if (result->truncation.activated_throughout)
            ck_assert_str_eq(directed_transcript(number), "AFTC");
        ck_assert_double_le(directed_answer(number, CAT007_COMPLETED)->at_s, 12.02 + 5 * SCAN_S);
    }
}
END_TEST

START_TEST(a_request_ends_with_its_track)
{
    directed.settings.lead_time_s = 10;
    directed_add_aircraft(ADDRESS, 50, 180)->end_s = 8;
    directed_start();
    ck_assert_str_eq(directed_interrogate(track_request(1, directed_track_number(ADDRESS))), "AFC");
    ck_assert_str_eq(directed_flags(1), "N");
}
END_TEST

/* It falls silent at 8 s, so the pass at 18 s is its third miss. */
START_TEST(what_is_sent_in_the_pass_that_ends_the_track_is_counted)
{
    static const struct sim_interval silence = {8, 100};
    struct sim_aircraft *aircraft = directed_add_aircraft(ADDRESS, 50, 185);

    aircraft->silent = &silence;
    aircraft->silent_count = 1;
    directed_start();
    directed_run(SCAN_S);
    directed_send(with_modes(track_request(1, directed_track_number(ADDRESS)), CAT007_MODE_M3A));
    directed_run(SCAN_S);
    ck_assert_ptr_null(track_by_address(directed.rig->core, ADDRESS));
    ck_assert_str_eq(directed_transcript(1), "AFC");
    ck_assert_str_eq(directed_flags(1), "AC");
    ck_assert_uint_eq(directed_result(1)->mark_x_count, 4);
}
END_TEST

START_TEST(a_closed_connection_takes_only_its_own_requests_along)
{
    const struct route first = {.connection = 1}, second = {.connection = 2};

    directed_add_aircraft(0x111111, 50, 60);
    start();
    ck_assert_str_eq(client_state(), "absent");
    station_link_up(directed.rig->station, directed.rig->now, PROTOCOL_DIRECTED, CLIENT, &first);
    ck_assert_str_eq(client_state(), "present");
    directed.route = first;
    directed_send(window_request(1, (struct polar_window){10, 100, 45, 270}));
    directed.route = second;
    directed_send(window_request(2, south));
    directed_run(1);

    station_link_down(directed.rig->station, directed.rig->now, PROTOCOL_DIRECTED, CLIENT, &first,
                      "closed");
    ck_assert_str_eq(client_state(), "present");
    ck_assert_str_eq(directed_interrogate(register_request(1, ADDRESS, 0x40)), "AFTCAFTC");
    ck_assert_str_eq(directed_flags(1), "A");
    ck_assert_uint_eq(directed_answer(1, CAT007_COMPLETED)->route.connection, first.connection);
    ck_assert_str_eq(directed_transcript(2), "AFTC");
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_ended_total", "abandoned"), 1);
    station_link_down(directed.rig->station, directed.rig->now, PROTOCOL_DIRECTED, CLIENT, &second,
                      "closed");
    ck_assert_str_eq(client_state(), "absent");
}
END_TEST

START_TEST(a_reload_ends_the_requests_of_removed_clients_only)
{
    static const struct directed_client_settings clients[] = {{CLIENT}, {20 << 8 | 212}};
    static struct directed_settings settings;
    static struct station_settings station;

    start();
    struct cat007_message request = window_request(2, south);
    request.source = OTHER_CLIENT;
    directed_send(window_request(1, south));
    directed_send(request);

    settings = directed.settings;
    settings.clients = clients;
    settings.max_per_scan = 2;
    station = directed.station;
    station.directed = &settings;
    station_reconfigure(directed.rig->station, directed.rig->now, &station);
    directed_collect();
    ck_assert_str_eq(directed_transcript(2), "AFC");
    ck_assert_str_eq(directed_flags(2), "N");

    request.source = clients[1].id;
    request.request.number = 3;
    ck_assert_str_eq(directed_first_answer(request), "ack 64");
    ck_assert_str_eq(directed_first_answer(window_request(4, south)), "reject 68");
    directed_run(SCAN_S);
    ck_assert_str_eq(directed_transcript(1), "AFTC");
    ck_assert_ptr_null(peer_find(directed.rig->core, PROTOCOL_DIRECTED, OTHER_CLIENT));
}
END_TEST

START_TEST(a_station_that_stops_completes_its_requests_with_what_was_sent)
{
    start();
    directed_send(
        with_modes(window_request(1, (struct polar_window){10, 100, 46, 270}), CAT007_MODE_M3A));
    directed_send(register_request(2, ADDRESS, 0x40));
    directed_run(1); /* the beam leaves 4 sectors of the window behind */
    station_stop(directed.rig->station, directed.rig->now);
    directed_collect();

    ck_assert_str_eq(directed_transcript(1), "AFC");
    ck_assert_str_eq(directed_flags(1), "A");
    ck_assert_uint_eq(directed_result(1)->mark_x_count, 4 * 4);
    ck_assert_str_eq(directed_transcript(2), "AFC");
    ck_assert_str_eq(directed_flags(2), "N");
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
    directed_send(urgent);
    directed_send(window_request(2, south));
    directed_send(track_request(3, directed_track_number(ADDRESS)));
    directed_send(register_request(4, ADDRESS, 0x40));
    directed_send(register_request(4, ADDRESS, 0x40));
    directed_run(0.5);

    station_visit_requests(directed.rig->station, list_request, listing);
    snprintf(expected, sizeof expected,
             "1 position 0: 30.0 NM, 200.0 deg, PRI; waiting for the beam; 0.5 s\n"
             "2 window 0: 10.0 to 100.0 NM, 170.0 to 190.0 deg; waiting for the beam; 0.5 s\n"
             "3 track 3C6586: track %u; waiting for the beam; 0.5 s\n"
             "4 registers 3C6586: 1 register; waiting for the beam; 0.5 s\n",
             directed_track_number(ADDRESS));
    ck_assert_str_eq(listing, expected);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_open_requests", NULL), 4);

    directed_run(SCAN_S);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_open_requests", NULL), 0);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_accepted_total", NULL), 4);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_rejected_total", NULL), 1);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_target_reports_total", NULL), 3);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_ended_total", "executed"), 4);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed disruption");
    TCase *tests = directed_case(suite, "disruption");

    tcase_add_test(tests, a_failure_ends_open_requests_truthfully_and_rejects_new_ones);
    tcase_add_test(tests, a_sensor_that_falls_silent_does_not_leave_a_request_open);
    tcase_add_loop_test(tests, a_stall_never_makes_a_result_claim_more_than_was_sent, 0, 6 * 16);
    tcase_add_test(tests, a_request_ends_with_its_track);
    tcase_add_test(tests, what_is_sent_in_the_pass_that_ends_the_track_is_counted);
    tcase_add_test(tests, a_closed_connection_takes_only_its_own_requests_along);
    tcase_add_test(tests, a_reload_ends_the_requests_of_removed_clients_only);
    tcase_add_test(tests, a_station_that_stops_completes_its_requests_with_what_was_sent);
    tcase_add_test(tests, operators_see_the_open_requests);
    return suite;
}
