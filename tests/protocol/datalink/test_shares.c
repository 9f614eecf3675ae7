/* How the users and their services share a budget that is too short. */
#include "tests/protocol/datalink/datalink_rig.h"

#include <string.h>

enum {
    FIRST_BDS = 0x61, /* routine surveillance reads none from here on */
    BUDGET = 16,
};

static void start(void)
{
    dl.sim.target_budget = BUDGET;
    dl_start();
}

/* Requests for every scan, each for a register of its own. */
static void poll(uint16_t user, unsigned first, unsigned count, uint8_t priority)
{
    for (unsigned number = first; number < first + count; number++) {
        struct cat018_message request = dl_periodic(number, (uint8_t)(FIRST_BDS + number), 0);

        request.has.gicb_properties = true;
        request.gicb_properties.priority = priority;
        dl_send(user, request);
    }
}

static void send_urgent_packet(uint16_t user, uint32_t number)
{
    struct cat018_message packet = dl_packet(number, JET, 152);

    packet.packet_properties.type = CAT018_PACKET_MSP;
    dl_send(user, packet);
}

START_TEST(periodic_gicbs_do_not_shut_out_a_packet)
{
    struct cat018_message packet = dl_packet(1, JET, _i & 1 ? 152 : 2);

    start();
    poll(_i & 2 ? GDLP : LOCAL, 0, 24, 31);
    dl_run(5 * SCAN_S);
    packet.packet_properties.priority = 1;
    dl_send(GDLP, packet);
    dl_run(3 * SCAN_S);
    ck_assert_str_eq(dl_received(JET), "01");
}
END_TEST

START_TEST(users_get_equal_shares_whatever_they_ask)
{
    start();
    poll(LOCAL, 0, 100, 31);
    poll(GDLP, 100, 10, 0);
    dl_run(10 * SCAN_S);
    ck_assert_uint_eq(dl_count(LOCAL, CAT018_GICB_RESPONSE), 10 * BUDGET / 2);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_GICB_RESPONSE), 10 * BUDGET / 2);
}
END_TEST

START_TEST(a_register_that_a_greedy_user_also_wants_comes_at_once)
{
    start();
    poll(LOCAL, 0, 100, 8);
    dl_run(2 * SCAN_S);
    dl_send(GDLP, dl_gicb(1, JET, FIRST_BDS + 99));
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, response 1 3/0");
}
END_TEST

START_TEST(a_users_urgent_gicbs_keep_their_rate_and_leave_room_for_its_others)
{
    unsigned responses[24] = {0};

    start();
    poll(LOCAL, 0, 8, 31);
    poll(LOCAL, 8, 12, 20);
    poll(LOCAL, 20, 4, 0);
    dl_run(12 * SCAN_S);
    for (const struct heard *heard; (heard = dl_take(LOCAL, CAT018_GICB_RESPONSE));)
        responses[heard->message.gicb_number]++;
    for (size_t number = 0; number < COUNT_OF(responses); number++)
        ck_assert_uint_ge(responses[number], number < 8 ? 12 : 3);
}
END_TEST

START_TEST(a_stream_of_urgent_packets_lets_a_low_one_through)
{
    start();
    dl_send(_i ? LOCAL : GDLP, dl_packet(0xEE, JET, 152));
    for (uint32_t scan = 0; scan < 4; scan++) {
        send_urgent_packet(GDLP, 2 * scan);
        send_urgent_packet(GDLP, 2 * scan + 1);
        dl_run(SCAN_S);
    }
    ck_assert_ptr_nonnull(strcasestr(dl_received(JET), "EE"));
}
END_TEST

START_TEST(a_stream_of_uplinks_lets_a_downlink_through)
{
    dl.aircraft[0].echo = true;
    start();
    for (uint32_t number = 0; number < 12; number++)
        send_urgent_packet(GDLP, number);
    dl_run(5 * SCAN_S);
    ck_assert_uint_gt(dl_count(GDLP, CAT018_DOWNLINK_PACKET), 0);
}
END_TEST

START_TEST(a_broadcast_and_a_gicb_share_a_sector_with_room_for_one)
{
    dl.sim.sector_budget = 4;
    start();
    dl_send(GDLP, dl_broadcast(1, 15, 255, UINT32_MAX));
    poll(LOCAL, 0, 1, 0);
    dl_run(10 * SCAN_S);
    ck_assert_uint_eq(dl_count(LOCAL, CAT018_GICB_RESPONSE), 5);
    ck_assert_str_eq(dl_received(JET), "01 01 01 01 01");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("shares");
    TCase *tests = dl_case(suite, "shares");

    tcase_add_loop_test(tests, periodic_gicbs_do_not_shut_out_a_packet, 0, 4);
    tcase_add_test(tests, users_get_equal_shares_whatever_they_ask);
    tcase_add_test(tests, a_register_that_a_greedy_user_also_wants_comes_at_once);
    tcase_add_test(tests, a_users_urgent_gicbs_keep_their_rate_and_leave_room_for_its_others);
    tcase_add_loop_test(tests, a_stream_of_urgent_packets_lets_a_low_one_through, 0, 2);
    tcase_add_test(tests, a_stream_of_uplinks_lets_a_downlink_through);
    tcase_add_test(tests, a_broadcast_and_a_gicb_share_a_sector_with_room_for_one);
    return suite;
}
