/* The open requests as JSON, by the rules of status.h. */
#ifndef DAEMON_MONITOR_STATUS_REQUESTS_H
#define DAEMON_MONITOR_STATUS_REQUESTS_H

#include "daemon/monitor/daemon_parts.h"

#include <jansson.h>

struct evbuffer;

/* Appends an array with an object for each. False without memory. */
bool status_write_requests(const struct daemon_parts *daemon, struct evbuffer *out);

json_t *status_of_request(const struct open_request *request);

#endif
