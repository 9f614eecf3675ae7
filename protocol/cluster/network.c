/*
 * Network monitoring: each node tells all the others whom it hears.
 *
 * If every station on our list reports our stations, each of them hears all the others and sees the
 * same reports. So once the lists have settled, an agreement is never one-sided, whichever links
 * are cut.
 */
#include "protocol/cluster/internal.h"

#include <stdio.h>
#include <string.h>

static bool is_joined(const struct cluster *cluster)
{
    return timer_running(&cluster->nim);
}

void network_send_nim(struct node *node)
{
    const struct cluster *cluster = node->cluster;
    if (!is_joined(cluster))
        return;

    struct cat017_message nim = {.has.nodes = true, .type = CAT017_NETWORK_INFORMATION};
    nim.node_count = node_ids(cluster, cluster->list, nim.nodes);
    node_send(node, &nim);
}

static void send_nims(struct timer *timer)
{
    struct cluster *cluster = CONTAINER_OF(timer, struct cluster, nim);

    timer_start(timer, &cluster->core->link_clock, periods_s(cluster, 1), send_nims);
    for (size_t i = 0; i < cluster->node_count; i++)
        network_send_nim(cluster->nodes[i]);
}

static uint64_t own_list(const struct cluster *cluster)
{
    uint64_t list = THIS_NODE;

    if (is_joined(cluster) && !timer_running(&cluster->startup))
        for (size_t i = 0; i < cluster->node_count; i++)
            if (timer_running(&cluster->nodes[i]->silence))
                list |= cluster->nodes[i]->bit;
    return list;
}

/* The NIMs go first, so that a member has agreed when our change-over reaches it. */
static void lists_changed(struct cluster *cluster, const char *cause)
{
    uint64_t previous = cluster->list;

    cluster->list = own_list(cluster);
    cluster->lists_changed = cluster->core->link_clock.now;
    if (cluster->list != previous && is_joined(cluster))
        send_nims(&cluster->nim);
    modes_review(cluster, cause);
}

static void node_changed(struct node *node, const char *event)
{
    char cause[CAUSE_SIZE];

    snprintf(cause, sizeof cause, NODE_FORMAT " %s", NODE_PARTS(node->peer.id), event);
    lists_changed(node->cluster, cause);
}

static void startup_ended(struct timer *timer)
{
    lists_changed(CONTAINER_OF(timer, struct cluster, startup), "this node has joined");
}

void network_join(struct cluster *cluster, const char *cause)
{
    timer_start(&cluster->startup, &cluster->core->link_clock,
                periods_s(cluster, cluster->settings->startup_periods), startup_ended);
    timer_start(&cluster->nim, &cluster->core->link_clock, 0, send_nims);
    lists_changed(cluster, cause);
}

void network_leave(struct cluster *cluster, const char *cause)
{
    timer_stop(&cluster->startup);
    timer_stop(&cluster->nim);
    lists_changed(cluster, cause);
}

static void read_list(struct node *node)
{
    node->listed = 0;
    node->lists_strangers = false;
    for (size_t i = 0; i < node->list_count; i++) {
        uint64_t bit = node_bit(node->cluster, node->list[i]);
        node->listed |= bit;
        node->lists_strangers |= !bit;
    }
}

static void fell_silent(struct timer *timer)
{
    struct node *node = CONTAINER_OF(timer, struct node, silence);

    node->list_count = 0;
    read_list(node);
    peer_set_state(node->cluster->core, &node->peer, "silent", false, "its NIMs have stopped");
    node_changed(node, "fell silent");
}

void network_receive_nim(struct node *node, const struct cat017_message *nim)
{
    struct cluster *cluster = node->cluster;
    size_t size = nim->node_count * sizeof nim->nodes[0];
    bool was_heard = timer_running(&node->silence);

    timer_start(&node->silence, &cluster->core->link_clock,
                periods_s(cluster, cluster->settings->silence_periods), fell_silent);
    /* Its first NIMs after a restart may have found no connection. */
    if (node->link_was_lost && node_is_member(node))
        change_over_start(node);
    node->link_was_lost = false;
    if (was_heard && nim->node_count == node->list_count && !memcmp(nim->nodes, node->list, size))
        return;

    memcpy(node->list, nim->nodes, size);
    node->list_count = nim->node_count;
    read_list(node);
    if (!was_heard)
        peer_set_state(cluster->core, &node->peer, "heard", false, "a NIM has come");
    node_changed(node, was_heard ? "changed its list" : "is heard");
}

void network_reconfigure(struct cluster *cluster, double previous_period_s)
{
    for (size_t i = 0; i < cluster->node_count; i++)
        read_list(cluster->nodes[i]);
    if (is_joined(cluster) && cluster->settings->nim_period_s != previous_period_s)
        timer_start(&cluster->nim, &cluster->core->link_clock, 0, send_nims);
    lists_changed(cluster, "the config was reloaded");
}

/* A node that our config lacks may be a station, so it is taken for one. */
static bool reports_stations(const struct node *node, uint64_t stations)
{
    return !node->lists_strangers && (node->listed & node->cluster->stations) == stations;
}

struct network_view network_view(const struct cluster *cluster)
{
    struct network_view view = {
        .accord = ACCORD_AGREED,
        .stations = cluster->list & cluster->stations,
        .controllers = cluster->list & ~cluster->stations,
    };

    for (size_t i = 0; i < cluster->node_count; i++) {
        const struct node *node = cluster->nodes[i];
        if (!(cluster->list & node->bit))
            continue;

        bool concurs = reports_stations(node, view.stations);
        if (node->is_controller && !concurs)
            view.controllers &= ~node->bit;
        else if (!node->is_controller && concurs)
            view.controllers &= node->listed;
        else if (!node->is_controller)
            return (struct network_view){.accord = ACCORD_DISPUTED, .dissenter = node};
    }
    if (!view.stations || (view.stations == THIS_NODE && !view.controllers))
        return (struct network_view){.accord = ACCORD_ALONE};
    return view;
}
