/* The cluster as operators see it: status, open flows and metrics. */
#include "protocol/cluster/internal.h"

#include <stdio.h>

static const char *const mode_names[CLUSTER_MODE_COUNT] = {"stand-alone", "distributed", "central"};

/* The kinds of flow, and then the two tables. */
static const char *const flow_names[] = {"acquisition", "support", "request", "roll-call", "stop"};

const char *cluster_mode_name(enum cluster_mode mode)
{
    return mode_names[mode];
}

void cluster_status(const struct cluster *cluster, struct cluster_status *status)
{
    *status = (struct cluster_status){.mode = CLUSTER_STAND_ALONE, .cause = "there is no cluster"};
    if (!cluster)
        return;

    status->mode = cluster->standing.mode;
    status->state = cluster->standing.state;
    status->in_state_s = clock_since(&cluster->core->link_clock, cluster->since);
    status->cause = cluster->cause;
    status->agreed = cluster->agreed;
    status->member_count = node_ids(cluster, cluster->standing.members, status->members);
    status->has_controller = cluster->standing.mode == CLUSTER_CENTRAL;
    status->controller = cluster->standing.commander;
    status->held = cluster->control.held;
    status->held_state = cluster->control.held_state;
    status->handovers_given = cluster->counters.handovers[HANDOVER_TAKEN];
    status->handovers_taken = cluster->counters.handovers_taken;
    status->flows = cluster->search_flows + cluster->stops.count;
    for (size_t kind = 0; kind < FLOW_KINDS; kind++)
        status->flows += cluster->flows[kind];
}

bool cluster_node_status(const struct cluster *cluster, size_t index,
                         struct cluster_node_status *status)
{
    if (!cluster || index >= cluster->node_count)
        return false;

    const struct node *node = cluster->nodes[index];
    *status = (struct cluster_node_status){
        .id = node->peer.id,
        .controller = node->is_controller,
        .heard = timer_running(&node->silence),
        .member = (cluster->standing.members | cluster->standing.controllers) & node->bit,
        .surveillance = node->map.coverage,
        .has_clock_offset = node->clock.is_known,
        .clock_offset_s = node->clock.ahead_s,
        .list = node->list,
        .list_count = node->list_count,
    };
    return true;
}

struct cluster_track_status cluster_track_status(const struct track *track)
{
    const struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];
    struct cluster_track_status status = {.handed_in = shared && shared->handed_in};

    for (const struct share *share = share_first(track); share; share = share_next(share)) {
        status.handing_over |= share->open[FLOW_ACQUISITION];
        status.supporting |= share->open[FLOW_SUPPORT];
        status.requesting |= share->open[FLOW_REQUEST];
    }
    return status;
}

static void visit_share(const struct share *share, request_visitor *visit, void *context)
{
    const char *request_state = share->has_data ? "receiving" : "waiting";

    for (size_t kind = 0; kind < FLOW_KINDS; kind++) {
        if (!share->open[kind])
            continue;

        struct open_request request = {
            .peer = &share->node->peer,
            .kind = flow_names[kind],
            .has_address = true,
            .address = share->track->address,
            .state = kind == FLOW_REQUEST ? request_state : "sending",
            .detail = share->track->duplicated ? "duplicated address" : "",
            .age_s = clock_since(&share->node->cluster->core->air_clock, share->opened[kind]),
        };
        visit(context, &request);
    }
}

void cluster_visit_requests(const void *self, request_visitor *visit, void *context)
{
    const struct cluster *cluster = self;
    const struct share *share;

    for (size_t i = 0; i < cluster->node_count; i++)
        TAILQ_FOREACH(share, &cluster->nodes[i]->shares, in_node)
            visit_share(share, visit, context);
    searches_visit(cluster, visit, context);
    stops_visit(cluster, visit, context);
}

static void report_standing(const struct cluster *cluster, struct metric_sink *sink)
{
    uint64_t modes[CLUSTER_MODE_COUNT] = {0};

    modes[cluster->standing.mode] = 1;
    metric_gauge(sink, "modesd_cluster_state", "The number of the cluster state in force.",
                 cluster->standing.state);
    sink->declare(sink, METRIC_GAUGE, "modesd_cluster_mode", "1 for the cluster mode in force.");
    metric_samples(sink, "mode", mode_names, modes, CLUSTER_MODE_COUNT);
    metric_gauge(sink, "modesd_cluster_members", "Stations of the agreement, this one included.",
                 __builtin_popcountll(cluster->standing.members));
    metric_gauge(sink, "modesd_cluster_stations", "Configured stations, this one included.",
                 __builtin_popcountll(cluster->stations));
    metric_counter(sink, "modesd_cluster_agreements_total", "Agreements reached or regained.",
                   cluster->counters.agreements);
    metric_counter(sink, "modesd_cluster_state_changes_total", "Changes of cluster mode or state.",
                   cluster->counters.state_changes);
}

static void report_flows(const struct cluster *cluster, struct metric_sink *sink)
{
    static const char *const directions[] = {"given", "taken"};
    static const char *const ends[ACQUISITION_ENDS] = {"cancelled", "left", "expired", "stopped"};
    static const char *const outcomes[HANDOVER_OUTCOMES] = {"taken", "refused", "expired",
                                                            "not_confirmed"};
    const struct cluster_counters *counters = &cluster->counters;
    const uint64_t handovers[] = {counters->handovers[HANDOVER_TAKEN], counters->handovers_taken};
    const uint64_t flows[] = {cluster->flows[FLOW_ACQUISITION], cluster->flows[FLOW_SUPPORT],
                              cluster->flows[FLOW_REQUEST], cluster->search_flows,
                              cluster->stops.count};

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
                 (double)cluster->searches.count);
    sink->declare(sink, METRIC_COUNTER, "modesd_cluster_acquisitions_total",
                  "Flows of unasked track data that have ended, by how.");
    metric_samples(sink, "end", ends, counters->acquisitions, ACQUISITION_ENDS);
    sink->declare(sink, METRIC_GAUGE, "modesd_cluster_flows", "Open flows of track data, by kind.");
    metric_samples(sink, "kind", flow_names, flows, COUNT_OF(flows));
    metric_counter(sink, "modesd_cluster_change_overs_unanswered_total",
                   "Change-over lists that a member never answered.",
                   counters->change_overs_unanswered);
}

static void report_nodes(const struct cluster *cluster, struct metric_sink *sink)
{
    metric_counter(sink, "modesd_cluster_map_warnings_total",
                   "Warnings that our copy of a member's map is too large or too small.",
                   cluster->counters.map_warnings);
    sink->declare(sink, METRIC_GAUGE, "modesd_cluster_clock_offset_seconds",
                  "How far a node's clock is ahead of ours, with the label `peer`, once its "
                  "track data has shown that.");
    for (size_t i = 0; i < cluster->node_count; i++) {
        const struct node *node = cluster->nodes[i];
        char name[16];

        snprintf(name, sizeof name, NODE_FORMAT, NODE_PARTS(node->peer.id));
        if (node->clock.is_known)
            sink->sample(sink, node->clock.ahead_s, &(struct metric_label){"peer", name}, 1);
    }
}

void cluster_report_metrics(const void *self, struct metric_sink *sink)
{
    static const char *const reasons[REFUSALS] = {"not_agreed", "move", "roll_calls", "stops",
                                                  "memory"};
    const struct cluster *cluster = self;

    report_standing(cluster, sink);
    report_flows(cluster, sink);
    report_nodes(cluster, sink);
    sink->declare(sink, METRIC_COUNTER, "modesd_cluster_refusals_total",
                  "Records out of turn, refused moves and limits reached in the cluster.");
    metric_samples(sink, "reason", reasons, cluster->counters.refusals, REFUSALS);
}
