/*
 * The cluster protocol (CAT017). Its object comes from station_protocol(station, PROTOCOL_CLUSTER).
 *
 * agreement/ works out who the members are and which state is in force, and handover/ passes
 * aircraft among them. Neither knows of the other; both stand on nodes.h.
 */
#ifndef PROTOCOL_CLUSTER_CLUSTER_H
#define PROTOCOL_CLUSTER_CLUSTER_H

#include "protocol/cluster/status.h"

/*
 * On a controller: holds the cluster in a state, or lets the controller choose again. Both return
 * NULL, or the reason for refusing, which is valid until the next call.
 */
const char *cluster_hold_state(struct cluster *cluster, unsigned state);
const char *cluster_choose_state(struct cluster *cluster);

extern const struct event_handlers cluster_handlers;

#endif
