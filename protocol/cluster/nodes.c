/* The configured nodes, sets of them, and sending to them. */
#include "codec/categories/list.h"
#include "protocol/cluster/internal.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static struct node *node_find(const struct cluster *cluster, uint16_t id)
{
    struct peer *peer = peer_find(cluster->core, PROTOCOL_CLUSTER, id);
    return peer ? CONTAINER_OF(peer, struct node, peer) : NULL;
}

uint64_t node_bit(const struct cluster *cluster, uint16_t id)
{
    if (id == cluster->core->settings->id)
        return THIS_NODE;
    const struct node *node = node_find(cluster, id);
    return node ? node->bit : 0;
}

size_t node_ids(const struct cluster *cluster, uint64_t set, uint16_t ids[CLUSTER_MAX_NODES])
{
    size_t count = 0;

    for (size_t i = 0; i < cluster->node_count; i++)
        if (set & cluster->nodes[i]->bit)
            ids[count++] = cluster->nodes[i]->peer.id;
    if (!(set & THIS_NODE))
        return count;

    uint16_t own = cluster->core->settings->id;
    size_t place = count;
    for (; place > 0 && ids[place - 1] > own; place--)
        ids[place] = ids[place - 1];
    ids[place] = own;
    return count + 1;
}

static uint64_t unused_bit(const struct cluster *cluster)
{
    uint64_t used = THIS_NODE;

    for (size_t i = 0; i < cluster->node_count; i++)
        used |= cluster->nodes[i]->bit;
    return ~used & (used + 1);
}

static struct node *node_create(struct cluster *cluster, const struct cluster_node_settings *entry)
{
    uint64_t bit = unused_bit(cluster);
    struct node *node = bit ? calloc(1, sizeof *node) : NULL;
    if (!node)
        return NULL;

    node->cluster = cluster;
    node->bit = bit;
    node->is_controller = entry->controller;
    TAILQ_INIT(&node->shares);
    TAILQ_INIT(&node->offers);
    peer_register(cluster->core, &node->peer, PROTOCOL_CLUSTER, entry->id,
                  entry->controller ? "controller" : "station", "silent");

    size_t place = cluster->node_count++;
    for (; place > 0 && cluster->nodes[place - 1]->peer.id > entry->id; place--)
        cluster->nodes[place] = cluster->nodes[place - 1];
    cluster->nodes[place] = node;
    return node;
}

static void node_destroy(struct node *node)
{
    timer_stop(&node->silence);
    timer_stop(&node->move.timer);
    flows_drop_node(node);
    searches_drop(node);
    peer_unregister(node->cluster->core, &node->peer);
    free(node);
}

static bool is_still_configured(const struct node *node)
{
    const struct cluster_settings *settings = node->cluster->settings;

    for (size_t i = 0; i < settings->node_count; i++)
        if (settings->nodes[i].id == node->peer.id)
            return settings->nodes[i].controller == node->is_controller;
    return false;
}

static void remove_former_nodes(struct cluster *cluster)
{
    size_t kept = 0;

    for (size_t i = 0; i < cluster->node_count; i++)
        if (!is_still_configured(cluster->nodes[i]))
            modes_forget(cluster->nodes[i]);
    for (size_t i = 0; i < cluster->node_count; i++) {
        struct node *node = cluster->nodes[i];
        if (is_still_configured(node))
            cluster->nodes[kept++] = node;
        else
            node_destroy(node);
    }
    cluster->node_count = kept;
}

bool nodes_configure(struct cluster *cluster)
{
    bool complete = true;

    remove_former_nodes(cluster);
    cluster->stations = cluster_is_controller(cluster) ? 0 : THIS_NODE;
    for (size_t i = 0; i < cluster->settings->node_count; i++) {
        const struct cluster_node_settings *entry = &cluster->settings->nodes[i];
        struct node *node = node_find(cluster, entry->id);

        if (!node)
            node = node_create(cluster, entry);
        if (!node) {
            complete = false;
            continue;
        }
        node->settings = entry;
        if (!node->is_controller)
            cluster->stations |= node->bit;
    }
    return complete;
}

void nodes_destroy(struct cluster *cluster)
{
    while (cluster->node_count > 0)
        node_destroy(cluster->nodes[--cluster->node_count]);
}

/* The pace leaves room for NIMs, and counts track data only where that is an offer. */
size_t node_send(struct node *node, struct cat017_message *message)
{
    struct core *core = node->cluster->core;
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    message->source = core->settings->id;
    message->destination = node->peer.id;

    size_t size = cat017_encode(message, block, sizeof block);
    peer_send(core, &node->peer, NULL, block, size);
    if (message->type != CAT017_NETWORK_INFORMATION && message->type != CAT017_TRACK_DATA)
        link_pace_spend(&node->pace, core->link_clock.now, size);
    return size;
}

bool node_has_room(const struct node *node)
{
    return link_pace_wait_s(&node->pace, node->cluster->core->link_clock.now) == 0;
}

void node_send_address(struct node *node, enum cat017_type type, uint32_t address, struct drn drn)
{
    struct cat017_message message = {
        .has = {.address = true, .drn = drn.present},
        .type = type,
        .address = address,
        .drn = drn.number,
    };
    node_send(node, &message);
}

void node_send_state(struct node *node, enum cat017_type type, uint8_t state)
{
    struct cat017_message message = {.has.state = true, .type = type, .state = state};
    node_send(node, &message);
}

VPRINTF_LIKE(4)
static void log_line(struct node *node, struct log_event event, char text[LOG_TEXT_SIZE],
                     const char *format, va_list arguments)
{
    const struct station_host *host = node->cluster->core->host;

    vsnprintf(text, LOG_TEXT_SIZE, format, arguments);
    event.component = "cluster";
    event.has_peer = true;
    event.peer = node->peer.id;
    event.text = text;
    host->log(host->context, &event);
}

void node_log(struct node *node, enum severity severity, const char *format, ...)
{
    char text[LOG_TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    log_line(node, (struct log_event){.severity = severity, .is_fault = severity < SEVERITY_INFO},
             text, format, arguments);
    va_end(arguments);
}

void node_warn(struct node *node, const char *format, ...)
{
    struct peer *peer = &node->peer;
    char text[LOG_TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    log_line(node, (struct log_event){.severity = SEVERITY_WARNING}, text, format, arguments);
    va_end(arguments);
    snprintf(peer->last_error, sizeof peer->last_error, "%.*s", (int)sizeof peer->last_error - 1,
             text);
    peer->last_error_at = node->cluster->core->link_clock.now;
}

void node_refuse(struct node *node, enum cat017_type type)
{
    struct cluster *cluster = node->cluster;
    double settled_s = clock_since(&cluster->core->link_clock, cluster->lists_changed);

    cluster->counters.refusals[REFUSAL_NOT_AGREED]++;
    /* Nodes never agree at the same instant. While the lists settle, nobody is at fault. */
    if (settled_s < periods_s(cluster, cluster->settings->silence_periods) &&
        (type != CAT017_MOVE || node->is_controller))
        return;
    peer_drop(cluster->core, &node->peer, DROP_UNEXPECTED, "%s from a node that is not %s",
              asterix_type_name(17, type),
              type == CAT017_MOVE ? "the agreed controller" : "agreed");
}
