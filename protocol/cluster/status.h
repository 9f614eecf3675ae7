/* The cluster as operators see it. NULL stands for a station without a cluster. */
#ifndef PROTOCOL_CLUSTER_STATUS_H
#define PROTOCOL_CLUSTER_STATUS_H

#include "protocol/cluster/mode.h"
#include "protocol/cluster/settings.h"
#include "protocol/core/event_handlers.h"

struct cluster;
struct track;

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

struct cluster_track_status {
    bool handing_over; /* we are sending it to a neighbour that has yet to acquire it */
    bool handed_in;    /* we acquired it from a neighbour's data */
    bool supporting;   /* we are sending it to a neighbour that has missed it */
    bool requesting;   /* we have missed it, and asked a neighbour; see also `track->supported` */
};

struct cluster_track_status cluster_track_status(const struct track *track);

void cluster_visit_requests(const void *self, request_visitor *visit, void *context);

/* The kinds of open flow, as requests and metrics name them. */
extern const char *const cluster_flow_names[];

#endif
