/* What all of the links' sockets share: the loop, the TLS context, the queue limit and counters. */
#ifndef DAEMON_LINKS_NETWORK_H
#define DAEMON_LINKS_NETWORK_H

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
enum ending {
    ENDING_BY_PEER,
    ENDING_BY_STATION,
    ENDING_ERROR,
    ENDING_DIAL_FAILED,
    ENDING_TLS,
    ENDING_BAD_LENGTH,
    ENDING_QUEUE_FULL,
    ENDING_LIMIT,
    ENDING_COUNT
};

struct network {
    struct event_base *base;
    SSL_CTX *tls;     /* NULL without the config's section */
    size_t max_queue; /* octets */

    uint64_t last_id;            /* of a connection */
    LIST_HEAD(, stream) streams; /* also those that only finish writing */
    LIST_HEAD(, datagram_socket) datagram_sockets;

    uint64_t octets_received, octets_sent, datagrams_overrun;
    uint64_t unsent[UNSENT_REASON_COUNT];
    uint64_t endings[ENDING_COUNT];
};

#endif
