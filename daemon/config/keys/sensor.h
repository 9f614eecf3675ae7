/* The keys of the `sensor` section. Its type decides which of them exist. */
#ifndef DAEMON_CONFIG_KEYS_SENSOR_H
#define DAEMON_CONFIG_KEYS_SENSOR_H

#include "daemon/config/parsing/value.h"
#include "daemon/sensors/settings.h"
#include "protocol/core/settings.h"

extern const struct key sensor_keys[];

/* `station` is complete, with its `surface`. NULL if the document has failed. */
const struct sensor_config *sensor_read(struct document *document, const struct value *group,
                                        const struct station_settings *station);

#endif
