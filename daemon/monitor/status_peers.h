/* The configured peers as JSON, by the rules of status.h. */
#ifndef DAEMON_MONITOR_STATUS_PEERS_H
#define DAEMON_MONITOR_STATUS_PEERS_H

#include "daemon/monitor/daemon_parts.h"

struct evbuffer;

/* Appends an array with an object for each. False without memory. */
bool status_write_peers(const struct daemon_parts *daemon, struct evbuffer *out);

#endif
