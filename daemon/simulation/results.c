#include "daemon/simulation/results.h"

#include "protocol/core/core.h"
#include "protocol/tracks/table.h"

#include <math.h>

static json_t *count(uint64_t value)
{
    return json_integer((json_int_t)value);
}

/* To a thousandth, and without a decimal point if it is whole. */
static json_t *seconds(double value)
{
    value = round(value * 1000) / 1000;
    return value == floor(value) ? json_integer((json_int_t)value) : json_real(value);
}

static json_t *degrees(double value)
{
    return json_real(round(value * 1e4) / 1e4);
}

static json_t *id_name(uint16_t id)
{
    return json_sprintf(NODE_FORMAT, NODE_PARTS(id));
}

static json_t *node_name(const struct simulated_node *node)
{
    return id_name(node->station.id);
}

/* These take over `value`. Once one has failed, the container is NULL. */
static void set(json_t **object, const char *key, json_t *value)
{
    if (json_object_set_new(*object, key, value) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

static void append(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

static void set_score(json_t **object, const struct score *score)
{
    set(object, "handovers", count(score->handovers));
    set(object, "handovers_late", count(score->handovers_late));
    set(object, "handovers_missed", count(score->handovers_missed));
    set(object, "detections", count(score->detections));
    set(object, "gaps", count(score->gaps));
    set(object, "longest_gap_s", seconds(score->worst[0].duration_s));
    set(object, "longest_gap_scans", count(score->longest_gap_scans));
}

static json_t *gap_results(const struct gap *gap)
{
    json_t *object = json_object();

    set(&object, "station", id_name(gap->station));
    set(&object, "address", gap->has_address ? json_sprintf("%06X", gap->address) : json_null());
    set(&object, "at_s", seconds(gap->at_s));
    set(&object, "duration_s", seconds(gap->duration_s));
    set(&object, "scans", count(gap->scans));
    set(&object, "cause", json_string(gap_cause_name(gap->cause)));
    set(&object, "locked_by", gap->has_holder ? id_name(gap->holder) : json_null());
    set(&object, "missed", json_boolean(gap->is_missed_handover));
    set(&object, "latitude", degrees(gap->position.latitude_deg));
    set(&object, "longitude", degrees(gap->position.longitude_deg));
    set(&object, "flight_level",
        json_integer(llround(gap->position.height_m / METRES_PER_FLIGHT_LEVEL)));
    return object;
}

static void set_gaps(json_t **results, const struct score *score)
{
    json_t *histogram = json_array(), *causes = json_array(), *worst = json_array();

    for (int bin = 0; bin < GAP_HISTOGRAM_BINS; bin++)
        if (score->histogram[bin])
            append(&histogram,
                   json_pack("{siso}", "scans", bin + 1, "count", count(score->histogram[bin])));
    for (enum gap_cause cause = 0; cause < GAP_CAUSES; cause++)
        if (score->causes[cause].gaps)
            append(&causes,
                   json_pack("{sssososo}", "cause", gap_cause_name(cause), "gaps",
                             count(score->causes[cause].gaps), "over_three_scans",
                             count(score->causes[cause].over_three_scans), "handovers_missed",
                             count(score->causes[cause].handovers_missed)));
    for (size_t i = 0; i < score->worst_count; i++)
        append(&worst, gap_results(&score->worst[i]));
    set(results, "gap_histogram", histogram);
    set(results, "gap_causes", causes);
    set(results, "worst_gaps", worst);
}

static void set_state_changes(json_t **results, const struct simulation *simulation)
{
    json_t *changes = json_array();
    size_t kept = 0;

    for (; kept < simulation->state_change_count && kept < SIMULATION_STATE_CHANGES; kept++) {
        const struct state_change *change = &simulation->state_changes[kept];

        append(&changes,
               json_pack("{sosossso}", "at_s", seconds(change->at_s), "node", id_name(change->node),
                         "mode", change->is_down ? "down" : cluster_mode_name(change->mode),
                         "state", change->is_down ? json_null() : count(change->state)));
    }
    set(results, "state_changes", changes);
    set(results, "state_changes_omitted", count(simulation->state_change_count - kept));
}

static json_t *node_results(const struct simulated_node *node)
{
    const struct station *station = node->virtual->virtual.station;
    struct score score = judge_score(&node->judge);
    json_t *object = json_object();

    set(&object, "id", node_name(node));
    set(&object, "controller", json_boolean(node->station.controller));
    set(&object, "mode", json_string(station ? cluster_mode_name(node->status.mode) : "down"));
    set(&object, "state", station ? count(node->status.state) : json_null());
    set(&object, "state_changes", count(node->state_changes));
    set(&object, "tracks", count(station ? station_core(station)->tracks->count : 0));
    set_score(&object, &score);
    return object;
}

static void set_totals(json_t **results, const struct simulation *simulation)
{
    const struct scenario *scenario = simulation->scenario;
    struct score total = {0};
    size_t controllers = 0;

    for (size_t i = 0; i < scenario->node_count; i++) {
        struct score score = judge_score(&simulation->nodes[i].judge);

        controllers += simulation->nodes[i].station.controller;
        score_add(&total, &score);
    }
    set(results, "stations", count(scenario->node_count - controllers));
    set(results, "controllers", count(controllers));
    set(results, "aircraft", count(sky_flights_flown(simulation->sky)));
    set(results, "simulated_s", seconds(simulation->cluster->now_s));
    set(results, "seed", count(scenario->seed));
    set(results, "coordination", json_boolean(scenario->coordination));
    set_score(results, &total);
    set_gaps(results, &total);
}

static void set_settling(json_t **results, const struct timeline *timeline)
{
    json_t *events = json_array();
    double longest_s = 0;
    bool settled = true;

    for (size_t i = 0; i < timeline->happened; i++) {
        const struct disturbance *disturbance = &timeline->disturbances[i];
        json_t *event = json_object();

        set(&event, "at_s", seconds(disturbance->at_s));
        set(&event, "event", json_string(disturbance->what));
        set(&event, "settle_s",
            disturbance->settled ? seconds(disturbance->settle_s) : json_null());
        append(&events, event);
        longest_s = fmax(longest_s, disturbance->settle_s);
        settled = settled && disturbance->settled;
    }
    set(results, "settle_s", settled ? seconds(longest_s) : json_null());
    set(results, "events", events);
}

static uint64_t mean_bit_s(const struct simulation *simulation, uint64_t octets)
{
    return (uint64_t)llround(8 * (double)octets / fmax(simulation->cluster->now_s, 1));
}

static json_t *link_results(const struct simulation *simulation, size_t from, size_t to)
{
    const struct network_link *link = network_link(simulation->cluster->network, from, to);
    const struct link_load *load = &simulation->loads[from * simulation->scenario->node_count + to];
    json_t *object = json_object();

    set(&object, "from", node_name(&simulation->nodes[from]));
    set(&object, "to", node_name(&simulation->nodes[to]));
    set(&object, "datagrams", count(link->datagrams));
    set(&object, "lost", count(link->lost));
    set(&object, "octets", count(link->octets));
    set(&object, "mean_bit_s", count(mean_bit_s(simulation, link->octets)));
    set(&object, "peak_bit_s", count(8 * load->peak_octets));
    return object;
}

static void set_links(json_t **results, const struct simulation *simulation)
{
    size_t node_count = simulation->scenario->node_count;
    uint64_t datagrams = 0, lost = 0, most_octets = 0, peak_octets = 0;
    json_t *links = json_array();

    for (size_t i = 0; i < node_count * node_count; i++) {
        size_t from = i / node_count, to = i % node_count;
        const struct network_link *link = network_link(simulation->cluster->network, from, to);

        if (link->datagrams)
            append(&links, link_results(simulation, from, to));
        datagrams += link->datagrams;
        lost += link->lost;
        if (link->octets > most_octets)
            most_octets = link->octets;
        if (simulation->loads[i].peak_octets > peak_octets)
            peak_octets = simulation->loads[i].peak_octets;
    }
    set(results, "datagrams", count(datagrams));
    set(results, "datagrams_lost", count(lost));
    set(results, "link_mean_bit_s", count(mean_bit_s(simulation, most_octets)));
    set(results, "link_peak_bit_s", count(8 * peak_octets));
    set(results, "links", links);
}

json_t *simulation_results(const struct simulation *simulation)
{
    json_t *results = json_object(), *nodes = json_array();

    set_totals(&results, simulation);
    set_settling(&results, &simulation->timeline);
    for (size_t i = 0; i < simulation->scenario->node_count; i++)
        append(&nodes, node_results(&simulation->nodes[i]));
    set(&results, "nodes", nodes);
    set_state_changes(&results, simulation);
    set_links(&results, simulation);
    return results;
}
