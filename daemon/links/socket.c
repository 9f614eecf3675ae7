#include "daemon/links/socket.h"

#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    DATAGRAM_BUFFER = 4 << 20, /* or as much of it as net.core.rmem_max allows */
    STREAM_SEND_BUFFER = 128 << 10,
    PROBE_AFTER_S = 15,
    PROBE_EVERY_S = 5,
    GIVE_UP_AFTER_MS = 30000,
};

static bool set_option(int fd, int level, int name, int value)
{
    return setsockopt(fd, level, name, &value, sizeof value) == 0;
}

/* By name, the address is looked up too: else the kernel may send from another interface's. */
static bool find_ipv4_interface(int fd, const char *interface, struct ip_mreqn *request)
{
    struct ifreq query = {0};
    struct ip_host host;

    if (!ip_host_parse(interface, &host) && ip_host_is_ipv4(&host)) {
        request->imr_address = ip_host_to_ipv4(&host);
        return true;
    }
    request->imr_ifindex = (int)if_nametoindex(interface);
    if (request->imr_ifindex == 0)
        return false;
    snprintf(query.ifr_name, sizeof query.ifr_name, "%s", interface);
    if (ioctl(fd, SIOCGIFADDR, &query) == 0) {
        struct sockaddr_in address;

        memcpy(&address, &query.ifr_addr, sizeof address);
        request->imr_address = address.sin_addr;
    }
    return true;
}

/* 0 if there is none. */
static unsigned find_ipv6_interface(const char *interface)
{
    struct ifaddrs *all;
    struct ip_host host;
    unsigned index = 0;

    if (ip_host_parse(interface, &host))
        return if_nametoindex(interface);
    if (getifaddrs(&all) != 0)
        return 0;
    for (const struct ifaddrs *each = all; each && index == 0; each = each->ifa_next) {
        if (!each->ifa_addr)
            continue;

        const struct endpoint own = endpoint_from_socket((const void *)each->ifa_addr);
        if (ip_host_equal(&own.host, &host))
            index = if_nametoindex(each->ifa_name);
    }
    freeifaddrs(all);
    errno = ENODEV;
    return index;
}

static bool prepare_ipv4_multicast(int fd, const struct ip_host *host, const char *interface,
                                   bool join)
{
    struct ip_mreqn request = {.imr_multiaddr = ip_host_to_ipv4(host)};

    if (interface && (!find_ipv4_interface(fd, interface, &request) ||
                      setsockopt(fd, IPPROTO_IP, IP_MULTICAST_IF, &request, sizeof request) != 0))
        return false;
    /* By default a socket also gets the groups that other sockets have joined. */
    return set_option(fd, IPPROTO_IP, IP_MULTICAST_ALL, 0) &&
           (!join || setsockopt(fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &request, sizeof request) == 0);
}

/* A group takes the interface as its scope, without which a link-local one cannot be bound. */
static bool prepare_ipv6_multicast(int fd, struct ip_host *host, const char *interface, bool join)
{
    struct ipv6_mreq request = {.ipv6mr_interface = host->scope};

    if (interface) {
        request.ipv6mr_interface = find_ipv6_interface(interface);
        if (request.ipv6mr_interface == 0 ||
            !set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, (int)request.ipv6mr_interface))
            return false;
    }
    if (ip_host_is_multicast(host))
        host->scope = request.ipv6mr_interface;
    memcpy(&request.ipv6mr_multiaddr, host->octets, sizeof host->octets);
    return !join || setsockopt(fd, IPPROTO_IPV6, IPV6_JOIN_GROUP, &request, sizeof request) == 0;
}

static bool prepare_multicast(int fd, struct ip_host *host, const char *interface, bool join)
{
    return ip_host_is_ipv4(host) ? prepare_ipv4_multicast(fd, host, interface, join)
                                 : prepare_ipv6_multicast(fd, host, interface, join);
}

static int create(const struct link_address *address)
{
    const int family = ip_host_is_ipv4(&address->endpoint.host) ? AF_INET : AF_INET6;
    const int type = address->transport == TRANSPORT_UDP ? SOCK_DGRAM : SOCK_STREAM;
    const int fd = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (fd >= 0 && family == AF_INET6)
        set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    if (fd >= 0 && type == SOCK_DGRAM)
        set_option(fd, SOL_SOCKET, SO_RCVBUF, DATAGRAM_BUFFER);
    return fd;
}

static bool bind_to(int fd, const struct endpoint *endpoint)
{
    union socket_address address;
    const socklen_t size = endpoint_to_socket(endpoint, false, &address);

    return bind(fd, &address.any, size) == 0;
}

static bool connect_to(int fd, const struct endpoint *endpoint)
{
    union socket_address address;
    const socklen_t size = endpoint_to_socket(endpoint, false, &address);

    return connect(fd, &address.any, size) == 0 || errno == EINPROGRESS;
}

static int fail(int fd, const char *action, const struct link_address *address,
                const char *interface, char *error, size_t error_size)
{
    const char *cause = strerror(errno);
    char text[LINK_TEXT_SIZE];

    link_address_text(address, text);
    if (interface && address->transport == TRANSPORT_UDP)
        snprintf(error, error_size, "cannot %s %s, interface %s: %s", action, text, interface,
                 cause);
    else
        snprintf(error, error_size, "cannot %s %s: %s", action, text, cause);
    if (fd >= 0)
        close(fd);
    return -1;
}

static bool listen_for_datagrams(int fd, struct endpoint endpoint, const char *interface)
{
    const bool is_group = ip_host_is_multicast(&endpoint.host);

    /* Only a group is shared: a second daemon on any other port must fail, not steal traffic. */
    return set_option(fd, SOL_SOCKET, SO_REUSEADDR, is_group) &&
           prepare_multicast(fd, &endpoint.host, interface, is_group) && bind_to(fd, &endpoint);
}

static bool listen_for_streams(int fd, const struct endpoint *endpoint)
{
    return set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) && bind_to(fd, endpoint) &&
           listen(fd, SOMAXCONN) == 0;
}

int socket_listen(const struct link_address *address, const char *interface, char *error,
                  size_t error_size)
{
    const int fd = create(address);

    if (fd >= 0 && (address->transport == TRANSPORT_UDP
                        ? listen_for_datagrams(fd, address->endpoint, interface)
                        : listen_for_streams(fd, &address->endpoint)))
        return fd;
    return fail(fd, "listen on", address, interface, error, error_size);
}

static bool dial(int fd, struct link_address address, const struct ip_host *from,
                 const char *interface)
{
    if (address.transport != TRANSPORT_UDP) {
        socket_tune_stream(fd);
        /* Else our port, until it has timed out, would keep a listener from starting on it. */
        set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
        set_option(fd, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, 1);
    } else if (!prepare_multicast(fd, &address.endpoint.host, interface, false)) {
        return false;
    }
    return (!from || bind_to(fd, &(struct endpoint){.host = *from})) &&
           connect_to(fd, &address.endpoint);
}

int socket_dial(const struct link_address *address, const struct ip_host *from,
                const char *interface, char *error, size_t error_size)
{
    const int fd = create(address);

    if (fd >= 0 && dial(fd, *address, from, interface))
        return fd;
    return fail(fd, "connect to", address, interface, error, error_size);
}

int socket_sender(const struct link_address *address, const char *interface, char *error,
                  size_t error_size)
{
    struct ip_host host = address->endpoint.host;
    const int fd = create(address);

    if (fd >= 0 && prepare_multicast(fd, &host, interface, false) &&
        set_option(fd, SOL_SOCKET, SO_BROADCAST, 1) &&
        set_option(fd, SOL_SOCKET, SO_RCVBUF, 0) && /* nobody reads it */
        bind_to(fd, &(struct endpoint){.host = ip_host_any(&host)}))
        return fd;
    return fail(fd, "send to", address, interface, error, error_size);
}

void socket_tune_stream(int fd)
{
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(fd, SOL_SOCKET, SO_SNDBUF, STREAM_SEND_BUFFER);
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, PROBE_AFTER_S);
    set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, PROBE_EVERY_S);
    set_option(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, GIVE_UP_AFTER_MS);
}

void socket_set_multicast_hops(int fd, unsigned hops)
{
    set_option(fd, IPPROTO_IP, IP_MULTICAST_TTL, (int)hops);
    set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, (int)hops);
}

int socket_dial_result(int fd)
{
    int result = 0;
    socklen_t size = sizeof result;
    union socket_address address = {0};

    if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &result, &size) != 0)
        return errno;
    size = sizeof address;
    if (result != 0 || getpeername(fd, &address.any, &size) != 0)
        return result;

    /* Dialling a closed port on this host now and then connects the socket to itself. */
    const struct endpoint local = socket_local_endpoint(fd);
    const struct endpoint remote = endpoint_from_socket(&address);
    return endpoint_equal(&local, &remote) ? ECONNREFUSED : 0;
}

struct endpoint socket_local_endpoint(int fd)
{
    union socket_address address = {0};
    socklen_t size = sizeof address;

    getsockname(fd, &address.any, &size);
    return endpoint_from_socket(&address);
}
