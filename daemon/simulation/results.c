#include "daemon/simulation/results.h"

#include "protocol/core.h"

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

static json_t *node_name(const struct simulated_node *node)
{
    return json_sprintf(NODE_FORMAT, NODE_PARTS(node->station.id));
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

static void set_handovers(json_t **object, const struct handover_counts *counts)
{
    set(object, "handovers", count(counts->made));
    set(object, "handovers_late", count(counts->late));
    set(object, "handovers_missed", count(counts->missed));
    set(object, "detections", count(counts->detections));
}

static json_t *node_results(const struct simulated_node *node)
{
    const struct station *station = node->virtual->virtual.station;
    json_t *object = json_object();

    set(&object, "id", node_name(node));
    set(&object, "controller", json_boolean(node->station.controller));
    set(&object, "mode", json_string(station ? cluster_mode_name(node->status.mode) : "down"));
    set(&object, "state", station ? count(node->status.state) : json_null());
    set(&object, "state_changes", count(node->state_changes));
    set(&object, "tracks", count(station ? station_core(station)->tracks.count : 0));
    set_handovers(&object, &node->judge.counts);
    return object;
}

static void set_totals(json_t **results, const struct simulation *simulation)
{
    const struct scenario *scenario = simulation->scenario;
    struct handover_counts total = {0};
    size_t controllers = 0;

    for (size_t i = 0; i < scenario->node_count; i++) {
        const struct handover_counts *counts = &simulation->nodes[i].judge.counts;

        controllers += simulation->nodes[i].station.controller;
        total.made += counts->made;
        total.late += counts->late;
        total.missed += counts->missed;
        total.detections += counts->detections;
    }
    set(results, "stations", count(scenario->node_count - controllers));
    set(results, "controllers", count(controllers));
    set(results, "aircraft", count(sky_flights_flown(simulation->sky)));
    set(results, "simulated_s", seconds(simulation->cluster->now_s));
    set(results, "seed", count(scenario->seed));
    set(results, "coordination", json_boolean(scenario->coordination));
    set_handovers(results, &total);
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
    set_links(&results, simulation);
    return results;
}
