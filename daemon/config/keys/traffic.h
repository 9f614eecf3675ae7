/* A sky's `traffic`: generated and recorded flights. */
#ifndef DAEMON_CONFIG_KEYS_TRAFFIC_H
#define DAEMON_CONFIG_KEYS_TRAFFIC_H

#include "daemon/config/parsing/value.h"
#include "daemon/sensors/sim/settings.h"

extern const struct key traffic_keys[];

/* Adds the flights of the recording, if `group` names one, to what value_store() has set. */
bool traffic_read(struct document *document, const struct value *group,
                  struct sim_traffic *traffic);

#endif
