/*
 * The running station as a whole, for `modesctl status`, the status page and systemd. In JSON every
 * key is always there, and null where its value is unknown. Advance the daemon first.
 */
#ifndef DAEMON_MONITOR_STATUS_H
#define DAEMON_MONITOR_STATUS_H

#include "daemon/monitor/daemon_parts.h"

struct evbuffer;

/* The type of each function that appends one JSON value. It returns false without memory. */
typedef bool status_writer(const struct daemon_parts *daemon, struct evbuffer *out);

status_writer status_write;

/* One line on the station and its health. Returns `text`. */
const char *status_summary(const struct daemon_parts *daemon, char *text, size_t size);

#endif
