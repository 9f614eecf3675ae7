/* The keys of the simulated sensor and of its sky, which scenarios have too. */
#ifndef DAEMON_CONFIG_KEYS_SIM_H
#define DAEMON_CONFIG_KEYS_SIM_H

#include "daemon/config/parsing/value.h"
#include "daemon/sensors/sim/settings.h"

/* `traffic` and `aircraft`, for a splice. */
extern const struct key sky_keys[];
bool sky_read(struct document *document, const struct value *group, struct sim_settings *settings);

/* The simulated sensor's other keys, for a splice. */
extern const struct key sim_keys[];
bool sim_read(struct document *document, const struct value *group, struct sim_settings *settings);

/* `from_s` and `to_s`; and whether each group in `list` has the second after the first. */
extern const struct key interval_keys[];
bool intervals_check(struct document *document, const struct value *list);

#endif
