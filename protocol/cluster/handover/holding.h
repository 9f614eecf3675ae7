/*
 * Whether a member holds one of our tracks, and how a handover has ended.
 *
 *     lacks ---- a cancellation, a stop, or an offer that expires ----> in doubt
 *     in doubt, unknown or confirmed ---- a check ----> lacks, or confirmed
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_HOLDING_H
#define PROTOCOL_CLUSTER_HANDOVER_HOLDING_H

#include "protocol/cluster/handover/shares.h"

/* The member has sent its own data of the aircraft. */
void holding_learn(struct neighbour *neighbour, struct track *track, const struct track_data *data);

/* A check has said that it has the track; that it has not; or has gone unanswered. */
void holding_confirmed(struct share *share);
void holding_denied(struct share *share);
void holding_unanswered(struct share *share);

/* The member has missed the aircraft, or it has crossed an edge. */
void holding_recheck(struct share *share);

/* The member has ended our data, by a cancellation or a stop. */
void holding_data_ended(struct share *share, enum acquisition_end end);

void holding_offer_expired(struct share *share);
void holding_zone_changed(struct share *share, enum zone last);

#endif
