/*
 * One protocol's side of the network: where it listens, where its peers are, and the connections
 * between them. It sends each block as a datagram or on a connection.
 */
#ifndef DAEMON_LINKS_PORT_H
#define DAEMON_LINKS_PORT_H

#include "daemon/links/connection.h"
#include "daemon/links/datagram.h"

struct port_setup {
    struct link_address listen;
    char interface[LINK_TEXT_SIZE];
    struct datagram_socket *udp;
    struct acceptor *acceptor;
    struct link_peer **peers; /* by rising id */
    size_t peer_count;
    uint16_t station;
    double first_wait_s; /* before redialling */
};

struct port {
    struct socket_pool *pool;
    const struct links_handler *handler;
    enum protocol protocol;
    struct port_setup running, next; /* a socket or peer that stays is in both */
    struct connection_table connections;
    const struct link_traffic *arriving; /* the datagram that the station is reading */
};

/* Keeps both pointers. The port has no socket and no peer until a first commit. */
void port_init(struct port *port, struct socket_pool *pool, const struct links_handler *handler,
               enum protocol protocol);

/* The steps of a reload, as in links.h. Abandon also after a failure. */
bool port_prepare(struct port *port, const struct links_settings *settings, char *error,
                  size_t error_size);
void port_commit(struct port *port);
void port_abandon(struct port *port);

/* Before the commit: whether it takes away the peer, its location or the UDP socket. */
bool port_moves_peer(const struct port *port, uint16_t id);

/* The two steps of closing. After the first, queues are still written, and nothing else happens. */
void port_stop(struct port *port);
void port_close(struct port *port);

/* NULL if it is not configured. */
struct link_peer *port_find_peer(const struct port *port, uint16_t id);

bool port_admit(struct port *port, uint16_t id, const struct route *route);
void port_send(struct port *port, uint16_t id, const struct route *route, const uint8_t *block,
               size_t size);

#endif
