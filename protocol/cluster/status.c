#include "protocol/cluster/status.h"

#include "protocol/cluster/handover/search_rules.h"
#include "protocol/cluster/parts.h"

/* In the order of enum flow_kind, and then searches and stops. */
const char *const cluster_flow_names[] = {"acquisition", "support", "request", "roll-call", "stop"};

void cluster_status(const struct cluster *cluster, struct cluster_status *status)
{
    *status = (struct cluster_status){.mode = CLUSTER_STAND_ALONE, .cause = "there is no cluster"};
    if (!cluster)
        return;

    status->mode = cluster->agreement.in_force.mode;
    status->state = cluster->agreement.in_force.state;
    status->in_state_s = clock_since(&cluster->local.core->link_clock, cluster->agreement.since);
    status->cause = cluster->agreement.cause;
    status->agreed = cluster->agreement.agreed;
    status->member_count =
        node_ids(&cluster->local, cluster->agreement.in_force.members, status->members);
    status->has_controller = cluster->agreement.in_force.mode == CLUSTER_CENTRAL;
    status->controller = cluster->agreement.in_force.commander;
    status->held = cluster->agreement.controller.held;
    status->held_state = cluster->agreement.controller.held_state;
    status->handovers_given = cluster->local.counters.handovers[HANDOVER_TAKEN];
    status->handovers_taken = cluster->local.counters.handovers_taken;
    status->flows =
        cluster->handover.searches.flows + cluster->handover.neighbours.stops.table.count;
    for (size_t kind = 0; kind < FLOW_KINDS; kind++)
        status->flows += cluster->handover.neighbours.flows[kind];
}

bool cluster_node_status(const struct cluster *cluster, size_t index,
                         struct cluster_node_status *status)
{
    if (!cluster || index >= cluster->local.node_count)
        return false;

    const struct neighbour *neighbour = neighbour_of(cluster->local.nodes[index]);
    const struct node *node = &neighbour->node;
    const struct network *network = &cluster->agreement.network;

    *status = (struct cluster_node_status){
        .id = node->peer.id,
        .controller = node->is_controller,
        .heard = network_hears(network, node),
        .member = node_takes_part(node),
        .surveillance = neighbour->map.coverage,
        .has_clock_offset = neighbour->clock.is_known,
        .clock_offset_s = neighbour->clock.ahead_s,
        .list = network->last_nims[node->slot].list,
        .list_count = network->last_nims[node->slot].list_count,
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
            .peer = &share->neighbour->node.peer,
            .kind = cluster_flow_names[kind],
            .has_address = true,
            .address = share->track->address,
            .state = kind == FLOW_REQUEST ? request_state : "sending",
            .detail = share->track->duplicated ? "duplicated address" : "",
            .age_s = clock_since(&local_of(share)->core->air_clock, share->opened[kind]),
        };
        visit(context, &request);
    }
}

void cluster_visit_requests(const void *self, request_visitor *visit, void *context)
{
    const struct cluster *cluster = self;
    const struct share *share;

    for (size_t i = 0; i < cluster->local.node_count; i++)
        TAILQ_FOREACH(share, &neighbour_of(cluster->local.nodes[i])->shares, in_neighbour)
            visit_share(share, visit, context);
    searches_visit(&cluster->handover.searches, visit, context);
    stops_visit(&cluster->handover.neighbours.stops, visit, context);
}
