#include "daemon/simulation/results.h"

#include "daemon/base/json.h"
#include "protocol/core/core.h"
#include "protocol/tracks/table.h"

#include <math.h>

/* clang-format off */
#define SCORE_MEMBERS(score)                                 \
    {"handovers", count((score).handovers)},                 \
    {"handovers_late", count((score).handovers_late)},       \
    {"handovers_missed", count((score).handovers_missed)},   \
    {"detections", count((score).detections)},               \
    {"gaps", count((score).gaps)},                           \
    {"longest_gap_s", seconds((score).worst[0].duration_s)}, \
    {"longest_gap_scans", count((score).longest_gap_scans)}
/* clang-format on */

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

/* Takes over `value`. Once this has failed, the array is NULL. */
static void append(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

static json_t *gap_results(const struct gap *gap)
{
    return JSON_MEMBERS(
        {"station", json_node(gap->station)},
        {"address", json_if(gap->has_address, json_address(gap->address))},
        {"at_s", seconds(gap->at_s)}, {"duration_s", seconds(gap->duration_s)},
        {"scans", count(gap->scans)}, {"cause", json_string(gap_cause_name(gap->cause))},
        {"locked_by", json_if(gap->has_holder, json_node(gap->holder))},
        {"missed", json_boolean(gap->is_missed_handover)},
        {"latitude", json_rounded(gap->position.latitude_deg, 4)},
        {"longitude", json_rounded(gap->position.longitude_deg, 4)},
        {"flight_level", json_integer(llround(gap->position.height_m / METRES_PER_FLIGHT_LEVEL))});
}

static json_t *gap_histogram(const struct score *score)
{
    json_t *bins = json_array();

    for (size_t bin = 0; bin < GAP_HISTOGRAM_BINS; bin++)
        if (score->histogram[bin])
            append(&bins, JSON_MEMBERS({"scans", count(bin + 1)},
                                       {"count", count(score->histogram[bin])}));
    return bins;
}

static json_t *gap_causes(const struct score *score)
{
    json_t *causes = json_array();

    for (enum gap_cause cause = 0; cause < GAP_CAUSES; cause++)
        if (score->causes[cause].gaps)
            append(
                &causes,
                JSON_MEMBERS({"cause", json_string(gap_cause_name(cause))},
                             {"gaps", count(score->causes[cause].gaps)},
                             {"over_three_scans", count(score->causes[cause].over_three_scans)},
                             {"handovers_missed", count(score->causes[cause].handovers_missed)}));
    return causes;
}

static json_t *worst_gaps(const struct score *score)
{
    json_t *gaps = json_array();

    for (size_t i = 0; i < score->worst_count; i++)
        append(&gaps, gap_results(&score->worst[i]));
    return gaps;
}

static json_t *state_changes(const struct state_change *kept, size_t kept_count)
{
    json_t *changes = json_array();

    for (const struct state_change *change = kept; change < kept + kept_count; change++) {
        const char *mode = change->is_down ? "down" : cluster_mode_name(change->mode);

        append(&changes,
               JSON_MEMBERS({"at_s", seconds(change->at_s)}, {"node", json_node(change->node)},
                            {"mode", json_string(mode)},
                            {"state", json_if(!change->is_down, count(change->state))}));
    }
    return changes;
}

static json_t *node_results(const struct simulated_node *node, const struct score *score)
{
    const struct station *station = node->virtual->virtual.station;

    return JSON_MEMBERS(
        {"id", json_node(node->station.id)}, {"controller", json_boolean(node->station.controller)},
        {"mode", json_string(station ? cluster_mode_name(node->status.mode) : "down")},
        {"state", json_if(station, count(node->status.state))},
        {"state_changes", count(node->state_changes)},
        {"tracks", count(station ? station_core(station)->tracks->count : 0)},
        SCORE_MEMBERS(*score));
}

static json_t *events(const struct timeline *timeline)
{
    json_t *list = json_array();

    for (size_t i = 0; i < timeline->happened; i++) {
        const struct disturbance *event = &timeline->disturbances[i];

        append(&list,
               JSON_MEMBERS({"at_s", seconds(event->at_s)}, {"event", json_string(event->what)},
                            {"settle_s", json_if(event->settled, seconds(event->settle_s))}));
    }
    return list;
}

/* Null while any disturbance has not settled. */
static json_t *longest_settling(const struct timeline *timeline)
{
    double longest_s = 0;

    for (size_t i = 0; i < timeline->happened; i++) {
        if (!timeline->disturbances[i].settled)
            return json_null();
        longest_s = fmax(longest_s, timeline->disturbances[i].settle_s);
    }
    return seconds(longest_s);
}

static uint64_t mean_bit_s(const struct simulation *simulation, uint64_t octets)
{
    return (uint64_t)llround(8 * (double)octets / fmax(simulation->cluster->now_s, 1));
}

struct link_totals {
    uint64_t datagrams, lost;
    uint64_t most_octets, peak_octets; /* of the busiest link, in all and in one second */
};

static json_t *link_results(const struct simulation *simulation, struct link_totals *totals)
{
    size_t node_count = simulation->scenario->node_count;
    json_t *links = json_array();

    for (size_t i = 0; i < node_count * node_count; i++) {
        size_t from = i / node_count, to = i % node_count;
        const struct network_link *link = network_link(simulation->cluster->network, from, to);
        uint64_t peak_octets = simulation->loads[i].peak_octets;

        if (!link->datagrams)
            continue;
        append(&links, JSON_MEMBERS({"from", json_node(simulation->nodes[from].station.id)},
                                    {"to", json_node(simulation->nodes[to].station.id)},
                                    {"datagrams", count(link->datagrams)},
                                    {"lost", count(link->lost)}, {"octets", count(link->octets)},
                                    {"mean_bit_s", count(mean_bit_s(simulation, link->octets))},
                                    {"peak_bit_s", count(8 * peak_octets)}));
        totals->datagrams += link->datagrams;
        totals->lost += link->lost;
        if (link->octets > totals->most_octets)
            totals->most_octets = link->octets;
        if (peak_octets > totals->peak_octets)
            totals->peak_octets = peak_octets;
    }
    return links;
}

json_t *simulation_results(const struct simulation *simulation)
{
    const struct scenario *scenario = simulation->scenario;
    uint64_t changes = simulation->state_change_count;
    size_t kept = changes < SIMULATION_STATE_CHANGES ? changes : SIMULATION_STATE_CHANGES;
    struct link_totals sent = {0};
    json_t *links = link_results(simulation, &sent), *nodes = json_array();
    struct score total = {0};
    size_t controllers = 0;

    for (size_t i = 0; i < scenario->node_count; i++) {
        const struct simulated_node *node = &simulation->nodes[i];
        struct score score = pass_scorer_total(&node->scorer);

        append(&nodes, node_results(node, &score));
        controllers += node->station.controller;
        score_add(&total, &score);
    }
    return JSON_MEMBERS(
        {"stations", count(scenario->node_count - controllers)},
        {"controllers", count(controllers)},
        {"aircraft", count(sky_flights_flown(simulation->sky))},
        {"simulated_s", seconds(simulation->cluster->now_s)}, {"seed", count(scenario->seed)},
        {"coordination", json_boolean(scenario->coordination)}, SCORE_MEMBERS(total),
        {"gap_histogram", gap_histogram(&total)}, {"gap_causes", gap_causes(&total)},
        {"worst_gaps", worst_gaps(&total)}, {"settle_s", longest_settling(&simulation->timeline)},
        {"events", events(&simulation->timeline)}, {"nodes", nodes},
        {"state_changes", state_changes(simulation->state_changes, kept)},
        {"state_changes_omitted", count(changes - kept)}, {"datagrams", count(sent.datagrams)},
        {"datagrams_lost", count(sent.lost)},
        {"link_mean_bit_s", count(mean_bit_s(simulation, sent.most_octets))},
        {"link_peak_bit_s", count(8 * sent.peak_octets)}, {"links", links});
}
