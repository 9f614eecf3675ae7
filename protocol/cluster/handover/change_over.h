/*
 * The exchange of change-over lists with one member: when each segment goes, its tries, and which
 * reply answers it. A reply does not name its segment, so only one is under way at a time.
 *
 * Segments are built from a timer, never while a message is handled.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_CHANGE_OVER_H
#define PROTOCOL_CLUSTER_HANDOVER_CHANGE_OVER_H

#include "protocol/cluster/nodes.h"

struct change_over;

struct change_over_handlers {
    /* The first thing after a start. */
    void (*begin)(struct change_over *exchange);
    /* Adds the addresses that are due to `segment`. True to be called again in a period. */
    bool (*fill)(struct change_over *exchange);
    /* The segment has used up its tries. */
    void (*unanswered)(struct change_over *exchange);
};

/* Starts as all zeros. */
struct change_over {
    struct node *node;
    const struct change_over_handlers *handlers;
    struct cat017_message segment; /* the last that was sent */
    bool begun;
    /* Private. */
    struct timer timer;
    bool is_hastened;    /* a check has fallen due that does not wait for the next scan */
    bool owes_final;     /* a final segment is to be sent, even if it is empty */
    bool has_requests;   /* checks by request are open */
    unsigned unanswered; /* segments in a row */
    unsigned tries;      /* of `segment`; 0 once it is settled */
    double pace_mark;
    struct monotonic not_before; /* link clock */
};

/* Sends a segment each scan, if anything is due, until it is stopped. */
void change_over_start(struct change_over *exchange, struct node *node,
                       const struct change_over_handlers *handlers);
void change_over_stop(struct change_over *exchange);

/* Sends what is due without waiting for the next scan. */
void change_over_hasten(struct change_over *exchange);

/* Ends the pause between lists. False if one is under way, or the member does not answer. */
bool change_over_skip_pause(struct change_over *exchange);

/* Whether this answers the segment. If so, call the second once the reply has been acted on. */
bool change_over_receive_reply(struct change_over *exchange, const struct cat017_message *reply);
void change_over_answered(struct change_over *exchange);

#endif
