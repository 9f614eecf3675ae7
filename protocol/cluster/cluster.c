#include "protocol/cluster/cluster.h"

#include "codec/categories/list.h"
#include "protocol/cluster/metrics.h"
#include "protocol/cluster/parts.h"

#include <stdlib.h>

/* ---- The nodes of the config ---- */

static void remove_node(struct cluster *cluster, struct node *node)
{
    agreement_forget(&cluster->agreement, node);
    handover_remove(neighbour_of(node));
    node_remove(node);
    free(neighbour_of(node));
}

static struct node *add_node(struct cluster *cluster, const struct cluster_node_settings *entry)
{
    bool has_room = cluster->local.node_count < COUNT_OF(cluster->local.nodes);
    struct neighbour *neighbour = has_room ? calloc(1, sizeof *neighbour) : NULL;
    if (!neighbour)
        return NULL;

    node_add(&cluster->local, &neighbour->node, entry);
    handover_add(&cluster->handover, neighbour);
    return &neighbour->node;
}

static bool is_still_configured(const struct node *node)
{
    const struct cluster_settings *settings = node->local->settings;

    for (size_t i = 0; i < settings->node_count; i++)
        if (settings->nodes[i].id == node->peer.id)
            return settings->nodes[i].controller == node->is_controller;
    return false;
}

/* False if memory was lacking for a node. */
static bool configure_nodes(struct cluster *cluster)
{
    struct local_node *local = &cluster->local;
    bool complete = true;

    local->settings = local->core->settings->cluster;
    for (size_t i = local->node_count; i-- > 0;)
        if (!is_still_configured(local->nodes[i]))
            remove_node(cluster, local->nodes[i]);
    for (size_t i = 0; i < local->settings->node_count; i++) {
        const struct cluster_node_settings *entry = &local->settings->nodes[i];
        struct node *node = node_find(local, entry->id);

        if (!node)
            node = add_node(cluster, entry);
        if (node)
            node->settings = entry;
        else
            complete = false;
    }
    return complete;
}

/* ---- The station's events ---- */

static bool wanted(const struct station_settings *settings)
{
    return settings->cluster;
}

static void destroy(void *self)
{
    struct cluster *cluster = self;

    /* So that no node's removal begins a wait for a new agreement. */
    cluster->local.taking_part = 0;
    while (cluster->local.node_count > 0)
        remove_node(cluster, cluster->local.nodes[0]);
    agreement_destroy(&cluster->agreement);
    handover_destroy(&cluster->handover);
    free(cluster);
}

static void stop(void *self)
{
    struct cluster *cluster = self;

    for (size_t i = 0; i < cluster->local.node_count; i++)
        handover_take_leave(neighbour_of(cluster->local.nodes[i]));
}

/*
 * A sensor that returns has lost its aircraft, so the station joins as if it had restarted. Its own
 * lockouts on the shared code may still hold.
 */
static void sensor_changed(void *self)
{
    struct cluster *cluster = self;

    if (cluster->local.core->sensor.working || local_is_controller(&cluster->local)) {
        agreement_join(&cluster->agreement, "the sensor is working");
    } else {
        stop(cluster);
        network_leave(&cluster->agreement.network, "the sensor is down");
    }
}

static void *create(struct core *core)
{
    static const struct agreement_handlers handlers = {.left = handover_node_left,
                                                       .reviewed = handover_node_reviewed};
    struct cluster *cluster = calloc(1, sizeof *cluster);
    if (!cluster)
        return NULL;

    cluster->local.core = core;
    cluster->local.stations = core->settings->controller ? 0 : THIS_NODE;
    handover_init(&cluster->handover, &cluster->local);
    if (!agreement_init(&cluster->agreement, &cluster->local, &handlers) ||
        !configure_nodes(cluster)) {
        destroy(cluster);
        return NULL;
    }
    sensor_changed(cluster);
    return cluster;
}

static void reconfigure(void *self, const struct station_settings *previous)
{
    struct cluster *cluster = self;

    if (!configure_nodes(cluster))
        core_log(cluster->local.core, SEVERITY_ERROR, "cluster", "no memory for a new node");
    agreement_reconfigure(&cluster->agreement, previous->cluster->nim_period_s);
}

static struct node *node_of(struct peer *peer)
{
    return CONTAINER_OF(peer, struct node, peer);
}

static bool is_for_stations(enum cat017_type type)
{
    return type != CAT017_NETWORK_INFORMATION && type != CAT017_TRACK_DATA_STOP &&
           type != CAT017_MOVE_ACK;
}

/* What merely ends a flow does no harm outside an agreement. */
static bool needs_agreement(enum cat017_type type)
{
    return type != CAT017_NETWORK_INFORMATION && type != CAT017_TRACK_DATA_STOP &&
           type != CAT017_TRACK_DATA_STOP_ACK && type != CAT017_CANCEL_TRACK_DATA;
}

static void dispatch(struct cluster *cluster, struct node *node,
                     const struct cat017_message *message)
{
    if (message->type == CAT017_MOVE)
        agreement_receive_move(&cluster->agreement, node, message->state);
    else if (message->type == CAT017_MOVE_ACK)
        agreement_receive_ack(&cluster->agreement, node, message->state);
    else
        handover_receive(neighbour_of(node), message);
    if (message->type == CAT017_NETWORK_INFORMATION)
        network_receive_nim(&cluster->agreement.network, node, message);
}

static void receive(void *self, const struct delivery *delivery)
{
    struct cluster *cluster = self;
    struct node *node = node_of(delivery->peer);
    const struct cat017_message *message = delivery->cat017;
    struct asterix_error error;
    char text[ASTERIX_ERROR_TEXT_SIZE];

    if (!cat017_check(message, &error))
        peer_drop(cluster->local.core, &node->peer, DROP_INVALID, "%s",
                  asterix_error_text(&error, text));
    else if (local_is_controller(&cluster->local) ? is_for_stations(message->type)
                                                  : message->type == CAT017_MOVE_ACK)
        peer_drop(cluster->local.core, &node->peer, DROP_UNEXPECTED, "%s is not for a %s",
                  asterix_type_name(17, message->type),
                  local_is_controller(&cluster->local) ? "controller" : "station");
    else if (needs_agreement(message->type) && !node_takes_part(node))
        node_refuse(node, message->type);
    else
        dispatch(cluster, node, message);
}

static void link_up(void *self, struct peer *peer, const struct route *route)
{
    struct cluster *cluster = self;

    if (route && route->connection)
        network_send_nim(&cluster->agreement.network, node_of(peer));
}

/* Only NIMs say whether a node is there: it may be back within the period. */
static void link_down(void *self, struct peer *peer, const struct route *route, const char *cause)
{
    struct cluster *cluster = self;

    (void)route;
    neighbour_of(node_of(peer))->link_was_lost = !local_is_controller(&cluster->local);
    peer_fault(cluster->local.core, peer, "connection lost: %s", cause);
}

static void track_updated(void *self, struct track *track, const struct target_report *report)
{
    struct cluster *cluster = self;

    (void)report;
    handover_track_updated(&cluster->handover, track);
}

static void track_ended(void *self, struct track *track)
{
    struct cluster *cluster = self;

    handover_track_ended(&cluster->handover, track);
}

static void time_stepped(void *self, double step_s)
{
    struct cluster *cluster = self;

    for (size_t i = 0; i < cluster->local.node_count; i++)
        clock_offset_step(&neighbour_of(cluster->local.nodes[i])->clock, step_s);
}

static const char *current_alarm(const void *self)
{
    const struct cluster *cluster = self;
    return cluster->agreement.controller.alarm[0] ? cluster->agreement.controller.alarm : NULL;
}

const struct event_handlers cluster_handlers = {
    .wanted = wanted,
    .create = create,
    .reconfigure = reconfigure,
    .stop = stop,
    .destroy = destroy,
    .receive = receive,
    .link_up = link_up,
    .link_down = link_down,
    .track_updated = track_updated,
    .track_ended = track_ended,
    .sensor_changed = sensor_changed,
    .time_stepped = time_stepped,
    .visit_requests = cluster_visit_requests,
    .report_metrics = cluster_report_metrics,
    .alarm = current_alarm,
};

/* ---- The operator's commands ---- */

static const char not_a_controller[] = "this node is not a cluster controller";

const char *cluster_hold_state(struct cluster *cluster, unsigned state)
{
    if (!cluster || !local_is_controller(&cluster->local))
        return not_a_controller;
    return agreement_hold_state(&cluster->agreement, state);
}

const char *cluster_choose_state(struct cluster *cluster)
{
    if (!cluster || !local_is_controller(&cluster->local))
        return not_a_controller;
    agreement_release_state(&cluster->agreement);
    return NULL;
}
