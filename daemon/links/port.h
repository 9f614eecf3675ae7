/*
 * One protocol's side of the network: where it listens, where its peers are, and the connections
 * between them. port.c configures it and carries datagrams; connection.c has the connections.
 */
#ifndef DAEMON_LINKS_PORT_H
#define DAEMON_LINKS_PORT_H

#include "daemon/base/back_off.h"
#include "daemon/links/datagram.h"
#include "daemon/links/links.h"

/* Where a peer is, and what it must show. If this changes, its connections are closed. */
struct whereabouts {
    bool has_host; /* false for a peer that is known only by a multicast group */
    struct ip_host host;
    struct link_address address;
    bool is_dialled, needs_tls;
    char common_name[COMMON_NAME_SIZE];
};

struct port_peer {
    struct port *port;
    uint16_t id;
    struct whereabouts where;
    struct link_address heard_from; /* absent until it has been */
    struct ip_host heard_at;        /* our address that its last datagram came to */

    TAILQ_HEAD(binding_list, binding) bindings; /* its connections, the last heard first */
    struct connection *dialled;
    struct back_off back_off;

    struct event *start;         /* dials it, or announces its UDP address */
    struct event *report;        /* hands `fault` to the station */
    char fault[LINK_CAUSE_SIZE]; /* the last one, which is not repeated */
};

struct port_setup {
    struct link_address listen;
    char interface[LINK_TEXT_SIZE];
    struct datagram_socket *udp;
    struct acceptor *acceptor;
    struct port_peer **peers; /* by rising id */
    size_t peer_count;
    uint16_t station;
    double first_wait_s; /* before redialling */
};

/* Set the first three, and zero the rest. */
struct port {
    struct network *network;
    const struct links_handler *handler;
    enum protocol protocol;
    struct port_setup running, next; /* a socket or peer that stays is in both */
    struct connection *connections;  /* a hash table, by id */
    const struct traffic *arriving;  /* the datagram that the station is reading */
};

/* The steps of a reload, as in links.h. Abandon also after a failure. */
bool port_prepare(struct port *port, const struct links_settings *settings, char *error,
                  size_t error_size);
void port_commit(struct port *port);
void port_abandon(struct port *port);

/* The two steps of closing. After the first, queues are still written, and nothing else happens. */
void port_stop(struct port *port);
void port_close(struct port *port);

/* NULL if it is not configured. */
struct port_peer *port_find_peer(const struct port *port, uint16_t id);

bool port_admit(struct port *port, uint16_t id, const struct route *route);
void port_send(struct port *port, uint16_t id, const struct route *route, const uint8_t *block,
               size_t size);

/* Becomes the peer's last error, unless it is the same again. NULL says that all is well. */
void port_peer_fault(struct port_peer *peer, const char *cause);

#endif
