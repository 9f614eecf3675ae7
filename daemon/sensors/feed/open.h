/* Opens a feed in the mode that its settings ask for: live, or the replay of a recording. */
#ifndef DAEMON_SENSORS_FEED_OPEN_H
#define DAEMON_SENSORS_FEED_OPEN_H

#include "daemon/sensors/feed/feed.h"

/* Keeps `host` and `settings`. Returns NULL with the cause in `error`. */
struct feed *feed_open(struct sensor_host *host, const struct feed_settings *settings,
                       struct feed_choice choice, struct feed_listener listener, char *error,
                       size_t error_size);

#endif
