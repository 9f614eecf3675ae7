/* The HTTP server's port and connections. What it serves is in resources.c. */
#ifndef DAEMON_MONITOR_HTTP_H
#define DAEMON_MONITOR_HTTP_H

#include "daemon/base/address.h"
#include "protocol/base/metrics.h"

struct daemon;
struct http;

enum {
    HTTP_MAX_HEADERS_SIZE = 16 * 1024,
    HTTP_MAX_UNSENT = 16 * 1024 * 1024, /* in all answers; beyond it the oldest are cut off */
    HTTP_PATIENCE_S = 10,
};

/* NULL, with the cause in `error`. */
struct http *http_open(struct daemon *daemon, const struct endpoint *endpoint, char *error,
                       size_t error_size);

/* The rest take NULL for a server that is off. */
void http_close(struct http *http);
bool http_is_at(const struct http *http, const struct endpoint *endpoint);

/* A server that has run out of descriptors rests until this is called. */
void http_resume(struct http *http);

void http_report_metrics(const struct http *http, struct metric_sink *sink);

#endif
