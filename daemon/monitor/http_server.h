/* The HTTP server's port and connections. Its owner answers the requests. */
#ifndef DAEMON_MONITOR_HTTP_SERVER_H
#define DAEMON_MONITOR_HTTP_SERVER_H

#include "daemon/base/address.h"
#include "protocol/base/metrics.h"

struct event_base;
struct evhttp_request;
struct http;

enum {
    HTTP_MAX_HEADERS_SIZE = 16 * 1024,
    HTTP_MAX_UNSENT = 16 * 1024 * 1024, /* in all answers; beyond it the oldest are cut off */
    HTTP_TIMEOUT_S = 10,
};

typedef void http_handler(void *context, struct evhttp_request *request);

/* NULL, with the cause in `error`. */
struct http *http_open(struct event_base *base, const struct endpoint *endpoint,
                       http_handler *answer, void *context, char *error, size_t error_size);

/* The rest take NULL for a server that is off. */
void http_close(struct http *http);
bool http_is_at(const struct http *http, const struct endpoint *endpoint);

/* A server that has run out of descriptors pauses until this is called. */
void http_resume(struct http *http);

void http_report_metrics(const struct http *http, struct metric_sink *sink);

#endif
