/* What HTTP serves: /metrics, /healthz, and the status page with its data. Nothing changes. */
#ifndef DAEMON_MONITOR_RESOURCES_H
#define DAEMON_MONITOR_RESOURCES_H

#include "protocol/base/clock.h"

struct daemon;
struct evbuffer;
struct evhttp_request;

/* What is costly to make is made at most twice a second, however many ask. */
struct recent {
    struct evbuffer *body;
    struct monotonic made;
};

/* Set `daemon`; the rest starts as zeros. */
struct resources {
    struct daemon *daemon;
    struct recent live, maps;
};

void resources_answer(struct resources *resources, struct evhttp_request *request);
void resources_free(struct resources *resources);

#endif
