/* This node as the cluster's controller: it chooses a state, and moves each member to it. */
#ifndef PROTOCOL_CLUSTER_AGREEMENT_CONTROLLER_H
#define PROTOCOL_CLUSTER_AGREEMENT_CONTROLLER_H

#include "protocol/cluster/nodes.h"

enum {
    ALARM_SIZE = 160
};

/* Our command to one member. */
struct move {
    struct node *node;
    uint8_t state;
    struct timer timer;
    bool acknowledged;
    struct monotonic answer_due;  /* link clock: to the last move sent */
    struct monotonic stale_until; /* an answer until then may be to an earlier command */
};

/* Starts as all zeros, but for `local`. */
struct controller {
    struct local_node *local;
    bool commanding;
    uint8_t command;
    bool held; /* an operator has chosen `held_state` */
    uint8_t held_state;
    bool refused;                         /* by a member, so the command is state 0 */
    char alarm[ALARM_SIZE];               /* empty if there is none */
    struct move moves[CLUSTER_MAX_NODES]; /* by slot */
};

/* Chooses the state for the agreed members, commands it, and returns it. */
uint8_t controller_command(struct controller *controller, uint64_t members);

/* Sends no more moves, and forgets a refusal. */
void controller_stand_down(struct controller *controller);
void controller_forget(struct controller *controller, const struct node *node);

/* True for a first refusal, after which the state has to be chosen again. */
bool controller_receive_ack(struct controller *controller, struct node *node, uint8_t state);

#endif
