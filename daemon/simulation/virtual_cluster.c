#include "daemon/simulation/virtual_cluster.h"

#include "protocol/cluster/settings.h"

#include <math.h>
#include <stdlib.h>

struct virtual_cluster *virtual_cluster_create(size_t node_count, uint64_t seed)
{
    struct virtual_cluster *cluster =
        calloc(1, sizeof *cluster + node_count * sizeof cluster->nodes[0]);

    if (!cluster)
        return NULL;
    cluster->network = network_create(node_count, seed);
    if (!cluster->network) {
        free(cluster);
        return NULL;
    }
    cluster->node_count = node_count;
    for (size_t i = 0; i < node_count; i++) {
        cluster->nodes[i].index = i;
        cluster->nodes[i].cluster = cluster;
    }
    return cluster;
}

void virtual_cluster_free(struct virtual_cluster *cluster)
{
    if (!cluster)
        return;
    for (size_t i = 0; i < cluster->node_count; i++)
        virtual_node_kill(&cluster->nodes[i]);
    network_free(cluster->network);
    free(cluster);
}

struct instant virtual_cluster_now(const struct virtual_cluster *cluster)
{
    return (struct instant){{cluster->now_s},
                            time_of_day_from(cluster->start_time_of_day_s + cluster->now_s)};
}

struct instant virtual_node_now(const struct virtual_node *node)
{
    struct instant now = virtual_cluster_now(node->cluster);

    now.utc = time_of_day_from(now.utc.s + node->clock_offset_s);
    return now;
}

/* ---- Each station's host ---- */

static struct virtual_node *node_with_id(struct virtual_cluster *cluster, uint16_t id)
{
    for (size_t i = 0; i < cluster->node_count; i++)
        if (cluster->nodes[i].settings && cluster->nodes[i].settings->id == id)
            return &cluster->nodes[i];
    return NULL;
}

/* A node's port is its id. */
static struct route route_of(uint16_t id)
{
    return (struct route){.port = id};
}

static bool admit(void *context, enum protocol protocol, uint16_t peer, const struct route *route)
{
    (void)context;
    return protocol == PROTOCOL_CLUSTER && route->port == peer;
}

static void send_block(void *context, enum protocol protocol, uint16_t peer,
                       const struct route *route, const uint8_t *block, size_t size)
{
    struct virtual_node *from = context;
    struct virtual_cluster *cluster = from->cluster;
    struct virtual_node *to = node_with_id(cluster, peer);

    (void)route;
    if (protocol != PROTOCOL_CLUSTER || !to)
        return;
    if (cluster->observer.sent)
        cluster->observer.sent(cluster->observer.context, from, to, block, size);
    network_send(cluster->network, cluster->now_s, from->index, to->index, block, size);
}

static void hang_up(void *context, enum protocol protocol, const struct route *route)
{
    (void)context;
    (void)protocol;
    (void)route;
}

static void publish(void *context, enum output output, const uint8_t *block, size_t size)
{
    const struct virtual_node *node = context;
    const struct cluster_observer *observer = &node->cluster->observer;

    if (observer->published)
        observer->published(observer->context, node, output, block, size);
}

static void log_event(void *context, const struct log_event *event)
{
    const struct virtual_node *node = context;
    const struct cluster_observer *observer = &node->cluster->observer;

    if (observer->logged)
        observer->logged(observer->context, node, event);
}

bool virtual_node_start(struct virtual_node *node)
{
    const struct cluster_settings *peers = node->settings->cluster;
    struct instant now = virtual_node_now(node);

    node->host = (struct station_host){node, admit, send_block, hang_up, publish, log_event};
    if (!virtual_station_start(&node->virtual, node->settings, &node->host, node->driver,
                               node->sensor_settings, now))
        return false;
    for (size_t i = 0; peers && i < peers->node_count; i++) {
        struct route route = route_of(peers->nodes[i].id);

        station_link_up(node->virtual.station, now, PROTOCOL_CLUSTER, peers->nodes[i].id, &route);
    }
    return true;
}

void virtual_node_kill(struct virtual_node *node)
{
    if (node->virtual.station)
        virtual_station_finish(&node->virtual);
}

/* ---- Time ---- */

static void deliver(struct virtual_cluster *cluster)
{
    struct datagram *datagram = network_receive(cluster->network, cluster->now_s);
    const struct virtual_node *to = &cluster->nodes[datagram->to];
    struct route route = route_of(cluster->nodes[datagram->from].settings->id);

    if (to->virtual.station)
        station_receive(to->virtual.station, virtual_node_now(to), PROTOCOL_CLUSTER, &route,
                        datagram->octets, datagram->size);
    free(datagram);
}

/* The node whose deadline is the earliest and before `*when_s`, which it lowers; or NULL. */
static struct virtual_node *first_due(struct virtual_cluster *cluster, double *when_s)
{
    struct virtual_node *first = NULL;

    for (size_t i = 0; i < cluster->node_count; i++) {
        struct virtual_node *node = &cluster->nodes[i];
        double due_s = node->virtual.station ? virtual_station_deadline(&node->virtual).s
                                             : INFINITY;

        if (due_s < *when_s) {
            *when_s = due_s;
            first = node;
        }
    }
    return first;
}

void virtual_cluster_run(struct virtual_cluster *cluster, double until_s)
{
    for (;;) {
        double when_s = network_deadline(cluster->network);
        struct virtual_node *node = first_due(cluster, &when_s);

        if (when_s > until_s)
            break;
        cluster->now_s = fmax(cluster->now_s, when_s);
        if (node)
            virtual_station_advance(&node->virtual, virtual_node_now(node));
        else
            deliver(cluster);
    }
    cluster->now_s = fmax(cluster->now_s, until_s);
}
