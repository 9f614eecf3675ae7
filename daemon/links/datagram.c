#include "daemon/links/datagram.h"

#include "daemon/links/socket.h"

#include <errno.h>
#include <event2/event.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_DATAGRAM = 65535,
    READS_PER_TURN = 32, /* so that a flood on one socket leaves time for the others */
};

struct waiting_datagram {
    STAILQ_ENTRY(waiting_datagram) in_queue;
    struct endpoint to;
    struct ip_host from;
    size_t size;
    uint8_t octets[];
};

struct datagram_socket {
    struct socket_pool *pool;
    const char *component;
    int fd;
    struct endpoint bound;
    struct event *readable, *writable;
    datagram_callback *received;
    void *context;
    STAILQ_HEAD(, waiting_datagram) queue;
    size_t queued;
    uint32_t overruns; /* the kernel's count, as last seen */
    LIST_ENTRY(datagram_socket) in_pool;
};

struct control_buffer {
    alignas(struct cmsghdr) char space[CMSG_SPACE(sizeof(struct in6_pktinfo)) +
                                       CMSG_SPACE(sizeof(uint32_t))];
};

static void read_control(struct datagram_socket *udp, struct cmsghdr *control,
                         struct ip_host *local)
{
    const void *data = CMSG_DATA(control);

    if (control->cmsg_level == IPPROTO_IP && control->cmsg_type == IP_PKTINFO) {
        *local = ip_host_from_ipv4(((const struct in_pktinfo *)data)->ipi_spec_dst);
    } else if (control->cmsg_level == IPPROTO_IPV6 && control->cmsg_type == IPV6_PKTINFO) {
        memcpy(local->octets, &((const struct in6_pktinfo *)data)->ipi6_addr, sizeof local->octets);
    } else if (control->cmsg_level == SOL_SOCKET && control->cmsg_type == SO_RXQ_OVFL) {
        const uint32_t overruns = *(const uint32_t *)data;

        udp->pool->datagrams_overrun += overruns - udp->overruns;
        udp->overruns = overruns;
    }
}

static bool receive_one(struct datagram_socket *udp)
{
    static uint8_t octets[MAX_DATAGRAM];
    union socket_address sender;
    struct control_buffer controls;
    struct msghdr message = {.msg_name = &sender,
                             .msg_namelen = sizeof sender,
                             .msg_iov = &(struct iovec){octets, sizeof octets},
                             .msg_iovlen = 1,
                             .msg_control = &controls,
                             .msg_controllen = sizeof controls};
    const ssize_t size = recvmsg(udp->fd, &message, 0);

    if (size < 0)
        return false;

    struct link_traffic datagram = {.component = udp->component,
                                    .transport = TRANSPORT_UDP,
                                    .local = udp->bound,
                                    .remote = endpoint_from_socket(&sender),
                                    .octets = octets,
                                    .size = size};
    for (struct cmsghdr *each = CMSG_FIRSTHDR(&message); each; each = CMSG_NXTHDR(&message, each))
        read_control(udp, each, &datagram.local.host);
    udp->pool->octets_received += size;
    taps_show(&datagram);
    udp->received(udp->context, &datagram);
    return true;
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    for (int i = 0; i < READS_PER_TURN; i++)
        if (!receive_one(context))
            break;
}

static void write_control(struct msghdr *message, int level, int type, const void *data,
                          size_t size)
{
    struct cmsghdr *control = message->msg_control;

    *control = (struct cmsghdr){.cmsg_len = CMSG_LEN(size), .cmsg_level = level, .cmsg_type = type};
    memcpy(CMSG_DATA(control), data, size);
    message->msg_controllen = CMSG_SPACE(size);
}

/* A client with a connected socket takes an answer only from the address that it sent to. */
static void choose_source(struct msghdr *message, bool is_ipv6, const struct ip_host *from)
{
    if (is_ipv6) {
        struct in6_pktinfo info = {0};

        memcpy(&info.ipi6_addr, from->octets, sizeof from->octets);
        write_control(message, IPPROTO_IPV6, IPV6_PKTINFO, &info, sizeof info);
    } else {
        const struct in_pktinfo info = {.ipi_spec_dst = ip_host_to_ipv4(from)};

        write_control(message, IPPROTO_IP, IP_PKTINFO, &info, sizeof info);
    }
}

static int transmit(struct datagram_socket *udp, const struct endpoint *to,
                    const struct ip_host *from, const uint8_t *octets, size_t size)
{
    const bool is_ipv6 = !ip_host_is_ipv4(&udp->bound.host);
    union socket_address address;
    struct control_buffer controls = {0};
    struct msghdr message = {.msg_name = &address,
                             .msg_namelen = endpoint_to_socket(to, is_ipv6, &address),
                             .msg_iov = &(struct iovec){(void *)octets, size},
                             .msg_iovlen = 1,
                             .msg_control = &controls};

    if (ip_host_is_any(&udp->bound.host) && !ip_host_is_any(from))
        choose_source(&message, is_ipv6, from);
    if (sendmsg(udp->fd, &message, 0) < 0) {
        udp->pool->unsent[UNSENT_ERROR] += errno != EAGAIN;
        return errno;
    }
    udp->pool->octets_sent += size;
    taps_show(&(struct link_traffic){.component = udp->component,
                                     .is_sent = true,
                                     .transport = TRANSPORT_UDP,
                                     .local = {*from, udp->bound.port},
                                     .remote = *to,
                                     .octets = octets,
                                     .size = size});
    return 0;
}

static int enqueue(struct datagram_socket *udp, const struct endpoint *to,
                   const struct ip_host *from, const uint8_t *octets, size_t size)
{
    const size_t cost = sizeof(struct waiting_datagram) + size;
    struct waiting_datagram *waiting =
        udp->queued + cost <= udp->pool->max_queue ? malloc(cost) : NULL;

    if (!waiting) {
        udp->pool->unsent[UNSENT_QUEUE_FULL]++;
        return ENOBUFS;
    }
    *waiting = (struct waiting_datagram){.to = *to, .from = *from, .size = size};
    memcpy(waiting->octets, octets, size);
    STAILQ_INSERT_TAIL(&udp->queue, waiting, in_queue);
    udp->queued += cost;
    event_add(udp->writable, NULL);
    return 0;
}

static void dequeue(struct datagram_socket *udp)
{
    struct waiting_datagram *first = STAILQ_FIRST(&udp->queue);

    STAILQ_REMOVE_HEAD(&udp->queue, in_queue);
    udp->queued -= sizeof *first + first->size;
    free(first);
}

static void on_writable(evutil_socket_t fd, short what, void *context)
{
    struct datagram_socket *udp = context;
    const struct waiting_datagram *first;

    (void)fd;
    (void)what;
    while ((first = STAILQ_FIRST(&udp->queue))) {
        if (transmit(udp, &first->to, &first->from, first->octets, first->size) == EAGAIN) {
            event_add(udp->writable, NULL);
            return;
        }
        dequeue(udp);
    }
}

int datagram_send(struct datagram_socket *udp, const struct endpoint *to,
                  const struct ip_host *from, const uint8_t *octets, size_t size)
{
    struct ip_host source = udp->bound.host;

    if (from && ip_host_is_any(&source) && !ip_host_is_multicast(from))
        source = *from;
    else if (ip_host_is_any(&source) || ip_host_is_multicast(&source))
        source = ip_host_any(&to->host);

    const int result = udp->queued ? EAGAIN : transmit(udp, to, &source, octets, size);
    return result == EAGAIN ? enqueue(udp, to, &source, octets, size) : result;
}

static bool start_receiving(struct datagram_socket *udp)
{
    const int on = 1;

    setsockopt(udp->fd, SOL_SOCKET, SO_RXQ_OVFL, &on, sizeof on);
    if (ip_host_is_any(&udp->bound.host) && ip_host_is_ipv4(&udp->bound.host))
        setsockopt(udp->fd, IPPROTO_IP, IP_PKTINFO, &on, sizeof on);
    else if (ip_host_is_any(&udp->bound.host))
        setsockopt(udp->fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, &on, sizeof on);
    udp->readable = event_new(udp->pool->base, udp->fd, EV_READ | EV_PERSIST, on_readable, udp);
    return udp->readable && event_add(udp->readable, NULL) == 0;
}

void datagram_stop_receiving(struct datagram_socket *udp)
{
    event_del(udp->readable);
}

struct datagram_socket *datagram_socket_create(struct socket_pool *pool, const char *component,
                                               int fd, datagram_callback *received, void *context)
{
    struct datagram_socket *udp = malloc(sizeof *udp);

    if (!udp) {
        close(fd);
        return NULL;
    }
    *udp = (struct datagram_socket){
        .pool = pool,
        .component = component,
        .fd = fd,
        .bound = socket_local_endpoint(fd),
        .writable = event_new(pool->base, fd, EV_WRITE, on_writable, udp),
        .received = received,
        .context = context,
        .queue = STAILQ_HEAD_INITIALIZER(udp->queue),
    };
    LIST_INSERT_HEAD(&pool->datagram_sockets, udp, in_pool);
    if (udp->writable && (!received || start_receiving(udp)))
        return udp;
    datagram_socket_destroy(udp);
    return NULL;
}

void datagram_socket_destroy(struct datagram_socket *udp)
{
    if (!udp)
        return;
    while (!STAILQ_EMPTY(&udp->queue))
        dequeue(udp);
    if (udp->readable)
        event_free(udp->readable);
    if (udp->writable)
        event_free(udp->writable);
    LIST_REMOVE(udp, in_pool);
    close(udp->fd);
    free(udp);
}

void datagrams_set_multicast_hops(const struct socket_pool *pool, unsigned hops)
{
    const struct datagram_socket *udp;

    LIST_FOREACH(udp, &pool->datagram_sockets, in_pool)
        socket_set_multicast_hops(udp->fd, hops);
}

size_t datagrams_queued(const struct socket_pool *pool)
{
    const struct datagram_socket *udp;
    size_t total = 0;

    LIST_FOREACH(udp, &pool->datagram_sockets, in_pool)
        total += udp->queued;
    return total;
}
