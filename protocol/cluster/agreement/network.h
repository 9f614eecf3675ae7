/*
 * Network monitoring: each node tells all the others whom it hears.
 *
 * If every station on our list reports our stations, each of them hears all the others and sees the
 * same reports. So once the lists have settled, an agreement is never one-sided, whichever links
 * are cut.
 */
#ifndef PROTOCOL_CLUSTER_AGREEMENT_NETWORK_H
#define PROTOCOL_CLUSTER_AGREEMENT_NETWORK_H

#include "protocol/cluster/nodes.h"

enum {
    CAUSE_SIZE = 160
};

/* What we have heard from one node. */
struct last_nim {
    struct network *network;
    struct node *node;
    struct timer silence; /* runs while the node counts as heard */
    uint16_t list[ASTERIX_MAX_REPEATS];
    size_t list_count;
    uint64_t listed;      /* the list as a set */
    bool lists_strangers; /* and nodes that our config lacks */
};

/* Starts as all zeros, but for the first two. */
struct network {
    struct local_node *local;
    void (*changed)(struct network *network, const char *cause); /* our list, or anyone's */
    uint64_t list;
    struct timer nim, startup;
    struct last_nim last_nims[CLUSTER_MAX_NODES]; /* by slot */
};

enum network_result {
    NETWORK_ALONE,
    NETWORK_DISPUTED,
    NETWORK_AGREED,
};

/* What the lists add up to. */
struct network_view {
    enum network_result result;
    uint64_t stations, controllers;
    const struct node *disagreeing; /* if disputed */
};

struct network_view network_view(const struct network *network);

static inline bool network_hears(const struct network *network, const struct node *node)
{
    return timer_running(&network->last_nims[node->slot].silence);
}

/* Sends NIMs from now on, as a node that has just started; and stops. */
void network_join(struct network *network, const char *cause);
void network_leave(struct network *network, const char *cause);

void network_reconfigure(struct network *network, double previous_period_s);
void network_send_nim(const struct network *network, struct node *node);
void network_receive_nim(struct network *network, struct node *node,
                         const struct cat017_message *nim);

/* Neither tells of a change. */
void network_forget(struct network *network, const struct node *node);
void network_destroy(struct network *network);

#endif
