#include "protocol/cluster/nodes.h"

#include "codec/categories/list.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void *local_allocate(struct local_node *local, size_t size)
{
    void *memory = calloc(1, size);

    if (!memory)
        local->counters.refusals[REFUSAL_MEMORY]++;
    return memory;
}

struct node *node_find(const struct local_node *local, uint16_t id)
{
    struct peer *peer = peer_find(local->core, PROTOCOL_CLUSTER, id);
    return peer ? CONTAINER_OF(peer, struct node, peer) : NULL;
}

uint64_t node_bit(const struct local_node *local, uint16_t id)
{
    if (id == local->core->settings->id)
        return THIS_NODE;
    const struct node *node = node_find(local, id);
    return node ? node->bit : 0;
}

size_t node_ids(const struct local_node *local, uint64_t set, uint16_t ids[CLUSTER_MAX_NODES])
{
    size_t count = 0;

    for (size_t i = 0; i < local->node_count; i++)
        if (set & local->nodes[i]->bit)
            ids[count++] = local->nodes[i]->peer.id;
    if (!(set & THIS_NODE))
        return count;

    uint16_t own = local->core->settings->id;
    size_t place = count;
    for (; place > 0 && ids[place - 1] > own; place--)
        ids[place] = ids[place - 1];
    ids[place] = own;
    return count + 1;
}

static uint64_t unused_bit(const struct local_node *local)
{
    uint64_t used = THIS_NODE;

    for (size_t i = 0; i < local->node_count; i++)
        used |= local->nodes[i]->bit;
    return ~used & (used + 1);
}

void node_add(struct local_node *local, struct node *node,
              const struct cluster_node_settings *entry)
{
    node->local = local;
    node->bit = unused_bit(local);
    node->slot = (unsigned)__builtin_ctzll(node->bit);
    node->is_controller = entry->controller;
    peer_register(local->core, &node->peer, PROTOCOL_CLUSTER, entry->id,
                  entry->controller ? "controller" : "station", "silent");
    if (!node->is_controller)
        local->stations |= node->bit;

    size_t place = local->node_count++;
    for (; place > 0 && local->nodes[place - 1]->peer.id > entry->id; place--)
        local->nodes[place] = local->nodes[place - 1];
    local->nodes[place] = node;
}

void node_remove(struct node *node)
{
    struct local_node *local = node->local;
    size_t kept = 0;

    for (size_t i = 0; i < local->node_count; i++)
        if (local->nodes[i] != node)
            local->nodes[kept++] = local->nodes[i];
    local->node_count = kept;
    local->stations &= ~node->bit;
    peer_unregister(local->core, &node->peer);
}

/* The pace leaves room for NIMs, and counts track data only where that is an offer. */
size_t node_send(struct node *node, struct cat017_message *message)
{
    struct core *core = node->local->core;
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
    return link_pace_wait_s(&node->pace, node->local->core->link_clock.now) == 0;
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
    const struct station_host *host = node->local->core->host;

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
    peer->last_error_at = node->local->core->link_clock.now;
}

void node_refuse(struct node *node, enum cat017_type type)
{
    struct local_node *local = node->local;
    double settled_s = clock_since(&local->core->link_clock, local->lists_changed);

    local->counters.refusals[REFUSAL_NOT_AGREED]++;
    /* Nodes never agree at the same instant. While the lists settle, nobody is at fault. */
    if (settled_s < periods_s(local, local->settings->silence_periods) &&
        (type != CAT017_MOVE || node->is_controller))
        return;
    peer_drop(local->core, &node->peer, DROP_UNEXPECTED, "%s from a node that is not %s",
              asterix_type_name(17, type),
              type == CAT017_MOVE ? "the agreed controller" : "agreed");
}
