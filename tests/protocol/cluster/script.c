#include "tests/protocol/cluster/script.h"

#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LINE_DEG 100.0
#define LEVEL 300.0
#define ANSWER_DELAY_S 0.05

enum {
    TEXT_SIZE = 4096
};

struct script script;

static struct motion motion_along(double along_nm, double speed_kt)
{
    struct motion motion = {.position = {50, 8, LEVEL * METRES_PER_FLIGHT_LEVEL},
                            .velocity = {1, LINE_DEG}};

    fly_straight(&motion.position, &motion.velocity, along_nm);
    motion.velocity.speed_nm_s = fabs(speed_kt) / KNOTS_PER_NM_S;
    if (speed_kt < 0)
        motion.velocity.heading_deg = degrees_normal(motion.velocity.heading_deg + 180);
    return motion;
}

struct position script_place(double along_nm)
{
    return motion_along(along_nm, 0).position;
}

static void prepare_states(struct script_config *config)
{
    static const struct cluster_member_settings all[] = {
        {.id = ID(EAST)}, {.id = ID(OURS)}, {.id = ID(WEST)}};
    static const struct cluster_member_settings others[] = {{.id = ID(WEST)}, {.id = ID(EAST)}};

    config->members_of_state_3[0].id = ID(OURS);
    config->members_of_state_3[1] =
        (struct cluster_member_settings){ID(EAST), script.wide_east_map};
    config->states[0] = (struct cluster_state_settings){1, all, 3, .code.number = 7};
    config->states[1] = (struct cluster_state_settings){2, all, 2, .code.number = 8};
    config->states[2] = (struct cluster_state_settings){
        3, config->members_of_state_3, 2, .code = {true, 9},
        .maps = {script.small_map, script.small_map, script.small_map}};
    config->states[3] = (struct cluster_state_settings){4, others, 2, .code.number = 10};
}

static void prepare(void)
{
    struct script_config *config = &script.config;

    memset(&script, 0, sizeof script);
    script.own_map = coverage_from_radius(script_place(0), 100);
    script.east_map = coverage_from_radius(script_place(150), 100);
    script.west_map = coverage_from_radius(script_place(-150), 100);
    script.small_map = coverage_from_radius(script_place(0), 60);
    script.wide_east_map = coverage_from_radius(script_place(150), 140);
    script.driver = &sim_driver;
    script.sim = (struct sim_settings){.scan_period_s = SCRIPT_SCAN_S, .aircraft = script.aircraft};
    script.time_of_day_s = 43200;

    config->nodes[0] = (struct cluster_node_settings){ID(EAST), false, true, script.east_map};
    config->nodes[1] = (struct cluster_node_settings){ID(WEST), false, true, script.west_map};
    config->nodes[2] = (struct cluster_node_settings){ID(SPARE_CONTROLLER), .controller = true};
    config->nodes[3] = (struct cluster_node_settings){ID(CONTROLLER), .controller = true};
    prepare_states(config);
    config->cluster =
        (struct cluster_settings){CLUSTER_DEFAULTS, .nodes = config->nodes, .node_count = 4,
                                  .states = config->states, .state_count = 4};
    config->station = rig_settings(script.own_map);
    config->station.id = ID(OURS);
    config->station.surveillance = true;
    config->station.cluster = &config->cluster;
}

static void finish(void)
{
    if (script.rig)
        rig_finish(script.rig);
    free(script.reloaded);
    coverage_free(script.own_map);
    coverage_free(script.east_map);
    coverage_free(script.west_map);
    coverage_free(script.small_map);
    coverage_free(script.wide_east_map);
}

TCase *script_case(Suite *suite, const char *name)
{
    TCase *test_case = suite_case(suite, name);

    tcase_add_checked_fixture(test_case, prepare, finish);
    return test_case;
}

struct sim_aircraft *script_add_aircraft(uint32_t address, double along_nm, double speed_kt)
{
    struct sim_aircraft *aircraft = &script.aircraft[script.sim.aircraft_count++];
    struct motion motion = motion_along(along_nm, speed_kt);

    *aircraft = (struct sim_aircraft){
        .address = address,
        .mode_a = 01234,
        .latitude_deg = motion.position.latitude_deg,
        .longitude_deg = motion.position.longitude_deg,
        .flight_level = LEVEL,
        .speed_kt = fabs(speed_kt),
        .heading_deg = motion.velocity.heading_deg,
    };
    return aircraft;
}

void script_silence(struct sim_aircraft *aircraft, double from_s, double to_s)
{
    struct sim_interval *silence = &script.silences[aircraft - script.aircraft];

    *silence = (struct sim_interval){from_s, to_s};
    aircraft->silent = silence;
    aircraft->silent_count = 1;
}

/* ---- What the node sends ---- */

static void keep_message(const struct sent *sent)
{
    ck_assert_uint_lt(script.sent_count, SCRIPT_MAX_SENT);

    struct sent_message *kept = &script.sent[script.sent_count++];
    rig_decode(sent, &kept->message);
    kept->was_answered = false;
    kept->at_s = sent->at.monotonic.s - script.started_s;
    ck_assert(kept->message.source == ID(OURS) && kept->message.destination == sent->peer);
}

static void collect(void)
{
    struct cat034_message service;
    struct cat048_report report;

    for (const struct sent *sent; (sent = rig_take(script.rig));) {
        if (sent->block[0] == 17) {
            keep_message(sent);
        } else if (sent->block[0] == 48) {
            rig_decode(sent, &report);
            script.last_report = report.target;
        } else {
            rig_decode(sent, &service);
            if (service.processing.has.mode_s)
                script.clu = service.processing.mode_s.in_cluster;
        }
    }
}

void script_forget(void)
{
    collect();
    script.sent_count = script.considered = 0;
    memset(script.told, 0, sizeof script.told);
}

PRINTF_LIKE(3) static void append(char *text, const char *separator, const char *format, ...)
{
    size_t length = strlen(text);
    va_list arguments;

    length += snprintf(text + length, TEXT_SIZE - length, "%s", length ? separator : "");
    va_start(arguments, format);
    vsnprintf(text + length, TEXT_SIZE - length, format, arguments);
    va_end(arguments);
}

static char *new_text(void)
{
    static char text[TEXT_SIZE];

    text[0] = '\0';
    return text;
}

const char *script_news(enum sic to)
{
    char *text = new_text();

    collect();
    for (; script.told[to] < script.sent_count; script.told[to]++) {
        const struct cat017_message *message = &script.sent[script.told[to]].message;
        if (message->destination == ID(to) && message->type != CAT017_NETWORK_INFORMATION &&
            !script.sent[script.told[to]].was_answered)
            append(text, " ", "%d", message->type);
    }
    return text;
}

static bool fits(const struct sent_message *sent, enum sic to, enum cat017_type type)
{
    return sent->message.destination == ID(to) && sent->message.type == type;
}

size_t script_count(enum sic to, enum cat017_type type)
{
    size_t count = 0;

    collect();
    for (size_t i = 0; i < script.sent_count; i++)
        count += fits(&script.sent[i], to, type);
    return count;
}

const struct sent_message *script_sent(enum sic to, enum cat017_type type, int index)
{
    int count = (int)script_count(to, type);
    int wanted = index < 0 ? count + index : index;

    for (size_t i = 0; i < script.sent_count; i++)
        if (fits(&script.sent[i], to, type) && wanted-- == 0)
            return &script.sent[i];
    ck_abort_msg("20/%d has had only %d of type %d", to, count, type);
    abort();
}

const struct cat017_message *script_last(enum sic to, enum cat017_type type)
{
    return &script_sent(to, type, -1)->message;
}

const char *script_list(enum sic to)
{
    const struct cat017_message *nim = script_last(to, CAT017_NETWORK_INFORMATION);
    char *text = new_text();

    for (size_t i = 0; i < nim->node_count; i++)
        append(text, "", "%d", nim->nodes[i] & 0xff);
    return text;
}

/* ---- What the neighbours send ---- */

static void deliver(enum sic from, struct cat017_message message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    message.has.source = message.has.destination = message.has.type = true;
    message.source = ID(from);
    message.destination = ID(OURS);
    rig_receive(script.rig, PROTOCOL_CLUSTER, &(struct route){.port = 8617}, block,
                cat017_encode(&message, block, sizeof block));
    rig_run(script.rig, 0);
}

static void answer_lists(void)
{
    for (collect(); script.considered < script.sent_count; collect()) {
        struct sent_message *sent = &script.sent[script.considered++];
        struct cat017_message reply = sent->message;

        if (script.east_answers == ANSWERS_NOTHING ||
            !(fits(sent, EAST, CAT017_CHANGE_OVER) || fits(sent, EAST, CAT017_CHANGE_OVER_FINAL)))
            continue;
        sent->was_answered = true;
        reply.type = reply.type == CAT017_CHANGE_OVER ? CAT017_CHANGE_OVER_REPLY
                                                      : CAT017_CHANGE_OVER_FINAL_REPLY;
        if (script.east_answers == HAS_ALL)
            reply.address_count = 0;
        deliver(EAST, reply);
    }
}

void script_send(enum sic from, struct cat017_message message)
{
    deliver(from, message);
    answer_lists();
}

void script_send_address(enum sic from, enum cat017_type type, uint32_t address)
{
    script_send(from,
                (struct cat017_message){.has.address = true, .type = type, .address = address});
}

void script_send_state(enum sic from, enum cat017_type type, uint8_t state)
{
    script_send(from, (struct cat017_message){.has.state = true, .type = type, .state = state});
}

void script_send_list(enum sic from, enum cat017_type type, uint32_t address)
{
    script_send(from, (struct cat017_message){.has.addresses = true,
                                              .type = type,
                                              .address_count = address != 0,
                                              .addresses = {address}});
}

void script_lists(enum sic from, const char *list)
{
    struct cat017_message nim = {.has.nodes = true, .type = CAT017_NETWORK_INFORMATION};

    script.lists[from] = list;
    if (!list)
        return;
    for (; *list; list++)
        nim.nodes[nim.node_count++] = ID(*list - '0');
    script_send(from, nim);
}

struct cat017_message script_track_data(uint32_t address, double along_nm, double speed_kt)
{
    struct motion motion = motion_along(along_nm, speed_kt);

    return (struct cat017_message){
        .has = {.address = true,
                .time = true,
                .position = true,
                .mode_3a = true,
                .level = true,
                .velocity = true,
                .capability = true},
        .type = CAT017_TRACK_DATA,
        .address = address,
        .time_of_day_s = time_of_day_from(script.rig->now.utc.s + script.east_clock_offset_s).s,
        .position = {motion.position.latitude_deg, motion.position.longitude_deg},
        .mode_3a.code = 01234,
        .level.flight_level = LEVEL,
        .velocity = motion.velocity,
        .capability.ca = CAT017_CA_AIRBORNE,
    };
}

struct cat017_message with_drn(struct cat017_message message, uint16_t drn)
{
    message.has.drn = true;
    message.drn = drn;
    return message;
}

/* ---- Time ---- */

void script_start(void)
{
    script.rig =
        rig_start(&script.config.station, script.driver, &script.sim, script.time_of_day_s);
    script.started_s = script.rig->now.monotonic.s;
    script.next_nims_s = 1;
}

void script_start_with_east(void)
{
    script.east_answers = HAS_ALL;
    script_start();
    script_lists(EAST, "23");
    script_run_until(8);
    script_forget();
}

void script_reload(void)
{
    struct script_config *previous = script.reloaded, *next = malloc(sizeof *next);
    if (!next)
        abort();

    *next = script.config;
    next->cluster.nodes = next->nodes;
    next->cluster.states = next->states;
    if (next->station.cluster)
        next->station.cluster = &next->cluster;
    station_reconfigure(script.rig->station, script.rig->now, &next->station);
    free(previous);
    script.reloaded = next;
    rig_run(script.rig, 0);
}

double script_now_s(void)
{
    return script.rig->now.monotonic.s - script.started_s;
}

static void run_answering(double until_s)
{
    while (script.east_answers != ANSWERS_NOTHING &&
           script_now_s() + 2 * ANSWER_DELAY_S < until_s) {
        rig_run(script.rig, ANSWER_DELAY_S);
        answer_lists();
    }
    rig_run(script.rig, until_s - script_now_s());
    answer_lists();
}

void script_run_until(double at_s)
{
    while (script.next_nims_s <= at_s) {
        run_answering(script.next_nims_s++);
        for (enum sic node = WEST; node < SICS; node++)
            script_lists(node, script.lists[node]);
    }
    run_answering(at_s);
}

void script_run(double seconds)
{
    script_run_until(script_now_s() + seconds);
}

/* ---- What an operator sees ---- */

struct cluster *script_cluster(void)
{
    return station_protocol(script.rig->station, PROTOCOL_CLUSTER);
}

struct cluster_status script_status(void)
{
    struct cluster_status status;

    cluster_status(script_cluster(), &status);
    return status;
}

const char *script_mode(void)
{
    struct cluster_status status = script_status();
    char *text = new_text();

    append(text, "", "%s %u of ", cluster_mode_name(status.mode), status.state);
    for (size_t i = 0; i < status.member_count; i++)
        append(text, "", "%d", status.members[i] & 0xff);
    return text;
}

static void name_flow(void *text, const struct open_request *request)
{
    append(text, ", ", "%s %s", request->kind, request->state);
}

const char *script_flows(void)
{
    char *text = new_text();

    station_visit_requests(script.rig->station, name_flow, text);
    return text;
}

static void name_alarm(void *text, const char *function, const char *trouble)
{
    (void)function;
    append(text, ", ", "%s", trouble);
}

const char *script_alarm(void)
{
    char *text = new_text();

    station_visit_alarms(script.rig->station, name_alarm, text);
    return text;
}

const struct track *script_track(uint32_t address)
{
    return track_by_address(script.rig->core, address);
}

double script_drops(const char *reason)
{
    return rig_metric(script.rig, "modesd_records_dropped_total", reason);
}

double script_handovers(const char *outcome)
{
    return rig_metric(script.rig, "modesd_cluster_handover_outcomes_total", outcome);
}
