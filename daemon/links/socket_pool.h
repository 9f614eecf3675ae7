/* What all of the links' sockets share: the loop, the TLS context, the queue limit and counters. */
#ifndef DAEMON_LINKS_SOCKET_POOL_H
#define DAEMON_LINKS_SOCKET_POOL_H

#include <openssl/types.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

enum {
    LINK_CAUSE_SIZE = 256
};

/* Why a block was not sent. */
enum unsent_reason {
    UNSENT_NO_LINK,
    UNSENT_QUEUE_FULL,
    UNSENT_ERROR,
    UNSENT_REASON_COUNT
};

/* Why a connection, or an attempt at one, has ended. */
enum close_reason {
    CLOSE_BY_PEER,
    CLOSE_BY_STATION,
    CLOSE_ERROR,
    CLOSE_DIAL_FAILED,
    CLOSE_TLS,
    CLOSE_BAD_LENGTH,
    CLOSE_QUEUE_FULL,
    CLOSE_LIMIT,
    CLOSE_REASON_COUNT
};

struct socket_pool {
    struct event_base *base;
    SSL_CTX *tls;     /* NULL without the config's section */
    size_t max_queue; /* octets */

    uint64_t last_connection_id;
    LIST_HEAD(, stream) streams; /* also those that only finish writing */
    LIST_HEAD(, datagram_socket) datagram_sockets;

    uint64_t octets_received, octets_sent, datagrams_overrun;
    uint64_t unsent[UNSENT_REASON_COUNT];
    uint64_t closed[CLOSE_REASON_COUNT];
};

#endif
