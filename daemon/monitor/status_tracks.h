/* The tracks as JSON, by the rules of status.h. */
#ifndef DAEMON_MONITOR_STATUS_TRACKS_H
#define DAEMON_MONITOR_STATUS_TRACKS_H

#include "daemon/monitor/daemon_parts.h"

struct evbuffer;

/* Appends an array with an object for each. False without memory. */
bool status_write_tracks(const struct daemon_parts *daemon, struct evbuffer *out);

#endif
