#include "protocol/cluster/agreement/network.h"

#include <stdio.h>
#include <string.h>

static bool is_joined(const struct network *network)
{
    return timer_running(&network->nim);
}

void network_send_nim(const struct network *network, struct node *node)
{
    if (!is_joined(network))
        return;

    struct cat017_message nim = {.has.nodes = true, .type = CAT017_NETWORK_INFORMATION};
    nim.node_count = node_ids(network->local, network->list, nim.nodes);
    node_send(node, &nim);
}

static void send_nims(struct timer *timer)
{
    struct network *network = CONTAINER_OF(timer, struct network, nim);
    struct local_node *local = network->local;

    timer_start(timer, &local->core->link_clock, periods_s(local, 1), send_nims);
    for (size_t i = 0; i < local->node_count; i++)
        network_send_nim(network, local->nodes[i]);
}

static uint64_t own_list(const struct network *network)
{
    const struct local_node *local = network->local;
    uint64_t list = THIS_NODE;

    if (is_joined(network) && !timer_running(&network->startup))
        for (size_t i = 0; i < local->node_count; i++)
            if (network_hears(network, local->nodes[i]))
                list |= local->nodes[i]->bit;
    return list;
}

/* The NIMs go first, so that a member has agreed when our change-over reaches it. */
static void lists_changed(struct network *network, const char *cause)
{
    uint64_t previous = network->list;

    network->list = own_list(network);
    network->local->lists_changed = network->local->core->link_clock.now;
    if (network->list != previous && is_joined(network))
        send_nims(&network->nim);
    network->changed(network, cause);
}

static void node_changed(const struct last_nim *last, const char *event)
{
    char cause[CAUSE_SIZE];

    snprintf(cause, sizeof cause, NODE_FORMAT " %s", NODE_PARTS(last->node->peer.id), event);
    lists_changed(last->network, cause);
}

static void startup_ended(struct timer *timer)
{
    lists_changed(CONTAINER_OF(timer, struct network, startup), "this node has joined");
}

void network_join(struct network *network, const char *cause)
{
    struct local_node *local = network->local;

    timer_start(&network->startup, &local->core->link_clock,
                periods_s(local, local->settings->startup_periods), startup_ended);
    timer_start(&network->nim, &local->core->link_clock, 0, send_nims);
    lists_changed(network, cause);
}

void network_destroy(struct network *network)
{
    timer_stop(&network->startup);
    timer_stop(&network->nim);
}

void network_leave(struct network *network, const char *cause)
{
    network_destroy(network);
    lists_changed(network, cause);
}

static void read_list(const struct local_node *local, struct last_nim *last)
{
    last->listed = 0;
    last->lists_strangers = false;
    for (size_t i = 0; i < last->list_count; i++) {
        uint64_t bit = node_bit(local, last->list[i]);
        last->listed |= bit;
        last->lists_strangers |= !bit;
    }
}

static void fell_silent(struct timer *timer)
{
    struct last_nim *last = CONTAINER_OF(timer, struct last_nim, silence);
    struct node *node = last->node;

    last->list_count = 0;
    read_list(node->local, last);
    peer_set_state(node->local->core, &node->peer, "silent", false, "its NIMs have stopped");
    node_changed(last, "fell silent");
}

void network_receive_nim(struct network *network, struct node *node,
                         const struct cat017_message *nim)
{
    struct local_node *local = network->local;
    struct last_nim *last = &network->last_nims[node->slot];
    size_t size = nim->node_count * sizeof nim->nodes[0];
    bool was_heard = network_hears(network, node);

    last->network = network;
    last->node = node;
    timer_start(&last->silence, &local->core->link_clock,
                periods_s(local, local->settings->silence_periods), fell_silent);
    if (was_heard && nim->node_count == last->list_count && !memcmp(nim->nodes, last->list, size))
        return;

    memcpy(last->list, nim->nodes, size);
    last->list_count = nim->node_count;
    read_list(local, last);
    if (!was_heard)
        peer_set_state(local->core, &node->peer, "heard", false, "a NIM has come");
    node_changed(last, was_heard ? "changed its list" : "is heard");
}

void network_forget(struct network *network, const struct node *node)
{
    timer_stop(&network->last_nims[node->slot].silence);
    network->last_nims[node->slot] = (struct last_nim){0};
}

void network_reconfigure(struct network *network, double previous_period_s)
{
    struct local_node *local = network->local;

    for (size_t i = 0; i < local->node_count; i++)
        read_list(local, &network->last_nims[local->nodes[i]->slot]);
    if (is_joined(network) && local->settings->nim_period_s != previous_period_s)
        timer_start(&network->nim, &local->core->link_clock, 0, send_nims);
    lists_changed(network, "the config was reloaded");
}

struct network_view network_view(const struct network *network)
{
    const struct local_node *local = network->local;
    struct network_view view = {
        .result = NETWORK_AGREED,
        .stations = network->list & local->stations,
        .controllers = network->list & ~local->stations,
    };

    for (size_t i = 0; i < local->node_count; i++) {
        const struct node *node = local->nodes[i];
        const struct last_nim *last = &network->last_nims[node->slot];
        if (!(network->list & node->bit))
            continue;

        /* A node that our config lacks may be a station, so it is taken for one. */
        bool agrees = !last->lists_strangers && (last->listed & local->stations) == view.stations;
        if (node->is_controller && !agrees)
            view.controllers &= ~node->bit;
        else if (!node->is_controller && agrees)
            view.controllers &= last->listed;
        else if (!node->is_controller)
            return (struct network_view){.result = NETWORK_DISPUTED, .disagreeing = node};
    }
    if (!view.stations || (view.stations == THIS_NODE && !view.controllers))
        return (struct network_view){.result = NETWORK_ALONE};
    return view;
}
