/*
 * Sending track data. It rests on our own measurements alone, so that no two stations can keep each
 * other's dead track alive.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_SENDING_H
#define PROTOCOL_CLUSTER_HANDOVER_SENDING_H

#include "protocol/cluster/handover/shares.h"

/* Whether we still know enough of our own about the aircraft to tell others. */
bool track_is_recent(const struct local_node *local, const struct track *track);

/* And whether we know how it moves. */
bool track_is_fit_to_send(const struct local_node *local, const struct track *track);

/* Returns the octets. */
size_t track_data_send(struct share *share);

#endif
