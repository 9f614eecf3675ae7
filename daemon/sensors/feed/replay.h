/* A feed that is played from a recording. */
#ifndef DAEMON_SENSORS_FEED_REPLAY_H
#define DAEMON_SENSORS_FEED_REPLAY_H

#include "daemon/sensors/feed/feed.h"

/* Sets the feed's mode. On failure it leaves what it has opened to feed_close(). */
bool replay_open(struct feed *feed, char *error, size_t error_size);

#endif
