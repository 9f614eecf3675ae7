/* The keys that give coverage maps, as a station, a node and a state have them. */
#ifndef DAEMON_CONFIG_KEYS_MAPS_H
#define DAEMON_CONFIG_KEYS_MAPS_H

#include "daemon/config/parsing/value.h"
#include "protocol/core/settings.h"

#define MAX_RANGE_NM 512

/* `range_nm` and `maps`, to be spliced into a group. */
extern const struct key coverage_keys[];

/* Whether `group` gives any map with these keys. */
bool maps_given(const struct value *group);

/*
 * Replaces those of `maps` that `group` gives. Ranges lie around the `latitude` and `longitude` of
 * `owner`, a station or node, which may be `group` itself. The document owns the new maps.
 */
bool maps_replace(struct document *document, const struct value *owner, const struct value *group,
                  struct coverage_maps *maps);

/* For the maps of another station, of which only this one is used. NULL if `group` gives none. */
bool maps_read_surveillance(struct document *document, const struct value *owner,
                            const struct value *group, const struct coverage **map);

#endif
