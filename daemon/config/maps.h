/* The `maps` group, as a station, a node and a state have it. */
#ifndef DAEMON_CONFIG_MAPS_H
#define DAEMON_CONFIG_MAPS_H

#include "daemon/config/schema.h"
#include "protocol/settings.h"

#define MAX_RANGE_NM 512

extern const struct key maps_keys[];

/*
 * The maps of `owner`, a station or node: those in its `maps` group, and for the others its
 * `range_nm` around its `latitude` and `longitude`, or NULL if it has no range. The document owns
 * them.
 */
bool maps_read(struct document *document, const struct value *owner, struct coverage_maps *maps);

/* Replaces those of the maps of `owner` that `group` gives, as a state does. `group` may be NULL. */
bool maps_replace(struct document *document, const struct value *owner, const struct value *group,
                  struct coverage_maps *maps);

#endif
