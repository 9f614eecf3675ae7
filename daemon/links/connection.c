#define HASH_NONFATAL_OOM 1

#include "daemon/links/connection.h"

#include "daemon/base/log.h"
#include "daemon/base/now.h"

#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <unistd.h>
#include <uthash.h>

/* A peer is on a connection. */
struct binding {
    struct connection *connection;
    uint16_t id;
    struct port_peer *peer; /* NULL once a reload has moved it, until the connection has closed */
    TAILQ_ENTRY(binding) in_peer;
    LIST_ENTRY(binding) in_connection;
};

struct connection {
    struct port *port;
    struct route route;
    struct stream *stream;
    bool is_accepted;
    struct port_peer *dialled_for;
    LIST_HEAD(, binding) bindings;
    UT_hash_handle hh;
};

static struct connection *find(const struct port *port, uint64_t id)
{
    struct connection *connection;

    HASH_FIND(hh, port->connections, &id, sizeof id, connection);
    return connection;
}

struct stream *connection_stream(const struct port *port, uint64_t id)
{
    const struct connection *connection = find(port, id);

    return connection ? connection->stream : NULL;
}

struct stream *connection_stream_of(const struct port_peer *peer)
{
    const struct binding *binding;

    TAILQ_FOREACH(binding, &peer->bindings, in_peer)
        if (binding->connection->stream->state == STREAM_OPEN)
            return binding->connection->stream;
    return NULL;
}

static void log_fault(const struct connection *connection, const char *text)
{
    log_event(&(struct log_event){.severity = SEVERITY_WARNING,
                                  .function = protocol_name(connection->port->protocol),
                                  .route = &connection->route,
                                  .is_fault = true,
                                  .text = text});
}

/* ---- Peers on connections ---- */

static void unbind(struct binding *binding)
{
    if (binding->peer)
        TAILQ_REMOVE(&binding->peer->bindings, binding, in_peer);
    LIST_REMOVE(binding, in_connection);
    free(binding);
}

static void limit_connections(const struct port_peer *peer)
{
    const struct binding *binding;
    unsigned count = 0;

    TAILQ_FOREACH(binding, &peer->bindings, in_peer)
        if (++count > MAX_CONNECTIONS_PER_PEER)
            stream_end(binding->connection->stream, ENDING_LIMIT,
                       "closed, as the peer has %d newer connections", MAX_CONNECTIONS_PER_PEER);
}

/* Makes this the peer's first connection. False without memory. */
static bool bind_peer(struct connection *connection, struct port_peer *peer)
{
    struct binding *binding;

    TAILQ_FOREACH(binding, &peer->bindings, in_peer) {
        if (binding->connection == connection) {
            TAILQ_REMOVE(&peer->bindings, binding, in_peer);
            TAILQ_INSERT_HEAD(&peer->bindings, binding, in_peer);
            return true;
        }
    }
    binding = malloc(sizeof *binding);
    if (!binding) {
        stream_end(connection->stream, ENDING_ERROR, "%s", strerror(ENOMEM));
        return false;
    }
    *binding = (struct binding){.connection = connection, .id = peer->id, .peer = peer};
    TAILQ_INSERT_HEAD(&peer->bindings, binding, in_peer);
    LIST_INSERT_HEAD(&connection->bindings, binding, in_connection);
    stream_identify(connection->stream);
    limit_connections(peer);
    return true;
}

/* False, with the cause, unless the stream is as secure as the peer's must be. */
static bool check_certificate(const struct stream *stream, const struct port_peer *peer,
                              char cause[LINK_CAUSE_SIZE])
{
    const bool is_tls = stream->remote.transport == TRANSPORT_TLS;

    if (is_tls ? strcmp(stream->common_name, peer->where.common_name) == 0 : !peer->where.needs_tls)
        return true;
    if (is_tls)
        snprintf(cause, LINK_CAUSE_SIZE, "the certificate is for \"%s\", not for \"%s\"",
                 stream->common_name, peer->where.common_name);
    else
        snprintf(cause, LINK_CAUSE_SIZE, NODE_FORMAT " must use TLS", NODE_PARTS(peer->id));
    return false;
}

bool connection_admit(struct port_peer *peer, uint64_t id, bool is_from_its_host)
{
    struct connection *connection = find(peer->port, id);
    char cause[LINK_CAUSE_SIZE];

    if (!connection || !(is_from_its_host || connection == peer->dialled))
        return false;
    if (!check_certificate(connection->stream, peer, cause)) {
        log_fault(connection, cause);
        return false;
    }
    if (connection == peer->dialled)
        back_off_reset(&peer->back_off);
    peer->heard_from = connection->stream->remote;
    return bind_peer(connection, peer);
}

void connections_forget_peer(struct port_peer *peer, bool has_moved)
{
    const char *cause = "its link has changed in the config";

    if (peer->dialled) {
        peer->dialled->dialled_for = NULL;
        stream_end(peer->dialled->stream, ENDING_BY_STATION, "%s", cause);
    }
    for (struct binding *binding = TAILQ_FIRST(&peer->bindings), *next; binding; binding = next) {
        struct connection *connection = binding->connection;

        next = TAILQ_NEXT(binding, in_peer);
        binding->peer = NULL;
        if (!has_moved)
            unbind(binding);
        if (has_moved || LIST_EMPTY(&connection->bindings))
            stream_end(connection->stream, ENDING_BY_STATION, "%s", cause);
    }
}

/* ---- A connection's life ---- */

static void redial_later(struct port_peer *peer)
{
    const struct timeval wait = timeval_from(back_off_next(
        &peer->back_off, BACK_OFF_DIALLING(peer->port->running.first_wait_s), monotonic_now()));

    peer->dialled = NULL;
    event_add(peer->start, &wait);
}

static void destroy(struct connection *connection)
{
    for (struct binding *each = LIST_FIRST(&connection->bindings), *next; each; each = next) {
        next = LIST_NEXT(each, in_connection);
        unbind(each);
    }
    if (connection->dialled_for)
        connection->dialled_for->dialled = NULL;
    HASH_DEL(connection->port->connections, connection);
    free(connection);
}

static void on_connected(void *context)
{
    struct connection *connection = context;
    struct port_peer *peer = connection->dialled_for;
    const struct links_handler *handler = connection->port->handler;
    char cause[LINK_CAUSE_SIZE];

    if (!check_certificate(connection->stream, peer, cause)) {
        stream_end(connection->stream, ENDING_TLS, "%s", cause);
    } else if (bind_peer(connection, peer)) {
        back_off_up(&peer->back_off, monotonic_now());
        port_peer_fault(peer, NULL);
        handler->link_up(handler->context, peer->port->protocol, peer->id, &connection->route);
    }
}

static void on_received(void *context, const uint8_t *octets, size_t size)
{
    const struct connection *connection = context;
    const struct links_handler *handler = connection->port->handler;

    handler->receive(handler->context, connection->port->protocol, &connection->route, octets,
                     size);
}

static void on_ended(void *context, enum ending ending, const char *cause)
{
    struct connection *connection = context;
    const struct port *port = connection->port;
    const struct links_handler *handler = port->handler;
    const bool is_fault =
        ending == ENDING_TLS || ending == ENDING_BAD_LENGTH || ending == ENDING_QUEUE_FULL;
    const struct binding *binding;

    LIST_FOREACH(binding, &connection->bindings, in_connection) {
        if (is_fault)
            handler->link_fault(handler->context, port->protocol, binding->id, cause);
        handler->link_down(handler->context, port->protocol, binding->id, &connection->route,
                           cause);
    }
    if (LIST_EMPTY(&connection->bindings) && connection->dialled_for)
        port_peer_fault(connection->dialled_for, cause);
    else if (LIST_EMPTY(&connection->bindings) && is_fault)
        log_fault(connection, cause);
    if (connection->dialled_for)
        redial_later(connection->dialled_for);
    destroy(connection);
}

/* Without a stream yet. NULL without memory. */
static struct connection *create(struct port *port, const struct endpoint *remote,
                                 struct stream_owner *owner)
{
    struct connection *connection = malloc(sizeof *connection);

    if (!connection)
        return NULL;
    *connection =
        (struct connection){.port = port, .route = route_to(remote, ++port->network->last_id)};
    HASH_ADD(hh, port->connections, route.connection, sizeof(uint64_t), connection);
    if (!connection->hh.tbl) {
        free(connection);
        return NULL;
    }
    *owner = (struct stream_owner){.function = protocol_name(port->protocol),
                                   .context = connection,
                                   .connected = on_connected,
                                   .received = on_received,
                                   .ended = on_ended};
    return connection;
}

void connection_accept(void *context, int fd, const struct endpoint *remote)
{
    struct port *port = context;
    const struct link_address address = {port->running.listen.transport, *remote};
    struct stream_owner owner;
    struct connection *connection = create(port, remote, &owner);

    if (!connection) {
        close(fd);
        return;
    }
    connection->is_accepted = true;
    connection->stream = stream_accept(port->network, &owner, fd, &address);
    if (!connection->stream)
        destroy(connection);
}

/* The peer knows us by the host that we listen on, so dial from it if it can reach the peer. */
static const struct ip_host *dialling_host(const struct port_peer *peer)
{
    const struct ip_host *ours = &peer->port->running.listen.endpoint.host;
    const struct ip_host *theirs = &peer->where.address.endpoint.host;

    if (ip_host_is_any(ours) || ip_host_is_multicast(ours) ||
        ip_host_is_ipv4(ours) != ip_host_is_ipv4(theirs) ||
        (ip_host_is_loopback(ours) && !ip_host_is_loopback(theirs)))
        return NULL;
    return ours;
}

void connection_dial(struct port_peer *peer)
{
    const struct link_address *address = &peer->where.address;
    struct stream_owner owner;
    struct connection *connection = create(peer->port, &address->endpoint, &owner);

    if (connection)
        connection->stream = stream_dial(peer->port->network, &owner, address, dialling_host(peer));
    if (connection && connection->stream) {
        connection->dialled_for = peer;
        peer->dialled = connection;
        return;
    }
    if (connection)
        destroy(connection);
    port_peer_fault(peer, strerror(ENOMEM));
    redial_later(peer);
}

void connections_end_accepted(struct port *port)
{
    for (struct connection *each = port->connections; each; each = each->hh.next)
        if (each->is_accepted)
            stream_end(each->stream, ENDING_BY_STATION, "listen has changed in the config");
}

void connections_abandon(struct port *port)
{
    for (struct connection *each = port->connections, *next; each; each = next) {
        next = each->hh.next;
        stream_abandon(each->stream);
        destroy(each);
    }
}
