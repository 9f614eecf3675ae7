/*
 * Acquisition, at the sending end. A track is offered to a member for as long as the member lacks
 * it and it is in or near that member's map. A cancellation only stops the data: it takes a check
 * to show whether the member has the aircraft.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_ACQUISITION_H
#define PROTOCOL_CLUSTER_HANDOVER_ACQUISITION_H

#include "protocol/cluster/handover/shares.h"

/* Opens and ends offers as the track moves against the members' maps. It sends nothing. */
void acquisition_follow(struct local_node *local, struct track *track);
void acquisition_enter_zone(struct share *share, enum zone zone);

#endif
