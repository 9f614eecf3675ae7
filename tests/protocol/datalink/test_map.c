/* Entries and exits: the map's edges, and gaps in a track. */
#include "protocol/geo/coverage.h"
#include "tests/protocol/datalink/datalink_rig.h"

#define FL_M (100 * METRES_PER_FOOT)

static struct coverage *map;
static struct sim_interval silence;

static void free_map(void)
{
    coverage_free(map);
    map = NULL;
}

static void use_map(double range_nm, struct coverage_sector sector, double floor_fl,
                    double ceiling_fl)
{
    map = coverage_from_sectors(dl.station.site, range_nm, &sector, sector.to_deg > 0,
                                (struct coverage_heights){floor_fl * FL_M, ceiling_fl * FL_M});
    dl.station.maps.datalink = map;
}

static void silence_jet(double seconds)
{
    silence = (struct sim_interval){STARTED_S, STARTED_S + seconds};
    dl.aircraft[0].silent = &silence;
    dl.aircraft[0].silent_count = 1;
}

static unsigned count_exits(void)
{
    unsigned exits = 0;

    for (const struct heard *heard; (heard = dl_take(GDLP, CAT018_AIRCRAFT_REPORT));)
        exits += heard->message.status.exited;
    return exits;
}

/* ---- Edges ---- */

/* The map is a ring from FL 100 to FL 200 and out to 30 NM, without the sector from 90 to 180. */
struct place {
    double rho_nm, theta_deg, flight_level;
};

static const struct {
    struct place inside, just_outside, outside;
} edges[] = {
    {{20, 200, 100.25}, {20, 200, 99.75}, {20, 200, 96}},
    {{20, 200, 199.75}, {20, 200, 200.25}, {20, 200, 204}},
    {{30, 200, 150}, {30.3, 200, 150}, {31.3, 200, 150}},
    {{20, 180.3, 150}, {20, 179.7, 150}, {20, 176.5, 150}},
};

static void pass_at(struct place place)
{
    const struct target_report items = {.has.level = true,
                                        .level.flight_level = place.flight_level};

    dl_detect(PROP, (struct polar_position){place.rho_nm, place.theta_deg}, &items);
    dl_run(SCAN_S);
}

START_TEST(an_aircraft_enters_at_each_edge_and_leaves_only_beyond_a_margin)
{
    use_map(30, (struct coverage_sector){90, 180, 0}, 100, 200);
    dl_only_listen();
    dl_start();
    pass_at(edges[_i].just_outside);
    dl_expect(GDLP, "");
    for (int scan = 0; scan < 40; scan++)
        pass_at(scan % 4 ? edges[_i].just_outside : edges[_i].inside);
    pass_at(edges[_i].outside);
    pass_at(edges[_i].just_outside);
    pass_at(edges[_i].outside);
    dl_expect(GDLP, "report 4CA123 UDS DDS UCS DCS");
    pass_at(edges[_i].outside);
    dl_expect(GDLP, "report 4CA123 UDS DDS UCS DCS EI");
    pass_at(edges[_i].just_outside);
    dl_expect(GDLP, "");
}
END_TEST

START_TEST(dips_of_25_ft_under_the_floor_cost_no_extraction)
{
    static struct sim_climb dips[20];

    for (size_t i = 0; i < COUNT_OF(dips); i++) {
        double level = i % 2 ? 350 : 349.75;

        dips[i] = (struct sim_climb){STARTED_S + 2 * SCAN_S * (double)i, level, 0, level};
    }
    dl.aircraft[0].climbs = dips;
    dl.aircraft[0].climb_count = COUNT_OF(dips);
    use_map(200, (struct coverage_sector){0}, 349.9, 600);
    dl_start();
    dl_send(GDLP, dl_periodic(1, 0x40, 0));
    dl_run(40 * SCAN_S);
    ck_assert_uint_eq(count_exits(), 0);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_GICB_RESPONSE), 40);
}
END_TEST

START_TEST(an_aircraft_that_flies_out_of_cover_does_not_wait_out_the_gap)
{
    use_map(60, (struct coverage_sector){0}, 0, 600);
    dl.station.maps.surveillance = map;
    dl.aircraft[0].speed_kt = 450;
    dl_start();
    dl_run(7 * SCAN_S);
    dl_expect(GDLP, "report 3C6586 EI");
}
END_TEST

/* ---- Gaps ---- */

START_TEST(requests_outlive_a_gap_and_go_on_with_the_new_track)
{
    silence_jet(_i * SCAN_S);
    dl_start();
    dl_send(GDLP, dl_periodic(1, 0x40, 0));
    dl_send(GDLP, dl_packet(1, JET, 2));
    dl_run(_i * SCAN_S - 1);
    for (uint32_t number = 2; number <= 4; number++)
        dl_send(GDLP, dl_packet(number, JET, 2));
    dl_send(GDLP, dl_cancel(dl_packet(3, JET, 2)));
    dl_send(LOCAL, dl_gicb(1, JET, 0x50));
    dl_run(LOCKOUT_S + 3 * SCAN_S);
    ck_assert_uint_eq(dl_count(GDLP, CAT018_AIRCRAFT_REPORT), 0);
    ck_assert_str_eq(dl_received(JET), "01 02 04");
    dl_expect(LOCAL, "ack 1 0/0, response 1 3/0");
    dl_forget();
    dl_run(SCAN_S);
    dl_expect(GDLP, "response 1 5/0");
}
END_TEST

START_TEST(a_stall_of_the_sensor_is_a_gap_too)
{
    static const struct sim_interval stall = {STARTED_S, STARTED_S + 5 * SCAN_S};

    dl.sim.stalls = &stall;
    dl.sim.stall_count = 1;
    dl_start();
    dl_send(GDLP, dl_periodic(1, 0x40, 0));
    dl_run(15 * SCAN_S);
    ck_assert_uint_eq(count_exits(), 0);
    dl_forget();
    dl_run(SCAN_S);
    dl_expect(GDLP, "response 1 5/0");
}
END_TEST

START_TEST(commands_and_cancellations_work_in_a_gap_and_outlive_it)
{
    struct cat018_message command =
        dl_command(JET, (struct cat018_command){.set_uplink = true, .stop_uplink = true});

    silence_jet(6 * SCAN_S);
    dl_start();
    dl_send(GDLP, dl_periodic(1, 0x40, 600));
    dl_run(4 * SCAN_S);
    ck_assert_double_eq(dl_metric("modesd_tracks", NULL), 0);
    dl_forget();
    command.report_request.callsign = true;
    dl_send(GDLP, command);
    ck_assert_str_eq(dl_must_take(GDLP, CAT018_AIRCRAFT_REPORT)->callsign, "TEST42");
    dl_send(GDLP, dl_cancel_all(dl_gicb(0, JET, 0)));
    dl_run(GAP_S + SCAN_S);
    dl_send(GDLP, dl_packet(2, JET, 2));
    dl_expect(GDLP, "ack 1 2/0, ack 2 1/10");
}
END_TEST

START_TEST(an_aircraft_with_the_same_address_elsewhere_does_not_end_the_gap)
{
    *dl_add_prop() = (struct sim_aircraft){.address = JET,
                                           .latitude_deg = 49,
                                           .longitude_deg = 7,
                                           .flight_level = 80,
                                           .start_s = STARTED_S};
    dl.aircraft[0].end_s = STARTED_S + 4 * SCAN_S;
    dl_start();
    dl_send(GDLP, dl_periodic(1, 0x40, 600));
    dl_run(9 * SCAN_S);
    dl_forget();
    dl_send(GDLP, dl_packet(2, JET, 2));
    dl_run(GAP_S);
    dl_expect(GDLP, "ack 2 1/2, ack 1 2/1, report 3C6586 EI, report 3C6586");
}
END_TEST

/* What a user that reads a register in every scan knows of an aircraft. */
static struct reading {
    uint32_t address;
    double read_s;
    bool has_left;
} readings[1000];

static struct reading *reading_of(uint32_t address)
{
    struct reading *reading = readings;

    while (reading->address && reading->address != address)
        reading++;
    reading->address = address;
    return reading;
}

START_TEST(fading_traffic_with_noise_does_not_come_and_go)
{
    unsigned exits = 0, quick_returns = 0, bridged_gaps = 0;

    dl.sim.traffic = (struct sim_traffic){.count = 200, .seed = 1};
    dl.sim.fade_share = 0.03;
    dl.sim.range_noise_nm = 0.05;
    dl.sim.azimuth_noise_deg = 0.06;
    dl.station.surveillance = false;
    use_map(150, (struct coverage_sector){0}, 100, 600);
    dl_start_without_users();
    dl_send_bare(GDLP, CAT018_ASSOCIATE_REQ);
    while (dl_now_s() < 150 * SCAN_S) {
        const struct heard *heard = dl_take_any();

        if (!heard) {
            dl_run(1);
            continue;
        }

        const struct cat018_message *message = &heard->message;
        struct reading *reading = reading_of(message->address);
        double unread_s = reading->read_s > 0 ? dl_now_s() - reading->read_s : INFINITY;
        if (message->has.gicb_data) {
            bridged_gaps += unread_s > 4 * SCAN_S && !isinf(unread_s);
            reading->read_s = dl_now_s();
        } else if (message->has.status && message->status.exited) {
            exits++;
            reading->has_left = true;
        } else if (message->has.status && (reading->has_left || reading->read_s == 0)) {
            struct cat018_message request = dl_periodic(message->address, 0x40, 0);

            quick_returns += reading->has_left && unread_s <= GAP_S;
            *reading = (struct reading){.address = message->address};
            request.address = message->address;
            dl_send(GDLP, request);
        }
    }
    ck_assert_msg(quick_returns == 0 && exits > 10 && bridged_gaps > 50,
                  "%u exits, %u quick returns, %u gaps bridged", exits, quick_returns,
                  bridged_gaps);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("data link map");
    TCase *tests = dl_case(suite, "map");

    tcase_add_checked_fixture(tests, NULL, free_map);
    tcase_add_loop_test(tests, an_aircraft_enters_at_each_edge_and_leaves_only_beyond_a_margin, 0,
                        COUNT_OF(edges));
    tcase_add_test(tests, dips_of_25_ft_under_the_floor_cost_no_extraction);
    tcase_add_test(tests, an_aircraft_that_flies_out_of_cover_does_not_wait_out_the_gap);
    tcase_add_loop_test(tests, requests_outlive_a_gap_and_go_on_with_the_new_track, 1, 10);
    tcase_add_test(tests, a_stall_of_the_sensor_is_a_gap_too);
    tcase_add_test(tests, commands_and_cancellations_work_in_a_gap_and_outlive_it);
    tcase_add_test(tests, an_aircraft_with_the_same_address_elsewhere_does_not_end_the_gap);
    tcase_add_test(tests, fading_traffic_with_noise_does_not_come_and_go);
    return suite;
}
