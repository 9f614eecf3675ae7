/*
 * Handing aircraft over among the members whose state is in force. This is the folder's way in: it
 * says what each update and message does to the flows of an aircraft.
 *
 *   sending end:    map_copy.h says which tracks concern a member, acquisition.h offers those that
 *                   it lacks, and holding.h and lists.h keep checking which those are;
 *   receiving end:  matching.h finds each record's track, and search.h looks for the rest;
 *   both:           support.h bridges missed detections, and shares.h holds what is known of each
 *                   track for each neighbour.
 *
 * Either end alone keeps an aircraft from being lost, since the other may be another program.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_HANDOVER_H
#define PROTOCOL_CLUSTER_HANDOVER_HANDOVER_H

#include "protocol/cluster/handover/search.h"
#include "protocol/cluster/handover/shares.h"

struct handover {
    struct neighbours neighbours;
    struct searches searches;
};

/* Both for one that is all zeros. */
void handover_init(struct handover *handover, struct local_node *local);
void handover_add(struct handover *handover, struct neighbour *neighbour);

/* These send nothing. All neighbours are removed before the last. */
void handover_remove(struct neighbour *neighbour);
void handover_destroy(struct handover *handover);

/* The node's map is in force; and it no longer takes part, which ends its flows without a word. */
void handover_node_reviewed(struct node *node, const struct coverage *map, bool is_new_agreement);
void handover_node_left(struct node *node);

/* Ends every flow with a neighbour by a stop or a cancellation. */
void handover_take_leave(struct neighbour *neighbour);

void handover_track_updated(struct handover *handover, struct track *track);
void handover_track_ended(struct handover *handover, struct track *track);

/* Any message but a move and its acknowledgement. */
void handover_receive(struct neighbour *neighbour, const struct cat017_message *message);

#endif
