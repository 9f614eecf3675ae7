#include "daemon/links/port.h"

#include "codec/categories/list.h"
#include "daemon/links/admission.h"
#include "daemon/links/connection.h"
#include "daemon/links/socket.h"
#include "daemon/links/tls.h"

#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USER_FIRST_WAIT_S 0.25

/* ---- Peers ---- */

static int compare_peers(const void *a, const void *b)
{
    return (*(struct port_peer *const *)a)->id - (*(struct port_peer *const *)b)->id;
}

static int compare_id_to_peer(const void *id, const void *peer)
{
    return *(const uint16_t *)id - (*(struct port_peer *const *)peer)->id;
}

static struct port_peer *find_peer(const struct port_setup *setup, uint16_t id)
{
    if (setup->peer_count == 0)
        return NULL;

    struct port_peer **found = bsearch(&id, setup->peers, setup->peer_count,
                                       sizeof(struct port_peer *), compare_id_to_peer);
    return found ? *found : NULL;
}

struct port_peer *port_find_peer(const struct port *port, uint16_t id)
{
    return find_peer(&port->running, id);
}

static void on_start(evutil_socket_t fd, short what, void *context)
{
    struct port_peer *peer = context;
    const struct links_handler *handler = peer->port->handler;

    (void)fd;
    (void)what;
    if (peer->where.is_dialled) {
        connection_dial(peer);
    } else if (peer->where.address.transport == TRANSPORT_UDP) {
        const struct route route = route_to(&peer->where.address.endpoint, 0);

        handler->link_up(handler->context, peer->port->protocol, peer->id, &route);
    }
}

static void on_report(evutil_socket_t fd, short what, void *context)
{
    const struct port_peer *peer = context;
    const struct links_handler *handler = peer->port->handler;
    char cause[LINK_CAUSE_SIZE];

    (void)fd;
    (void)what;
    /* A copy, since the station may send to the peer before it has read this. */
    memcpy(cause, peer->fault, sizeof cause);
    if (cause[0])
        handler->link_fault(handler->context, peer->port->protocol, peer->id, cause);
}

void port_peer_fault(struct port_peer *peer, const char *cause)
{
    if (!cause) {
        peer->fault[0] = '\0';
    } else if (strcmp(peer->fault, cause) != 0) {
        snprintf(peer->fault, sizeof peer->fault, "%s", cause);
        event_active(peer->report, EV_TIMEOUT, 0);
    }
}

static void destroy_peer(struct port_peer *peer)
{
    if (peer->start)
        event_free(peer->start);
    if (peer->report)
        event_free(peer->report);
    free(peer);
}

static struct port_peer *create_peer(struct port *port, uint16_t id,
                                     const struct whereabouts *where)
{
    struct port_peer *peer = malloc(sizeof *peer);

    if (!peer)
        return NULL;
    *peer = (struct port_peer){
        .port = port,
        .id = id,
        .where = *where,
        .bindings = TAILQ_HEAD_INITIALIZER(peer->bindings),
        .start = evtimer_new(port->network->base, on_start, peer),
        .report = evtimer_new(port->network->base, on_report, peer),
    };
    if (peer->start && peer->report && event_add(peer->start, &(struct timeval){0}) == 0)
        return peer;
    destroy_peer(peer);
    return NULL;
}

static struct whereabouts locate(const struct links_settings *settings, enum protocol protocol,
                                 const struct link_peer_settings *peer)
{
    const struct link_address *address = &peer->address;
    const struct link_address *link =
        address->transport == TRANSPORT_NONE ? &settings->services[protocol].listen : address;
    struct whereabouts where = {
        .has_host = peer->has_host || !ip_host_is_multicast(&address->endpoint.host),
        .host = peer->has_host ? peer->host : address->endpoint.host,
        .address = *address,
        .is_dialled =
            (address->transport == TRANSPORT_TCP || address->transport == TRANSPORT_TLS) &&
            links_dials(settings, protocol, peer->id),
        .needs_tls = link->transport == TRANSPORT_TLS,
    };

    tls_expected_name(peer->id, peer->common_name, where.common_name);
    return where;
}

static bool same_whereabouts(const struct whereabouts *a, const struct whereabouts *b)
{
    return a->has_host == b->has_host && ip_host_equal(&a->host, &b->host) &&
           link_address_equal(&a->address, &b->address) && a->needs_tls == b->needs_tls &&
           strcmp(a->common_name, b->common_name) == 0;
}

/* ---- Datagrams ---- */

static bool is_at_home(const struct port_peer *peer, const struct endpoint *endpoint)
{
    return !peer->where.has_host || ip_host_equal(&peer->where.host, &endpoint->host);
}

/* A group that we have joined brings back what we send to it. Every UAP starts with the source. */
static bool is_our_echo(const struct port_setup *setup, const struct traffic *datagram)
{
    const uint8_t station[] = {setup->station >> 8, setup->station & 0xff};
    struct asterix_block block;
    struct asterix_reader reader;
    struct asterix_record record;

    return ip_host_is_multicast(&setup->listen.endpoint.host) &&
           datagram->remote.port == setup->listen.endpoint.port &&
           asterix_frame(datagram->octets, datagram->size, &block) == ASTERIX_FRAME_COMPLETE &&
           asterix_open(&reader, &block, NULL) && asterix_next(&reader, &record) &&
           record.item_count > 0 && record.items[0].size == sizeof station &&
           memcmp(record.items[0].octets, station, sizeof station) == 0;
}

static void on_datagram(void *context, const struct traffic *datagram)
{
    struct port *port = context;
    const struct route route = route_to(&datagram->remote, 0);

    if (is_our_echo(&port->running, datagram))
        return;
    port->arriving = datagram;
    port->handler->receive(port->handler->context, port->protocol, &route, datagram->octets,
                           datagram->size);
    port->arriving = NULL;
}

bool port_admit(struct port *port, uint16_t id, const struct route *route)
{
    struct port_peer *peer = port_find_peer(port, id);
    const struct endpoint sender = route_endpoint(route);

    if (!peer)
        return false;
    if (route->connection)
        return connection_admit(peer, route->connection, is_at_home(peer, &sender));
    if (peer->where.needs_tls || !is_at_home(peer, &sender))
        return false;
    peer->heard_from = (struct link_address){TRANSPORT_UDP, sender};
    if (port->arriving)
        peer->heard_at = port->arriving->local.host;
    return true;
}

static void send_datagram(struct port_peer *peer, const struct endpoint *to, const uint8_t *block,
                          size_t size)
{
    const bool is_answer = ip_host_equal(&peer->heard_from.endpoint.host, &to->host);
    const int error =
        datagram_send(peer->port->running.udp, to, is_answer ? &peer->heard_at : NULL, block, size);
    char address[LINK_TEXT_SIZE], cause[LINK_CAUSE_SIZE];

    if (error)
        snprintf(cause, sizeof cause, "cannot send to udp://%s: %s", endpoint_text(to, address),
                 strerror(error));
    port_peer_fault(peer, error ? cause : NULL);
}

/* A sender's address can be forged, so datagrams go only to where the config puts a peer. */
static bool may_send_datagram(const struct port_peer *peer, const struct endpoint *to)
{
    return peer->port->running.udp && !peer->where.needs_tls &&
           (is_at_home(peer, to) || endpoint_equal(to, &peer->where.address.endpoint));
}

void port_send(struct port *port, uint16_t id, const struct route *route, const uint8_t *block,
               size_t size)
{
    struct port_peer *peer = port_find_peer(port, id);
    struct stream *stream = NULL;

    if (route && route->connection) {
        stream = connection_stream(port, route->connection);
    } else if (peer && (route || peer->where.address.transport == TRANSPORT_UDP)) {
        const struct endpoint to = route ? route_endpoint(route) : peer->where.address.endpoint;

        if (may_send_datagram(peer, &to)) {
            send_datagram(peer, &to, block, size);
            return;
        }
    } else if (peer) {
        stream = connection_stream_of(peer);
    }
    if (stream)
        stream_send(stream, block, size);
    else
        port->network->unsent[UNSENT_NO_LINK]++;
}

/* ---- Setting up and reloading ---- */

static bool out_of_memory(char *error, size_t error_size)
{
    snprintf(error, error_size, "%s", strerror(ENOMEM));
    return false;
}

/* TCP and TLS can share one. */
static bool same_socket(const struct port_setup *a, const struct port_setup *b)
{
    if (!endpoint_equal(&a->listen.endpoint, &b->listen.endpoint))
        return false;
    if (b->listen.transport == TRANSPORT_UDP)
        return a->udp && strcmp(a->interface, b->interface) == 0;
    return a->acceptor;
}

static bool prepare_socket(struct port *port, const char *interface, char *error, size_t error_size)
{
    struct port_setup *next = &port->next;

    if (next->listen.transport == TRANSPORT_NONE)
        return true;
    if (same_socket(&port->running, next)) {
        next->udp = port->running.udp;
        next->acceptor = port->running.acceptor;
        return true;
    }

    const int fd = socket_listen(&next->listen, interface, error, error_size);
    if (fd < 0)
        return false;
    if (next->listen.transport == TRANSPORT_UDP)
        next->udp = datagram_socket_create(port->network, protocol_name(port->protocol), fd,
                                           on_datagram, port);
    else
        next->acceptor =
            acceptor_create(port->network->base, fd, GUEST_PEER, connection_accept, port);
    return next->udp || next->acceptor || out_of_memory(error, error_size);
}

static bool prepare_peers(struct port *port, const struct links_settings *settings)
{
    const struct link_service_settings *service = &settings->services[port->protocol];
    struct port_setup *next = &port->next;

    next->peers = calloc(service->peer_count + 1, sizeof(struct port_peer *));
    if (!next->peers)
        return false;
    for (size_t i = 0; i < service->peer_count; i++) {
        const struct whereabouts where = locate(settings, port->protocol, &service->peers[i]);
        struct port_peer *peer = port_find_peer(port, service->peers[i].id);

        if (!peer || !same_whereabouts(&peer->where, &where))
            peer = create_peer(port, service->peers[i].id, &where);
        if (!peer)
            return false;
        next->peers[next->peer_count++] = peer;
    }
    qsort(next->peers, next->peer_count, sizeof(struct port_peer *), compare_peers);
    return true;
}

bool port_prepare(struct port *port, const struct links_settings *settings, char *error,
                  size_t error_size)
{
    const struct link_service_settings *service = &settings->services[port->protocol];

    port->next = (struct port_setup){
        .listen = service->listen,
        .station = settings->station,
        .first_wait_s =
            port->protocol == PROTOCOL_CLUSTER ? settings->nim_period_s : USER_FIRST_WAIT_S,
    };
    if (service->interface)
        snprintf(port->next.interface, sizeof port->next.interface, "%s", service->interface);
    return prepare_socket(port, service->interface, error, error_size) &&
           (prepare_peers(port, settings) || out_of_memory(error, error_size));
}

/* Empties `setup`, and destroys what it does not share with `kept`. */
static void discard(struct port_setup *setup, const struct port_setup *kept)
{
    for (size_t i = 0; i < setup->peer_count; i++) {
        struct port_peer *peer = setup->peers[i];
        const struct port_peer *successor = find_peer(kept, peer->id);

        if (successor == peer)
            continue;
        connections_forget_peer(peer, successor != NULL);
        destroy_peer(peer);
    }
    free(setup->peers);
    if (setup->udp != kept->udp)
        datagram_socket_destroy(setup->udp);
    if (setup->acceptor != kept->acceptor)
        acceptor_destroy(setup->acceptor);
    *setup = (struct port_setup){0};
}

void port_commit(struct port *port)
{
    const bool same_transport = port->running.listen.transport == port->next.listen.transport;

    discard(&port->running, &port->next);
    port->running = port->next;
    port->next = (struct port_setup){0};
    if (!same_transport)
        connections_end_accepted(port);
}

void port_abandon(struct port *port)
{
    discard(&port->next, &port->running);
}

void port_stop(struct port *port)
{
    const struct port_setup sender = {.udp = port->running.udp};

    connections_abandon(port);
    discard(&port->running, &sender);
    port->running = sender;
    if (sender.udp)
        datagram_stop_receiving(sender.udp);
}

void port_close(struct port *port)
{
    discard(&port->running, &port->next);
}
