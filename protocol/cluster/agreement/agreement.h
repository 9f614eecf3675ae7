/*
 * Agreement, mode and state.
 *
 * review() in agreement.c is the state machine: it takes what the lists add up to, and works out
 * the mode and state. enter() is the one place that puts them in force and logs it.
 */
#ifndef PROTOCOL_CLUSTER_AGREEMENT_AGREEMENT_H
#define PROTOCOL_CLUSTER_AGREEMENT_AGREEMENT_H

#include "protocol/cluster/agreement/controller.h"
#include "protocol/cluster/agreement/network.h"
#include "protocol/cluster/mode.h"

/* Mode, state, and the nodes that they rest on. */
struct membership {
    enum cluster_mode mode;
    uint8_t state;
    uint64_t members;     /* stations */
    uint64_t controllers; /* that count */
    uint16_t commander;   /* the lowest of them, if there is any */
};

struct agreement_handlers {
    /* The node no longer takes part. */
    void (*left)(struct node *node);
    /* After each review, with the node's surveillance map in the state in force. */
    void (*reviewed)(struct node *node, const struct coverage *map, bool is_new_agreement);
};

struct agreement {
    struct local_node *local;
    const struct agreement_handlers *handlers;
    struct network network;
    struct controller controller;

    bool agreed;
    struct timer wait; /* for a new agreement */
    struct membership in_force;
    struct monotonic since; /* link clock: the last change of mode or state */
    char cause[CAUSE_SIZE];
    bool commanded; /* since this agreement, by this commander */
    uint8_t command;

    struct timer own_code; /* runs while we keep to our own code, whatever the state's is */
    struct coverage *empty_map;
    char reason[CAUSE_SIZE]; /* for refusing an operator's choice */
};

/* For one that is all zeros. False without memory; destroy it even then. */
bool agreement_init(struct agreement *agreement, struct local_node *local,
                    const struct agreement_handlers *handlers);
void agreement_destroy(struct agreement *agreement);

/* Joins as after a restart, when lockouts that nobody will hand over may hide aircraft. */
void agreement_join(struct agreement *agreement, const char *cause);

void agreement_reconfigure(struct agreement *agreement, double previous_period_s);

/* The node is about to leave the config. */
void agreement_forget(struct agreement *agreement, const struct node *node);

void agreement_receive_move(struct agreement *agreement, struct node *node, uint8_t state);
void agreement_receive_ack(struct agreement *agreement, struct node *node, uint8_t state);

/* An operator's choice, on a controller. The first returns NULL, or the reason for refusing. */
const char *agreement_hold_state(struct agreement *agreement, unsigned state);
void agreement_release_state(struct agreement *agreement);

#endif
