/*
 * Support: data for a track that one station misses and another still sees.
 *
 * We neither ask for it nor take it outside our own map. There the sensor will never see the
 * aircraft again, and the track would live for as long as the neighbour's.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_SUPPORT_H
#define PROTOCOL_CLUSTER_HANDOVER_SUPPORT_H

#include "protocol/cluster/handover/shares.h"

/* How long measured data keeps a track, or a roll-call, alive. */
double support_hold_s(const struct local_node *local);

/* Asks on a miss, and cancels on a detection or outside our map. */
void support_follow(struct local_node *local, struct track *track);

/* Cancels our request. False if none was open. */
bool support_cancel(struct share *share);

void support_receive_request(struct neighbour *neighbour, uint32_t address);

/* The data is of a track that we have missed. False if it is declined, and has been cancelled. */
bool support_receive_data(struct neighbour *neighbour, struct track *track,
                          const struct track_data *data);

#endif
