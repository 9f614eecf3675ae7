/* A configured peer as the links see it: where it is, where it was heard, and its last fault. */
#ifndef DAEMON_LINKS_PEER_H
#define DAEMON_LINKS_PEER_H

#include "daemon/base/back_off.h"
#include "daemon/links/handler.h"
#include "daemon/links/settings.h"
#include "daemon/links/socket_pool.h"

/* Where a peer is, and how it proves who it is. If this changes, its connections are closed. */
struct peer_location {
    bool has_host; /* false for a peer that is known only by a multicast group */
    struct ip_host host;
    struct link_address address;
    bool is_dialled, needs_tls;
    char common_name[COMMON_NAME_SIZE];
};

struct peer_location peer_location_of(const struct links_settings *settings, enum protocol protocol,
                                      const struct link_peer_settings *peer);
bool peer_location_equal(const struct peer_location *a, const struct peer_location *b);

struct link_peer;

struct link_peer_owner {
    const struct links_handler *handler;
    enum protocol protocol;
    void *context;
    void (*dial)(void *context, struct link_peer *peer);
};

struct link_peer {
    struct link_peer_owner owner;
    uint16_t id;
    struct peer_location location;
    struct link_address heard_from; /* absent until it has been heard */
    struct ip_host heard_at;        /* our address that its last datagram came to */

    /* Whoever makes its connections keeps these. */
    TAILQ_HEAD(binding_list, binding) bindings; /* its connections, the last heard first */
    struct connection *dialled;
    struct back_off back_off;

    /* Private. */
    struct event *start;         /* dials it, or announces its UDP address */
    struct event *report;        /* hands `fault` to the station */
    char fault[LINK_CAUSE_SIZE]; /* the last one, which is not repeated */
};

/* It is dialled, or its UDP link is announced, in the next turn of the loop. NULL without memory.
 */
struct link_peer *link_peer_create(struct event_base *base, const struct link_peer_owner *owner,
                                   uint16_t id, const struct peer_location *location);
void link_peer_destroy(struct link_peer *peer);

/* Whether `sender` is on the host that the config gives the peer. */
bool link_peer_is_at(const struct link_peer *peer, const struct endpoint *sender);

/* Its dialled connection has failed or ended: dials again after the next wait of its back-off. */
void link_peer_redial_later(struct link_peer *peer, double first_wait_s);

/* Becomes the peer's last error, unless it is the same again. NULL says that all is well. */
void link_peer_fault(struct link_peer *peer, const char *cause);

#endif
