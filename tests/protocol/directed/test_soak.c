/*
 * Seeded random requests of all types from two clients, good and bad, over sensor failures and
 * midnight. A model of the rules predicts each Acknowledge or Reject, and the simulator's truth
 * predicts who is reported.
 */
#include "daemon/base/random.h"
#include "protocol/directed/mode_names.h"
#include "protocol/geo/sectors.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/directed/directed_rig.h"

#include <math.h>

/* Check's own assertions write a mark each time they pass, which is too slow here. */
#define REQUIRE(condition)                                                     \
    do {                                                                       \
        if (!(condition))                                                      \
            ck_abort_msg("%s, at request %u", #condition, (unsigned)run.sent); \
    } while (0)

#define STEP_S 0.031
#define PASS_TOLERANCE_S 1e-4 /* between the simulated beam and a pass */
#define EDGE 1e-6             /* nearer than this to a window's edge, either answer is right */

enum {
    REQUESTS = 120000,
    REQUESTS_PER_STEP = 4,
    MAX_PER_SCAN = 360,
    NUMBERS = 2000,
    MAX_REPORTS = 64,
    PASSES = 512, /* more than those of five scans */
};

enum {
    MODE_AC_3A = CAT007_MODE_M3A | CAT007_MODE_M3S | CAT007_MODE_M3O | CAT007_MODE_CM3A,
    MODE_AC_C = CAT007_MODE_MC | CAT007_MODE_MCS | CAT007_MODE_MCO | CAT007_MODE_CMC,
    ALL_CALLS =
        CAT007_MODE_MS | CAT007_MODE_CM3A | CAT007_MODE_CMC | CAT007_MODE_M3S | CAT007_MODE_MCS,
    ROLL_CALLS = CAT007_MODE_RCMA | CAT007_MODE_RCMC,
    OFFERED = CAT007_MODE_M1 | CAT007_MODE_M2 | MODE_AC_3A | MODE_AC_C | ALL_CALLS | ROLL_CALLS,
};

/* The truth about one pass of the beam over an aircraft. */
struct pass {
    double at_s;
    struct polar_position polar;
    bool exposed, tracked;
    bool has_mode_s, has_mode_1, has_mode_2, locked_out;
    uint32_t address;
};

struct reported_position {
    double time_of_day_s;
    struct polar_position polar;
};

/* What the client knows of the request that has a number. */
struct request_model {
    enum {
        CLOSED,
        ACKNOWLEDGED,
        FINISHED
    } stage;
    bool executed;
    double accepted_s;
    bool has_window, has_address, override;
    struct polar_window window;
    uint32_t address, modes;
    size_t report_count;
    struct reported_position reports[MAX_REPORTS];
};

/* When a client's requests were accepted into one room. */
struct room_model {
    double taken_s[REQUESTS];
    size_t taken, expired;
};

static struct {
    struct random random;
    struct request_model open[2][NUMBERS];
    struct pass passes[PASSES];
    size_t pass_count;
    struct room_model rooms[2][2]; /* of each client, without and with PRI */
    size_t sent, accepted, completed;
    size_t rejected[3], checked, reported, passed_over, unexecuted;
} run;

/* ---- The truth ---- */

static void note_pass(void *context, const struct pass_truth *pass)
{
    const struct sim_aircraft *plan = pass->flight->plan;
    const struct site *site = context;

    run.passes[run.pass_count++ % PASSES] = (struct pass){
        .at_s = pass->state->at_s,
        .polar = site_to_polar(site, pass->state->position),
        .exposed = pass->is_due,
        .tracked = pass->result == SIM_DETECTED,
        .has_mode_s = !plan->without_mode_s,
        .has_mode_1 = plan->has_mode_1,
        .has_mode_2 = plan->has_mode_2,
        .locked_out = plan->locked_out,
        .address = plan->address,
    };
}

static bool would_reply(const struct pass *pass, const struct request_model *open)
{
    uint32_t answered =
        (pass->has_mode_1 ? CAT007_MODE_M1 : 0) | (pass->has_mode_2 ? CAT007_MODE_M2 : 0);

    if (!pass->has_mode_s) {
        answered |= MODE_AC_3A | MODE_AC_C;
    } else {
        answered |= CAT007_MODE_M3A | CAT007_MODE_MC;
        answered |= !pass->locked_out || open->override ? ALL_CALLS : 0;
        answered |= pass->tracked || open->has_address ? ROLL_CALLS : 0;
    }
    return pass->exposed && (open->modes & answered) &&
           (!open->has_address || (pass->has_mode_s && pass->address == open->address));
}

static double clockwise_deg(double from_deg, double to_deg)
{
    return fmod(to_deg - from_deg + 720, 360);
}

static bool is_inside(const struct pass *pass, const struct request_model *open, double margin)
{
    const struct polar_window *window = &open->window;

    return !open->has_window ||
           (pass->polar.rho_nm >= window->rho_start_nm - margin &&
            pass->polar.rho_nm <= window->rho_end_nm + margin &&
            clockwise_deg(window->theta_start_deg - margin, pass->polar.theta_deg) <=
                clockwise_deg(window->theta_start_deg, window->theta_end_deg) + 2 * margin);
}

/* Strikes the report of this pass off the list, if there is one. */
static bool take_report(struct request_model *open, const struct pass *pass)
{
    struct time_of_day time = time_of_day_from(directed.time_of_day_s + pass->at_s);

    for (size_t i = 0; i < open->report_count; i++) {
        const struct reported_position *reports = &open->reports[i];

        if (fabs(time_of_day_between(time, time_of_day_from(reports->time_of_day_s))) < 0.01 &&
            fabs(reports->polar.rho_nm - pass->polar.rho_nm) < 0.003 &&
            fabs(degrees_turn(reports->polar.theta_deg, pass->polar.theta_deg)) < 0.004) {
            open->reports[i] = open->reports[--open->report_count];
            return true;
        }
    }
    return false;
}

/* Only who was inside and answers is reported; and all of them are, if it was carried out. */
static void check_reports(struct request_model *open, double completed_s)
{
    double span_deg = open->has_window
                          ? clockwise_deg(open->window.theta_start_deg, open->window.theta_end_deg)
                          : 0;
    double sweep_began_s = completed_s - SCAN_S * (span_deg + 2 * SECTOR_DEG) / 360;

    for (size_t i = run.pass_count; i > 0 && run.pass_count - i < PASSES; i--) {
        const struct pass *pass = &run.passes[(i - 1) % PASSES];

        if (pass->at_s < (open->executed ? sweep_began_s : open->accepted_s))
            break;
        if (pass->at_s > completed_s + PASS_TOLERANCE_S || !is_inside(pass, open, EDGE))
            continue;
        if (!would_reply(pass, open))
            run.passed_over += open->has_window && !open->has_address;
        else if (take_report(open, pass))
            run.reported++;
        else
            REQUIRE(!open->executed || !is_inside(pass, open, -EDGE));
    }
    REQUIRE(open->report_count == 0);
    run.checked += open->executed;
    run.unexecuted += !open->executed;
}

/* ---- The client ---- */

static struct request_model *open_of(uint16_t client, uint16_t number)
{
    return &run.open[client != CLIENT][number];
}

static void note_answer(const struct cat007_message *answer, double at_s)
{
    struct request_model *open = open_of(answer->destination, answer->request.number);

    REQUIRE(open->stage != CLOSED);
    if (answer->type == CAT007_TARGET_REPORT) {
        REQUIRE(open->report_count < MAX_REPORTS);
        open->reports[open->report_count++] =
            (struct reported_position){answer->target.time_of_day_s, answer->target.position};
    } else if (answer->type == CAT007_FINISHED) {
        REQUIRE(open->stage == ACKNOWLEDGED);
        open->stage = FINISHED;
        open->executed = answer->result.truncation.activated_throughout;
        REQUIRE(!open->executed || !open->has_window || open->window.rho_end_nm < RANGE_NM + 0.01);
    } else {
        REQUIRE(answer->type == CAT007_COMPLETED && open->stage == FINISHED);
        check_reports(open, at_s);
        open->stage = CLOSED;
        run.completed++;
    }
}

static void listen_for(double seconds)
{
    struct cat007_message answer;

    if (!directed.rig->core->sensor.driver)
        virtual_station_open_sensor(&directed.rig->virtual, directed.rig->now);
    rig_run(directed.rig, seconds);
    for (const struct sent *sent; (sent = rig_take(directed.rig));) {
        directed_decode(sent, &answer);
        note_answer(&answer, sent->at.monotonic.s - directed.started_s);
    }
}

/* These are whole steps of the wire's, so the station gets exactly what the model holds. */
static double random_rho_nm(void)
{
    return 10 + random_below(&run.random, 180 * 256) / 256.0;
}

static double random_theta_deg(double most_deg)
{
    return random_below(&run.random, (uint32_t)(most_deg / 360 * 65536)) * 360.0 / 65536;
}

static struct cat007_message random_window(uint16_t number, struct request_model *plan)
{
    double rho_nm = random_rho_nm(), theta_deg = random_theta_deg(360);
    double span_deg = 360.0 / 65536 + random_theta_deg(random_chance(&run.random, 0.05) ? 300 : 25);

    plan->has_window = true;
    plan->window =
        (struct polar_window){rho_nm / 2 - fmod(rho_nm / 2, 1),
                              fmin(rho_nm + 50, random_chance(&run.random, 0.9) ? RANGE_NM : 255),
                              theta_deg, fmod(theta_deg + span_deg, 360)};
    return window_request(number, plan->window);
}

static struct cat007_message random_position(uint16_t number, struct request_model *plan)
{
    double rho_nm = random_rho_nm(), theta_deg = random_theta_deg(360);
    double gate_nm = directed.settings.gate_nm, half_deg = to_degrees(asin(gate_nm / rho_nm));

    plan->has_window = true;
    plan->window = (struct polar_window){rho_nm - gate_nm, rho_nm + gate_nm, theta_deg - half_deg,
                                         theta_deg + half_deg};
    return position_request(number, rho_nm, theta_deg);
}

/* Of an aircraft that the beam has met lately. False if the station has no track for it. */
static bool random_aircraft(uint16_t number, struct request_model *plan,
                            struct cat007_message *request)
{
    const struct pass *pass = &run.passes[random_below(&run.random, PASSES)];
    const struct track *track = track_by_address(directed.rig->core, pass->address);

    plan->has_address = true;
    plan->address = pass->address;
    if (track && random_chance(&run.random, 0.5)) {
        *request = track_request(number, track->number);
    } else {
        *request = register_request(number, pass->address, 0x40);
        plan->modes = CAT007_MODE_RCMA; /* reading a register is a roll-call too */
    }
    return track;
}

static uint32_t random_mode(void)
{
    uint32_t mode;

    do
        mode = UINT32_C(1) << random_below(&run.random, DIRECTED_MODE_BITS);
    while (!(mode & OFFERED));
    return mode;
}

/* False if it deserves code 67. */
static bool random_request(struct cat007_message *request, struct request_model *plan)
{
    uint16_t number = (uint16_t)random_below(&run.random, NUMBERS);
    unsigned kind = random_below(&run.random, 10);
    bool valid = number != 0 && directed.rig->core->sensor.working;

    if (kind < 6)
        *request = random_window(number, plan);
    else if (kind < 8)
        *request = random_position(number, plan);
    else if (!random_aircraft(number, plan, request))
        valid = false;
    plan->modes |= random_mode() | (random_chance(&run.random, 0.3) ? random_mode() : 0);
    plan->modes |= random_chance(&run.random, 0.02) ? CAT007_MODE_M4 : 0;
    plan->override = random_chance(&run.random, 0.3);

    *request = with_modes(*request, plan->modes);
    request->modes.lockout_override = plan->override;
    request->request.priority = random_chance(&run.random, 0.2);
    request->source = random_chance(&run.random, 0.5) ? CLIENT : OTHER_CLIENT;
    request->target.has.time = !random_chance(&run.random, 0.02);
    return valid && request->target.has.time && !(plan->modes & CAT007_MODE_M4);
}

/* Both clients keep asking, so each has just its half of the limit. */
static bool take_room(struct room_model *room, size_t limit)
{
    while (room->expired < room->taken && room->taken_s[room->expired] <= directed_now_s() - SCAN_S)
        room->expired++;
    if (room->taken - room->expired >= limit / 2)
        return false;
    room->taken_s[room->taken++] = directed_now_s();
    return true;
}

/* 0 for an Acknowledge. */
static unsigned expected_code(const struct cat007_message *request,
                              const struct request_model *open, bool valid)
{
    struct room_model *rooms = run.rooms[request->source != CLIENT];

    if (open->stage != CLOSED)
        return WARNING_DUPLICATED_REQUEST;
    if (!valid)
        return WARNING_UNABLE_TO_PROCESS;
    if (request->request.priority && take_room(&rooms[1], MAX_PER_SCAN / 4))
        return 0;
    return take_room(&rooms[0], MAX_PER_SCAN) ? 0 : WARNING_TOO_MANY_REQUESTS;
}

static void send_one(void)
{
    struct request_model plan = {.stage = ACKNOWLEDGED, .accepted_s = directed_now_s()};
    struct cat007_message request, answer;
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];
    bool valid = random_request(&request, &plan);
    struct request_model *open = open_of(request.source, request.request.number);
    unsigned code = expected_code(&request, open, valid);

    run.sent++;
    rig_receive(directed.rig, PROTOCOL_DIRECTED, &directed.route, block,
                cat007_encode(&request, block, sizeof block));
    const struct sent *sent = rig_take(directed.rig);
    REQUIRE(sent);
    directed_decode(sent, &answer);
    REQUIRE(!rig_take(directed.rig));
    REQUIRE(answer.destination == request.source);
    REQUIRE(answer.request.number == request.request.number);
    REQUIRE(answer.type == (code ? CAT007_REJECT : CAT007_ACKNOWLEDGE));
    if (code) {
        REQUIRE(answer.target.warning_count == 1 && answer.target.warnings[0] == code);
        run.rejected[code - WARNING_UNABLE_TO_PROCESS]++;
    } else {
        *open = plan;
        run.accepted++;
    }
}

/* ---- The test ---- */

static void fill_sky(void)
{
    static const struct sim_interval silences[] = {{100, 110}, {300, 400}, {700, 705}};

    directed.sim.traffic = (struct sim_traffic){.count = 36, .seed = 7, .mode_ac_share = 0.25};
    for (uint32_t i = 0; i < 12; i++) {
        struct sim_aircraft *aircraft = directed_add_aircraft(0xf00000 + i, 30 + 10 * i, 30 * i);

        aircraft->speed_kt = 300;
        aircraft->heading_deg = 70 * i % 360;
        aircraft->locked_out = i % 2;
        aircraft->has_mode_1 = i % 3 == 0;
        aircraft->has_mode_2 = i % 4 == 1;
        aircraft->silent = silences;
        aircraft->silent_count = i < 4 ? COUNT_OF(silences) : 0;
    }
}

START_TEST(every_request_gets_one_truthful_account)
{
    static const struct sim_interval failures[] = {
        {90, 92}, {250.3, 251}, {481.7, 490}, {800, 801}};
    static const struct sim_interval stalls[] = {{170.5, 190}, {610.1, 626}};
    struct site site = site_at(directed.station.site);
    const struct sim_observer observer = {.passed = note_pass, .context = &site};

    run.random.state = 20070;
    fill_sky();
    directed.sim.observer = &observer;
    directed.sim.failures = failures;
    directed.sim.failure_count = COUNT_OF(failures);
    directed.sim.stalls = stalls;
    directed.sim.stall_count = COUNT_OF(stalls);
    directed.station.maps.lockout = NULL; /* so that the script alone says who is locked out */
    directed.station.surveillance = false;
    directed.settings.max_per_scan = MAX_PER_SCAN;
    directed.settings.gate_nm = 8;
    directed.time_of_day_s = SECONDS_PER_DAY - 400;
    directed_start();

    while (run.sent < REQUESTS) {
        listen_for(STEP_S);
        for (int i = 0; i < REQUESTS_PER_STEP; i++)
            send_one();
    }
    for (int scan = 0; scan < 10; scan++)
        listen_for(SCAN_S);

    ck_assert_uint_eq(run.completed, run.accepted);
    ck_assert_double_eq(rig_metric(directed.rig, "modesd_directed_open_requests", NULL), 0);
    ck_assert_uint_eq((size_t)rig_metric(directed.rig, "modesd_sensor_failures_total", NULL),
                      COUNT_OF(failures) + COUNT_OF(stalls));
    /* The run must have had plenty of each case. */
    ck_assert_uint_gt(run.checked, REQUESTS / 2);
    ck_assert_uint_gt(run.reported, REQUESTS / 4);
    ck_assert_uint_gt(run.passed_over, REQUESTS / 20);
    ck_assert_uint_gt(run.unexecuted, 500);
    for (size_t i = 0; i < COUNT_OF(run.rejected); i++)
        ck_assert_uint_gt(run.rejected[i], 500);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed soak");

    tcase_add_test(directed_case(suite, "soak"), every_request_gets_one_truthful_account);
    return suite;
}
