/*
 * The cluster function (CAT017), for those who watch and operate it. Its object comes from
 * station_protocol(station, PROTOCOL_CLUSTER). Where a function takes it as const, NULL stands for
 * a station without a cluster.
 */
#ifndef PROTOCOL_CLUSTER_CLUSTER_H
#define PROTOCOL_CLUSTER_CLUSTER_H

#include "protocol/cluster/settings.h"
#include "protocol/core/event_handlers.h"

struct cluster;
struct track;

enum cluster_mode {
    CLUSTER_STAND_ALONE,
    CLUSTER_DISTRIBUTED,
    CLUSTER_CENTRAL,
    CLUSTER_MODE_COUNT
};

/* "stand-alone", "distributed" or "central". */
const char *cluster_mode_name(enum cluster_mode mode);

struct cluster_status {
    enum cluster_mode mode;
    uint8_t state;     /* on a controller, the one that it commands */
    double in_state_s; /* since mode or state last changed */
    const char *cause; /* of that change; valid until the station is next called */
    bool agreed;       /* false during the wait for a new agreement, in which the rest holds */
    /* Ascending, with this station and no controller. Empty without a cluster. */
    uint16_t members[CLUSTER_MAX_NODES];
    size_t member_count;
    bool has_controller; /* in central mode */
    uint16_t controller;
    bool held; /* on a controller: an operator has chosen `held_state` */
    uint8_t held_state;
    uint64_t handovers_given; /* that a member is confirmed to have */
    uint64_t handovers_taken;
    size_t flows; /* acquisitions, support either way, roll-calls and stops that are open */
};

void cluster_status(const struct cluster *cluster, struct cluster_status *status);

struct cluster_node_status {
    uint16_t id;
    bool controller;
    bool heard;                          /* it is on our list */
    bool member;                         /* of the agreement in force, or its controller */
    const struct coverage *surveillance; /* its map in the state in force; may be NULL */
    const uint16_t *list;                /* from its last NIM; empty unless it is heard */
    size_t list_count;
    bool has_clock_offset;
    double clock_offset_s; /* by which its clock is ahead of ours */
};

/* The configured nodes, by ascending id. False past the last. The pointers last as `cause` does. */
bool cluster_node_status(const struct cluster *cluster, size_t index,
                         struct cluster_node_status *status);

/*
 * On a controller: holds the cluster in a state, or lets the controller choose again. Both return
 * NULL, or the reason for refusing, which is valid until the next call.
 */
const char *cluster_hold_state(struct cluster *cluster, unsigned state);
const char *cluster_choose_state(struct cluster *cluster);

struct cluster_track_status {
    bool handing_over; /* we are sending it to a neighbour that has yet to acquire it */
    bool handed_in;    /* we acquired it from a neighbour's data */
    bool supporting;   /* we are sending it to a neighbour that has missed it */
    bool requesting;   /* we have missed it, and asked a neighbour; see also `track->supported` */
};

struct cluster_track_status cluster_track_status(const struct track *track);

extern const struct event_handlers cluster_handlers;

#endif
