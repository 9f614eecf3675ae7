#include "daemon/base/address.h"

#include <arpa/inet.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    IPV4_OFFSET = 12,
    SCHEME_LENGTH = sizeof "udp://" - 1,
    HOST_TEXT_SIZE = INET6_ADDRSTRLEN + IF_NAMESIZE,
};

static const uint8_t ipv4_prefix[IPV4_OFFSET] = {[10] = 0xff, [11] = 0xff};

static const char *const schemes[] = {
    [TRANSPORT_NONE] = "",
    [TRANSPORT_UDP] = "udp://",
    [TRANSPORT_TCP] = "tcp://",
    [TRANSPORT_TLS] = "tls://",
};

static const char not_a_host[] = "the host must be an IPv4 or IPv6 address";

/* 0 unless all of `text` is a number up to `most`. */
static unsigned long parse_positive(const char *text, unsigned long most)
{
    if (text[strspn(text, "0123456789")] != '\0')
        return 0;

    const unsigned long number = strtoul(text, NULL, 10);
    return number <= most ? number : 0;
}

static const char *parse_ipv6(char *text, struct ip_host *host)
{
    char *scope = strchr(text, '%');

    if (scope)
        *scope++ = '\0';
    *host = (struct ip_host){0};
    if (inet_pton(AF_INET6, text, host->octets) != 1)
        return not_a_host;
    if (!scope)
        return NULL;
    host->scope = if_nametoindex(scope);
    if (host->scope == 0)
        host->scope = parse_positive(scope, UINT32_MAX);
    return host->scope ? NULL : "there is no such network interface as follows the %";
}

static const char *parse_host(const char *start, size_t length, struct ip_host *host)
{
    const bool bracketed = length >= 2 && start[0] == '[' && start[length - 1] == ']';
    char text[HOST_TEXT_SIZE];
    struct in_addr ipv4;

    if (bracketed) {
        start++;
        length -= 2;
    }
    if (length >= sizeof text)
        return not_a_host;
    memcpy(text, start, length);
    text[length] = '\0';

    if (bracketed || strchr(text, ':'))
        return parse_ipv6(text, host);
    if (inet_pton(AF_INET, strcasecmp(text, "localhost") == 0 ? "127.0.0.1" : text, &ipv4) != 1)
        return not_a_host;
    *host = ip_host_from_ipv4(ipv4);
    return NULL;
}

const char *ip_host_parse(const char *text, struct ip_host *host)
{
    return parse_host(text, strlen(text), host);
}

const char *endpoint_parse(const char *text, struct endpoint *endpoint)
{
    const char *colon = strrchr(text, ':');

    if (!colon || strchr(colon, ']'))
        return "the host must be followed by :PORT";
    if (text[0] != '[' && strchr(text, ':') != colon)
        return "expected HOST:PORT, with an IPv6 host in brackets";
    endpoint->port = parse_positive(colon + 1, UINT16_MAX);
    if (endpoint->port == 0)
        return "the port must be a number from 1 to 65535";
    return parse_host(text, colon - text, &endpoint->host);
}

static enum transport parse_scheme(const char *text)
{
    for (enum transport transport = TRANSPORT_UDP; transport <= TRANSPORT_TLS; transport++)
        if (strncasecmp(text, schemes[transport], SCHEME_LENGTH) == 0)
            return transport;
    return TRANSPORT_NONE;
}

const char *link_address_parse(const char *text, struct link_address *address)
{
    address->transport = parse_scheme(text);
    if (address->transport == TRANSPORT_NONE)
        return "expected udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT";

    const char *fault = endpoint_parse(text + SCHEME_LENGTH, &address->endpoint);
    if (fault)
        return fault;
    if (address->transport != TRANSPORT_UDP && ip_host_is_multicast(&address->endpoint.host))
        return "a multicast group needs udp://";
    return NULL;
}

static void format_host(const struct ip_host *host, char text[HOST_TEXT_SIZE])
{
    char name[IF_NAMESIZE];

    if (ip_host_is_ipv4(host)) {
        inet_ntop(AF_INET, host->octets + IPV4_OFFSET, text, HOST_TEXT_SIZE);
        return;
    }
    inet_ntop(AF_INET6, host->octets, text, HOST_TEXT_SIZE);
    if (host->scope == 0)
        return;
    if (!if_indextoname(host->scope, name))
        snprintf(name, sizeof name, "%u", host->scope);
    snprintf(text + strlen(text), HOST_TEXT_SIZE - strlen(text), "%%%s", name);
}

const char *ip_host_text(const struct ip_host *host, char text[LINK_TEXT_SIZE])
{
    format_host(host, text);
    return text;
}

const char *link_address_text(const struct link_address *address, char text[LINK_TEXT_SIZE])
{
    const struct endpoint *endpoint = &address->endpoint;
    char host[HOST_TEXT_SIZE];

    format_host(&endpoint->host, host);
    snprintf(text, LINK_TEXT_SIZE, ip_host_is_ipv4(&endpoint->host) ? "%.6s%s:%u" : "%.6s[%s]:%u",
             schemes[address->transport], host, endpoint->port);
    return text;
}

const char *endpoint_text(const struct endpoint *endpoint, char text[LINK_TEXT_SIZE])
{
    return link_address_text(&(struct link_address){.endpoint = *endpoint}, text);
}

const char *route_text(const struct route *route, char text[LINK_TEXT_SIZE])
{
    const struct endpoint endpoint = route_endpoint(route);

    return endpoint_text(&endpoint, text);
}

bool ip_host_is_ipv4(const struct ip_host *host)
{
    return memcmp(host->octets, ipv4_prefix, sizeof ipv4_prefix) == 0;
}

bool ip_host_is_any(const struct ip_host *host)
{
    const struct ip_host any = ip_host_any(host);

    return ip_host_equal(host, &any);
}

bool ip_host_is_loopback(const struct ip_host *host)
{
    if (ip_host_is_ipv4(host))
        return host->octets[IPV4_OFFSET] == IN_LOOPBACKNET;
    return memcmp(host->octets, &in6addr_loopback, sizeof host->octets) == 0;
}

bool ip_host_is_multicast(const struct ip_host *host)
{
    if (ip_host_is_ipv4(host))
        return IN_MULTICAST(ntohl(ip_host_to_ipv4(host).s_addr));
    return host->octets[0] == 0xff;
}

struct ip_host ip_host_any(const struct ip_host *like)
{
    return ip_host_is_ipv4(like) ? ip_host_from_ipv4((struct in_addr){0}) : (struct ip_host){0};
}

struct ip_host ip_host_from_ipv4(struct in_addr address)
{
    struct ip_host host = {0};

    memcpy(host.octets, ipv4_prefix, sizeof ipv4_prefix);
    memcpy(host.octets + IPV4_OFFSET, &address, sizeof address);
    return host;
}

struct in_addr ip_host_to_ipv4(const struct ip_host *host)
{
    struct in_addr address;

    memcpy(&address, host->octets + IPV4_OFFSET, sizeof address);
    return address;
}

bool ip_host_equal(const struct ip_host *a, const struct ip_host *b)
{
    return memcmp(a->octets, b->octets, sizeof a->octets) == 0 &&
           (a->scope == b->scope || a->scope == 0 || b->scope == 0);
}

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b)
{
    return a->port == b->port && ip_host_equal(&a->host, &b->host);
}

bool link_address_equal(const struct link_address *a, const struct link_address *b)
{
    return a->transport == b->transport && endpoint_equal(&a->endpoint, &b->endpoint);
}

struct route route_to(const struct endpoint *endpoint, uint64_t connection)
{
    struct route route = {
        .connection = connection, .scope = endpoint->host.scope, .port = endpoint->port};

    memcpy(route.host, endpoint->host.octets, sizeof route.host);
    return route;
}

struct endpoint route_endpoint(const struct route *route)
{
    struct endpoint endpoint = {.host.scope = route->scope, .port = route->port};

    memcpy(endpoint.host.octets, route->host, sizeof route->host);
    return endpoint;
}

socklen_t endpoint_to_socket(const struct endpoint *endpoint, bool for_ipv6_socket,
                             union socket_address *address)
{
    if (ip_host_is_ipv4(&endpoint->host) && !for_ipv6_socket) {
        address->ipv4 = (struct sockaddr_in){.sin_family = AF_INET,
                                             .sin_port = htons(endpoint->port),
                                             .sin_addr = ip_host_to_ipv4(&endpoint->host)};
        return sizeof address->ipv4;
    }
    address->ipv6 = (struct sockaddr_in6){.sin6_family = AF_INET6,
                                          .sin6_port = htons(endpoint->port),
                                          .sin6_scope_id = endpoint->host.scope};
    memcpy(&address->ipv6.sin6_addr, endpoint->host.octets, sizeof endpoint->host.octets);
    return sizeof address->ipv6;
}

struct endpoint endpoint_from_socket(const union socket_address *address)
{
    struct endpoint endpoint = {0};

    if (address->any.sa_family == AF_INET) {
        endpoint.host = ip_host_from_ipv4(address->ipv4.sin_addr);
        endpoint.port = ntohs(address->ipv4.sin_port);
    } else if (address->any.sa_family == AF_INET6) {
        memcpy(endpoint.host.octets, &address->ipv6.sin6_addr, sizeof endpoint.host.octets);
        endpoint.host.scope = address->ipv6.sin6_scope_id;
        endpoint.port = ntohs(address->ipv6.sin6_port);
    }
    return endpoint;
}
