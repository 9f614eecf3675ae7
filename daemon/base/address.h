/*
 * Hosts and link addresses, and their text. Hosts are numeric, or "localhost" for 127.0.0.1, so
 * that who a peer is never depends on a name server.
 */
#ifndef DAEMON_BASE_ADDRESS_H
#define DAEMON_BASE_ADDRESS_H

#include "protocol/base/host.h"

#include <netinet/in.h>

enum {
    LINK_TEXT_SIZE = 80, /* holds any host, endpoint, address or route */
};

enum transport {
    TRANSPORT_NONE, /* so an address of all zeros is absent */
    TRANSPORT_UDP,
    TRANSPORT_TCP,
    TRANSPORT_TLS,
};

struct ip_host {
    uint8_t octets[16]; /* IPv6, or IPv4 mapped into it */
    uint32_t scope;     /* the interface of a link-local IPv6 host */
};

struct endpoint {
    struct ip_host host;
    uint16_t port;
};

struct link_address {
    enum transport transport;
    struct endpoint endpoint;
};

/* Each returns NULL, or what is wrong with the text, in static storage. */
const char *ip_host_parse(const char *text, struct ip_host *host);       /* 10.0.0.1, ::1, [::1] */
const char *endpoint_parse(const char *text, struct endpoint *endpoint); /* HOST:PORT */
const char *link_address_parse(const char *text,
                               struct link_address *address); /* udp://HOST:PORT */

/* Each returns `text`, which is the same for equal values and parses back. */
const char *ip_host_text(const struct ip_host *host, char text[LINK_TEXT_SIZE]);
const char *endpoint_text(const struct endpoint *endpoint, char text[LINK_TEXT_SIZE]);
const char *link_address_text(const struct link_address *address, char text[LINK_TEXT_SIZE]);
const char *route_text(const struct route *route, char text[LINK_TEXT_SIZE]);

bool ip_host_is_ipv4(const struct ip_host *host);
bool ip_host_is_any(const struct ip_host *host); /* 0.0.0.0 or :: */
bool ip_host_is_loopback(const struct ip_host *host);
bool ip_host_is_multicast(const struct ip_host *host);

/* 0.0.0.0 or ::, whichever is of the family of `like`. */
struct ip_host ip_host_any(const struct ip_host *like);
struct ip_host ip_host_from_ipv4(struct in_addr address);
struct in_addr ip_host_to_ipv4(const struct ip_host *host);

/* A host without a scope equals that host in any scope. */
bool ip_host_equal(const struct ip_host *a, const struct ip_host *b);
bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);
bool link_address_equal(const struct link_address *a, const struct link_address *b);

struct route route_to(const struct endpoint *endpoint, uint64_t connection);
struct endpoint route_endpoint(const struct route *route);

union socket_address {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

/* Returns the size. An IPv4 host stays mapped if `for_ipv6_socket`. */
socklen_t endpoint_to_socket(const struct endpoint *endpoint, bool for_ipv6_socket,
                             union socket_address *address);
struct endpoint endpoint_from_socket(const union socket_address *address);

#endif
