/*
 * What change-over lists say. We ask a member which of our aircraft it lacks: all of them after a
 * new agreement, and from then on those whose check is due. And we answer its lists.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_LISTS_H
#define PROTOCOL_CLUSTER_HANDOVER_LISTS_H

#include "protocol/cluster/handover/search.h"
#include "protocol/cluster/handover/shares.h"

/* Begins with all tracks in the member's map, and goes on until the change-over is stopped. */
void lists_start(struct neighbour *neighbour);

void lists_receive_reply(struct neighbour *neighbour, const struct cat017_message *reply);
void lists_answer(const struct searches *searches, struct neighbour *neighbour,
                  const struct cat017_message *segment);

#endif
