/*
 * A port's connections, and which peers are on each. One connection may carry several peers, as a
 * gateway's does, and a peer may have several connections.
 */
#ifndef DAEMON_LINKS_CONNECTION_H
#define DAEMON_LINKS_CONNECTION_H

#include "daemon/links/port.h"
#include "daemon/links/stream.h"

enum {
    MAX_CONNECTIONS_PER_PEER = 16 /* one more closes the one that has been silent longest */
};

/* An acceptor's callback, whose context is the port. */
void connection_accept(void *context, int fd, const struct endpoint *remote);

/* Dials, and has `peer->start` do so again when that fails or the connection ends. */
void connection_dial(struct port_peer *peer);

/* Whether the peer may speak on this connection. If so, it is on it from now on. */
bool connection_admit(struct port_peer *peer, uint64_t id, bool is_from_its_host);

/* NULL if there is none, or no longer. */
struct stream *connection_stream(const struct port *port, uint64_t id);
struct stream *connection_stream_of(const struct port_peer *peer);

/*
 * Before a peer is freed. If it `has_moved`, the station still knows it, and is told that its
 * connections have closed. Otherwise those that carry other peers too stay open.
 */
void connections_forget_peer(struct port_peer *peer, bool has_moved);

void connections_end_accepted(struct port *port);

/* Closes all of them, without telling the station. */
void connections_abandon(struct port *port);

#endif
