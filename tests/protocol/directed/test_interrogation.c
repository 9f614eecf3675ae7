/* Accepted requests, carried out by the simulator: aim, timing, modes and registers. */
#include "tests/protocol/directed/directed_rig.h"

#include <string.h>

enum {
    FIRST = 0x3c6586,
    SECOND = 0x4b1234,
};

static const struct polar_window east = {10, 100, 80, 100};

/* ---- Aim ---- */

START_TEST(a_position_request_finds_what_is_in_its_gate)
{
    directed_add_aircraft(FIRST, 50, 90);
    directed_add_aircraft(SECOND, 55, 90);
    directed_start();
    ck_assert_str_eq(directed_interrogate(position_request(1, 51.5, 91.5)), "AFTC");
    ck_assert_uint_eq(directed_target(1)->address, FIRST);
    ck_assert_double_eq_tol(directed_target(1)->position.rho_nm, 50, 0.01);
    ck_assert_double_eq_tol(directed_target(1)->position.theta_deg, 90, 0.01);
    ck_assert_double_eq_tol(directed_target(1)->time_of_day_s, directed.time_of_day_s + 13, 0.02);
    ck_assert_str_eq(directed_flags(1), "AC");
    ck_assert_str_eq(directed_interrogate(position_request(2, 52.5, 90)), "AFC");
    ck_assert_str_eq(directed_interrogate(position_request(3, 50, 93)), "AFC");
    ck_assert_str_eq(directed_flags(3), "AC");
}
END_TEST

START_TEST(a_gate_may_hold_the_antenna_or_the_edge_of_the_range)
{
    directed_add_aircraft(FIRST, 2.5, 270);
    directed_add_aircraft(SECOND, RANGE_NM - 0.01, 0.2);
    directed_start();
    ck_assert_str_eq(directed_interrogate(position_request(1, 1.5, 90)), "AFTC");
    ck_assert_str_eq(directed_interrogate(position_request(2, RANGE_NM + 0.1, 359.9)), "AFTC");
}
END_TEST

static const double start_times_s[] = {36000, SECONDS_PER_DAY - 30, SECONDS_PER_DAY - 72.5};

START_TEST(a_position_is_extrapolated_from_its_time_also_over_midnight)
{
    struct sim_aircraft *aircraft = directed_add_aircraft(FIRST, 150, 80);
    aircraft->speed_kt = 900;
    aircraft->heading_deg = 190;
    directed.time_of_day_s = start_times_s[_i];
    directed.settings.gate_nm = 0.1;
    directed_start();
    directed_run(15 * SCAN_S);

    struct cat007_message request = position_request(1, 150, 80);
    request.target.time_of_day_s = directed.time_of_day_s;
    ck_assert_str_eq(directed_interrogate(request), "AFC");
    request.request.number = 2;
    request.target.has.velocity = true;
    request.target.velocity = (struct polar_velocity){900 / KNOTS_PER_NM_S, 190};
    ck_assert_str_eq(directed_interrogate(request), "AFTC");
}
END_TEST

START_TEST(a_position_that_flies_out_of_range_is_rejected)
{
    directed_start();
    struct cat007_message request = position_request(1, 190, 90);
    request.target.time_of_day_s -= 120;
    request.target.has.velocity = true;
    request.target.velocity = (struct polar_velocity){0.125, 90};
    ck_assert_str_eq(directed_first_answer(request), "reject 67");
}
END_TEST

START_TEST(a_position_at_the_ends_of_its_fields_is_rejected_or_carried_out)
{
    static const double ranges_nm[] = {0, 1.0 / 256, 256}, sides_nm[] = {-256, 0, 256};
    static const double speeds_nm_s[] = {0, 1.0 / 16384, 4}, ages_s[] = {-42000, 0, 42000};
    enum {
        CASES = 3 * 3 * 3 * 3
    };

    directed.settings.max_per_scan = CASES;
    directed.settings.client_count = 1;
    directed_start();
    for (unsigned i = 0; i < CASES; i++) {
        struct cat007_message request = position_request((uint16_t)(i + 1), ranges_nm[i % 3], 0);
        request.target.cartesian.x_nm = sides_nm[i / 3 % 3];
        request.target.has.velocity = true;
        request.target.velocity.speed_nm_s = speeds_nm_s[i / 9 % 3];
        request.target.time_of_day_s -= ages_s[i / 27];
        directed_send(request);
    }
    directed_run(3 * SCAN_S);
    for (unsigned i = 0; i < CASES; i++) {
        bool is_far =
            ranges_nm[i % 3] > RANGE_NM || (speeds_nm_s[i / 9 % 3] > 1 && ages_s[i / 27] != 0);
        ck_assert_str_eq(directed_transcript((uint16_t)(i + 1)), is_far ? "R" : "AFC");
    }
}
END_TEST

/* Sent at every phase of the scan, so that some requests meet the very edge of the lead time. */
START_TEST(a_fast_aircraft_is_met_whichever_pass_the_request_catches)
{
    struct sim_aircraft *aircraft = directed_add_aircraft(FIRST, 20, 60);
    const struct polar_velocity velocity = {1200 / KNOTS_PER_NM_S, _i ? 330 : 150};
    aircraft->speed_kt = 1200;
    aircraft->heading_deg = velocity.heading_deg;
    directed.settings.gate_nm = 0.3;
    directed.settings.lead_time_s = 0.7;
    directed.settings.max_per_scan = 100;
    directed.settings.client_count = 1;
    directed_start();

    for (uint16_t number = 1; number <= 100; number++) {
        struct cat007_message request = position_request(number, 20, 60);
        request.target.time_of_day_s = directed.time_of_day_s;
        request.target.has.velocity = true;
        request.target.velocity = velocity;
        directed_send(request);
        directed_run(SCAN_S / 97);
    }
    directed_run(2 * SCAN_S);
    for (uint16_t number = 1; number <= 100; number++)
        ck_assert_msg(!strcmp(directed_transcript(number), "AFTC"), "request %u", number);
}
END_TEST

START_TEST(a_window_runs_clockwise_and_may_span_north)
{
    directed_add_aircraft(FIRST, 50, 355);
    directed_add_aircraft(SECOND, 50, 5);
    directed_add_aircraft(0x111111, 50, 180);
    directed_add_aircraft(0x222222, 101, 5);
    directed_start();
    ck_assert_str_eq(
        directed_interrogate(window_request(1, (struct polar_window){10, 100, 350, 10})), "AFTTC");
    ck_assert_uint_eq(directed_target(1)->address, FIRST);
    ck_assert_str_eq(
        directed_interrogate(window_request(2, (struct polar_window){10, 100, 10, 350})), "AFTC");
    ck_assert_uint_eq(directed_target(2)->address, 0x111111);
    ck_assert_str_eq(directed_interrogate(window_request(3, (struct polar_window){0, 255, 6, 5.9})),
                     "AFTTTTC");
}
END_TEST

START_TEST(an_address_narrows_a_window)
{
    directed_add_aircraft(FIRST, 50, 90);
    directed_add_aircraft(SECOND, 60, 95);
    directed_start();
    ck_assert_str_eq(directed_interrogate(with_address(window_request(1, east), SECOND)), "AFTC");
    ck_assert_uint_eq(directed_target(1)->address, SECOND);
}
END_TEST

START_TEST(the_reports_of_a_crowded_window_do_not_wait_for_finished)
{
    for (uint32_t i = 0; i < 100; i++)
        directed_add_aircraft(0x100000 + i, 20 + i, 30 + i);
    directed_start();
    const char *transcript =
        directed_interrogate(window_request(1, (struct polar_window){0, 200, 20, 200}));
    ck_assert_uint_eq(strspn(transcript + 1, "T"), 100);
    ck_assert_str_eq(transcript + 101, "FC");
}
END_TEST

START_TEST(a_track_request_reports_that_aircraft_alone_with_its_track_items)
{
    directed_add_aircraft(FIRST, 50, 90);
    directed_add_aircraft(SECOND, 50.5, 90);
    directed_start();
    ck_assert_str_eq(directed_interrogate(track_request(1, directed_track_number(SECOND))), "AFTC");

    const struct target_report *target = directed_target(1);
    ck_assert_uint_eq(target->address, SECOND);
    ck_assert_uint_eq(target->track_number, directed_track_number(SECOND));
    ck_assert(target->descriptor.simulated);
    ck_assert(target->has.track_status && target->has.velocity && target->has.capability);
    ck_assert(target->has.cartesian && target->track_status.projected);
    ck_assert_double_eq_tol(target->cartesian.x_nm, 50.48, 0.01); /* less than the slant range */
    ck_assert_double_eq_tol(target->cartesian.y_nm, 0, 0.01);
    ck_assert_str_eq(target->callsign, "TEST42");
    ck_assert_uint_eq(target->mode_3a.code, 01234);
    ck_assert_double_eq(target->level.flight_level, 100);
}
END_TEST

START_TEST(an_aircraft_that_does_not_answer_is_tried_once)
{
    static const struct sim_interval silence = {12, 16};
    struct sim_aircraft *aircraft = directed_add_aircraft(FIRST, 50, 90);

    aircraft->silent = &silence;
    aircraft->silent_count = 1;
    directed_start();
    ck_assert_str_eq(directed_interrogate(register_request(1, FIRST, 0x40)), "AFC");
    ck_assert_str_eq(directed_flags(1), "AC");
}
END_TEST

START_TEST(a_duplicated_address_is_sought_where_it_still_answers)
{
    directed_add_aircraft(FIRST, 50, 90)->end_s = 8;
    directed_add_aircraft(FIRST, 120, 100);
    directed_start();
    ck_assert_str_eq(directed_interrogate(register_request(1, FIRST, 0x40)), "AFTC");
    ck_assert_double_eq_tol(directed_target(1)->position.rho_nm, 120, 0.01);
    ck_assert_uint_eq(directed_target(1)->warning_count, 1);
    ck_assert_uint_eq(directed_target(1)->warnings[0], WARNING_DUPLICATED_ADDRESS);
}
END_TEST

/* ---- Timing ---- */

/* The beam passes 90 degrees at 13 s. */
static const struct {
    double lead_time_s, sent_s, pass_s;
} leads[] = {{0, 12.6, 13}, {0, 12.99, 17}, {0.5, 12.4, 13}, {0.5, 12.6, 17}, {6, 12.4, 21}};

START_TEST(a_request_within_the_lead_time_waits_for_a_later_scan)
{
    directed.settings.lead_time_s = leads[_i].lead_time_s;
    directed_add_aircraft(FIRST, 50, 90.1);
    directed_start();
    directed_run(leads[_i].sent_s - directed_now_s());
    directed_send(track_request(1, directed_track_number(FIRST)));
    directed_send(position_request(2, 50, 90.1));
    directed_send(window_request(3, (struct polar_window){10, 100, 89, 100}));
    directed_run(3 * SCAN_S);
    for (uint16_t number = 1; number <= 3; number++) {
        ck_assert_str_eq(directed_transcript(number), "AFTC");
        ck_assert_double_eq_tol(directed_target(number)->time_of_day_s - directed.time_of_day_s,
                                leads[_i].pass_s, 0.02);
        ck_assert_double_eq_tol(directed_answer(number, CAT007_COMPLETED)->at_s, leads[_i].pass_s,
                                0.3);
    }
}
END_TEST

START_TEST(priority_goes_first_and_a_normal_request_is_truncated)
{
    const struct polar_window narrow = {10, 100, 91, 100};

    directed.sim.sector_budget = 6;
    directed_add_aircraft(FIRST, 50, 95);
    directed_start();
    struct cat007_message urgent = with_modes(window_request(2, narrow), CAT007_MODE_M3A);
    urgent.request.priority = true;
    directed_send(with_modes(window_request(1, narrow), CAT007_MODE_MC));
    ck_assert_str_eq(directed_interrogate(urgent), "AFTC");

    ck_assert_str_eq(directed_flags(2), "AC");
    ck_assert_str_eq(directed_flags(1), "TA");
    ck_assert_uint_eq(directed_result(1)->mark_x_count + directed_result(2)->mark_x_count, 6);
    ck_assert(directed_answer(2, CAT007_TARGET_REPORT)->message.request.priority);
}
END_TEST

/* ---- Modes ---- */

enum {
    GIVES_1 = 1,
    GIVES_2 = 2,
    GIVES_3A = 4,
    GIVES_LEVEL = 8,
    GIVES_ADDRESS = 16,
};

/* What a Mode S aircraft that is not locked out gives, and what one without Mode S gives. */
static const struct {
    uint32_t modes;
    unsigned with_mode_s, without;
} items_by_mode[] = {
    {CAT007_MODE_M1, GIVES_1, GIVES_1},
    {CAT007_MODE_M2, GIVES_2, GIVES_2},
    {CAT007_MODE_M3A, GIVES_3A, GIVES_3A},
    {CAT007_MODE_MC, GIVES_LEVEL, GIVES_LEVEL},
    {CAT007_MODE_M3A | CAT007_MODE_MC, GIVES_3A | GIVES_LEVEL, GIVES_3A | GIVES_LEVEL},
    {CAT007_MODE_M3S, GIVES_ADDRESS, GIVES_3A},
    {CAT007_MODE_MCO, 0, GIVES_LEVEL},
    {CAT007_MODE_MS, GIVES_ADDRESS, 0},
    {CAT007_MODE_CMC, GIVES_ADDRESS, GIVES_LEVEL},
    {CAT007_MODE_RCMA, GIVES_ADDRESS | GIVES_3A, 0},
    {CAT007_MODE_RCMC, GIVES_ADDRESS | GIVES_LEVEL, 0},
};

static unsigned items_reported(uint16_t number)
{
    if (!strchr(directed_transcript(number), 'T'))
        return 0;
    const struct target_report *target = directed_target(number);

    ck_assert(target->has.mode_3a); /* from the track, if not from the reply */
    ck_assert(target->has.address == (target->descriptor.type >= DETECTION_ALL_CALL));
    ck_assert(target->has.address == target->has.capability);
    ck_assert(target->has.address == target->has.callsign);
    return GIVES_1 * target->has.mode_1 | GIVES_2 * target->has.mode_2 |
           GIVES_3A * !target->mode_3a.not_extracted | GIVES_LEVEL * target->has.level |
           GIVES_ADDRESS * target->has.address;
}

START_TEST(a_report_holds_what_the_modes_can_give)
{
    directed_add_aircraft(FIRST, 50, 90);
    directed_add_aircraft(0, 50, 200)->without_mode_s = true;
    for (size_t i = 0; i < 2; i++)
        directed.aircraft[i].has_mode_1 = directed.aircraft[i].has_mode_2 = true;
    directed.station.maps.lockout = NULL;
    directed_start();
    directed_send(with_modes(position_request(1, 50, 90), items_by_mode[_i].modes));
    directed_interrogate(with_modes(position_request(2, 50, 200), items_by_mode[_i].modes));
    ck_assert_uint_eq(items_reported(1), items_by_mode[_i].with_mode_s);
    ck_assert_uint_eq(items_reported(2), items_by_mode[_i].without);
}
END_TEST

/* In one sector. A mode that is no roll-call is sent 4 times. */
static const struct {
    uint32_t modes;
    unsigned mark_x, all_calls, roll_calls;
} counts[] = {
    {CAT007_MODE_M1, 4, 0, 0},   {CAT007_MODE_M2, 4, 0, 0},
    {CAT007_MODE_M3A, 4, 0, 0},  {CAT007_MODE_MC, 4, 0, 0},
    {CAT007_MODE_M3O, 4, 0, 0},  {CAT007_MODE_MCO, 4, 0, 0},
    {CAT007_MODE_M3S, 0, 4, 0},  {CAT007_MODE_MCS, 0, 4, 0},
    {CAT007_MODE_MS, 0, 4, 0},   {CAT007_MODE_CM3A, 4, 4, 0},
    {CAT007_MODE_CMC, 4, 4, 0},  {CAT007_MODE_RCMA, 0, 0, 1},
    {CAT007_MODE_RCMC, 0, 0, 1}, {CAT007_MODE_M3S | CAT007_MODE_MC | CAT007_MODE_MS, 4, 8, 0},
};

START_TEST(the_result_counts_what_each_mode_sends)
{
    directed_add_aircraft(FIRST, 50, 95);
    directed_start();
    for (uint16_t number = 1; number <= 2; number++) {
        struct cat007_message request = with_modes(
            window_request(number, (struct polar_window){10, 100, 91, 100}), counts[_i].modes);

        request.modes.lockout_override = number == 2;
        directed_interrogate(request);

        const struct cat007_result *result = directed_result(number);
        ck_assert_uint_eq(result->mark_x_count, counts[_i].mark_x);
        ck_assert_uint_eq(result->all_call_count, counts[_i].all_calls);
        ck_assert_uint_eq(result->selective_count, counts[_i].roll_calls);
        ck_assert_uint_eq(result->lockout,
                          counts[_i].all_calls ? number : 0); /* used; overridden */
    }
}
END_TEST

START_TEST(only_an_override_or_a_roll_call_finds_a_locked_out_aircraft)
{
    directed_add_aircraft(FIRST, 50, 90)->locked_out = true;
    directed_start();
    struct cat007_message all_call = with_modes(window_request(1, east), CAT007_MODE_MS);
    ck_assert_str_eq(directed_interrogate(all_call), "AFC");
    ck_assert_uint_gt(directed_result(1)->all_call_count, 0);
    ck_assert(!directed_result(1)->has.mark_x && !directed_result(1)->has.selective);
    ck_assert_int_ne(directed_result(1)->lockout, CAT007_LOCKOUT_OVERRIDDEN);

    all_call.request.number = 2;
    all_call.modes.lockout_override = true;
    ck_assert_str_eq(directed_interrogate(all_call), "AFTC");
    ck_assert_int_eq(directed_result(2)->lockout, CAT007_LOCKOUT_OVERRIDDEN);
    ck_assert_int_eq(directed_target(2)->descriptor.type, DETECTION_ALL_CALL);
    ck_assert(directed_target(2)->has.capability);
    ck_assert_uint_eq(directed.last_published.address, FIRST);
}
END_TEST

START_TEST(a_position_with_an_address_roll_calls_an_aircraft_that_has_no_track)
{
    directed_add_aircraft(FIRST, 50, 90)->locked_out = true;
    directed_start();
    ck_assert_str_eq(directed_interrogate(with_address(position_request(1, 50, 90), SECOND)),
                     "AFC");
    ck_assert_str_eq(directed_interrogate(with_address(position_request(2, 50, 90), FIRST)),
                     "AFTC");
    ck_assert_int_eq(directed_target(2)->descriptor.type, DETECTION_ROLL_CALL);
    ck_assert_uint_gt(directed_result(2)->selective_count, 0);
}
END_TEST

/* Each is asked 4 times, so 1 - (15/16)^4 of them answer: 23 of 100, give or take 4. */
START_TEST(the_reply_probability_thins_out_the_answers_to_an_all_call)
{
    for (uint32_t i = 0; i < 100; i++)
        directed_add_aircraft(0x100000 + i, 20 + i, 95);
    directed_start();
    struct cat007_message request =
        with_modes(window_request(1, (struct polar_window){0, 200, 91, 100}), CAT007_MODE_MS);
    request.modes.lockout_override = true;
    request.modes.reply_probability = 4;
    size_t targets = strlen(directed_interrogate(request)) - strlen("AFC");
    ck_assert_uint_ge(targets, 8);
    ck_assert_uint_le(targets, 40);
}
END_TEST

START_TEST(a_mip_number_stands_for_its_entry)
{
    static const struct directed_mip mips[] = {
        {.number = 3, .modes = CAT007_MODE_M4},
        {.number = 9, .modes = CAT007_MODE_MS, .lockout_override = true},
    };

    directed.settings.mips = mips;
    directed.settings.mip_count = COUNT_OF(mips);
    directed_add_aircraft(FIRST, 50, 90);
    directed_start();
    struct cat007_message request = window_request(1, east);
    request.has.modes = request.modes.has.mip_number = true;
    request.modes.mip_number = 3;
    ck_assert_str_eq(directed_first_answer(request), "reject 67");
    request.modes.mip_number = 9;
    ck_assert_str_eq(directed_interrogate(request), "RAFTC");
    ck_assert_int_eq(directed_result(1)->lockout, CAT007_LOCKOUT_OVERRIDDEN);
    ck_assert(!directed_target(1)->has.level);
}
END_TEST

/* ---- Registers ---- */

static const struct sim_register fixed[] = {
    {0x30, {0x30, 0x80, 0, 0, 0, 0, 0}},
    {0x44, {1, 2, 3, 4, 5, 6, 7}},
};

START_TEST(registers_go_with_any_type_of_request_and_each_in_its_own_item)
{
    static const uint8_t list[] = {0x44, 0x20, 0x44, 0x30};
    struct sim_aircraft *aircraft = directed_add_aircraft(FIRST, 50, 90);

    aircraft->registers = fixed;
    aircraft->register_count = COUNT_OF(fixed);
    directed_start();
    const struct cat007_message types[] = {position_request(1, 50, 90), window_request(1, east),
                                           track_request(1, directed_track_number(FIRST)),
                                           register_request(1, FIRST, 0),
                                           with_modes(register_request(1, FIRST, 0), 0)};
    struct cat007_message request = with_address(types[_i], FIRST);
    request.has.bds_codes = true;
    request.bds_count = sizeof list;
    memcpy(request.bds_codes, list, sizeof list);
    directed_send(request);
    directed_run(SCAN_S);

    const struct target_report *target = directed_target(1);
    ck_assert_str_eq(directed_transcript(1), "AFTC");
    ck_assert_uint_eq(target->register_count, 1 + 3); /* and those of routine surveillance */
    ck_assert_uint_eq(target->registers[0].bds, 0x44);
    ck_assert_mem_eq(target->registers[0].data, fixed[1].value, MODE_S_REGISTER_SIZE);
    ck_assert_mem_eq(target->advisory, fixed[0].value, MODE_S_REGISTER_SIZE);
    ck_assert_str_eq(target->callsign, "TEST42");
    ck_assert_uint_ge(directed_result(1)->selective_count, 3);
}
END_TEST

static const struct mode_s_register *find_register(const struct target_report *report, uint8_t bds)
{
    for (size_t i = 0; i < report->register_count; i++)
        if (report->registers[i].bds == bds)
            return &report->registers[i];
    ck_abort_msg("the report lacks register %02x", bds);
    return &report->registers[0];
}

START_TEST(a_report_holds_each_register_of_its_pass_once_and_none_of_an_earlier_pass)
{
    directed_add_aircraft(FIRST, 50, 90)->speed_kt = 300;
    directed_start();
    directed_send(window_request(1, east));
    directed_send(register_request(2, FIRST, 0x44));
    directed_send(register_request(3, FIRST, 0x40));
    directed_run(SCAN_S);

    const struct target_report *routine = &directed.last_published;
    ck_assert_uint_eq(routine->register_count, 4);
    for (uint16_t number = 1; number <= 3; number++) {
        ck_assert_uint_eq(directed_target(number)->register_count, 4);
        for (size_t i = 0; i < routine->register_count; i++)
            ck_assert_mem_eq(find_register(directed_target(number), routine->registers[i].bds),
                             &routine->registers[i], sizeof(struct mode_s_register));
    }
    directed_interrogate(window_request(4, east));
    ck_assert_uint_eq(directed_target(4)->register_count, 3);
}
END_TEST

START_TEST(a_report_holds_the_advisory_while_there_is_one)
{
    static const struct sim_advisory advisory = {.from_s = 20, .to_s = 30};
    struct sim_aircraft *aircraft = directed_add_aircraft(FIRST, 50, 90);

    aircraft->advisories = &advisory;
    aircraft->advisory_count = 1;
    aircraft->locked_out = _i == 3; /* so that it has no track */
    directed_start();
    for (uint16_t number = 1; number <= 4; number++) { /* passes at 13, 25, 37 and 49 s */
        const struct cat007_message requests[] = {
            window_request(number, east), register_request(number, FIRST, 0x40),
            with_modes(position_request(number, 50, 90), CAT007_MODE_M3A),
            with_address(position_request(number, 50, 90), FIRST)};

        ck_assert_str_eq(directed_interrogate(requests[_i]), "AFTC");
        ck_assert(directed_target(number)->has.advisory == (number == 2));
    }
    ck_assert_uint_eq(directed_target(2)->advisory[0], 0x30);
    ck_assert_uint_ne(directed_target(2)->advisory[1], 0);
}
END_TEST

START_TEST(an_idle_register_30_goes_only_to_the_client_that_asked_for_it)
{
    directed_add_aircraft(FIRST, 50, 90);
    directed_start();
    directed_send(register_request(1, FIRST, 0x30));
    directed_send(window_request(2, east));
    directed_run(SCAN_S);
    ck_assert(directed_target(1)->has.advisory);
    ck_assert(!directed_target(2)->has.advisory);
    ck_assert_double_eq(directed.last_published.time_of_day_s, directed_target(1)->time_of_day_s);
    ck_assert(!directed.last_published.has.advisory);
}
END_TEST

START_TEST(a_register_that_cannot_be_read_is_left_out)
{
    directed_add_aircraft(FIRST, 50, 90)->transponder_level = 1;
    directed_start();
    ck_assert_str_eq(directed_interrogate(register_request(1, FIRST, 0x40)), "AFTC");
    ck_assert(!directed_target(1)->has.registers);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed interrogation");
    TCase *aim = directed_case(suite, "aim");
    TCase *timing = directed_case(suite, "timing");
    TCase *content = directed_case(suite, "content");

    tcase_add_test(aim, a_position_request_finds_what_is_in_its_gate);
    tcase_add_test(aim, a_gate_may_hold_the_antenna_or_the_edge_of_the_range);
    tcase_add_loop_test(aim, a_position_is_extrapolated_from_its_time_also_over_midnight, 0,
                        COUNT_OF(start_times_s));
    tcase_add_test(aim, a_position_that_flies_out_of_range_is_rejected);
    tcase_add_loop_test(aim, a_fast_aircraft_is_met_whichever_pass_the_request_catches, 0, 2);
    tcase_add_test(aim, a_position_at_the_ends_of_its_fields_is_rejected_or_carried_out);
    tcase_add_test(aim, a_window_runs_clockwise_and_may_span_north);
    tcase_add_test(aim, an_address_narrows_a_window);
    tcase_add_test(aim, the_reports_of_a_crowded_window_do_not_wait_for_finished);
    tcase_add_test(aim, a_track_request_reports_that_aircraft_alone_with_its_track_items);
    tcase_add_test(aim, an_aircraft_that_does_not_answer_is_tried_once);
    tcase_add_test(aim, a_duplicated_address_is_sought_where_it_still_answers);
    tcase_add_loop_test(timing, a_request_within_the_lead_time_waits_for_a_later_scan, 0,
                        COUNT_OF(leads));
    tcase_add_test(timing, priority_goes_first_and_a_normal_request_is_truncated);
    tcase_add_loop_test(content, a_report_holds_what_the_modes_can_give, 0,
                        COUNT_OF(items_by_mode));
    tcase_add_loop_test(content, the_result_counts_what_each_mode_sends, 0, COUNT_OF(counts));
    tcase_add_test(content, only_an_override_or_a_roll_call_finds_a_locked_out_aircraft);
    tcase_add_test(content, a_position_with_an_address_roll_calls_an_aircraft_that_has_no_track);
    tcase_add_test(content, the_reply_probability_thins_out_the_answers_to_an_all_call);
    tcase_add_test(content, a_mip_number_stands_for_its_entry);
    tcase_add_loop_test(content, registers_go_with_any_type_of_request_and_each_in_its_own_item, 0,
                        5);
    tcase_add_test(content,
                   a_report_holds_each_register_of_its_pass_once_and_none_of_an_earlier_pass);
    tcase_add_loop_test(content, a_report_holds_the_advisory_while_there_is_one, 0, 4);
    tcase_add_test(content, an_idle_register_30_goes_only_to_the_client_that_asked_for_it);
    tcase_add_test(content, a_register_that_cannot_be_read_is_left_out);
    return suite;
}
