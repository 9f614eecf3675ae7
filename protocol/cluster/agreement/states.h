/* The table of states. */
#ifndef PROTOCOL_CLUSTER_AGREEMENT_STATES_H
#define PROTOCOL_CLUSTER_AGREEMENT_STATES_H

#include "protocol/cluster/nodes.h"

/* NULL for state 0 and for an unknown number. */
const struct cluster_state_settings *state_find(const struct local_node *local, unsigned number);

/* The first state with exactly these members, else 0. */
uint8_t state_for_members(const struct local_node *local, uint64_t members);

/* Why these stations cannot be in a state, such as "is unknown"; or NULL. */
const char *state_obstacle(const struct local_node *local, unsigned number, uint64_t stations);

/* This station's code and maps, and a node's map, in a state. Only members change theirs. */
struct operating_state state_operating(const struct local_node *local, unsigned number);
const struct coverage *state_node_map(const struct node *node, unsigned number);

#endif
