/* A feed that arrives over the network. */
#ifndef DAEMON_SENSORS_FEED_LIVE_H
#define DAEMON_SENSORS_FEED_LIVE_H

#include "daemon/sensors/feed/feed.h"

/* Sets the feed's mode. On failure it leaves what it has opened to feed_close(). */
bool live_open(struct feed *feed, char *error, size_t error_size);

#endif
