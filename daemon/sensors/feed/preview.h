/* A look at the start of a recording, so that a wrong file or source is an error at once. */
#ifndef DAEMON_SENSORS_FEED_PREVIEW_H
#define DAEMON_SENSORS_FEED_PREVIEW_H

#include "daemon/sensors/feed/feed.h"

/*
 * Reads the start of a recording, to settle the source and learn its scan period before the first
 * record is played. Leaves the descriptor at the start.
 */
bool preview_recording(struct feed *feed, int descriptor, char *error, size_t error_size);

#endif
