/* The keys of the `directed` section, for directed interrogation. */
#ifndef DAEMON_CONFIG_KEYS_DIRECTED_H
#define DAEMON_CONFIG_KEYS_DIRECTED_H

#include "daemon/config/parsing/value.h"
#include "protocol/core/settings.h"

extern const struct key directed_keys[];

/* Sets `station->directed` from the section. */
bool directed_read(struct document *document, const struct value *group,
                   struct station_settings *station);

#endif
