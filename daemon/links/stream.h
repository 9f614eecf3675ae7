/*
 * A TCP or TLS connection that carries blocks, with a bounded queue.
 *
 * However it ends, its owner hears of that from the event loop, never from inside a call. The
 * stream then belongs to the pool, writes what is left if it can, and frees itself.
 */
#ifndef DAEMON_LINKS_STREAM_H
#define DAEMON_LINKS_STREAM_H

#include "codec/base.h"
#include "daemon/links/settings.h"
#include "daemon/links/slots.h"
#include "daemon/links/socket_pool.h"

struct stream_owner {
    const char *component; /* for taps and the log */
    void *context;
    void (*connected)(void *context); /* only if it was dialled */
    /* One block, or the damaged rest before the end. Without this, input is thrown away. */
    void (*received)(void *context, const uint8_t *octets, size_t size);
    /* Last words that are sent from here are still written, unless the stream has failed. */
    void (*ended)(void *context, enum close_reason reason, const char *cause);
    /* If set, it gets each block that was not written whole, after `ended` and the last try. */
    void (*unsent)(void *unsent_context, const uint8_t *block, size_t size);
    void *unsent_context;
};

enum stream_state {
    STREAM_CONNECTING, /* or shaking hands */
    STREAM_OPEN,
    STREAM_ENDING,   /* until the owner has been told */
    STREAM_DRAINING, /* without an owner */
};

struct stream {
    enum stream_state state;
    struct link_address remote;
    char common_name[COMMON_NAME_SIZE]; /* in the other end's certificate, once it is open */
    /* Private. */
    struct socket_pool *pool;
    struct stream_owner owner;
    struct endpoint local;
    bool is_dialled, can_drain;
    int fd;
    struct event *dialling, *timer;
    struct bufferevent *buffers; /* owns `fd`, once there */
    struct evbuffer *copies;     /* for `unsent`: the latest blocks, whole, unlike in the queue */
    size_t refused;              /* octets at their end that never got into the queue */
    struct slot slot;
    uint64_t sent, received;
    enum close_reason close_reason;
    char cause[LINK_CAUSE_SIZE];
    LIST_ENTRY(stream) in_pool;
};

/* Both return NULL only for lack of memory. The first takes over `fd`, even then. */
struct stream *stream_accept(struct socket_pool *pool, const struct stream_owner *owner, int fd,
                             const struct link_address *remote);
struct stream *stream_dial(struct socket_pool *pool, const struct stream_owner *owner,
                           const struct link_address *remote, const struct ip_host *from);

/* The other end is a peer: it is not evicted, and has the whole of the queue. */
void stream_identify(struct stream *stream);

/* Ends the stream if the queue is full. */
void stream_send(struct stream *stream, const uint8_t *block, size_t size);
size_t stream_queued(const struct stream *stream);

/* Only the first cause counts. */
PRINTF_LIKE(3)
void stream_end(struct stream *stream, enum close_reason reason, const char *format, ...);

/* Ends it, and the owner is not called again. */
void stream_abandon(struct stream *stream);

/* Octets that wait in all of the pool's streams. */
size_t streams_queued(const struct socket_pool *pool);

/* No stream calls `unsent` after this, not even one that has ended and is still writing. */
void streams_stop_giving_back(struct socket_pool *pool);

/* For streams that have no owner any more. */
void streams_destroy(struct socket_pool *pool);

#endif
