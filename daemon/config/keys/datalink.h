/* The keys of the `datalink` section, for the data link. */
#ifndef DAEMON_CONFIG_KEYS_DATALINK_H
#define DAEMON_CONFIG_KEYS_DATALINK_H

#include "daemon/config/parsing/value.h"
#include "protocol/core/settings.h"

extern const struct key datalink_keys[];

/* Sets `station->datalink` from the section. */
bool datalink_read(struct document *document, const struct value *group,
                   struct station_settings *station);

#endif
