/*
 * Takes the input as a script for a running station: messages of all three protocols, a feed's
 * reports, link events, reloads, sensor failures and the passing of time.
 *
 * Besides what the sanitizers catch, the station must send only valid messages, answer no stranger
 * over UDP, never spin, and end every request that has no reason to stay open.
 */
#include "codec/categories/cat007.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "codec/categories/list.h"
#include "codec/check.h"
#include "codec/decode.h"
#include "daemon/sensors/drivers.h"
#include "daemon/simulation/virtual_station.h"
#include "protocol/cluster/cluster.h"
#include "tests/fuzz/station/configs.h"
#include "tests/fuzz/station/input.h"
#include "tests/fuzz/station/messages.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NIM_PERIOD_S 0.5
#define LONGEST_RUN_S 30.0 /* keeps each input quick */
#define SETTLING_S 300.0   /* outlasts every timer of the configs */

enum {
    FOREIGN_PORT = 666,
    MOST_WAKES_AT_ONE_TIME = 1000,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct run {
    struct script script;
    struct station_host host;
    struct virtual_station virtual;
    struct station *station;
    struct instant now;
    double ran_s;
    enum sensor_choice sensor;
    struct config *reloaded;
    unsigned nodes_alive; /* bits for the nodes that send NIMs unasked, as good neighbours would */
    uint64_t reconnections[PROTOCOL_COUNT];
};

static void require(bool holds, const char *rule)
{
    if (!holds) {
        fprintf(stderr, "broken: %s\n", rule);
        abort();
    }
}

/* ---- The station's host ---- */

static void check_block(const uint8_t *octets, size_t size)
{
    static union {
        struct cat007_message cat007;
        struct cat017_message cat017;
        struct cat018_message cat018;
        struct cat034_message cat034;
        struct cat048_report cat048;
    } message;
    char text[ASTERIX_ERROR_TEXT_SIZE];
    struct asterix_block block;
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;

    require(asterix_frame(octets, size, &block) == ASTERIX_FRAME_COMPLETE && block.size == size &&
                asterix_open(&reader, &block, NULL) && asterix_next(&reader, &record),
            "what is sent is one block that parses");
    asterix_decode(record.category, &record, &message);
    if (!asterix_check(record.category, &message, &error))
        require(false, asterix_error_text(&error, text));
}

static bool admit(void *context, enum protocol protocol, uint16_t peer, const struct route *route)
{
    (void)context;
    (void)protocol;
    (void)peer;
    return route->port != FOREIGN_PORT;
}

static void send_block(void *context, enum protocol protocol, uint16_t peer,
                       const struct route *route, const uint8_t *block, size_t size)
{
    (void)context;
    (void)peer;
    require(!route || route->connection || route->port != FOREIGN_PORT,
            "nothing goes to an unknown UDP sender");
    check_block(block, size);
    require(block[0] == protocol_category(protocol), "a link carries its own category");
}

static void hang_up(void *context, enum protocol protocol, const struct route *route)
{
    (void)context;
    (void)protocol;
    require(route, "a hang-up names its connection");
}

static void publish(void *context, enum output output, const uint8_t *block, size_t size)
{
    (void)context;
    (void)output;
    check_block(block, size);
}

static void check_log(void *context, const struct log_event *event)
{
    (void)context;
    require(strlen(event->component) > 0 && strlen(event->text) > 0, "a log line says something");
}

/* ---- Peers ---- */

/* TCP for an odd choice; the highest come from another port, or from a stranger's host. */
static struct route route_of(const struct run *run, enum protocol protocol, unsigned choice)
{
    return (struct route){
        .connection = choice & 1 ? 1 + protocol + PROTOCOL_COUNT * run->reconnections[protocol] : 0,
        .port = choice < 240   ? 1
                : choice < 248 ? 2
                               : FOREIGN_PORT,
    };
}

static void receive(struct run *run, enum protocol protocol, unsigned route_choice,
                    const struct block *block)
{
    struct route route = route_of(run, protocol, route_choice);

    station_receive(run->station, run->now, protocol, &route, block->octets, block->size);
}

static void send_nims(struct run *run)
{
    static const uint16_t others[] = {NODE(2), NODE(3), CONTROLLER_ID};
    struct cat017_message nim = {.has.nodes = true, .destination = OWN_ID};
    struct block block;

    nim.nodes[nim.node_count++] = OWN_ID;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (run->nodes_alive >> i & 1)
            nim.nodes[nim.node_count++] = others[i];
    for (size_t i = 1; i < nim.node_count; i++) {
        nim.source = nim.nodes[i];
        block.size = cat017_encode(&nim, block.octets, sizeof block.octets);
        receive(run, PROTOCOL_CLUSTER, 0, &block);
    }
}

static void associate(struct run *run, uint16_t user)
{
    const struct cat018_message request = {.source = user, .destination = OWN_ID};
    struct block block;

    block.size = cat018_encode(&request, block.octets, sizeof block.octets);
    receive(run, PROTOCOL_DATALINK, user & 1, &block);
}

/* ---- Time ---- */

static void jump(struct run *run, double seconds)
{
    run->now.monotonic = monotonic_after(run->now.monotonic, seconds);
    run->now.utc = time_of_day_from(run->now.utc.s + seconds);
    virtual_station_advance(&run->virtual, run->now);
}

static void wait_quietly(struct run *run, double seconds)
{
    struct monotonic end = monotonic_after(run->now.monotonic, seconds);

    for (unsigned wakes = 0; run->now.monotonic.s < end.s;) {
        struct monotonic deadline = virtual_station_deadline(&run->virtual);
        double step_s = fmin(deadline.s, end.s) - run->now.monotonic.s;

        require(!isnan(deadline.s), "a deadline is a number");
        wakes = step_s > 1e-6 ? 0 : wakes + 1;
        require(wakes < MOST_WAKES_AT_ONE_TIME, "the station does not spin");
        jump(run, fmax(step_s, 1e-9));
    }
}

static void wait_with_nims(struct run *run, double seconds)
{
    while (seconds > 0 && run->ran_s < LONGEST_RUN_S) {
        double step_s = fmin(seconds, NIM_PERIOD_S);

        send_nims(run);
        wait_quietly(run, step_s);
        run->ran_s += step_s;
        seconds -= step_s;
    }
}

/* ---- Watching ---- */

static void see_request(void *context, const struct open_request *request)
{
    (void)context;
    require(request->peer && strlen(request->kind) > 0 && strlen(request->state) > 0 &&
                strlen(request->detail) < LOG_TEXT_SIZE && isfinite(request->age_s),
            "an open request can be shown");
}

static void see_no_request(void *context, const struct open_request *request)
{
    (void)context;
    fprintf(stderr, "still open: %s, %s\n", request->kind, request->state);
    require(false, "every request ends once its peers are silent");
}

static void see_alarm(void *context, const char *function, const char *trouble)
{
    (void)context;
    require(strlen(function) > 0 && strlen(trouble) > 0, "an alarm says what is wrong");
}

static void declare_metric(struct metric_sink *sink, enum metric_type type, const char *name,
                           const char *help)
{
    (void)sink;
    (void)type;
    require(strlen(name) > 0 && strlen(help) > 0, "a metric is described");
}

/* An unsigned count that has gone below 0 is huge. */
static void see_sample(struct metric_sink *sink, double value, const struct metric_label *labels,
                       size_t label_count)
{
    (void)sink;
    /* A gauge for each peer may be a clock's offset, of up to half a day either way. */
    bool is_offset = label_count == 1 && !strcmp(labels->name, "peer") && value >= -43200;

    require((value >= 0 || is_offset) && value < 1e9, "no count has gone below 0");
}

static void watch(struct run *run)
{
    struct cluster_status status;

    station_visit_requests(run->station, see_request, NULL);
    station_visit_alarms(run->station, see_alarm, NULL);
    station_report_metrics(run->station, &(struct metric_sink){declare_metric, see_sample});
    cluster_status(station_protocol(run->station, PROTOCOL_CLUSTER), &status);
    require(strlen(cluster_mode_name(status.mode)) > 0, "the cluster has a mode");
}

/* ---- The script's steps ---- */

static void hear_peer(struct run *run)
{
    static const enum protocol shares[] = {PROTOCOL_DATALINK, PROTOCOL_DATALINK, PROTOCOL_CLUSTER,
                                           PROTOCOL_DIRECTED};
    enum protocol protocol = TAKE_ONE_OF(&run->script, shares);
    struct block block;

    take_message(&run->script, station_core(run->station), protocol, &block);
    receive(run, protocol,
            take_chance(&run->script, 8) ? take_octet(&run->script) : block.source & 1, &block);
}

static void hear_noise(struct run *run)
{
    enum protocol protocol = take_below(&run->script, PROTOCOL_COUNT);
    struct block block = {.size = take_below(&run->script, 24)};

    for (size_t i = 0; i < block.size; i++)
        block.octets[i] = take_octet(&run->script);
    receive(run, protocol, take_octet(&run->script), &block);
}

static void hear_feed(struct run *run)
{
    const struct core *core = station_core(run->station);
    struct block block;

    if (run->sensor != LIVE_RADAR && run->sensor != LIVE_SURFACE) {
        hear_peer(run);
        return;
    }
    (run->sensor == LIVE_RADAR ? take_radar_message : take_surface_report)(&run->script, core,
                                                                           &block);
    input_offer(block.octets, block.size);
    jump(run, 0);
}

static void pass_time(struct run *run)
{
    static const double spans_s[] = {0.03, 0.1, 0.25, 0.5, 1, 1, 2, 4};

    wait_with_nims(run, TAKE_ONE_OF(&run->script, spans_s));
}

static void change_link(struct run *run)
{
    enum protocol protocol = take_below(&run->script, PROTOCOL_COUNT);
    uint16_t peer = take_peer(&run->script, protocol);
    unsigned choice = take_below(&run->script, 8);
    struct route route = route_of(run, protocol, choice != 0);

    if (choice < 2) {
        station_link_up(run->station, run->now, protocol, peer, &route);
    } else if (choice == 2) {
        station_link_down(run->station, run->now, protocol, peer, &route, "closed");
        run->reconnections[protocol]++;
    } else if (choice == 3) {
        station_link_fault(run->station, run->now, protocol, peer, "refused");
    } else {
        associate(run, take_peer(&run->script, PROTOCOL_DATALINK));
    }
}

static void change_cluster(struct run *run)
{
    struct cluster *cluster = station_protocol(run->station, PROTOCOL_CLUSTER);
    unsigned choice = take_below(&run->script, 13);

    if (choice < 8)
        run->nodes_alive = choice;
    else if (cluster && choice == 8)
        cluster_choose_state(cluster);
    else if (cluster)
        cluster_hold_state(cluster, choice - 9);
}

/* The config before is freed, so that a pointer that is kept into it shows. */
static void reload(struct run *run)
{
    struct config *next = make_config(run->sensor, take_octet(&run->script));

    station_reconfigure(run->station, run->now, &next->station);
    config_free(run->reloaded);
    run->reloaded = next;
}

/* A UTC step, a process that was held up, a sensor that fails or returns, or a reload. */
static void upset(struct run *run)
{
    static const double steps_s[] = {1, -1, 3, -3, 45, -45, 43200};
    unsigned choice = take_below(&run->script, 5);

    if (choice == 0)
        run->now.utc = time_of_day_from(run->now.utc.s + TAKE_ONE_OF(&run->script, steps_s));
    else if (choice == 1)
        jump(run, fabs(TAKE_ONE_OF(&run->script, steps_s)));
    else if (choice == 2)
        reload(run);
    else if (choice == 3 && run->sensor != NO_SENSOR)
        virtual_station_fail_sensor(&run->virtual, run->now);
    else if (run->sensor != NO_SENSOR)
        virtual_station_open_sensor(&run->virtual, run->now);
}

/* A step is listed as often as it should be taken. */
static void (*const steps[])(struct run *run) = {
    hear_peer,   hear_peer,      hear_peer, hear_peer, hear_peer,  hear_peer,
    hear_feed,   hear_feed,      hear_feed, pass_time, pass_time,  hear_peer,
    hear_peer,   hear_feed,      hear_feed, pass_time, hear_noise, change_link,
    change_link, change_cluster, upset,     watch,
};

/* ---- A run ---- */

/* Reading a config takes longer than most scripts do. */
static const struct config *first_config(enum sensor_choice sensor, bool is_tight)
{
    static struct config *configs[SENSOR_CHOICES][2];

    if (!configs[sensor][is_tight])
        configs[sensor][is_tight] = make_config(sensor, is_tight ? TIGHT_LIMITS : 0);
    return configs[sensor][is_tight];
}

/* Most scripts begin where it gets interesting: with tracks, an agreement and two users. */
static void start(struct run *run)
{
    run->sensor = take_below(&run->script, SENSOR_CHOICES);

    unsigned bits = take_octet(&run->script);
    const struct config *config = first_config(run->sensor, bits & 1);
    const struct sensor_config *sensor = config->sensor;
    char error[CONFIG_ERROR_SIZE];

    run->host = (struct station_host){run, admit, send_block, hang_up, publish, check_log};
    run->now = (struct instant){{1000}, {bits & 2 ? SECONDS_PER_DAY - 5 : 43200}};
    require(virtual_station_start(&run->virtual, &config->station, &run->host,
                                  sensor ? driver_find(sensor, error, sizeof error) : NULL,
                                  sensor ? sensor->setup.built_in : NULL, run->now),
            "the station starts");
    run->station = run->virtual.station;
    run->nodes_alive = bits >> 2 & 7;
    if (bits >> 5 == 7)
        return;
    wait_with_nims(run, 1.6);
    associate(run, NODE(200));
    associate(run, NODE(201));
}

/* In long strides, since only timers are left to run. */
static void settle(struct run *run)
{
    wait_quietly(run, 2);
    for (int stride = 0; stride < 20; stride++)
        jump(run, SETTLING_S / 20);
    station_visit_requests(run->station, see_no_request, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct run run = {.script = {data, size}};
    unsigned ending = take_below(&run.script, 8);

    start(&run);
    while (run.script.left)
        TAKE_ONE_OF(&run.script, steps)(&run);
    if (ending == 7)
        settle(&run);
    watch(&run);
    if (ending & 1)
        station_stop(run.station, run.now);
    virtual_station_finish(&run.virtual);
    config_free(run.reloaded);
    return 0;
}
