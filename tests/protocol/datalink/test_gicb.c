/* The GICB service. */
#include "codec/bds.h"
#include "tests/protocol/datalink/datalink_rig.h"

enum {
    RARE = 0x44, /* registers that are never read unasked */
    RARER = 0x45,
};

static const struct sim_register contents[] = {{RARE, {1, 2, 3, 4, 5, 6, 7}}, {RARER, {8}}};
static const struct sim_interval one_scan = {STARTED_S, STARTED_S + SCAN_S};

static void start(void)
{
    dl.aircraft[0].registers = contents;
    dl.aircraft[0].register_count = COUNT_OF(contents);
    dl_start();
}

static struct cat018_message with(struct cat018_message request,
                                  struct cat018_gicb_properties properties)
{
    request.has.gicb_properties = true;
    request.gicb_properties = properties;
    return request;
}

#define WITH(request, ...) with(request, (struct cat018_gicb_properties){__VA_ARGS__})

static struct cat018_message until(struct cat018_message request, double time_of_day_s)
{
    request.has.time = true;
    request.time_of_day_s = time_of_day_s;
    return request;
}

static double extractions(void)
{
    return dl_metric("modesd_datalink_extractions_total", "done");
}

START_TEST(a_single_extraction_comes_with_the_beam_and_frees_its_number)
{
    start();
    dl_send(GDLP, dl_gicb(7, JET, RARE));
    dl_run(HANDED_OVER_S);
    dl_expect(GDLP, "ack 7 0/0");
    ck_assert_str_eq(dl_requests(), "gicb 7 waiting: register 44 once, priority 8, RD 0");
    dl_run(3 * SCAN_S);

    const struct cat018_message *response = dl_must_take(GDLP, CAT018_GICB_RESPONSE);
    ck_assert_int_eq(response->result.cause, CAT018_CAUSE_FINISHED);
    ck_assert(response->address == JET && response->bds == RARE && response->has.gicb_data);
    ck_assert_mem_eq(response->gicb_data, contents[0].value, MODE_S_REGISTER_SIZE);
    ck_assert_double_eq_tol(response->time_of_day_s, dl.time_of_day_s + STARTED_S + 1, 0.05);
    ck_assert_uint_eq(dl.published[RARE], 0);
    dl_send(GDLP, dl_gicb(7, JET, RARE));
    dl_expect(GDLP, "ack 7 0/0");
}
END_TEST

static const struct {
    uint16_t period_s;
    bool strict;
    unsigned in_30_scans;
} periods[] = {{0, false, 30}, {0, true, 30},  {1, false, 30}, {4, true, 30},
               {5, false, 24}, {8, false, 15}, {12, true, 10}, {60, false, 2}};

START_TEST(a_period_is_kept_on_average)
{
    start();
    dl_send(GDLP,
            WITH(dl_periodic(1, RARE, periods[_i].period_s), .strict_period = periods[_i].strict));
    dl_run(30 * SCAN_S);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_GICB_RESPONSE), periods[_i].in_30_scans);
    ck_assert_double_eq(extractions(), periods[_i].in_30_scans);
    dl_expect(GDLP, "ack 1 0/0");
}
END_TEST

START_TEST(after_a_late_extraction_only_a_strict_period_returns_to_its_schedule)
{
    static const struct sim_interval fourth_scan = {STARTED_S + 12, STARTED_S + 16};

    dl.aircraft[0].silent = &fourth_scan;
    dl.aircraft[0].silent_count = 1;
    start();
    dl_send(GDLP, WITH(dl_periodic(1, RARE, 12), .strict_period = true));
    dl_send(LOCAL, dl_periodic(1, RARE, 12));
    dl_run(5 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, response 1 5/0, response 1 4/0, response 1 5/0");
    dl_forget();
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "response 1 5/0");
    dl_expect(LOCAL, "");
    dl_run(SCAN_S);
    dl_expect(LOCAL, "response 1 5/0");
}
END_TEST

START_TEST(a_failed_extraction_has_no_data_and_is_tried_again)
{
    dl.aircraft[0].silent = &one_scan;
    dl.aircraft[0].silent_count = 1;
    start();
    dl_send(GDLP, dl_gicb(1, JET, RARE));
    dl_run(SCAN_S);

    const struct cat018_message *response = dl_must_take(GDLP, CAT018_GICB_RESPONSE);
    ck_assert(response->result.cause == CAT018_CAUSE_DELAYED && !response->has.gicb_data);
    ck_assert_double_eq_tol(response->time_of_day_s, dl.time_of_day_s + STARTED_S + 1, 0.2);
    ck_assert_str_eq(dl_requests(), "gicb 1 retrying: register 44 once, priority 8, RD 0");
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, response 1 3/0");
}
END_TEST

START_TEST(a_lost_aircraft_ends_the_request)
{
    dl.aircraft[0].end_s = STARTED_S;
    start();
    dl_send(GDLP, dl_gicb(1, JET, RARE));
    dl_run(2 * SCAN_S + 1 + GAP_S - 0.5);
    dl_expect(GDLP, "ack 1 0/0, response 1 4/0, response 1 4/0, response 1 4/0");
    dl_run(1);
    dl_expect(GDLP, "ack 1 2/1, report 3C6586 EI");
}
END_TEST

START_TEST(an_end_time_finishes_the_request_also_past_midnight)
{
    dl.time_of_day_s = _i ? SECONDS_PER_DAY - STARTED_S - 3 : 1000;
    start();
    dl_send(GDLP, until(dl_periodic(1, RARE, 0), time_of_day_from(dl.rig->now.utc.s + 7).s));
    dl_run(6.9);
    dl_expect(GDLP, "ack 1 0/0, response 1 5/0, response 1 5/0");
    dl_run(3 * SCAN_S);
    dl_expect(GDLP, "ack 1 3/0");
}
END_TEST

START_TEST(an_end_time_that_has_passed_is_rejected)
{
    start();
    dl_send(GDLP, until(dl_periodic(1, RARE, 0), dl.rig->now.utc.s - 10));
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 1/3");
}
END_TEST

START_TEST(an_end_time_follows_a_step_of_the_clock_but_a_period_does_not)
{
    start();
    dl_send(GDLP, until(dl_periodic(1, RARE, 0), dl.rig->now.utc.s + 3000));
    dl_send(LOCAL, dl_periodic(1, RARE, 1000));
    dl_run(SCAN_S);
    dl_forget();
    dl.rig->now.utc.s += 3600;
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 3/0");
    dl_expect(LOCAL, "");
}
END_TEST

START_TEST(refusals)
{
    struct cat018_message without_bds = dl_gicb(3, JET, RARE);

    dl_add_prop()->transponder_level = 1;
    start();
    without_bds.has.bds = false;
    dl_send(GDLP, dl_gicb(1, NOBODY, RARE));
    dl_send(GDLP, dl_gicb(2, PROP, RARE));
    dl_send(GDLP, without_bds);
    dl_send(GDLP, dl_gicb(4, JET, 0));
    dl_send(GDLP, WITH(dl_gicb(5, JET, RARE), .destination = 3));
    dl_send(GDLP, WITH(dl_periodic(6, RARE, 2), .strict_period = true));
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 1/2, ack 2 1/4, ack 3 1/3, ack 4 1/3, ack 5 1/3, ack 6 1/3");
}
END_TEST

START_TEST(a_number_in_use_is_refused_and_the_first_request_goes_on)
{
    dl_add_prop();
    start();
    dl_send(GDLP, dl_gicb(1, JET, RARE));
    dl_send(GDLP, dl_gicb(1, PROP, RARER));
    dl_send(GDLP, dl_broadcast(1, 5, 60, 1));
    dl_expect(GDLP, "ack 1 0/0, ack 1 1/6, ack 1 0/0");
    dl_run(SCAN_S);
    ck_assert_uint_eq(dl_must_take(GDLP, CAT018_GICB_RESPONSE)->bds, RARE);
    dl_expect(GDLP, "");
}
END_TEST

START_TEST(a_full_queue_refuses_that_user_alone)
{
    dl.settings.max_gicbs = 3;
    dl.settings.max_gicbs_per_aircraft = 2;
    dl_add_prop();
    start();
    for (uint32_t number = 1; number <= 5; number++)
        dl_send(GDLP, dl_gicb(number, number <= 3 ? JET : PROP, 0x40));
    dl_send(LOCAL, dl_gicb(1, JET, 0x40));
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 3 1/3, ack 4 0/0, ack 5 1/3");
    dl_run(SCAN_S);
    dl_expect(GDLP, "response 1 3/0, response 2 3/0, response 4 3/0");
    dl_expect(LOCAL, "ack 1 0/0, response 1 3/0");
    ck_assert_double_eq(dl_metric("modesd_datalink_refusals_total", "max_gicbs"), 1);
    ck_assert_double_eq(dl_metric("modesd_datalink_refusals_total", "max_gicbs_per_aircraft"), 1);
}
END_TEST

START_TEST(cancelling)
{
    dl_add_prop();
    start();
    for (uint32_t number = 1; number <= 3; number++)
        dl_send(GDLP, dl_periodic(number, RARE, 0));
    dl_send(GDLP, dl_gicb(4, PROP, 0x40));
    dl_forget();
    dl_send(GDLP, dl_cancel(dl_gicb(2, JET, 0)));
    dl_send(GDLP, dl_cancel(dl_gicb(2, JET, 0)));
    dl_send(GDLP, dl_cancel(dl_gicb(4, JET, 0)));
    dl_expect(GDLP, "ack 2 2/0, ack 2 1/7, ack 4 1/7");
    dl_send(GDLP, dl_cancel_all(dl_gicb(0, JET, 0)));
    dl_send(GDLP, dl_cancel_all(dl_gicb(0, JET, 0)));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 2/0, ack 3 2/0, ack 2/0, response 4 3/0");
}
END_TEST

START_TEST(users_share_an_extraction_and_keep_their_own_periods)
{
    start();
    dl_send(GDLP, dl_periodic(1, RARE, 0));
    dl_send(OTHER_GDLP, dl_periodic(1, RARE, 8));
    dl_send(LOCAL, dl_gicb(1, JET, RARE));
    dl_run(4 * SCAN_S);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_GICB_RESPONSE), 4);
    ck_assert_uint_eq(dl_count(OTHER_GDLP, CAT018_GICB_RESPONSE), 2);
    ck_assert_uint_eq(dl_count(LOCAL, CAT018_GICB_RESPONSE), 1);
    ck_assert_double_eq(extractions(), 4);
    ck_assert_str_eq(dl_requests(), "gicb 1 running: register 44 every scan, priority 8, RD 0; "
                                    "gicb 1 running: register 44 every 8 s, priority 8, RD 0");
}
END_TEST

START_TEST(a_request_just_ahead_of_the_beam_costs_the_others_nothing)
{
    start();
    dl_send(GDLP, dl_gicb(1, JET, RARE));
    dl_run(HANDED_OVER_S);
    dl_send(LOCAL, WITH(dl_gicb(1, JET, RARE), .priority = 31, .destination = 2));
    dl_run(1);
    dl_expect(GDLP, "ack 1 0/0, response 1 3/0");
    dl_expect(LOCAL, "ack 1 0/0");
    dl_run(SCAN_S);
    dl_expect(LOCAL, "response 1 3/0");
    ck_assert_uint_eq(dl.published[RARE], 1);
}
END_TEST

START_TEST(a_tight_budget_goes_by_priority_then_in_order)
{
    dl.sim.target_budget = 1;
    start();
    dl_send(GDLP, WITH(dl_gicb(1, JET, 0x10), .priority = 7));
    dl_send(GDLP, dl_gicb(2, JET, RARER));
    dl_send(GDLP, dl_gicb(3, JET, RARE));
    dl_send(GDLP, WITH(dl_gicb(4, JET, 0x17), .priority = 9));
    dl_forget();
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "response 4 3/0, response 2 3/0");
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "response 3 3/0, response 1 3/0");
}
END_TEST

START_TEST(equal_periodic_requests_take_turns_under_overload)
{
    dl.sim.target_budget = 1;
    start();
    dl_send(GDLP, dl_periodic(1, RARE, 0));
    dl_send(LOCAL, dl_periodic(1, RARER, 0));
    dl_run(10 * SCAN_S);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_GICB_RESPONSE), 5);
    ck_assert_uint_eq(dl_count(LOCAL, CAT018_GICB_RESPONSE), 5);
}
END_TEST

START_TEST(au_adds_the_extractions_made_for_others)
{
    start();
    dl_send(GDLP, WITH(dl_periodic(1, RARE, 600), .asynchronous_update = true));
    dl_send(OTHER_GDLP, dl_periodic(1, RARE, 600));
    dl_run(2 * SCAN_S);
    dl_forget();
    dl_send(LOCAL, dl_gicb(1, JET, RARE));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "response 1 5/0");
    dl_expect(OTHER_GDLP, "");
}
END_TEST

START_TEST(au_reports_an_extraction_once_though_it_is_also_in_the_routine_report)
{
    start();
    dl_send(GDLP, WITH(dl_periodic(1, RARE, 0), .asynchronous_update = true, .destination = 2));
    dl_run(3 * SCAN_S);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_GICB_RESPONSE), 3);
}
END_TEST

START_TEST(ne_extracts_nothing_itself_and_hears_an_advisory)
{
    static const struct sim_advisory advisory = {STARTED_S + 8, STARTED_S + 16, true, PROP};
    struct bds30 heard;

    dl.aircraft[0].advisories = &advisory;
    dl.aircraft[0].advisory_count = 1;
    start();
    dl_send(GDLP,
            WITH(dl_periodic(1, 0x30, 0), .asynchronous_update = true, .no_extraction = true));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0");
    dl_run(SCAN_S);
    ck_assert(bds30_decode(dl_must_take(GDLP, CAT018_GICB_RESPONSE)->gicb_data, &heard));
    ck_assert_uint_eq(heard.threat_address, PROP);
    ck_assert_double_eq(extractions(), 0);
    ck_assert_str_eq(dl_requests(),
                     "gicb 1 listening: register 30 every scan, priority 0, AU, NE, RD 0");
}
END_TEST

START_TEST(rd_chooses_the_line)
{
    start();
    dl_send(GDLP, WITH(dl_gicb(1, JET, RARE), .destination = CAT018_REPLY_TO_SURVEILLANCE));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, ack 1 3/0");
    ck_assert_uint_eq(dl.published[RARE], 1);

    dl_send(GDLP, WITH(dl_gicb(2, JET, RARE), .destination = CAT018_REPLY_TO_BOTH));
    dl_send(GDLP, WITH(dl_periodic(3, RARER, 8), .destination = CAT018_REPLY_TO_SURVEILLANCE));
    dl_run(4 * SCAN_S);
    dl_expect(GDLP, "ack 2 0/0, ack 3 0/0, response 2 3/0");
    ck_assert_uint_eq(dl.published[RARE], 2);
    ck_assert_uint_eq(dl.published[RARER], 2);
}
END_TEST

START_TEST(rd_1_is_finished_only_once_a_report_has_carried_the_register)
{
    dl.sim.reply_loss = 0.3;
    dl.station.max_misses = 20;
    dl.aircraft[0].speed_kt = 0;
    start();
    dl_run(10 * SCAN_S);
    for (uint32_t number = 1; number <= 30; number++) {
        dl_send(GDLP,
                WITH(dl_gicb(number, JET, RARE), .destination = CAT018_REPLY_TO_SURVEILLANCE));
        dl_run(15 * SCAN_S);
        ck_assert_uint_eq(dl_count(GDLP, CAT018_GICB_EXTRACTION_ACK), 2);
        ck_assert_uint_eq(dl.published[RARE], number);
    }
}
END_TEST

START_TEST(a_listening_sensor_serves_only_what_its_next_report_holds)
{
    dl_only_listen();
    start();
    dl_send(GDLP, dl_gicb(1, JET, 0x50));
    dl_send(LOCAL, dl_gicb(1, JET, RARE));
    dl_send(OTHER_GDLP, WITH(dl_periodic(1, 0x50, 8), .asynchronous_update = true));
    dl_expect(GDLP, "ack 1 0/0");
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "response 1 3/0");
    dl_expect(LOCAL, "ack 1 0/0, response 1 4/0, response 1 4/0");
    dl_expect(OTHER_GDLP, "ack 1 0/0, response 1 5/0, response 1 5/0");
}
END_TEST

START_TEST(a_failed_sensor_takes_its_aircraft_and_their_requests_with_it)
{
    start();
    dl_send(GDLP, dl_gicb(1, JET, RARE));
    dl_send(LOCAL, dl_periodic(1, RARE, 600));
    dl_run(SCAN_S);
    dl_send(GDLP, dl_gicb(2, JET, RARE));
    dl_forget();
    virtual_station_fail_sensor(&dl.rig->virtual, dl.rig->now);
    dl_expect(GDLP, "response 2 4/0, ack 2 2/1, report 3C6586 EI");
    dl_expect(LOCAL, "ack 1 2/1, report 3C6586 EI IC");
}
END_TEST

START_TEST(ten_thousand_aircraft_each_get_an_extraction_every_scan)
{
    uint32_t asked = 0;

    dl.sim.traffic = (struct sim_traffic){.count = 10000, .seed = 1};
    dl.sim.scan_period_s = 2;
    dl.station.surveillance = false;
    dl_start_without_users();
    dl_run(3);
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    for (size_t place = 0; place < sky_size(dl.sim.sky); place++) {
        struct cat018_message request = dl_periodic(asked++, 0x40, 0);

        request.address = sky_flight(dl.sim.sky, place)->plan->address;
        dl_send(GDLP, request);
        dl_forget();
    }
    for (int sector = 0; sector < 3 * SENSOR_SECTORS; sector++) {
        dl_run(2.0 / SENSOR_SECTORS);
        dl_forget();
    }
    ck_assert_double_eq(dl_metric("modesd_datalink_refusals_total", NULL), 0);
    ck_assert_double_gt(extractions(), 0.95 * 3 * asked);
}
END_TEST

START_TEST(ne_without_au_is_rejected)
{
    start();
    dl_send(GDLP, WITH(dl_periodic(1, 0x30, 0), .no_extraction = true));
    dl_send(GDLP, WITH(dl_gicb(2, JET, 0x30), .no_extraction = true));
    dl_expect(GDLP, "ack 1 1/3, ack 2 1/3");
}
END_TEST

static const struct {
    double scan_s;
    unsigned accepted; /* of the periods from 1 to 25 s */
} scans[] = {{4, 6}, {4.8, 3}, {5, 5}, {6, 4}, {12, 2}, {2.5, 5}};

START_TEST(every_strict_period_is_kept_or_rejected)
{
    double last_s[26] = {0};
    unsigned accepted = 0, intervals = 0;

    dl.sim.scan_period_s = scans[_i].scan_s;
    dl.aircraft[0].speed_kt = 100;
    start();
    dl_run(2 * scans[_i].scan_s);
    for (uint16_t period_s = 1; period_s < (uint16_t)COUNT_OF(last_s); period_s++) {
        dl_send(GDLP, WITH(dl_periodic(period_s, RARE, period_s), .strict_period = true));
        accepted += dl_must_take(GDLP, CAT018_GICB_EXTRACTION_ACK)->result.cause == 0;
    }
    dl_run(600);
    for (const struct heard *heard; (heard = dl_take(GDLP, CAT018_GICB_RESPONSE));) {
        uint32_t period_s = heard->message.gicb_number;

        ck_assert(heard->message.has.gicb_data);
        if (last_s[period_s] > 0) {
            ck_assert_double_eq_tol(heard->message.time_of_day_s - last_s[period_s], period_s,
                                    0.06 * scans[_i].scan_s);
            intervals++;
        }
        last_s[period_s] = heard->message.time_of_day_s;
    }
    ck_assert_uint_eq(accepted, scans[_i].accepted);
    ck_assert_uint_ge(intervals, accepted * 23);
}
END_TEST

START_TEST(a_strict_period_is_cancelled_when_the_scan_no_longer_fits)
{
    dl_only_listen();
    start();
    dl_send(GDLP, WITH(dl_periodic(1, 0x50, 8), .strict_period = true));
    dl_send(LOCAL, WITH(dl_periodic(1, 0x50, 12), .strict_period = true));
    dl_run(HANDED_OVER_S);
    dl_forget();
    station_sensor_event(dl.rig->station, dl.rig->now,
                         &(struct sensor_event){.kind = SENSOR_EVENT_PERIOD, .scan_period_s = 6});
    dl_detect(JET, dl_track_position(JET), NULL);
    dl_expect(GDLP, "ack 1 2/3");
    ck_assert_uint_eq(dl_count(LOCAL, CAT018_GICB_EXTRACTION_ACK), 0);
}
END_TEST

START_TEST(strict_periods_beyond_the_budget_are_rejected)
{
    dl.sim.target_budget = 4;
    start();
    for (uint8_t number = 1; number <= 4; number++)
        dl_send(GDLP, WITH(dl_periodic(number, RARE + number, 4), .strict_period = true));
    dl_send(GDLP, WITH(dl_periodic(5, RARE + 1, 8), .strict_period = true));
    dl_expect(GDLP, "ack 1 0/0, ack 2 0/0, ack 3 0/0, ack 4 1/3, ack 5 0/0");
}
END_TEST

START_TEST(one_users_strict_periods_do_not_shut_out_anothers)
{
    dl.sim.target_budget = 16;
    start();
    for (uint8_t bds = 0x70; bds < 0x80; bds++)
        dl_send(LOCAL, WITH(dl_periodic(bds, bds, 3600), .strict_period = true));
    dl_send(GDLP, WITH(dl_periodic(1, RARE, 4), .strict_period = true));
    dl_expect(GDLP, "ack 1 0/0");
}
END_TEST

START_TEST(no_accepted_strict_period_is_displaced_by_its_users_other_requests)
{
    unsigned strict_responses = 0;

    dl.sim.target_budget = 16;
    start();
    for (uint8_t bds = 0x70; bds < 0x98; bds++)
        dl_send(GDLP, WITH(dl_periodic(bds, bds, 4), .strict_period = bds < 0x80));
    dl_run(10 * SCAN_S);
    for (const struct heard *heard; (heard = dl_take(GDLP, CAT018_GICB_RESPONSE));) {
        ck_assert(heard->message.has.gicb_data);
        strict_responses += heard->message.gicb_number < 0x80;
    }
    ck_assert_uint_eq(strict_responses, 120);
}
END_TEST

START_TEST(a_strict_period_that_is_crowded_out_is_never_late_in_silence)
{
    dl.sim.target_budget = 1;
    start();
    dl_send(GDLP, WITH(dl_periodic(1, RARE, 4), .strict_period = true));
    dl_run(SCAN_S);
    dl_send(LOCAL, dl_periodic(2, RARER, 0));
    dl_forget();
    for (int scan = 0; scan < 10; scan++) {
        dl_run(SCAN_S);
        dl_expect(GDLP,
                  dl_count(LOCAL, CAT018_GICB_RESPONSE) ? "response 1 4/0" : "response 1 5/0");
    }
    ck_assert_double_gt(dl_metric("modesd_datalink_results_total", "delayed"), 0);
}
END_TEST

START_TEST(a_strict_period_goes_ahead_of_its_users_other_requests)
{
    dl.sim.target_budget = 4;
    start();
    dl_send(GDLP, WITH(dl_periodic(1, RARE, 4), .strict_period = true));
    for (uint8_t bds = 0x70; bds < 0x78; bds++)
        dl_send(GDLP, WITH(dl_periodic(bds, bds, 0), .priority = 31,
                           .destination = CAT018_REPLY_TO_SURVEILLANCE));
    for (int scan = 0; scan < 20; scan++) {
        dl_forget();
        dl_run(SCAN_S);
        dl_expect(GDLP, "response 1 5/0");
    }
}
END_TEST

START_TEST(an_end_time_without_an_extraction_is_no_success)
{
    dl.aircraft[0].silent = &one_scan;
    dl.aircraft[0].silent_count = 1;
    start();
    dl_send(GDLP,
            until(_i ? dl_periodic(1, RARE, 0) : dl_gicb(1, JET, RARE), dl.rig->now.utc.s + 3));
    dl_run(2 * SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, response 1 4/0, ack 1 2/3");
}
END_TEST

START_TEST(rd_1_and_2_need_a_surveillance_output)
{
    start();
    dl_send(GDLP, WITH(dl_gicb(1, JET, RARE), .destination = CAT018_REPLY_TO_SURVEILLANCE));
    dl.station.surveillance = false;
    dl_reload();
    dl_send(GDLP, WITH(dl_gicb(2, JET, RARE), .destination = CAT018_REPLY_TO_SURVEILLANCE));
    dl_send(GDLP, WITH(dl_gicb(3, JET, RARE), .destination = CAT018_REPLY_TO_BOTH));
    dl_run(SCAN_S);
    dl_expect(GDLP, "ack 1 0/0, ack 2 1/3, ack 3 1/3, ack 1 2/3");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("GICB");
    TCase *tests = dl_case(suite, "gicb");

    tcase_add_test(tests, a_single_extraction_comes_with_the_beam_and_frees_its_number);
    tcase_add_loop_test(tests, a_period_is_kept_on_average, 0, COUNT_OF(periods));
    tcase_add_test(tests, after_a_late_extraction_only_a_strict_period_returns_to_its_schedule);
    tcase_add_test(tests, a_failed_extraction_has_no_data_and_is_tried_again);
    tcase_add_test(tests, a_lost_aircraft_ends_the_request);
    tcase_add_loop_test(tests, an_end_time_finishes_the_request_also_past_midnight, 0, 2);
    tcase_add_test(tests, an_end_time_that_has_passed_is_rejected);
    tcase_add_test(tests, an_end_time_follows_a_step_of_the_clock_but_a_period_does_not);
    tcase_add_test(tests, refusals);
    tcase_add_test(tests, a_number_in_use_is_refused_and_the_first_request_goes_on);
    tcase_add_test(tests, a_full_queue_refuses_that_user_alone);
    tcase_add_test(tests, cancelling);
    tcase_add_test(tests, users_share_an_extraction_and_keep_their_own_periods);
    tcase_add_test(tests, a_request_just_ahead_of_the_beam_costs_the_others_nothing);
    tcase_add_test(tests, a_tight_budget_goes_by_priority_then_in_order);
    tcase_add_test(tests, equal_periodic_requests_take_turns_under_overload);
    tcase_add_test(tests, au_adds_the_extractions_made_for_others);
    tcase_add_test(tests, au_reports_an_extraction_once_though_it_is_also_in_the_routine_report);
    tcase_add_test(tests, ne_extracts_nothing_itself_and_hears_an_advisory);
    tcase_add_test(tests, rd_chooses_the_line);
    tcase_add_test(tests, rd_1_is_finished_only_once_a_report_has_carried_the_register);
    tcase_add_test(tests, a_listening_sensor_serves_only_what_its_next_report_holds);
    tcase_add_test(tests, a_failed_sensor_takes_its_aircraft_and_their_requests_with_it);
    tcase_add_test(tests, ten_thousand_aircraft_each_get_an_extraction_every_scan);
    tcase_add_test(tests, ne_without_au_is_rejected);
    tcase_add_loop_test(tests, every_strict_period_is_kept_or_rejected, 0, COUNT_OF(scans));
    tcase_add_test(tests, a_strict_period_is_cancelled_when_the_scan_no_longer_fits);
    tcase_add_test(tests, strict_periods_beyond_the_budget_are_rejected);
    tcase_add_test(tests, one_users_strict_periods_do_not_shut_out_anothers);
    tcase_add_test(tests, no_accepted_strict_period_is_displaced_by_its_users_other_requests);
    tcase_add_test(tests, a_strict_period_that_is_crowded_out_is_never_late_in_silence);
    tcase_add_test(tests, a_strict_period_goes_ahead_of_its_users_other_requests);
    tcase_add_test(tests, rd_1_and_2_need_a_surveillance_output);
    tcase_add_loop_test(tests, an_end_time_without_an_extraction_is_no_success, 0, 2);
    return suite;
}
