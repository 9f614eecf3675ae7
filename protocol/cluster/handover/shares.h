/*
 * A neighbour is a node with what we exchange with it about aircraft. A share ties one of our
 * tracks to a neighbour, and can be reached from both. There is one for each member near whose map
 * the track has been, and for each node that has asked for it or sent it.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_SHARES_H
#define PROTOCOL_CLUSTER_HANDOVER_SHARES_H

#include "protocol/cluster/handover/change_over.h"
#include "protocol/cluster/handover/map_copy.h"
#include "protocol/cluster/handover/stops.h"
#include "protocol/cluster/handover/track_data.h"

enum flow_kind {
    FLOW_ACQUISITION, /* we send data unasked */
    FLOW_SUPPORT,     /* we send data on request */
    FLOW_REQUEST,     /* we want data */
    FLOW_KINDS
};

/* What all neighbours have in common. */
struct neighbours {
    struct local_node *local;
    size_t flows[FLOW_KINDS]; /* that are open */
    struct stops stops;
    uint16_t last_drn;
};

struct neighbour {
    struct node node;
    struct neighbours *all;
    struct map_copy map;
    struct clock_offset clock;
    struct change_over change_over;
    bool link_was_lost; /* since its last NIM */
    TAILQ_HEAD(share_list, share) shares;
    struct share_list offers; /* whose record waits for room on the link */
    struct timer pace_timer;
};

static inline struct neighbour *neighbour_of(struct node *node)
{
    return CONTAINER_OF(node, struct neighbour, node);
}

/* What we know of whether a member has a track. */
enum holding {
    HOLDING_LACKS,
    HOLDING_UNKNOWN,
    HOLDING_IN_DOUBT, /* our data has ended, but the member has not shown that it has it */
    HOLDING_CONFIRMED,
};

/* A track's stay in a member's map, in which all offers make one handover. */
struct stay {
    bool is_offered;
    bool was_expected; /* when the last offer was cancelled, the member ought to have wanted it */
    bool has_had[HANDOVER_OUTCOMES];
};

/* One flow of unasked track data. */
struct offer {
    struct monotonic until, ended_at;
    struct timer repeat; /* of its last record */
    unsigned repeats_left;
    bool has_gone_out, is_queued, has_expired;
    double pace_mark; /* after its first record */
    TAILQ_ENTRY(share) in_queue;
};

/* The next question to a member whether it has a track. */
struct check {
    struct monotonic due;
    double interval_scans;
    bool is_asked;
    bool has_had_no_reply; /* to its list */
    /* By request: */
    unsigned requests;
    struct monotonic requested_at; /* link clock */
    bool has_had_duplicate;        /* the member has answered with another aircraft */
};

/* What goes on with one node about one of our tracks. Times are on the air clock. */
struct share {
    struct neighbour *neighbour;
    struct track *track;
    bool open[FLOW_KINDS];
    struct monotonic opened[FLOW_KINDS];
    struct drn our_drn, their_drn; /* of the last record each way */

    enum zone zone;
    enum holding holding;
    bool has_duplicate; /* the member tracks another aircraft with this address */
    struct stay stay;
    struct offer offer;
    struct check check;

    bool declined; /* do not ask for support again in this run of misses */
    bool has_data; /* for our request */
    struct monotonic data_at;

    LIST_ENTRY(share) in_track;
    TAILQ_ENTRY(share) in_neighbour;
};

/* The cluster's attachment to a track. */
struct shared_track {
    LIST_HEAD(, share) shares;
    uint16_t drn; /* 0 until one is needed */
    bool handed_in;
    uint16_t handed_in_by;
    struct all_call_capability capability; /* as a node has told it */
};

static inline struct local_node *local_of(const struct share *share)
{
    return share->neighbour->node.local;
}

/* Both make what is missing, and return NULL without memory. */
struct shared_track *shared_track_get(struct local_node *local, struct track *track);
struct share *share_get(struct neighbour *neighbour, struct track *track);

struct share *share_find(const struct neighbour *neighbour, const struct track *track);

/* Calls `visit` for the node's share of each track with this address that has one. */
void shares_visit_address(const struct neighbour *neighbour, uint32_t address,
                          void (*visit)(struct share *share));

/* A track's shares. */
struct share *share_first(const struct track *track);

static inline struct share *share_next(const struct share *share)
{
    return LIST_NEXT(share, in_track);
}

/* Whether another track with the same address has such a flow with the same node. */
bool duplicate_has_flow(const struct share *share, enum flow_kind kind);

/* Each does nothing to a flow that is so already. */
void flow_open(struct share *share, enum flow_kind kind);
void flow_close(struct share *share, enum flow_kind kind);

static inline bool share_is_sending(const struct share *share)
{
    return share->open[FLOW_ACQUISITION] || share->open[FLOW_SUPPORT];
}

/* Closes its flows without a word. Its offer must have been closed. */
void share_free(struct share *share);

/* Keeps I017/230 for a track that has given us no all-call reply. */
void shared_track_keep_capability(struct local_node *local, struct track *track,
                                  const struct track_data *data);

#endif
