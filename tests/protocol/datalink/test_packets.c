/* Uplink and downlink packets, and flow control both ways. */
#include "codec/bds.h"
#include "tests/protocol/datalink/datalink_rig.h"

#include <string.h>

static const struct cat018_command stop_uplink = {.set_uplink = true, .stop_uplink = true};
static const struct cat018_command start_uplink = {.set_uplink = true};
static const struct cat018_command stop_downlink = {.set_downlink = true, .stop_downlink = true};
static const struct cat018_command start_downlink = {.set_downlink = true};

/* JET announces them in the first scan, and they are read in the second. */
static const struct sim_downlink two_downlinks[] = {{STARTED_S, {2, {0xD1, 0xD1}}, false},
                                                    {STARTED_S, {2, {0xD2, 0xD2}}, false}};
#define BOTH_DOWNLINKS "packet d1d1, packet d2d2"

static void silence_jet(double scans)
{
    static struct sim_interval silence;

    silence = (struct sim_interval){STARTED_S, STARTED_S + scans * SCAN_S};
    dl.aircraft[0].silent = &silence;
    dl.aircraft[0].silent_count = 1;
}

static void start_with_downlinks(void)
{
    dl.aircraft[0].downlinks = two_downlinks;
    dl.aircraft[0].downlink_count = COUNT_OF(two_downlinks);
    dl_start();
}

static void send_packets(uint32_t first, uint32_t last)
{
    for (uint32_t number = first; number <= last; number++)
        dl_send(GDLP, dl_packet(number, JET, 2));
}

static void send_typed(uint32_t number, enum cat018_packet_type type, uint8_t priority)
{
    struct cat018_message request = dl_packet(number, JET, 2);

    request.packet_properties = (struct cat018_packet_properties){priority, type};
    dl_send(GDLP, request);
}

/* ---- Up ---- */

START_TEST(a_packet_is_delivered_whole_when_the_beam_passes)
{
    struct cat018_message request = dl_packet(1, JET, 152);

    for (uint8_t i = 0; i < request.packet.size; i++)
        request.packet.octets[i] = i;
    dl_start();
    dl_send(LOCAL, request);
    dl_run(HANDED_OVER_S);
    dl_expect(LOCAL, "ack 1 0/0");
    dl_run(3 * SCAN_S);
    dl_expect(LOCAL, "ack 1 3/0");

    const struct transponder *transponder = &sky_find(dl.sim.sky, JET)->transponder;
    ck_assert_uint_eq(transponder->reception_count, 1);
    ck_assert_uint_eq(transponder->receptions[0].packet.size, 152);
    ck_assert_mem_eq(transponder->receptions[0].packet.octets, request.packet.octets, 152);
}
END_TEST

static const struct {
    unsigned level;
    uint8_t size;
    const char *transcript;
} sizes[] = {
    {1, 2, "ack 1 1/4"},   {2, 28, "ack 1 0/0, ack 1 3/0"},
    {2, 29, "ack 1 1/4"},  {3, 29, "ack 1 0/0, ack 1 3/0"},
    {3, 153, "ack 1 1/4"}, {3, 152, "ack 1 0/0, ack 1 3/0"},
    {5, 160, "ack 1 1/4"}, {5, 254, "ack 1 1/4"},
    {4, 1, "ack 1 1/3"},   {4, 0, "ack 1 1/3"},
};

START_TEST(the_transponder_limits_the_size)
{
    dl.aircraft[0].transponder_level = sizes[_i].level;
    dl_start();
    dl_send(GDLP, dl_packet(1, JET, sizes[_i].size));
    dl_run(SCAN_S);
    dl_expect(GDLP, sizes[_i].transcript);
}
END_TEST

START_TEST(refusals_harm_no_accepted_packet)
{
    struct cat018_message unnumbered = dl_packet(9, JET, 2);

    dl_start();
    unnumbered.has.packet_number = false;
    send_packets(1, 1);
    send_packets(1, 1);
    dl_send(GDLP, dl_packet(2, NOBODY, 2));
    send_typed(3, 3, 0);
    dl_send(GDLP, unnumbered);
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, ack 1 1/6, ack 2 1/2, ack 3 1/3, ack 1/3, ack 1 3/0");
    ck_assert_str_eq(dl_received(JET), "01");
}
END_TEST

START_TEST(msp_goes_before_route_before_svc_and_pr_orders_only_svcs)
{
    dl.sim.target_budget = _i ? 2 : 0;
    dl_start();
    send_typed(7, CAT018_PACKET_SVC, 0);
    send_typed(5, CAT018_PACKET_SVC, 31);
    send_typed(6, CAT018_PACKET_SVC, 31);
    send_typed(3, CAT018_PACKET_ROUTE, 0);
    send_typed(4, CAT018_PACKET_ROUTE, 31);
    send_typed(1, CAT018_PACKET_MSP, 0);
    send_typed(2, CAT018_PACKET_MSP, 31);
    dl_run(4 * SCAN_S);
    ck_assert_str_eq(dl_received(JET), "01 02 03 04 05 06 07");
}
END_TEST

START_TEST(packets_wait_out_a_silence_in_order)
{
    silence_jet(2);
    dl_start();
    send_packets(1, 1);
    dl_run(SCAN_S);
    ck_assert_str_eq(dl_requests(),
                     "uplink 1 retrying: SVC packet of 2 octets, priority 0, 1 failed tries");
    send_packets(2, 3);
    dl_forget();
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 3/0, ack 2 3/0, ack 3 3/0");
    ck_assert_str_eq(dl_received(JET), "01 02 03");
}
END_TEST

START_TEST(the_delivery_timer_ends_a_packet_for_good)
{
    dl.settings.delivery_s = 6;
    silence_jet(2);
    dl_start();
    send_packets(1, 1);
    dl_run(5.9);
    dl_expect(GDLP, "ack 1 0/0");
    dl_run(3 * SCAN_S);
    dl_expect(GDLP, "ack 1 2/9");
    ck_assert_str_eq(dl_received(JET), "");
}
END_TEST

START_TEST(an_exit_ends_the_packets)
{
    dl.aircraft[0].end_s = STARTED_S;
    dl_start();
    send_packets(1, 2);
    dl_run(4 * SCAN_S + GAP_S);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_AIRCRAFT_REPORT), 1);
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 1 2/1, ack 2 2/1");
}
END_TEST

START_TEST(cancelled_packets_are_not_delivered)
{
    dl_start();
    send_packets(1, 3);
    dl_send(LOCAL, dl_packet(4, JET, 2));
    dl_forget();
    dl_run(_i ? HANDED_OVER_S : 0);
    dl_send(GDLP, dl_cancel(dl_packet(2, JET, 2)));
    dl_send(GDLP, dl_cancel(dl_packet(4, JET, 2)));
    dl_send(GDLP, dl_cancel_all(dl_packet(0, JET, 2)));
    dl_send(GDLP, dl_cancel_all(dl_packet(0, JET, 2)));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 2 2/0, ack 4 1/7, ack 1 2/0, ack 3 2/0, ack 2/0");
    ck_assert_str_eq(dl_received(JET), "04");
}
END_TEST

START_TEST(a_cancellation_that_is_too_late_ends_with_the_truth)
{
    dl_never_withdraw();
    silence_jet(_i);
    dl_start();
    send_packets(1, 1);
    dl_run(HANDED_OVER_S);
    dl_send(GDLP, dl_cancel(dl_packet(1, JET, 2)));
    dl_send(GDLP, dl_cancel(dl_packet(1, JET, 2)));
    ck_assert_ptr_nonnull(strstr(dl_requests(), "uplink 1 ending"));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, _i ? "ack 1 0/0, ack 1 2/0" : "ack 1 0/0, ack 1 3/0");
    ck_assert_str_eq(dl_received(JET), _i ? "" : "01");
}
END_TEST

START_TEST(what_the_sensor_has_when_the_aircraft_leaves_the_map_is_still_accounted_for)
{
    dl_never_withdraw();
    start_with_downlinks();
    dl_run(SCAN_S);
    send_packets(1, 1);
    dl_run(HANDED_OVER_S);
    dl.station.maps.datalink = NULL;
    dl_reload();
    dl_expect(GDLP, "ack 1 0/0, report 3C6586 EI");
    dl_run(SCAN_S);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_DOWNLINK_PACKET), 2);
    dl_expect(GDLP, "ack 1 3/0");
}
END_TEST

START_TEST(a_packet_whose_fate_is_unknown_is_not_sent_again)
{
    dl_start();
    send_packets(1, 1);
    dl_run(HANDED_OVER_S);
    virtual_station_fail_sensor(&dl.rig->virtual, dl.rig->now);
    ck_assert(virtual_station_open_sensor(&dl.rig->virtual, dl.rig->now));
    dl_run(LOCKOUT_S + 3 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, ack 1 2/3, report 3C6586 EI, report 3C6586");
    ck_assert_str_eq(dl_received(JET), "");
}
END_TEST

START_TEST(a_packet_that_the_transponder_can_no_longer_take_is_ended)
{
    dl_start();
    dl_send(GDLP, dl_packet(1, JET, 100));
    dl_send(GDLP, dl_command(JET, stop_uplink));
    dl.aircraft[0].transponder_level = 2;
    dl_run(2 * SCAN_S);
    dl_count(GDLP, CAT018_AIRCRAFT_REPORT);
    dl_count(GDLP, CAT018_DOWNLINK_BROADCAST);
    dl_expect(GDLP, "ack 1 0/0, ack 1 2/4");
}
END_TEST

START_TEST(uc_refuses_new_packets_and_holds_the_accepted_ones)
{
    dl_start();
    send_packets(1, 2);
    dl_run(_i ? HANDED_OVER_S : 0);
    dl_send(GDLP, dl_command(JET, stop_uplink));
    dl_send(LOCAL, dl_packet(3, JET, 2));
    dl_send(LOCAL, dl_gicb(4, JET, 0x40));
    dl_run(2 * SCAN_S);
    dl_expect(LOCAL, "report 3C6586 UCS IC, ack 3 1/10, ack 4 0/0, response 4 3/0");
    ck_assert_ptr_nonnull(strstr(dl_requests(), "uplink 2 stopped"));
    ck_assert_str_eq(dl_received(JET), "");
    dl_send(GDLP, dl_command(JET, start_uplink));
    dl_run(2 * SCAN_S);
    ck_assert_str_eq(dl_received(JET), "01 02");
}
END_TEST

START_TEST(xoff_comes_before_the_queue_is_full_and_xon_when_it_is_empty)
{
    dl.settings.max_uplinks_per_aircraft = 4;
    dl.sim.target_budget = 2;
    dl_start();
    send_packets(1, 5);
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 3 0/0, Data_XOFF 3C6586, ack 4 0/0, ack 5 1/3");
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 3/0, ack 2 3/0, ack 3 3/0, ack 4 3/0, Data_XON 3C6586");
    dl_expect(OTHER_GDLP, "");
    ck_assert_double_eq(dl_metric("modesd_datalink_refusals_total", "max_uplinks_per_aircraft"), 1);
}
END_TEST

START_TEST(the_limit_for_all_aircraft_brings_xoff_too)
{
    dl.settings.max_uplinks = 4;
    dl_start();
    send_packets(1, 5);
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 3 0/0, Data_XOFF 3C6586, ack 4 0/0, ack 5 1/3");
    ck_assert_double_eq(dl_metric("modesd_datalink_refusals_total", "max_uplinks"), 1);
}
END_TEST

/* ---- Down ---- */

START_TEST(a_downlink_goes_to_every_gdlp_and_no_local_user)
{
    dl.aircraft[0].echo = true;
    dl_start();
    dl_send(LOCAL, dl_packet(0xAB, JET, 3));
    dl_run(4 * SCAN_S);
    dl_expect(GDLP, "packet ababab");
    dl_expect(OTHER_GDLP, "packet ababab");
    dl_expect(LOCAL, "ack 171 0/0, ack 171 3/0");
    ck_assert_double_eq(dl_metric("modesd_datalink_downlink_packets_total", NULL), 1);
}
END_TEST

START_TEST(an_invalid_lv_field_is_flagged)
{
    static const struct sim_downlink downlinks[] = {{STARTED_S, {2, {1, 2}}, true},
                                                    {STARTED_S, {1, {3}}, false}};

    dl.aircraft[0].downlinks = downlinks;
    dl.aircraft[0].downlink_count = COUNT_OF(downlinks);
    dl_start();
    dl_run(3 * SCAN_S);
    dl_expect(GDLP, "packet 0102 6/5, packet 0300 6/5");
}
END_TEST

START_TEST(without_a_gdlp_the_packets_stay_in_the_aircraft)
{
    start_with_downlinks();
    dl_disconnect(GDLP);
    dl_disconnect(OTHER_GDLP);
    dl_run(5 * SCAN_S);
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_forget();
    dl_run(3 * SCAN_S);
    dl_expect(GDLP, BOTH_DOWNLINKS);
}
END_TEST

START_TEST(dc_holds_the_packets_for_all)
{
    if (_i)
        dl_never_withdraw();
    start_with_downlinks();
    dl_run(SCAN_S + HANDED_OVER_S);
    dl_send(GDLP, dl_command(JET, stop_downlink));
    dl_run(5 * SCAN_S);
    dl_expect(OTHER_GDLP, "report 3C6586 DCS");
    ck_assert_double_eq(dl_metric("modesd_datalink_held_downlinks", NULL), _i ? 4 : 0);
    dl_send(GDLP, dl_command(JET, start_downlink));
    dl_run(2 * SCAN_S);
    dl_expect(OTHER_GDLP, "report 3C6586, " BOTH_DOWNLINKS);
}
END_TEST

START_TEST(xoff_holds_the_packets_for_that_user_alone)
{
    start_with_downlinks();
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    dl_send(OTHER_GDLP, dl_flow(CAT018_DATA_XOFF, NOBODY));
    dl_run(3 * SCAN_S);
    dl_expect(GDLP, "");
    dl_expect(OTHER_GDLP, BOTH_DOWNLINKS);
    dl_send(GDLP, dl_flow(CAT018_DATA_XON, JET));
    dl_expect(GDLP, BOTH_DOWNLINKS);
}
END_TEST

START_TEST(held_packets_come_before_the_exit)
{
    dl.aircraft[0].end_s = STARTED_S + 2 * SCAN_S;
    start_with_downlinks();
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    dl_run(6 * SCAN_S + GAP_S);
    dl_expect(GDLP, BOTH_DOWNLINKS ", report 3C6586 EI");
}
END_TEST

START_TEST(a_user_that_can_hold_no_more_is_aborted_and_stalls_nobody)
{
    dl.settings.max_held_downlinks = 1;
    start_with_downlinks();
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    dl_run(3 * SCAN_S);
    dl_expect(GDLP, "Abort_req");
    dl_expect(OTHER_GDLP, BOTH_DOWNLINKS);
    ck_assert_double_eq(dl_metric("modesd_datalink_refusals_total", "max_held_downlinks"), 1);
}
END_TEST

START_TEST(reads_that_outlive_the_protocol_are_given_up)
{
    dl_never_withdraw();
    start_with_downlinks();
    dl_run(SCAN_S + HANDED_OVER_S);
    dl.station.datalink = NULL;
    dl_reload();
    dl_run(SCAN_S);
    dl_expect(GDLP, "Release_req");
}
END_TEST

/* ---- The services in the ECA ---- */

static const struct {
    struct bds10 eca;
    const char *received; /* of an SVC, an MSP, a Route packet, and a long SVC */
} services[] = {
    {{.subnetwork_version = 4, .specific_services = true, .uplink_elm = 1}, "02 03 01 04"},
    {{.subnetwork_version = 4, .specific_services = true}, "02 03 01"},
    {{.subnetwork_version = 4, .uplink_elm = 1}, "03 01 04"},
    {{.specific_services = true, .uplink_elm = 1}, "02"},
    {{.uplink_elm = 1}, ""},
};

/* Odd runs send the packets at the aircraft's entry, before its ECA has been read. */
START_TEST(a_packet_needs_its_service_in_the_eca)
{
    struct sim_register eca = {.bds = BDS_DATA_LINK_CAPABILITY};
    const char *received = services[_i / 2].received;
    unsigned refused = 0;

    bds10_encode(&services[_i / 2].eca, eca.value);
    dl.aircraft[0].registers = &eca;
    dl.aircraft[0].register_count = 1;
    dl.aircraft[0].start_s = _i % 2 ? STARTED_S : 0;
    dl_start();
    dl_run(SCAN_S);
    send_typed(1, CAT018_PACKET_SVC, 0);
    send_typed(2, CAT018_PACKET_MSP, 0);
    send_typed(3, CAT018_PACKET_ROUTE, 0);
    dl_send(GDLP, dl_packet(4, JET, 40));
    dl_run(4 * SCAN_S);
    ck_assert_str_eq(dl_received(JET), received);
    for (const struct heard *heard; (heard = dl_take(GDLP, CAT018_UPLINK_PACKET_ACK));)
        refused += heard->message.result.diag == CAT018_DIAG_INSUFFICIENT_CAPABILITY;
    ck_assert_uint_eq(refused, 4 - (strlen(received) + 1) / 3);
}
END_TEST

/* ---- Between associations ---- */

#define WELCOME "Associate_resp 0/0 II 5>5, report 3C6586"

static double expired(void)
{
    return dl_metric("modesd_datalink_expired_downlinks_total", NULL);
}

static void expect_on_return(const char *transcript)
{
    dl_transcript(GDLP);
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    dl_expect(GDLP, transcript);
}

START_TEST(many_kept_packets_go_out_a_few_at_a_time_and_in_order)
{
    dl.aircraft[0].echo = true;
    dl_start();
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    for (uint32_t first = 1; first < 100; first += 5) {
        for (uint32_t number = first; number < first + 5; number++)
            dl_send(LOCAL, dl_packet(number, JET, 2));
        dl_run(2 * SCAN_S);
    }
    dl_run(2 * SCAN_S);
    dl_disconnect(GDLP);
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    for (unsigned number = 1; number <= 100; number++) {
        if (number == 33) {
            ck_assert_ptr_null(dl_take(GDLP, CAT018_DOWNLINK_PACKET));
            dl_run(1);
        }
        ck_assert_uint_eq(dl_must_take(GDLP, CAT018_DOWNLINK_PACKET)->packet.octets[0], number);
    }
}
END_TEST

START_TEST(held_packets_are_kept_for_the_next_association_until_they_expire)
{
    start_with_downlinks();
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    dl_run(3 * SCAN_S);
    dl_disconnect(GDLP);
    dl_run(dl.settings.keep_downlinks_s + (_i ? 1 : -1));
    expect_on_return(_i ? WELCOME : WELCOME ", " BOTH_DOWNLINKS);
    expect_on_return(WELCOME);
    ck_assert_double_eq(expired(), _i ? 2 : 0);
    ck_assert_double_eq(dl_metric("modesd_datalink_held_downlinks", NULL), 0);
}
END_TEST

START_TEST(a_packet_that_was_being_read_is_kept_within_the_limit)
{
    dl.settings.max_held_downlinks = _i ? 1 : 2;
    dl.settings.user_count = 1;
    dl_never_withdraw();
    start_with_downlinks();
    dl_run(SCAN_S + HANDED_OVER_S);
    dl_disconnect(GDLP);
    dl_run(SCAN_S);
    expect_on_return(_i ? WELCOME ", packet d1d1" : WELCOME ", " BOTH_DOWNLINKS);
    ck_assert_double_eq(expired(), _i);
}
END_TEST

START_TEST(a_packet_that_no_gdlp_is_left_to_take_counts_as_expired)
{
    dl.settings.user_count = 1;
    dl_never_withdraw();
    start_with_downlinks();
    dl_run(SCAN_S + HANDED_OVER_S);
    dl.users[0].role = DATALINK_ROLE_LOCAL;
    dl_reload();
    dl_run(SCAN_S);
    ck_assert_double_eq(expired(), 2);
}
END_TEST

START_TEST(packets_read_for_another_gdlp_are_kept_unless_the_user_has_released)
{
    start_with_downlinks();
    if (_i)
        dl_send_bare(GDLP, CAT018_RELEASE_REQ);
    dl_disconnect(GDLP);
    dl_run(3 * SCAN_S);
    dl_expect(OTHER_GDLP, BOTH_DOWNLINKS);
    expect_on_return(_i ? WELCOME : WELCOME ", " BOTH_DOWNLINKS);
}
END_TEST

START_TEST(a_packet_that_the_link_never_wrote_goes_ahead_of_those_that_were_held)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];
    struct cat018_message unsent = {.type = CAT018_DOWNLINK_PACKET,
                                    .has = {.address = true, .packet = true},
                                    .destination = GDLP,
                                    .address = JET,
                                    .packet = {2, {0xD0, 0xD0}}};

    start_with_downlinks();
    dl_send(GDLP, dl_flow(CAT018_DATA_XOFF, JET));
    dl_run(3 * SCAN_S);
    dl_disconnect(GDLP);
    station_block_unsent(dl.rig->station, dl.rig->now, block,
                         cat018_encode(&unsent, block, sizeof block));
    expect_on_return(WELCOME ", packet d0d0, " BOTH_DOWNLINKS);
}
END_TEST

START_TEST(kept_packets_obey_dc_and_go_with_the_protocol)
{
    start_with_downlinks();
    dl_disconnect(GDLP);
    dl_run(3 * SCAN_S);
    dl_send(OTHER_GDLP, dl_command(JET, stop_downlink));
    expect_on_return(WELCOME " DCS");
    ck_assert_double_eq(dl_metric("modesd_datalink_held_downlinks", NULL), 2);
    dl.station.datalink = NULL;
    dl_reload();
    dl_run(2 * dl.settings.keep_downlinks_s);
    dl_expect(GDLP, "Release_req");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("packets");
    TCase *tests = dl_case(suite, "packets");

    tcase_add_test(tests, a_packet_is_delivered_whole_when_the_beam_passes);
    tcase_add_loop_test(tests, the_transponder_limits_the_size, 0, COUNT_OF(sizes));
    tcase_add_test(tests, refusals_harm_no_accepted_packet);
    tcase_add_loop_test(tests, msp_goes_before_route_before_svc_and_pr_orders_only_svcs, 0, 2);
    tcase_add_test(tests, packets_wait_out_a_silence_in_order);
    tcase_add_test(tests, the_delivery_timer_ends_a_packet_for_good);
    tcase_add_test(tests, an_exit_ends_the_packets);
    tcase_add_loop_test(tests, cancelled_packets_are_not_delivered, 0, 2);
    tcase_add_loop_test(tests, a_cancellation_that_is_too_late_ends_with_the_truth, 0, 2);
    tcase_add_test(tests,
                   what_the_sensor_has_when_the_aircraft_leaves_the_map_is_still_accounted_for);
    tcase_add_test(tests, a_packet_whose_fate_is_unknown_is_not_sent_again);
    tcase_add_test(tests, a_packet_that_the_transponder_can_no_longer_take_is_ended);
    tcase_add_loop_test(tests, uc_refuses_new_packets_and_holds_the_accepted_ones, 0, 2);
    tcase_add_test(tests, xoff_comes_before_the_queue_is_full_and_xon_when_it_is_empty);
    tcase_add_test(tests, the_limit_for_all_aircraft_brings_xoff_too);
    tcase_add_test(tests, a_downlink_goes_to_every_gdlp_and_no_local_user);
    tcase_add_test(tests, an_invalid_lv_field_is_flagged);
    tcase_add_test(tests, without_a_gdlp_the_packets_stay_in_the_aircraft);
    tcase_add_loop_test(tests, dc_holds_the_packets_for_all, 0, 2);
    tcase_add_test(tests, xoff_holds_the_packets_for_that_user_alone);
    tcase_add_test(tests, held_packets_come_before_the_exit);
    tcase_add_test(tests, a_user_that_can_hold_no_more_is_aborted_and_stalls_nobody);
    tcase_add_test(tests, reads_that_outlive_the_protocol_are_given_up);
    tcase_add_loop_test(tests, a_packet_needs_its_service_in_the_eca, 0, 2 * COUNT_OF(services));
    tcase_add_test(tests, many_kept_packets_go_out_a_few_at_a_time_and_in_order);
    tcase_add_loop_test(tests, held_packets_are_kept_for_the_next_association_until_they_expire, 0,
                        2);
    tcase_add_loop_test(tests, a_packet_that_was_being_read_is_kept_within_the_limit, 0, 2);
    tcase_add_loop_test(tests, packets_read_for_another_gdlp_are_kept_unless_the_user_has_released,
                        0, 2);
    tcase_add_test(tests, a_packet_that_the_link_never_wrote_goes_ahead_of_those_that_were_held);
    tcase_add_test(tests, a_packet_that_no_gdlp_is_left_to_take_counts_as_expired);
    tcase_add_test(tests, kept_packets_obey_dc_and_go_with_the_protocol);
    return suite;
}
