/* The keys of the `cluster` section, and the checks on its table of states. */
#ifndef DAEMON_CONFIG_KEYS_CLUSTER_H
#define DAEMON_CONFIG_KEYS_CLUSTER_H

#include "daemon/config/parsing/value.h"
#include "protocol/cluster/settings.h"

/* Sets `station->cluster`, if the root has the section. It runs after station_read(). */
extern const struct key cluster_keys[];
bool cluster_read(struct document *document, const struct value *root,
                  struct station_settings *station);

/* The cluster's timers, counts and limits, for a splice: see value_store_keys(). */
extern const struct key cluster_rule_keys[];

/* Fails if an earlier state has the same members, which only a controller could tell apart. */
bool state_members_differ(struct document *document, const struct value *group);

/* The item of `list` that is this node's id, or has it as its first key; or NULL. */
const struct value *find_node_id(const struct value *list, double id);

#endif
