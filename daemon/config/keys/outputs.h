/* The keys of the two outputs: `surveillance` for CAT048 and CAT034, and `surface` for CAT014. */
#ifndef DAEMON_CONFIG_KEYS_OUTPUTS_H
#define DAEMON_CONFIG_KEYS_OUTPUTS_H

#include "daemon/config/parsing/value.h"
#include "protocol/core/settings.h"

extern const struct key surveillance_keys[], surface_keys[];

/* Each sets the member of `station` that is named as its section. */
bool surveillance_read(struct document *document, const struct value *group,
                       struct station_settings *station);
bool surface_read(struct document *document, const struct value *group,
                  struct station_settings *station);

#endif
