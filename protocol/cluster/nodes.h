/* This node, the others of its config, sets of them, and sending to them. */
#ifndef PROTOCOL_CLUSTER_NODES_H
#define PROTOCOL_CLUSTER_NODES_H

#include "codec/categories/cat017.h"
#include "protocol/beam/beam.h"
#include "protocol/cluster/counters.h"
#include "protocol/cluster/link_pace.h"
#include "protocol/cluster/settings.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"

/* A set of nodes is a uint64_t. Each node keeps its bit for as long as it is configured. */
#define THIS_NODE UINT64_C(1)

struct node {
    struct peer peer;
    struct local_node *local;
    unsigned slot; /* below CLUSTER_MAX_NODES, for those who keep something for each node */
    uint64_t bit;
    const struct cluster_node_settings *settings;
    bool is_controller;
    struct link_pace pace;
};

/* This node. */
struct local_node {
    struct core *core;
    const struct cluster_settings *settings;
    struct node *nodes[CLUSTER_MAX_NODES - 1]; /* the others, by ascending id */
    size_t node_count;
    uint64_t stations;              /* all that are configured; the others are controllers */
    uint64_t taking_part;           /* the members and controllers of the state in force */
    struct monotonic lists_changed; /* link clock: ours or anyone's */
    struct cluster_counters counters;
};

/* The DRN, which a message may lack. */
struct drn {
    bool present;
    uint16_t number;
};

#define NO_DRN ((struct drn){0})

static inline bool drn_equal(struct drn a, struct drn b)
{
    return a.present == b.present && (!a.present || a.number == b.number);
}

static inline bool local_is_controller(const struct local_node *local)
{
    return local->core->settings->controller;
}

static inline double periods_s(const struct local_node *local, double periods)
{
    return periods * local->settings->nim_period_s;
}

static inline double scans_s(const struct local_node *local, double scans)
{
    return scans * scan_period_s(local->core);
}

/*
 * Whether track data may flow to and from this node. That goes on during the wait for a new
 * agreement, since the shared code does too.
 */
static inline bool node_takes_part(const struct node *node)
{
    return node->local->taking_part & node->bit;
}

static inline bool node_is_member(const struct node *node)
{
    return node_takes_part(node) && !node->is_controller;
}

/* Zeroed memory; or NULL, which is counted as a refusal. */
void *local_allocate(struct local_node *local, size_t size);

/* `node` is all zeros, and lives inside its owner. There must be room for it. */
void node_add(struct local_node *local, struct node *node,
              const struct cluster_node_settings *entry);
void node_remove(struct node *node);

/* NULL for an id that is not configured, and for our own. */
struct node *node_find(const struct local_node *local, uint16_t id);

/* 0 for an id that is not configured. */
uint64_t node_bit(const struct local_node *local, uint16_t id);

/* The ids of a set, ascending. Returns how many. */
size_t node_ids(const struct local_node *local, uint64_t set, uint16_t ids[CLUSTER_MAX_NODES]);

/* Fills in source and destination, and sends. Returns the octets. */
size_t node_send(struct node *node, struct cat017_message *message);

/* Whether the link can take more than what must be sent. */
bool node_has_room(const struct node *node);

/* Sends a request, cancellation, stop or acknowledgement. */
void node_send_address(struct node *node, enum cat017_type type, uint32_t address, struct drn drn);

/* Sends a move or its acknowledgement. */
void node_send_state(struct node *node, enum cat017_type type, uint8_t state);

/* A line that names the node. Only the second is never held back, and is kept as its last error. */
PRINTF_LIKE(3) void node_log(struct node *node, enum severity severity, const char *format, ...);
PRINTF_LIKE(2) void node_warn(struct node *node, const char *format, ...);

/* Refuses a record that only an agreed node, or only the commander, may send. */
void node_refuse(struct node *node, enum cat017_type type);

#endif
