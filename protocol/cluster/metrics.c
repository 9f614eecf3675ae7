#include "protocol/cluster/metrics.h"

#include "protocol/cluster/parts.h"
#include "protocol/cluster/status.h"

#include <stdio.h>

static void report_agreement(const struct cluster *cluster, struct metric_sink *sink)
{
    const char *mode_names[CLUSTER_MODE_COUNT];
    uint64_t modes[CLUSTER_MODE_COUNT] = {0};

    for (enum cluster_mode mode = 0; mode < CLUSTER_MODE_COUNT; mode++)
        mode_names[mode] = cluster_mode_name(mode);
    modes[cluster->agreement.in_force.mode] = 1;
    metric_gauge(sink, "modesd_cluster_state", "The number of the cluster state in force.",
                 cluster->agreement.in_force.state);
    sink->declare(sink, METRIC_GAUGE, "modesd_cluster_mode", "1 for the cluster mode in force.");
    metric_samples(sink, "mode", mode_names, modes, CLUSTER_MODE_COUNT);
    metric_gauge(sink, "modesd_cluster_members", "Stations of the agreement, this one included.",
                 __builtin_popcountll(cluster->agreement.in_force.members));
    metric_gauge(sink, "modesd_cluster_stations", "Configured stations, this one included.",
                 __builtin_popcountll(cluster->local.stations));
    metric_counter(sink, "modesd_cluster_agreements_total", "Agreements reached or regained.",
                   cluster->local.counters.agreements);
    metric_counter(sink, "modesd_cluster_state_changes_total", "Changes of cluster mode or state.",
                   cluster->local.counters.state_changes);
}

static void report_flows(const struct cluster *cluster, struct metric_sink *sink)
{
    static const char *const directions[] = {"given", "taken"};
    static const char *const ends[ACQUISITION_ENDS] = {"cancelled", "left", "expired", "stopped"};
    static const char *const outcomes[HANDOVER_OUTCOMES] = {"taken", "refused", "expired",
                                                            "not_confirmed"};
    const struct cluster_counters *counters = &cluster->local.counters;
    const uint64_t handovers[] = {counters->handovers[HANDOVER_TAKEN], counters->handovers_taken};
    const uint64_t flows[] = {cluster->handover.neighbours.flows[FLOW_ACQUISITION],
                              cluster->handover.neighbours.flows[FLOW_SUPPORT],
                              cluster->handover.neighbours.flows[FLOW_REQUEST],
                              cluster->handover.searches.flows,
                              cluster->handover.neighbours.stops.table.count};

    sink->declare(
        sink, METRIC_COUNTER, "modesd_cluster_handovers_total",
        "Tracks offered that a member is confirmed to have, and tracks formed on a node's data.");
    metric_samples(sink, "direction", directions, handovers, COUNT_OF(handovers));
    sink->declare(
        sink, METRIC_COUNTER, "modesd_cluster_handover_outcomes_total",
        "Handovers to members, by how they ended. One that fails goes on, and may yet be taken.");
    metric_samples(sink, "outcome", outcomes, counters->handovers, HANDOVER_OUTCOMES);
    metric_counter(
        sink, "modesd_cluster_searches_failed_total",
        "Aircraft that were not found in 3 scans, although a node's data was in our map.",
        counters->searches_failed);
    metric_gauge(sink, "modesd_cluster_searches",
                 "Aircraft in or near our map that we know of from a node, and do not detect.",
                 (double)cluster->handover.searches.table.count);
    sink->declare(sink, METRIC_COUNTER, "modesd_cluster_acquisitions_total",
                  "Flows of unasked track data that have ended, by how.");
    metric_samples(sink, "end", ends, counters->acquisitions, ACQUISITION_ENDS);
    sink->declare(sink, METRIC_GAUGE, "modesd_cluster_flows", "Open flows of track data, by kind.");
    metric_samples(sink, "kind", cluster_flow_names, flows, COUNT_OF(flows));
    metric_counter(sink, "modesd_cluster_change_overs_unanswered_total",
                   "Change-over lists that a member never answered.",
                   counters->change_overs_unanswered);
}

static void report_nodes(const struct cluster *cluster, struct metric_sink *sink)
{
    metric_counter(sink, "modesd_cluster_map_warnings_total",
                   "Warnings that our copy of a member's map is too large or too small.",
                   cluster->local.counters.map_warnings);
    sink->declare(sink, METRIC_GAUGE, "modesd_cluster_clock_offset_seconds",
                  "How far a node's clock is ahead of ours, with the label `peer`, once its "
                  "track data has shown that.");
    for (size_t i = 0; i < cluster->local.node_count; i++) {
        const struct neighbour *neighbour = neighbour_of(cluster->local.nodes[i]);
        char name[16];

        snprintf(name, sizeof name, NODE_FORMAT, NODE_PARTS(neighbour->node.peer.id));
        if (neighbour->clock.is_known)
            sink->sample(sink, neighbour->clock.ahead_s, &(struct metric_label){"peer", name}, 1);
    }
}

void cluster_report_metrics(const void *self, struct metric_sink *sink)
{
    static const char *const reasons[REFUSALS] = {"not_agreed", "move", "roll_calls", "stops",
                                                  "memory"};
    const struct cluster *cluster = self;

    report_agreement(cluster, sink);
    report_flows(cluster, sink);
    report_nodes(cluster, sink);
    sink->declare(sink, METRIC_COUNTER, "modesd_cluster_refusals_total",
                  "Records out of turn, refused moves and limits reached in the cluster.");
    metric_samples(sink, "reason", reasons, cluster->local.counters.refusals, REFUSALS);
}
