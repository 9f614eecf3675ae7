/* What HTTP serves: /metrics, /healthz, and the status page with its data. It is read-only. */
#ifndef DAEMON_MONITOR_HTTP_RESOURCES_H
#define DAEMON_MONITOR_HTTP_RESOURCES_H

#include "daemon/monitor/daemon_parts.h"

struct evbuffer;
struct evhttp_request;

/* What is costly to make is made at most twice a second, however many ask. */
struct cached_body {
    struct evbuffer *body;
    struct monotonic made;
};

/* Set the first three; the rest starts as zeros. */
struct http_resources {
    const struct daemon_parts *daemon;
    void (*write_metrics)(void *context, struct evbuffer *out);
    void *context;
    struct cached_body live, maps;
};

/* An http_handler, whose context is the `struct http_resources`. */
void http_resources_answer(void *context, struct evhttp_request *request);
void http_resources_free(struct http_resources *resources);

#endif
