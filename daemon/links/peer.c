#include "daemon/links/peer.h"

#include "daemon/base/now.h"
#include "daemon/links/tls.h"

#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void on_start(evutil_socket_t fd, short what, void *context)
{
    struct link_peer *peer = context;
    const struct links_handler *handler = peer->owner.handler;

    (void)fd;
    (void)what;
    if (peer->location.is_dialled) {
        peer->owner.dial(peer->owner.context, peer);
    } else if (peer->location.address.transport == TRANSPORT_UDP) {
        const struct route route = route_to(&peer->location.address.endpoint, 0);

        handler->link_up(handler->context, peer->owner.protocol, peer->id, &route);
    }
}

static void on_report(evutil_socket_t fd, short what, void *context)
{
    const struct link_peer *peer = context;
    const struct links_handler *handler = peer->owner.handler;
    char cause[LINK_CAUSE_SIZE];

    (void)fd;
    (void)what;
    /* A copy, since the station may send to the peer before it has read this. */
    memcpy(cause, peer->fault, sizeof cause);
    if (cause[0])
        handler->link_fault(handler->context, peer->owner.protocol, peer->id, cause);
}

void link_peer_fault(struct link_peer *peer, const char *cause)
{
    if (!cause) {
        peer->fault[0] = '\0';
    } else if (strcmp(peer->fault, cause) != 0) {
        snprintf(peer->fault, sizeof peer->fault, "%s", cause);
        event_active(peer->report, EV_TIMEOUT, 0);
    }
}

void link_peer_destroy(struct link_peer *peer)
{
    if (peer->start)
        event_free(peer->start);
    if (peer->report)
        event_free(peer->report);
    free(peer);
}

struct link_peer *link_peer_create(struct event_base *base, const struct link_peer_owner *owner,
                                   uint16_t id, const struct peer_location *location)
{
    struct link_peer *peer = malloc(sizeof *peer);

    if (!peer)
        return NULL;
    *peer = (struct link_peer){
        .owner = *owner,
        .id = id,
        .location = *location,
        .bindings = TAILQ_HEAD_INITIALIZER(peer->bindings),
        .start = evtimer_new(base, on_start, peer),
        .report = evtimer_new(base, on_report, peer),
    };
    if (peer->start && peer->report && event_add(peer->start, &(struct timeval){0}) == 0)
        return peer;
    link_peer_destroy(peer);
    return NULL;
}

struct peer_location peer_location_of(const struct links_settings *settings, enum protocol protocol,
                                      const struct link_peer_settings *peer)
{
    const struct link_address *address = &peer->address;
    const struct link_address *link =
        address->transport == TRANSPORT_NONE ? &settings->protocols[protocol].listen : address;
    struct peer_location location = {
        .has_host = peer->has_host || !ip_host_is_multicast(&address->endpoint.host),
        .host = peer->has_host ? peer->host : address->endpoint.host,
        .address = *address,
        .is_dialled =
            (address->transport == TRANSPORT_TCP || address->transport == TRANSPORT_TLS) &&
            links_dials(settings, protocol, peer->id),
        .needs_tls = link->transport == TRANSPORT_TLS,
    };

    tls_expected_name(peer->id, peer->common_name, location.common_name);
    return location;
}

bool peer_location_equal(const struct peer_location *a, const struct peer_location *b)
{
    return a->has_host == b->has_host && ip_host_equal(&a->host, &b->host) &&
           link_address_equal(&a->address, &b->address) && a->needs_tls == b->needs_tls &&
           strcmp(a->common_name, b->common_name) == 0;
}

bool link_peer_is_at(const struct link_peer *peer, const struct endpoint *sender)
{
    return !peer->location.has_host || ip_host_equal(&peer->location.host, &sender->host);
}

void link_peer_redial_later(struct link_peer *peer, double first_wait_s)
{
    const struct timeval wait = timeval_from(
        back_off_next(&peer->back_off, BACK_OFF_DIALLING(first_wait_s), monotonic_now()));

    peer->dialled = NULL;
    event_add(peer->start, &wait);
}
