#include "daemon/links/port.h"

#include "codec/categories/list.h"
#include "daemon/links/acceptor.h"
#include "daemon/links/socket.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USER_FIRST_WAIT_S 0.25

/* ---- Peers ---- */

static int compare_peers(const void *a, const void *b)
{
    return (*(struct link_peer *const *)a)->id - (*(struct link_peer *const *)b)->id;
}

static int compare_id_to_peer(const void *id, const void *peer)
{
    return *(const uint16_t *)id - (*(struct link_peer *const *)peer)->id;
}

static struct link_peer *find_peer(const struct port_setup *setup, uint16_t id)
{
    if (setup->peer_count == 0)
        return NULL;

    struct link_peer **found = bsearch(&id, setup->peers, setup->peer_count,
                                       sizeof(struct link_peer *), compare_id_to_peer);
    return found ? *found : NULL;
}

struct link_peer *port_find_peer(const struct port *port, uint16_t id)
{
    return find_peer(&port->running, id);
}

/* ---- Datagrams ---- */

/* A group that we have joined brings back what we send to it. Every UAP starts with the source. */
static bool is_our_echo(const struct port_setup *setup, const struct link_traffic *datagram)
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

static void on_datagram(void *context, const struct link_traffic *datagram)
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
    struct link_peer *peer = port_find_peer(port, id);
    const struct endpoint sender = route_endpoint(route);

    if (!peer)
        return false;
    if (route->connection)
        return connection_admit(&port->connections, peer, route);
    if (peer->location.needs_tls || !link_peer_is_at(peer, &sender))
        return false;
    peer->heard_from = (struct link_address){TRANSPORT_UDP, sender};
    if (port->arriving)
        peer->heard_at = port->arriving->local.host;
    return true;
}

static void send_datagram(const struct port *port, struct link_peer *peer,
                          const struct endpoint *to, const uint8_t *block, size_t size)
{
    const bool is_answer = ip_host_equal(&peer->heard_from.endpoint.host, &to->host);
    const int error =
        datagram_send(port->running.udp, to, is_answer ? &peer->heard_at : NULL, block, size);
    char address[LINK_TEXT_SIZE], cause[LINK_CAUSE_SIZE];

    if (error)
        snprintf(cause, sizeof cause, "cannot send to udp://%s: %s", endpoint_text(to, address),
                 strerror(error));
    link_peer_fault(peer, error ? cause : NULL);
}

/* A sender's address can be forged, so datagrams go only to where the config puts a peer. */
static bool may_send_datagram(const struct port *port, const struct link_peer *peer,
                              const struct endpoint *to)
{
    return port->running.udp && !peer->location.needs_tls &&
           (link_peer_is_at(peer, to) || endpoint_equal(to, &peer->location.address.endpoint));
}

void port_send(struct port *port, uint16_t id, const struct route *route, const uint8_t *block,
               size_t size)
{
    struct link_peer *peer = port_find_peer(port, id);
    struct stream *stream = NULL;

    if (route && route->connection) {
        stream = connection_stream(&port->connections, route->connection);
    } else if (peer && (route || peer->location.address.transport == TRANSPORT_UDP)) {
        const struct endpoint to = route ? route_endpoint(route) : peer->location.address.endpoint;

        if (may_send_datagram(port, peer, &to)) {
            send_datagram(port, peer, &to, block, size);
            return;
        }
    } else if (peer) {
        stream = connection_stream_of(peer);
    }
    if (stream)
        stream_send(stream, block, size);
    else
        port->pool->unsent[UNSENT_NO_LINK]++;
}

/* ---- Setting up and reloading ---- */

void port_init(struct port *port, struct socket_pool *pool, const struct links_handler *handler,
               enum protocol protocol)
{
    *port = (struct port){.pool = pool,
                          .handler = handler,
                          .protocol = protocol,
                          .connections = {.pool = pool, .handler = handler, .protocol = protocol}};
}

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
        next->udp = datagram_socket_create(port->pool, protocol_name(port->protocol), fd,
                                           on_datagram, port);
    else
        next->acceptor =
            acceptor_create(port->pool->base, fd, SLOT_PEER, connection_accept, &port->connections);
    return next->udp || next->acceptor || out_of_memory(error, error_size);
}

static bool prepare_peers(struct port *port, const struct links_settings *settings)
{
    const struct link_protocol_settings *section = &settings->protocols[port->protocol];
    const struct link_peer_owner owner = {port->handler, port->protocol, &port->connections,
                                          connection_dial};
    struct port_setup *next = &port->next;

    next->peers = calloc(section->peer_count + 1, sizeof(struct link_peer *));
    if (!next->peers)
        return false;
    for (size_t i = 0; i < section->peer_count; i++) {
        const struct peer_location location =
            peer_location_of(settings, port->protocol, &section->peers[i]);
        struct link_peer *peer = port_find_peer(port, section->peers[i].id);

        if (!peer || !peer_location_equal(&peer->location, &location))
            peer = link_peer_create(port->pool->base, &owner, section->peers[i].id, &location);
        if (!peer)
            return false;
        next->peers[next->peer_count++] = peer;
    }
    qsort(next->peers, next->peer_count, sizeof(struct link_peer *), compare_peers);
    return true;
}

bool port_prepare(struct port *port, const struct links_settings *settings, char *error,
                  size_t error_size)
{
    const struct link_protocol_settings *section = &settings->protocols[port->protocol];

    port->next = (struct port_setup){
        .listen = section->listen,
        .station = settings->station,
        .first_wait_s =
            port->protocol == PROTOCOL_CLUSTER ? settings->nim_period_s : USER_FIRST_WAIT_S,
    };
    if (section->interface)
        snprintf(port->next.interface, sizeof port->next.interface, "%s", section->interface);
    return prepare_socket(port, section->interface, error, error_size) &&
           (prepare_peers(port, settings) || out_of_memory(error, error_size));
}

/* Empties `setup`, and destroys what it does not share with `kept`. */
static void discard(struct port_setup *setup, const struct port_setup *kept)
{
    for (size_t i = 0; i < setup->peer_count; i++) {
        struct link_peer *peer = setup->peers[i];
        const struct link_peer *successor = find_peer(kept, peer->id);

        if (successor == peer)
            continue;
        connections_forget_peer(peer, successor != NULL);
        link_peer_destroy(peer);
    }
    free(setup->peers);
    if (setup->udp != kept->udp)
        datagram_socket_destroy(setup->udp);
    if (setup->acceptor != kept->acceptor)
        acceptor_destroy(setup->acceptor);
    *setup = (struct port_setup){0};
}

bool port_moves_peer(const struct port *port, uint16_t id)
{
    return find_peer(&port->next, id) != find_peer(&port->running, id) ||
           (port->running.udp && port->running.udp != port->next.udp);
}

void port_commit(struct port *port)
{
    discard(&port->running, &port->next);
    port->running = port->next;
    port->next = (struct port_setup){0};
    connections_configure(&port->connections, &port->running.listen, port->running.first_wait_s);
}

void port_abandon(struct port *port)
{
    discard(&port->next, &port->running);
}

void port_stop(struct port *port)
{
    const struct port_setup sender = {.udp = port->running.udp};

    connections_abandon(&port->connections);
    discard(&port->running, &sender);
    port->running = sender;
    if (sender.udp)
        datagram_stop_receiving(sender.udp);
}

void port_close(struct port *port)
{
    discard(&port->running, &port->next);
}
