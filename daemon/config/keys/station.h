/* The keys of the station itself, which a scenario's stations have too. */
#ifndef DAEMON_CONFIG_KEYS_STATION_H
#define DAEMON_CONFIG_KEYS_STATION_H

#include "daemon/config/parsing/value.h"
#include "protocol/core/settings.h"

/* `ii_code` and `si_code`, for a splice. Without either, `code` is left alone. */
extern const struct key code_keys[];
bool code_read(struct document *document, const struct value *group,
               struct interrogator_code *code);

/* Set `station->controller` first. The keys may be a splice. */
extern const struct key station_keys[];
bool station_read(struct document *document, const struct value *group,
                  struct station_settings *station);

#endif
