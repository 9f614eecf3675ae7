#include "daemon/links/links.h"

#include "daemon/base/now.h"
#include "daemon/links/outputs.h"
#include "daemon/links/port.h"
#include "daemon/links/tls.h"

#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct links {
    struct socket_pool pool;
    struct links_handler handler;
    struct port ports[PROTOCOL_COUNT];
    struct outputs outputs[OUTPUT_COUNT];
    struct {
        SSL_CTX *tls;
        unsigned max_connections, max_queue_kb, multicast_hops;
    } next;
};

static const char *const output_names[OUTPUT_COUNT] = {
    [OUTPUT_SURVEILLANCE] = "surveillance",
    [OUTPUT_SURFACE] = "surface",
};

struct links *links_open(struct event_base *base, const struct links_settings *settings,
                         const struct links_handler *handler, char *error, size_t error_size)
{
    struct links *links = malloc(sizeof *links);

    if (!links) {
        snprintf(error, error_size, "%s", strerror(ENOMEM));
        return NULL;
    }
    *links = (struct links){.pool.base = base, .handler = *handler};
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++)
        port_init(&links->ports[each], &links->pool, &links->handler, each);
    for (enum output each = 0; each < OUTPUT_COUNT; each++)
        links->outputs[each] =
            (struct outputs){.pool = &links->pool, .component = output_names[each]};
    if (!links_prepare(links, settings, error, error_size)) {
        free(links);
        return NULL;
    }
    links_commit(links);
    return links;
}

static void wake(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    (void)context;
}

/* Runs the loop until `queued` finds nothing, or until the deadline. */
static void flush(const struct socket_pool *pool, size_t (*queued)(const struct socket_pool *pool),
                  struct monotonic deadline)
{
    struct event *alarm = evtimer_new(pool->base, wake, NULL);
    double left_s;

    if (!alarm)
        return;
    while (queued(pool) > 0 && (left_s = monotonic_between(monotonic_now(), deadline)) > 0) {
        const struct timeval wait = timeval_from(left_s);

        if (event_add(alarm, &wait) != 0 || event_base_loop(pool->base, EVLOOP_ONCE) != 0)
            break;
    }
    event_free(alarm);
}

void links_close(struct links *links, double timeout_s)
{
    const struct monotonic deadline = monotonic_after(monotonic_now(), timeout_s);

    if (!links)
        return;
    streams_stop_giving_back(&links->pool);
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++)
        port_stop(&links->ports[each]);
    flush(&links->pool, datagrams_queued, deadline);
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++)
        port_close(&links->ports[each]);
    for (enum output each = 0; each < OUTPUT_COUNT; each++)
        outputs_close(&links->outputs[each]);
    flush(&links->pool, streams_queued, deadline);
    streams_destroy(&links->pool);
    SSL_CTX_free(links->pool.tls);
    free(links);
}

static bool prepare(struct links *links, const struct links_settings *settings, char *error,
                    size_t error_size)
{
    links->next.max_connections = settings->max_connections;
    links->next.max_queue_kb = settings->max_queue_kb;
    links->next.multicast_hops = settings->multicast_hops;
    if (settings->tls.certificate) {
        links->next.tls = tls_context_create(&settings->tls, error, error_size);
        if (!links->next.tls)
            return false;
    }
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++)
        if (!port_prepare(&links->ports[each], settings, error, error_size))
            return false;
    for (enum output each = 0; each < OUTPUT_COUNT; each++)
        if (!outputs_prepare(&links->outputs[each], &settings->outputs[each], error, error_size))
            return false;
    return true;
}

bool links_prepare(struct links *links, const struct links_settings *settings, char *error,
                   size_t error_size)
{
    if (prepare(links, settings, error, error_size))
        return true;
    links_abandon(links);
    return false;
}

bool links_moves_peer(const struct links *links, enum protocol protocol, uint16_t peer)
{
    return port_moves_peer(&links->ports[protocol], peer);
}

void links_commit(struct links *links)
{
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++)
        port_commit(&links->ports[each]);
    for (enum output each = 0; each < OUTPUT_COUNT; each++)
        outputs_commit(&links->outputs[each]);
    datagrams_set_multicast_hops(&links->pool, links->next.multicast_hops);
    slots_set_limit(links->next.max_connections);
    links->pool.max_queue = (size_t)links->next.max_queue_kb << 10;
    SSL_CTX_free(links->pool.tls); /* each open connection holds a reference */
    links->pool.tls = links->next.tls;
    links->next.tls = NULL;
}

void links_abandon(struct links *links)
{
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++)
        port_abandon(&links->ports[each]);
    for (enum output each = 0; each < OUTPUT_COUNT; each++)
        outputs_abandon(&links->outputs[each]);
    SSL_CTX_free(links->next.tls);
    links->next.tls = NULL;
}

bool links_admit(struct links *links, enum protocol protocol, uint16_t peer,
                 const struct route *route)
{
    return port_admit(&links->ports[protocol], peer, route);
}

void links_send(struct links *links, enum protocol protocol, uint16_t peer,
                const struct route *route, const uint8_t *block, size_t size)
{
    port_send(&links->ports[protocol], peer, route, block, size);
}

void links_hang_up(struct links *links, const struct route *route)
{
    for (enum protocol each = 0; each < PROTOCOL_COUNT; each++) {
        struct stream *stream =
            connection_stream(&links->ports[each].connections, route->connection);

        if (stream)
            stream_end(stream, CLOSE_BY_STATION, "closed by the station");
    }
}

void links_publish(struct links *links, enum output output, const uint8_t *block, size_t size)
{
    outputs_send(&links->outputs[output], block, size);
}

struct link_status links_peer_status(const struct links *links, enum protocol protocol, uint16_t id)
{
    const struct link_peer *peer = port_find_peer(&links->ports[protocol], id);
    struct link_status status = {0};

    if (!peer)
        return status;
    if (peer->location.address.transport != TRANSPORT_NONE)
        link_address_text(&peer->location.address, status.address);
    else if (peer->heard_from.transport != TRANSPORT_NONE)
        link_address_text(&peer->heard_from, status.address);
    else
        ip_host_text(&peer->location.host, status.address);

    const struct stream *stream = connection_stream_of(peer);
    status.is_connected = stream;
    status.queued = stream ? stream_queued(stream) : 0;
    return status;
}

static void report_losses(const struct socket_pool *pool, struct metric_sink *sink)
{
    static const char *const unsent_names[UNSENT_REASON_COUNT] = {
        [UNSENT_NO_LINK] = "no_link",
        [UNSENT_QUEUE_FULL] = "queue_full",
        [UNSENT_ERROR] = "error",
    };
    static const char *const close_names[CLOSE_REASON_COUNT] = {
        [CLOSE_BY_PEER] = "peer",
        [CLOSE_BY_STATION] = "station",
        [CLOSE_ERROR] = "error",
        [CLOSE_DIAL_FAILED] = "dial_failed",
        [CLOSE_TLS] = "tls",
        [CLOSE_BAD_LENGTH] = "bad_length",
        [CLOSE_QUEUE_FULL] = "queue_full",
        [CLOSE_LIMIT] = "limit",
    };

    sink->declare(sink, METRIC_COUNTER, "modesd_link_blocks_unsent_total",
                  "Blocks that could not be sent, by reason.");
    metric_samples(sink, "reason", unsent_names, pool->unsent, UNSENT_REASON_COUNT);
    sink->declare(sink, METRIC_COUNTER, "modesd_link_connections_ended_total",
                  "TCP and TLS links, and attempts at them, that have ended, by reason.");
    metric_samples(sink, "reason", close_names, pool->closed, CLOSE_REASON_COUNT);
    metric_counter(sink, "modesd_link_datagrams_overrun_total",
                   "Datagrams that the kernel dropped before they could be read.",
                   pool->datagrams_overrun);
}

void links_report_metrics(const struct links *links, struct metric_sink *sink)
{
    const struct socket_pool *pool = &links->pool;

    metric_counter(sink, "modesd_link_received_bytes_total", "Octets received on links.",
                   pool->octets_received);
    metric_counter(sink, "modesd_link_sent_bytes_total", "Octets sent on links and outputs.",
                   pool->octets_sent);
    metric_gauge(sink, "modesd_link_queued_bytes", "Octets that wait to be sent, on all links.",
                 (double)(streams_queued(pool) + datagrams_queued(pool)));
    report_losses(pool, sink);
    sink->declare(sink, METRIC_GAUGE, "modesd_output_up", "1 while an output can be sent to.");
    for (enum output each = 0; each < OUTPUT_COUNT; each++)
        outputs_sample_up(&links->outputs[each], sink);
    slots_report_metrics(sink);
}
