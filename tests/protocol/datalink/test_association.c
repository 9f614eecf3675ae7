/* Associations from either side, their timers, and reloads. */
#include "tests/protocol/datalink/datalink_rig.h"

#include <string.h>

#define ASSOCIATED "Associate_resp 0/0 II 5>5, report 3C6586"

enum {
    STRANGER = 9 << 8 | 9
};

static const struct route datagrams = {.port = 4000};

static void start_alone(void)
{
    dl.settings.keep_alive_s = 5;
    dl.settings.t3_s = 15;
    dl_start_without_users();
    dl_run(STARTED_S);
}

static void link_up(struct route route)
{
    station_link_up(dl.rig->station, dl.rig->now, PROTOCOL_DATALINK, GDLP, &route);
}

static struct cat018_message associate_resp(enum cat018_cause cause)
{
    return (struct cat018_message){
        .type = CAT018_ASSOCIATE_RESP, .has.result = true, .result.cause = cause};
}

static double associations(void)
{
    return dl_metric("modesd_datalink_associations", NULL);
}

START_TEST(a_user_associates_and_releases)
{
    start_alone();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_expect(GDLP, ASSOCIATED);
    dl_send_bare(GDLP, CAT018_RELEASE_REQ);
    dl_expect(GDLP, "Release_resp 0/0");
    dl_run(10);
    dl_expect(GDLP, "");
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_expect(GDLP, ASSOCIATED);
}
END_TEST

START_TEST(a_stranger_is_refused_on_a_connection_and_ignored_over_udp)
{
    start_alone();
    dl_send_bare(STRANGER, CAT018_ASSOCIATE_REQ);
    dl_expect(STRANGER, "Associate_resp 1/0 II 5>5");
    dl_send(STRANGER, dl_gicb(1, JET, 0x40));
    dl_send_by(datagrams, STRANGER, (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
    dl_expect(STRANGER, "");
    ck_assert_double_eq(associations(), 0);
}
END_TEST

START_TEST(a_known_id_from_a_foreign_host_does_not_disturb_the_user)
{
    struct route foreign = {.connection = 99, .port = RIG_FOREIGN_PORT};

    dl_start();
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl_send_by(foreign, GDLP, (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
    dl_send_by(foreign, GDLP, (struct cat018_message){.type = CAT018_ABORT_REQ});
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, Associate_resp 1/0 II 5>5, response 1 3/0");
}
END_TEST

START_TEST(a_request_outside_an_association_is_aborted)
{
    start_alone();
    dl_send(GDLP, dl_packet(1, JET, 2));
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "Abort_req, Abort_req");
    ck_assert_str_eq(dl_received(JET), "");
}
END_TEST

START_TEST(an_association_does_not_cover_another_connection)
{
    struct route other = {.connection = 99};

    dl_start();
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl_send_by(other, GDLP, dl_gicb(2, JET, 0x40));
    dl_send_by(other, GDLP, (struct cat018_message){.type = CAT018_ABORT_REQ});
    ck_assert_uint_eq(dl_take(GDLP, CAT018_ABORT_REQ)->route.connection, 99);
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, response 1 3/0");
}
END_TEST

START_TEST(a_new_connection_takes_the_association_over)
{
    dl_start();
    dl_send_by((struct route){.connection = 99}, GDLP,
               (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
    ck_assert_uint_eq(dl_take(GDLP, CAT018_ABORT_REQ)->route.connection, GDLP);
    ck_assert_uint_eq(dl_take(GDLP, CAT018_ASSOCIATE_RESP)->route.connection, 99);
    ck_assert_uint_eq(dl.rig->hang_ups, 1);
    dl_disconnect(GDLP);
    ck_assert_double_eq(associations(), 3);
}
END_TEST

START_TEST(a_shared_connection_stays_open_for_the_other_user)
{
    start_alone();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_send_by(dl_route(GDLP), LOCAL, (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
    for (int i = 0; i < 5; i++) {
        dl_run(10);
        dl_send_bare(GDLP, CAT018_KEEP_ALIVE);
    }
    ck_assert_uint_eq(dl_count(LOCAL, CAT018_ABORT_REQ), 1);
    ck_assert_uint_eq(dl.rig->hang_ups, 0);
}
END_TEST

START_TEST(datagrams_are_answered_where_they_came_from)
{
    start_alone();
    dl_send_by(datagrams, GDLP, (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
    dl_send_by((struct route){.port = 4001}, GDLP, dl_gicb(1, JET, 0x40));
    dl_run(SCAN_S);
    ck_assert_uint_eq(dl_take(GDLP, CAT018_ASSOCIATE_RESP)->route.port, 4000);
    ck_assert_uint_eq(dl_take(GDLP, CAT018_GICB_RESPONSE)->route.port, 4001);
}
END_TEST

START_TEST(keep_alive_fills_only_silence)
{
    start_alone();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_run(3);
    dl_send(GDLP, dl_gicb(1, NOBODY, 0x40));
    dl_run(4.9);
    dl_expect(GDLP, ASSOCIATED ", ack 1 1/2");
    dl_run(0.2);
    dl_expect(GDLP, "Keep_alive");
}
END_TEST

START_TEST(t3_aborts_a_silent_user_and_then_closes_its_connection)
{
    start_alone();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_run(11);
    dl_send_bare(GDLP, CAT018_KEEP_ALIVE);
    dl_run(14.9);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_ABORT_REQ), 0);
    dl_forget();
    dl_run(0.2);
    dl_expect(GDLP, "Abort_req 2/8");
    ck_assert_uint_eq(dl.rig->hang_ups, 0);
    dl_run(15);
    ck_assert_uint_eq(dl.rig->hang_ups, 1);
    dl_expect(GDLP, "");
}
END_TEST

static void end_association(int way)
{
    static const enum cat018_type messages[] = {CAT018_RELEASE_REQ, CAT018_ABORT_REQ,
                                                CAT018_ASSOCIATE_REQ};

    if (way < (int)COUNT_OF(messages))
        dl_send_bare(GDLP, messages[way]);
    else
        dl_disconnect(GDLP);
}

START_TEST(any_end_drops_that_users_requests_alone)
{
    dl_start();
    for (unsigned user = GDLP; user <= OTHER_GDLP; user++) {
        dl_send(user, dl_gicb(1, JET, 0x40));
        dl_send(user, dl_packet(user, JET, 2));
        dl_send(user, dl_broadcast(1, 5, 200, 1u << (user - GDLP)));
    }
    end_association(_i);
    dl_forget();
    dl_run(SCAN_S);
    dl_expect(GDLP, "");
    dl_expect(OTHER_GDLP, "response 1 3/0, ack 5321 3/0");
    ck_assert_str_eq(dl_received(JET), "c9");

    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_send(GDLP, dl_broadcast(1, 5, 200, 1));
    dl_expect(GDLP, ASSOCIATED ", ack 1 0/0");
}
END_TEST

START_TEST(the_station_dials_and_associates)
{
    start_alone();
    link_up(dl_route(GDLP));
    dl_run(10);
    dl_expect(GDLP, "Associate_req II 5>5");
    dl_send(GDLP, associate_resp(CAT018_CAUSE_ACCEPTED));
    dl_expect(GDLP, "report 3C6586");
    dl_disconnect(GDLP);
    dl_run(30);
    dl_expect(GDLP, "");
    link_up(dl_route(GDLP));
    dl_expect(GDLP, "Associate_req II 5>5");
}
END_TEST

START_TEST(a_dialled_user_that_refuses_is_asked_again)
{
    start_alone();
    link_up(dl_route(GDLP));
    dl_send(GDLP, (struct cat018_message){.type = CAT018_ASSOCIATE_RESP});
    dl_send(GDLP, associate_resp(CAT018_CAUSE_REJECTED));
    dl_run(5.1);
    dl_expect(GDLP, "Associate_req II 5>5, Associate_req II 5>5");
    ck_assert_double_eq(associations(), 0);
}
END_TEST

START_TEST(a_dialled_user_that_never_answers_is_hung_up_on)
{
    start_alone();
    link_up(dl_route(GDLP));
    dl_run(60);
    dl_expect(GDLP, "Associate_req II 5>5, Abort_req 2/8");
    ck_assert_uint_eq(dl.rig->hang_ups, 1);
}
END_TEST

START_TEST(over_udp_the_station_asks_until_it_is_answered)
{
    start_alone();
    link_up(datagrams);
    dl_run(21);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_ASSOCIATE_REQ), 5);
    dl_send_by(datagrams, GDLP, associate_resp(CAT018_CAUSE_ACCEPTED));
    dl_run(21);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_ABORT_REQ), 1);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_ASSOCIATE_REQ), 1);
}
END_TEST

START_TEST(crossed_requests_make_one_association)
{
    start_alone();
    link_up(dl_route(GDLP));
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl_send(GDLP, associate_resp(CAT018_CAUSE_ACCEPTED));
    dl_run(SCAN_S);
    dl_expect(GDLP, "Associate_req II 5>5, " ASSOCIATED ", ack 1 0/0, response 1 3/0");
}
END_TEST

START_TEST(messages_that_a_user_may_not_send_are_counted_and_change_nothing)
{
    static const uint8_t without_type[] = {18, 0, 8, 0xC0, 20, 200, 20, 1};
    struct route route = dl_route(GDLP);

    dl_start();
    dl_send_bare(GDLP, CAT018_GICB_RESPONSE);
    dl_send_bare(GDLP, 0x77);
    dl_send_bare(GDLP, CAT018_AIRCRAFT_COMMAND);
    dl_send_bare(GDLP, CAT018_RELEASE_RESP);
    rig_receive(dl.rig, PROTOCOL_DATALINK, &route, without_type, sizeof without_type);
    dl_expect(GDLP, "");
    ck_assert_double_eq(dl_metric("modesd_records_dropped_total", "unexpected"), 1);
    ck_assert_double_eq(dl_metric("modesd_records_dropped_total", "invalid"), 3);
    ck_assert_double_eq(associations(), 3);
}
END_TEST

START_TEST(an_invalid_associate_req_leaves_the_association_as_it_is)
{
    dl_start();
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl_send(GDLP, (struct cat018_message){.type = CAT018_ASSOCIATE_REQ, .has.bds = true});
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, Associate_resp 1/3 II 5>5, response 1 3/0");
}
END_TEST

START_TEST(a_change_of_code_goes_to_every_user)
{
    dl_start();
    dl.station.code.number = 9;
    dl_reload();
    dl_expect(GDLP, "II_code_change II 5>9");
    dl_expect(LOCAL, "II_code_change II 5>9");
    dl.station.code = (struct interrogator_code){.si = true, .number = 33};
    dl_reload();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_expect(GDLP, "II_code_change II 9>0, Associate_resp 0/0 II 9>0, report 3C6586");
}
END_TEST

START_TEST(a_stop_sends_each_user_release_req_and_nothing_else)
{
    dl_start();
    dl_send(GDLP, dl_broadcast(1, 15, 60, 0x1));
    dl_send(OTHER_GDLP, dl_broadcast(1, 10, 60, 0x3));
    dl_send(LOCAL, dl_broadcast(1, 5, 60, 0x2));
    dl_send(GDLP,
            dl_command(JET, (struct cat018_command){.set_uplink = true, .stop_uplink = true}));
    dl_forget();
    station_stop(dl.rig->station, dl.rig->now);
    for (unsigned user = GDLP; user <= LOCAL; user++)
        dl_expect(user, "Release_req");
}
END_TEST

START_TEST(a_reload_releases_only_users_that_have_changed)
{
    dl_start();
    dl_send(GDLP, dl_gicb(1, JET, 0x40));
    dl.users[1].role = DATALINK_ROLE_LOCAL;
    dl.users[2].id = STRANGER;
    dl_reload();
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, response 1 3/0");
    dl_expect(LOCAL, "Release_req");
    dl_send_bare(OTHER_GDLP, CAT018_ASSOCIATE_REQ);
    dl_expect(OTHER_GDLP, "Release_req, " ASSOCIATED " IC");
    dl_send_bare(STRANGER, CAT018_ASSOCIATE_REQ);
    dl_expect(STRANGER, ASSOCIATED " IC");
}
END_TEST

START_TEST(a_reload_turns_the_protocol_off_and_on)
{
    dl_start();
    dl_send(GDLP, dl_periodic(1, 0x40, 0));
    dl_send(GDLP, dl_packet(1, JET, 2));
    dl_run(HANDED_OVER_S);
    dl.station.datalink = NULL;
    dl_reload();
    dl_run(SCAN_S);
    dl.station.datalink = &dl.settings;
    dl_reload();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_expect(GDLP, "ack 1 0/0, ack 1 0/0, Release_req, " ASSOCIATED);
}
END_TEST

START_TEST(all_users_at_once_have_numbers_of_their_own)
{
    for (unsigned i = 0; i < DATALINK_MAX_USERS; i++)
        dl.users[i] = (struct datalink_user_settings){30 << 8 | i, DATALINK_ROLE_LOCAL};
    dl.settings.user_count = DATALINK_MAX_USERS;
    dl_start();
    for (size_t i = 0; i < DATALINK_MAX_USERS; i++)
        dl_send(dl.users[i].id, dl_gicb(1, JET, 0x40));
    dl_send(dl.users[0].id, dl_cancel_all(dl_gicb(1, JET, 0x40)));
    dl_run(SCAN_S);
    dl_expect(dl.users[0].id, "ack 1 0/0, ack 1 2/0");
    for (size_t i = 1; i < DATALINK_MAX_USERS; i++)
        dl_expect(dl.users[i].id, "ack 1 0/0, response 1 3/0");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("data link associations");
    TCase *tests = dl_case(suite, "associations");

    tcase_add_test(tests, a_user_associates_and_releases);
    tcase_add_test(tests, a_stranger_is_refused_on_a_connection_and_ignored_over_udp);
    tcase_add_test(tests, a_known_id_from_a_foreign_host_does_not_disturb_the_user);
    tcase_add_test(tests, a_request_outside_an_association_is_aborted);
    tcase_add_test(tests, an_association_does_not_cover_another_connection);
    tcase_add_test(tests, a_new_connection_takes_the_association_over);
    tcase_add_test(tests, a_shared_connection_stays_open_for_the_other_user);
    tcase_add_test(tests, datagrams_are_answered_where_they_came_from);
    tcase_add_test(tests, keep_alive_fills_only_silence);
    tcase_add_test(tests, t3_aborts_a_silent_user_and_then_closes_its_connection);
    tcase_add_loop_test(tests, any_end_drops_that_users_requests_alone, 0, 4);
    tcase_add_test(tests, the_station_dials_and_associates);
    tcase_add_test(tests, a_dialled_user_that_refuses_is_asked_again);
    tcase_add_test(tests, a_dialled_user_that_never_answers_is_hung_up_on);
    tcase_add_test(tests, over_udp_the_station_asks_until_it_is_answered);
    tcase_add_test(tests, crossed_requests_make_one_association);
    tcase_add_test(tests, messages_that_a_user_may_not_send_are_counted_and_change_nothing);
    tcase_add_test(tests, an_invalid_associate_req_leaves_the_association_as_it_is);
    tcase_add_test(tests, a_change_of_code_goes_to_every_user);
    tcase_add_test(tests, a_stop_sends_each_user_release_req_and_nothing_else);
    tcase_add_test(tests, a_reload_releases_only_users_that_have_changed);
    tcase_add_test(tests, a_reload_turns_the_protocol_off_and_on);
    tcase_add_test(tests, all_users_at_once_have_numbers_of_their_own);
    return suite;
}
