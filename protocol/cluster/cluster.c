/* The cluster function as a service of the station: it hands each event to the file for it. */
#include "codec/categories/list.h"
#include "protocol/cluster/internal.h"

#include <stdlib.h>

static bool wanted(const struct station_settings *settings)
{
    return settings->cluster;
}

static void destroy(void *self)
{
    struct cluster *cluster = self;
    struct track *track;

    timer_stop(&cluster->nim);
    timer_stop(&cluster->startup);
    timer_stop(&cluster->wait);
    timer_stop(&cluster->own_code);
    nodes_destroy(cluster);
    TAILQ_FOREACH(track, &cluster->core->tracks->all, in_all)
        shares_drop_track(track);
    coverage_free(cluster->empty_map);
    free(cluster);
}

static void stop(void *self)
{
    struct cluster *cluster = self;

    for (size_t i = 0; i < cluster->node_count; i++)
        flows_take_leave(cluster->nodes[i]);
}

/*
 * A sensor that returns has lost its aircraft, so the station joins as if it had restarted. Its own
 * lockouts on the shared code may still hold.
 */
static void sensor_changed(void *self)
{
    struct cluster *cluster = self;

    if (cluster->core->sensor.working || cluster_is_controller(cluster)) {
        modes_use_own_code(cluster);
        network_join(cluster, "the sensor is working");
    } else {
        stop(cluster);
        network_leave(cluster, "the sensor is down");
    }
}

static void *create(struct core *core)
{
    struct cluster *cluster = malloc(sizeof *cluster);
    if (!cluster)
        return NULL;

    *cluster = (struct cluster){
        .core = core,
        .settings = core->settings->cluster,
        .standing.members = core->settings->controller ? 0 : THIS_NODE,
        .since = core->link_clock.now,
        .cause = "this node has started",
        .empty_map = coverage_from_radius(core->settings->site, 0),
    };
    address_table_init(&cluster->searches);
    address_table_init(&cluster->stops);
    if (!cluster->empty_map || !nodes_configure(cluster)) {
        destroy(cluster);
        return NULL;
    }
    sensor_changed(cluster);
    return cluster;
}

static void reconfigure(void *self, const struct station_settings *previous)
{
    struct cluster *cluster = self;

    cluster->settings = cluster->core->settings->cluster;
    /* The reload may be what puts a refusal right. */
    cluster->control.refused = false;
    if (!nodes_configure(cluster))
        core_log(cluster->core, SEVERITY_ERROR, "cluster", "no memory for a new node");
    network_reconfigure(cluster, previous->cluster->nim_period_s);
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

static void dispatch(struct node *node, const struct cat017_message *message)
{
    switch (message->type) {
    case CAT017_NETWORK_INFORMATION:
        network_receive_nim(node, message);
        break;
    case CAT017_TRACK_DATA:
        track_data_receive(node, message);
        break;
    case CAT017_TRACK_DATA_REQUEST:
        support_receive_request(node, message->address);
        break;
    case CAT017_TRACK_DATA_STOP:
        flows_receive_stop(node, message->address);
        break;
    case CAT017_CANCEL_TRACK_DATA:
        flows_receive_cancel(node, message->address, (struct drn){message->has.drn, message->drn});
        break;
    case CAT017_TRACK_DATA_STOP_ACK:
        stop_end(node, message->address);
        break;
    case CAT017_CHANGE_OVER:
    case CAT017_CHANGE_OVER_FINAL:
        change_over_receive_list(node, message);
        break;
    case CAT017_CHANGE_OVER_REPLY:
    case CAT017_CHANGE_OVER_FINAL_REPLY:
        change_over_receive_reply(node, message);
        break;
    case CAT017_MOVE:
        modes_receive_move(node, message->state);
        break;
    case CAT017_MOVE_ACK:
        controller_receive_ack(node, message->state);
        break;
    }
}

static void receive(void *self, const struct delivery *delivery)
{
    struct cluster *cluster = self;
    struct node *node = node_of(delivery->peer);
    const struct cat017_message *message = delivery->cat017;
    struct asterix_error error;
    char text[ASTERIX_ERROR_TEXT_SIZE];

    if (!cat017_check(message, &error))
        peer_drop(cluster->core, &node->peer, DROP_INVALID, "%s", asterix_error_text(&error, text));
    else if (cluster_is_controller(cluster) ? is_for_stations(message->type)
                                            : message->type == CAT017_MOVE_ACK)
        peer_drop(cluster->core, &node->peer, DROP_UNEXPECTED, "%s is not for a %s",
                  asterix_type_name(17, message->type),
                  cluster_is_controller(cluster) ? "controller" : "station");
    else if (needs_agreement(message->type) && !node_takes_part(node))
        node_refuse(node, message->type);
    else
        dispatch(node, message);
}

static void link_up(void *self, struct peer *peer, const struct route *route)
{
    (void)self;
    if (route && route->connection)
        network_send_nim(node_of(peer));
}

/* Only NIMs say whether a node is there: it may be back within the period. */
static void link_down(void *self, struct peer *peer, const struct route *route, const char *cause)
{
    struct cluster *cluster = self;

    (void)route;
    node_of(peer)->link_was_lost = !cluster_is_controller(cluster);
    peer_fault(cluster->core, peer, "connection lost: %s", cause);
}

static void track_updated(void *self, struct track *track, const struct target_report *report)
{
    (void)report;
    flows_track_updated(self, track);
}

static void track_ended(void *self, struct track *track)
{
    (void)self;
    flows_track_ended(track);
}

static void time_stepped(void *self, double step_s)
{
    struct cluster *cluster = self;

    for (size_t i = 0; i < cluster->node_count; i++)
        clock_offset_step(&cluster->nodes[i]->clock, step_s);
}

static const char *current_alarm(const void *self)
{
    const struct cluster *cluster = self;
    return cluster->control.alarm[0] ? cluster->control.alarm : NULL;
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
