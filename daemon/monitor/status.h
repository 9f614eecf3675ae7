/*
 * The running station as JSON, for `modesctl` and the status page. Every key is always there, and
 * null where its value is unknown. Advance the daemon first.
 */
#ifndef DAEMON_MONITOR_STATUS_H
#define DAEMON_MONITOR_STATUS_H

#include "daemon/daemon.h"

#include <jansson.h>

struct evbuffer;

/* Appends one value, and returns false without memory. */
typedef bool status_writer(struct daemon *daemon, struct evbuffer *out);

status_writer status_write, status_write_tracks, status_write_peers, status_write_requests;

json_t *status_of_request(const struct open_request *request);

/* One line on the station and its health. Returns `text`. */
const char *status_summary(struct daemon *daemon, char *text, size_t size);

#endif
