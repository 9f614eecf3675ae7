/* The receivers of one output. Those on TCP or TLS are dialled, and miss what is sent meanwhile. */
#ifndef DAEMON_LINKS_OUTPUTS_H
#define DAEMON_LINKS_OUTPUTS_H

#include "daemon/links/settings.h"
#include "daemon/links/socket_pool.h"
#include "protocol/base/metrics.h"

struct receiver_list {
    struct receiver *receivers[LINKS_MAX_OUTPUTS];
    size_t count;
};

/* Set the first two, and zero the rest. */
struct outputs {
    struct socket_pool *pool;
    const char *component;
    struct receiver_list running, next; /* a receiver that stays is in both */
};

/* The steps of a reload, as in links.h. Abandon also after a failure. */
bool outputs_prepare(struct outputs *outputs, const struct link_output_settings *settings,
                     char *error, size_t error_size);
void outputs_commit(struct outputs *outputs);
void outputs_abandon(struct outputs *outputs);

void outputs_close(struct outputs *outputs);
void outputs_send(struct outputs *outputs, const uint8_t *block, size_t size);

/* For each receiver, 1 if it can be sent to. */
void outputs_sample_up(const struct outputs *outputs, struct metric_sink *sink);

#endif
