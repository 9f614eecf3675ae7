/* A UDP socket on the event loop. It sends at once, and queues only what the kernel cannot take. */
#ifndef DAEMON_LINKS_DATAGRAM_H
#define DAEMON_LINKS_DATAGRAM_H

#include "daemon/links/socket_pool.h"
#include "daemon/links/tap.h"

struct datagram_socket;

typedef void datagram_callback(void *context, const struct link_traffic *datagram);

/*
 * Takes over `fd`, and closes it even on returning NULL for lack of memory. Without `received` the
 * socket only sends. `component` names it to taps, and is kept.
 */
struct datagram_socket *datagram_socket_create(struct socket_pool *pool, const char *component,
                                               int fd, datagram_callback *received, void *context);

void datagram_stop_receiving(struct datagram_socket *udp);

/* NULL does nothing. */
void datagram_socket_destroy(struct datagram_socket *udp);

/* Returns 0 or an errno. A socket bound to any address sends from `from`, if that is not NULL. */
int datagram_send(struct datagram_socket *udp, const struct endpoint *to,
                  const struct ip_host *from, const uint8_t *octets, size_t size);

void datagrams_set_multicast_hops(const struct socket_pool *pool, unsigned hops);

/* Octets that wait in all of the pool's datagram sockets. */
size_t datagrams_queued(const struct socket_pool *pool);

#endif
