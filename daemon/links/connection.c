#define HASH_NONFATAL_OOM 1

#include "daemon/links/connection.h"

#include "daemon/base/log.h"
#include "daemon/base/now.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>
#include <uthash.h>

/* A peer is on a connection. */
struct binding {
    struct connection *connection;
    uint16_t id;
    struct link_peer *peer; /* NULL once a reload has moved it, until the connection has closed */
    TAILQ_ENTRY(binding) in_peer;
    LIST_ENTRY(binding) in_connection;
};

struct connection {
    struct connection_table *table;
    struct route route;
    struct stream *stream;
    bool is_accepted;
    struct link_peer *dialled_for;
    LIST_HEAD(, binding) bindings;
    UT_hash_handle hh;
};

static struct connection *find(const struct connection_table *table, uint64_t id)
{
    struct connection *connection;

    HASH_FIND(hh, table->by_id, &id, sizeof id, connection);
    return connection;
}

struct stream *connection_stream(const struct connection_table *table, uint64_t id)
{
    const struct connection *connection = find(table, id);

    return connection ? connection->stream : NULL;
}

struct stream *connection_stream_of(const struct link_peer *peer)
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
                                  .component = protocol_name(connection->table->protocol),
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

static void limit_connections(const struct link_peer *peer)
{
    const struct binding *binding;
    unsigned count = 0;

    TAILQ_FOREACH(binding, &peer->bindings, in_peer)
        if (++count > MAX_CONNECTIONS_PER_PEER)
            stream_end(binding->connection->stream, CLOSE_LIMIT,
                       "closed, as the peer has %d newer connections", MAX_CONNECTIONS_PER_PEER);
}

/* Makes this the peer's first connection. False without memory. */
static bool bind_peer(struct connection *connection, struct link_peer *peer)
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
        stream_end(connection->stream, CLOSE_ERROR, "%s", strerror(ENOMEM));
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
static bool check_certificate(const struct stream *stream, const struct link_peer *peer,
                              char cause[LINK_CAUSE_SIZE])
{
    const bool is_tls = stream->remote.transport == TRANSPORT_TLS;

    if (is_tls ? strcmp(stream->common_name, peer->location.common_name) == 0
               : !peer->location.needs_tls)
        return true;
    if (is_tls)
        snprintf(cause, LINK_CAUSE_SIZE, "the certificate is for \"%s\", not for \"%s\"",
                 stream->common_name, peer->location.common_name);
    else
        snprintf(cause, LINK_CAUSE_SIZE, NODE_FORMAT " must use TLS", NODE_PARTS(peer->id));
    return false;
}

bool connection_admit(const struct connection_table *table, struct link_peer *peer,
                      const struct route *route)
{
    struct connection *connection = find(table, route->connection);
    const struct endpoint sender = route_endpoint(route);
    char cause[LINK_CAUSE_SIZE];

    if (!connection || !(link_peer_is_at(peer, &sender) || connection == peer->dialled))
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

void connections_forget_peer(struct link_peer *peer, bool has_moved)
{
    const char *cause = "its link has changed in the config";

    if (peer->dialled) {
        peer->dialled->dialled_for = NULL;
        stream_end(peer->dialled->stream, CLOSE_BY_STATION, "%s", cause);
    }
    for (struct binding *binding = TAILQ_FIRST(&peer->bindings), *next; binding; binding = next) {
        struct connection *connection = binding->connection;

        next = TAILQ_NEXT(binding, in_peer);
        binding->peer = NULL;
        if (!has_moved)
            unbind(binding);
        if (has_moved || LIST_EMPTY(&connection->bindings))
            stream_end(connection->stream, CLOSE_BY_STATION, "%s", cause);
    }
}

/* ---- A connection's life ---- */

static void destroy(struct connection *connection)
{
    for (struct binding *each = LIST_FIRST(&connection->bindings), *next; each; each = next) {
        next = LIST_NEXT(each, in_connection);
        unbind(each);
    }
    if (connection->dialled_for)
        connection->dialled_for->dialled = NULL;
    HASH_DEL(connection->table->by_id, connection);
    free(connection);
}

static void on_connected(void *context)
{
    struct connection *connection = context;
    struct link_peer *peer = connection->dialled_for;
    const struct links_handler *handler = connection->table->handler;
    char cause[LINK_CAUSE_SIZE];

    if (!check_certificate(connection->stream, peer, cause)) {
        stream_end(connection->stream, CLOSE_TLS, "%s", cause);
    } else if (bind_peer(connection, peer)) {
        back_off_up(&peer->back_off, monotonic_now());
        link_peer_fault(peer, NULL);
        handler->link_up(handler->context, connection->table->protocol, peer->id,
                         &connection->route);
    }
}

static void on_received(void *context, const uint8_t *octets, size_t size)
{
    const struct connection *connection = context;
    const struct links_handler *handler = connection->table->handler;

    handler->receive(handler->context, connection->table->protocol, &connection->route, octets,
                     size);
}

static void on_ended(void *context, enum close_reason reason, const char *cause)
{
    struct connection *connection = context;
    const struct connection_table *table = connection->table;
    const struct links_handler *handler = table->handler;
    const bool is_fault =
        reason == CLOSE_TLS || reason == CLOSE_BAD_LENGTH || reason == CLOSE_QUEUE_FULL;
    const struct binding *binding;

    LIST_FOREACH(binding, &connection->bindings, in_connection) {
        if (is_fault)
            handler->link_fault(handler->context, table->protocol, binding->id, cause);
        handler->link_down(handler->context, table->protocol, binding->id, &connection->route,
                           cause);
    }
    if (LIST_EMPTY(&connection->bindings) && connection->dialled_for)
        link_peer_fault(connection->dialled_for, cause);
    else if (LIST_EMPTY(&connection->bindings) && is_fault)
        log_fault(connection, cause);
    if (connection->dialled_for)
        link_peer_redial_later(connection->dialled_for, table->first_wait_s);
    destroy(connection);
}

/* Without a stream yet. NULL without memory. */
static struct connection *create(struct connection_table *table, const struct endpoint *remote,
                                 struct stream_owner *owner)
{
    struct connection *connection = malloc(sizeof *connection);

    if (!connection)
        return NULL;
    *connection = (struct connection){.table = table,
                                      .route = route_to(remote, ++table->pool->last_connection_id)};
    HASH_ADD(hh, table->by_id, route.connection, sizeof(uint64_t), connection);
    if (!connection->hh.tbl) {
        free(connection);
        return NULL;
    }
    *owner = (struct stream_owner){.component = protocol_name(table->protocol),
                                   .context = connection,
                                   .connected = on_connected,
                                   .received = on_received,
                                   .ended = on_ended};
    if (table->protocol == PROTOCOL_DATALINK) {
        owner->unsent = table->handler->block_unsent;
        owner->unsent_context = table->handler->context;
    }
    return connection;
}

void connection_accept(void *context, int fd, const struct endpoint *remote)
{
    struct connection_table *table = context;
    const struct link_address address = {table->listen.transport, *remote};
    struct stream_owner owner;
    struct connection *connection = create(table, remote, &owner);

    if (!connection) {
        close(fd);
        return;
    }
    connection->is_accepted = true;
    connection->stream = stream_accept(table->pool, &owner, fd, &address);
    if (!connection->stream)
        destroy(connection);
}

/* The peer knows us by the host that we listen on, so dial from it if it can reach the peer. */
static const struct ip_host *dialling_host(const struct connection_table *table,
                                           const struct link_peer *peer)
{
    const struct ip_host *ours = &table->listen.endpoint.host;
    const struct ip_host *theirs = &peer->location.address.endpoint.host;

    if (ip_host_is_any(ours) || ip_host_is_multicast(ours) ||
        ip_host_is_ipv4(ours) != ip_host_is_ipv4(theirs) ||
        (ip_host_is_loopback(ours) && !ip_host_is_loopback(theirs)))
        return NULL;
    return ours;
}

void connection_dial(void *context, struct link_peer *peer)
{
    struct connection_table *table = context;
    const struct link_address *address = &peer->location.address;
    struct stream_owner owner;
    struct connection *connection = create(table, &address->endpoint, &owner);

    if (connection)
        connection->stream = stream_dial(table->pool, &owner, address, dialling_host(table, peer));
    if (connection && connection->stream) {
        connection->dialled_for = peer;
        peer->dialled = connection;
        return;
    }
    if (connection)
        destroy(connection);
    link_peer_fault(peer, strerror(ENOMEM));
    link_peer_redial_later(peer, table->first_wait_s);
}

void connections_configure(struct connection_table *table, const struct link_address *listen,
                           double first_wait_s)
{
    for (struct connection *each = table->by_id; each; each = each->hh.next)
        if (each->is_accepted && listen->transport != table->listen.transport)
            stream_end(each->stream, CLOSE_BY_STATION, "listen has changed in the config");
    table->listen = *listen;
    table->first_wait_s = first_wait_s;
}

void connections_abandon(struct connection_table *table)
{
    for (struct connection *each = table->by_id, *next; each; each = next) {
        next = each->hh.next;
        stream_abandon(each->stream);
        destroy(each);
    }
}
