/*
 * One protocol's connections, and which peers are on each. One connection may carry several peers,
 * as a gateway's does, and a peer may have several connections.
 */
#ifndef DAEMON_LINKS_CONNECTION_H
#define DAEMON_LINKS_CONNECTION_H

#include "daemon/links/peer.h"
#include "daemon/links/stream.h"

enum {
    MAX_CONNECTIONS_PER_PEER = 16 /* one more closes the one that has been silent longest */
};

/* Set the first three, and zero the rest. */
struct connection_table {
    struct socket_pool *pool;
    const struct links_handler *handler;
    enum protocol protocol;
    /* Private. */
    struct link_address listen;
    double first_wait_s;
    struct connection *by_id;
};

/*
 * Sets where the protocol listens, and the first wait before a peer is redialled. A change of the
 * transport closes the connections that were accepted.
 */
void connections_configure(struct connection_table *table, const struct link_address *listen,
                           double first_wait_s);

/* The callbacks of an acceptor and of a peer's owner. The context of both is the table. */
void connection_accept(void *context, int fd, const struct endpoint *remote);
void connection_dial(void *context, struct link_peer *peer);

/* Whether the peer may speak on the connection of `route`. If so, it is on it from now on. */
bool connection_admit(const struct connection_table *table, struct link_peer *peer,
                      const struct route *route);

/* NULL if there is none, or no longer. */
struct stream *connection_stream(const struct connection_table *table, uint64_t id);
struct stream *connection_stream_of(const struct link_peer *peer);

/*
 * Before a peer is freed. If it `has_moved`, the station still knows it, and is told that its
 * connections have closed. Otherwise those that carry other peers too stay open.
 */
void connections_forget_peer(struct link_peer *peer, bool has_moved);

/* Closes all of them, without telling the station. */
void connections_abandon(struct connection_table *table);

#endif
