#include "daemon/links/stream.h"

#include "codec/parse.h"
#include "daemon/links/socket.h"
#include "daemon/links/tap.h"
#include "daemon/links/tls.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/event.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    UNIDENTIFIED_MAX_QUEUE = 16 << 10,
    MAX_WRITE = 256 << 10,
};

static const struct timeval connect_time = {.tv_sec = 10};
static const struct timeval drain_time = {.tv_sec = 2};

static void destroy(struct stream *stream)
{
    slot_release(&stream->slot);
    LIST_REMOVE(stream, in_pool);
    if (stream->dialling)
        event_free(stream->dialling);
    event_free(stream->timer);
    if (stream->copies)
        evbuffer_free(stream->copies);
    if (stream->buffers)
        bufferevent_free(stream->buffers);
    else if (stream->fd >= 0)
        close(stream->fd);
    free(stream);
}

/* 0 if there is none. */
static size_t first_block_size(struct evbuffer *blocks)
{
    uint8_t header[ASTERIX_HEADER_SIZE];
    struct asterix_block block;

    if (evbuffer_copyout(blocks, header, sizeof header) != sizeof header ||
        asterix_frame(header, sizeof header, &block) == ASTERIX_FRAME_BAD_LENGTH)
        return 0;
    return block.size;
}

static void forget_written_blocks(struct stream *stream)
{
    size_t written = evbuffer_get_length(stream->copies) - stream->refused - stream_queued(stream);

    for (size_t size; written > 0 && (size = first_block_size(stream->copies)) && size <= written;
         written -= size)
        evbuffer_drain(stream->copies, size);
}

/* False without memory. */
static bool keep_copy(struct stream *stream, const uint8_t *block, size_t size)
{
    if (!stream->copies)
        return true;
    forget_written_blocks(stream);
    if (evbuffer_add(stream->copies, block, size) != 0)
        return false;
    stream->refused += size;
    return true;
}

static void give_back_and_destroy(struct stream *stream)
{
    const uint8_t *block;
    size_t size;

    if (stream->copies && stream->owner.unsent) {
        forget_written_blocks(stream);
        while ((size = first_block_size(stream->copies)) &&
               (block = evbuffer_pullup(stream->copies, (ev_ssize_t)size))) {
            stream->owner.unsent(stream->owner.unsent_context, block, size);
            evbuffer_drain(stream->copies, size);
        }
    }
    destroy(stream);
}

static bool has_ended(const struct stream *stream)
{
    return stream->state >= STREAM_ENDING;
}

void stream_end(struct stream *stream, enum close_reason reason, const char *format, ...)
{
    va_list arguments;

    if (has_ended(stream))
        return;
    va_start(arguments, format);
    vsnprintf(stream->cause, sizeof stream->cause, format, arguments);
    va_end(arguments);
    stream->can_drain =
        stream->state == STREAM_OPEN && (reason == CLOSE_BY_PEER || reason == CLOSE_BY_STATION ||
                                         reason == CLOSE_BAD_LENGTH || reason == CLOSE_LIMIT);
    stream->state = STREAM_ENDING;
    stream->close_reason = reason;
    stream->pool->closed[reason]++;
    event_active(stream->timer, EV_TIMEOUT, 0);
}

/* Ends it with nothing more written, whatever state it is in. */
static void cut_off(struct stream *stream, enum close_reason reason, const char *cause)
{
    stream_end(stream, reason, "%s", cause);
    stream->can_drain = false;
    event_active(stream->timer, EV_TIMEOUT, 0);
}

static void fail_to_connect(struct stream *stream, enum close_reason reason, const char *cause)
{
    char address[LINK_TEXT_SIZE];

    if (stream->is_dialled)
        stream_end(stream, reason, "cannot connect to %s: %s",
                   link_address_text(&stream->remote, address), cause);
    else
        stream_end(stream, reason, "the TLS handshake failed: %s", cause);
}

void stream_abandon(struct stream *stream)
{
    stream->owner.ended = NULL;
    stream->owner.unsent = NULL;
    stream_end(stream, CLOSE_BY_STATION, "closed by the station");
}

/* A plain close would reset the connection if input is unread, and lose our last blocks. */
static void finish_writing(struct stream *stream)
{
    if (stream->remote.transport == TRANSPORT_TLS)
        SSL_shutdown(bufferevent_openssl_get_ssl(stream->buffers));
    shutdown(stream->fd, SHUT_WR);
    if (stream->close_reason == CLOSE_BY_PEER)
        event_active(stream->timer, EV_TIMEOUT, 0);
}

static void tell_owner_and_drain(struct stream *stream)
{
    stream->state = STREAM_DRAINING;
    if (stream->owner.ended)
        stream->owner.ended(stream->owner.context, stream->close_reason, stream->cause);
    if (!stream->can_drain) {
        give_back_and_destroy(stream);
        return;
    }
    slot_evict_first(&stream->slot);
    event_add(stream->timer, &drain_time);
    if (stream_queued(stream) == 0)
        finish_writing(stream);
    else
        bufferevent_enable(stream->buffers, EV_WRITE); /* over TLS, the end of input stops it */
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
    struct stream *stream = context;

    (void)fd;
    (void)what;
    switch (stream->state) {
    case STREAM_CONNECTING:
        fail_to_connect(stream, stream->buffers ? CLOSE_TLS : CLOSE_DIAL_FAILED,
                        strerror(ETIMEDOUT));
        break;
    case STREAM_OPEN:
        break;
    case STREAM_ENDING:
        tell_owner_and_drain(stream);
        break;
    case STREAM_DRAINING:
        give_back_and_destroy(stream);
        break;
    }
}

static void show(const struct stream *stream, bool is_sent, const uint8_t *octets, size_t size)
{
    taps_show(&(struct link_traffic){.component = stream->owner.component,
                                     .is_sent = is_sent,
                                     .is_block = true,
                                     .transport = stream->remote.transport,
                                     .local = stream->local,
                                     .remote = stream->remote.endpoint,
                                     .sent_before = stream->sent,
                                     .received_before = stream->received,
                                     .octets = octets,
                                     .size = size});
}

static void deliver(struct stream *stream, struct evbuffer *input, size_t size)
{
    const uint8_t *octets = evbuffer_pullup(input, (ev_ssize_t)size);

    if (!octets) {
        cut_off(stream, CLOSE_ERROR, strerror(ENOMEM));
        return;
    }
    show(stream, false, octets, size);
    stream->received += size;
    stream->pool->octets_received += size;
    stream->owner.received(stream->owner.context, octets, size);
    evbuffer_drain(input, size);
}

static bool deliver_next_block(struct stream *stream, struct evbuffer *input)
{
    uint8_t header[ASTERIX_HEADER_SIZE];
    struct asterix_block block;

    if (evbuffer_copyout(input, header, sizeof header) != sizeof header)
        return false;
    if (asterix_frame(header, sizeof header, &block) == ASTERIX_FRAME_BAD_LENGTH) {
        deliver(stream, input, sizeof header);
        stream_end(stream, CLOSE_BAD_LENGTH, "a block's length is under 3");
        return false;
    }
    if (evbuffer_get_length(input) < block.size)
        return false;
    deliver(stream, input, block.size);
    return true;
}

static bool is_receiving(const struct stream *stream)
{
    return stream->state == STREAM_OPEN && stream->owner.received;
}

static void on_read(struct bufferevent *buffers, void *context)
{
    struct stream *stream = context;
    struct evbuffer *input = bufferevent_get_input(buffers);

    while (is_receiving(stream))
        if (!deliver_next_block(stream, input))
            return;
    evbuffer_drain(input, evbuffer_get_length(input));
}

static void on_written(struct bufferevent *buffers, void *context)
{
    struct stream *stream = context;

    (void)buffers;
    if (stream->state == STREAM_DRAINING)
        finish_writing(stream);
}

static void become_open(struct stream *stream)
{
    if (has_ended(stream))
        return;
    if (stream->remote.transport == TRANSPORT_TLS)
        tls_common_name(bufferevent_openssl_get_ssl(stream->buffers), stream->common_name);
    stream->state = STREAM_OPEN;
    event_del(stream->timer);
    if (stream->is_dialled)
        stream->owner.connected(stream->owner.context);
}

static void closed_by_peer(struct stream *stream)
{
    struct evbuffer *input = bufferevent_get_input(stream->buffers);

    if (has_ended(stream) && stream_queued(stream) == 0)
        cut_off(stream, CLOSE_BY_PEER, "closed by the peer");
    if (is_receiving(stream) && evbuffer_get_length(input) > 0)
        deliver(stream, input, evbuffer_get_length(input));
    stream_end(stream, CLOSE_BY_PEER, "closed by the peer");
}

/* NULL if TLS has not failed. */
static const char *find_tls_failure(const struct stream *stream)
{
    const char *failure = NULL;
    unsigned long error;

    if (stream->remote.transport != TRANSPORT_TLS)
        return NULL;
    while (!failure && (error = bufferevent_get_openssl_error(stream->buffers)))
        failure = tls_failure(bufferevent_openssl_get_ssl(stream->buffers), error);
    return failure;
}

static void on_event(struct bufferevent *buffers, short what, void *context)
{
    struct stream *stream = context;
    const int error = errno;
    const char *tls_cause = find_tls_failure(stream);

    (void)buffers;
    if (what & BEV_EVENT_CONNECTED)
        become_open(stream);
    else if (stream->state == STREAM_CONNECTING)
        fail_to_connect(stream, CLOSE_TLS, tls_cause ? tls_cause : "closed by the peer");
    else if (tls_cause)
        cut_off(stream, CLOSE_TLS, tls_cause);
    else if (what & BEV_EVENT_EOF || error == 0)
        closed_by_peer(stream);
    else
        cut_off(stream, CLOSE_ERROR, strerror(error));
}

static struct bufferevent *create_buffers(const struct stream *stream)
{
    const struct socket_pool *pool = stream->pool;

    if (stream->remote.transport == TRANSPORT_TCP)
        return bufferevent_socket_new(pool->base, stream->fd, BEV_OPT_CLOSE_ON_FREE);

    SSL *ssl = pool->tls ? SSL_new(pool->tls) : NULL;
    if (!ssl)
        return NULL;
    /* Unless its callbacks are deferred, libevent can report the end before the last input. */
    return bufferevent_openssl_socket_new(pool->base, stream->fd, ssl,
                                          stream->is_dialled ? BUFFEREVENT_SSL_CONNECTING
                                                             : BUFFEREVENT_SSL_ACCEPTING,
                                          BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS);
}

/* The TCP connection stands. */
static void start(struct stream *stream)
{
    stream->local = socket_local_endpoint(stream->fd);
    stream->buffers = create_buffers(stream);
    if (stream->owner.unsent)
        stream->copies = evbuffer_new();
    if (!stream->buffers || (stream->owner.unsent && !stream->copies) ||
        bufferevent_enable(stream->buffers, EV_READ) != 0) {
        cut_off(stream, CLOSE_ERROR, strerror(ENOMEM));
        return;
    }
    bufferevent_setcb(stream->buffers, on_read, on_written, on_event, stream);
    bufferevent_set_max_single_write(stream->buffers, MAX_WRITE);
    if (stream->remote.transport == TRANSPORT_TCP)
        become_open(stream);
}

static void on_dialled(evutil_socket_t fd, short what, void *context)
{
    struct stream *stream = context;
    const int error = socket_dial_result(fd);

    (void)what;
    if (error)
        fail_to_connect(stream, CLOSE_DIAL_FAILED, strerror(error));
    else if (!has_ended(stream))
        start(stream);
}

static struct stream *create(struct socket_pool *pool, const struct stream_owner *owner,
                             const struct link_address *remote)
{
    struct stream *stream = malloc(sizeof *stream);
    struct event *timer = stream ? evtimer_new(pool->base, on_timer, stream) : NULL;

    if (!timer) {
        free(stream);
        return NULL;
    }
    *stream =
        (struct stream){.remote = *remote, .pool = pool, .owner = *owner, .fd = -1, .timer = timer};
    LIST_INSERT_HEAD(&pool->streams, stream, in_pool);
    event_add(timer, &connect_time);
    return stream;
}

static void evict(struct slot *slot)
{
    cut_off(CONTAINER_OF(slot, struct stream, slot), CLOSE_LIMIT, "closed to admit another");
}

struct stream *stream_accept(struct socket_pool *pool, const struct stream_owner *owner, int fd,
                             const struct link_address *remote)
{
    struct stream *stream = create(pool, owner, remote);

    if (!stream) {
        close(fd);
        return NULL;
    }
    stream->fd = fd;
    socket_tune_stream(fd);
    slot_take(&stream->slot, SLOT_PEER, evict);
    start(stream);
    return stream;
}

struct stream *stream_dial(struct socket_pool *pool, const struct stream_owner *owner,
                           const struct link_address *remote, const struct ip_host *from)
{
    struct stream *stream = create(pool, owner, remote);
    char error[SOCKET_ERROR_SIZE];

    if (!stream)
        return NULL;
    stream->is_dialled = true;
    stream->fd = socket_dial(remote, from, NULL, error, sizeof error);
    if (stream->fd < 0) {
        stream_end(stream, CLOSE_DIAL_FAILED, "%s", error);
        return stream;
    }
    stream->dialling = event_new(pool->base, stream->fd, EV_WRITE, on_dialled, stream);
    if (!stream->dialling || event_add(stream->dialling, NULL) != 0)
        fail_to_connect(stream, CLOSE_DIAL_FAILED, strerror(ENOMEM));
    return stream;
}

void stream_identify(struct stream *stream)
{
    slot_keep(&stream->slot);
}

size_t stream_queued(const struct stream *stream)
{
    return stream->buffers ? evbuffer_get_length(bufferevent_get_output(stream->buffers)) : 0;
}

void stream_send(struct stream *stream, const uint8_t *block, size_t size)
{
    struct socket_pool *pool = stream->pool;
    const size_t limit = stream->slot.is_evictable ? UNIDENTIFIED_MAX_QUEUE : pool->max_queue;
    const bool is_copied = keep_copy(stream, block, size);

    if (stream->state != STREAM_OPEN && !(stream->state == STREAM_DRAINING && stream->can_drain)) {
        pool->unsent[UNSENT_NO_LINK]++;
    } else if (stream_queued(stream) + size > limit) {
        pool->unsent[UNSENT_QUEUE_FULL]++;
        stream_end(stream, CLOSE_QUEUE_FULL, "cut off: it is not reading, and %zu KiB are queued",
                   limit >> 10);
    } else if (!is_copied || bufferevent_write(stream->buffers, block, size) != 0) {
        pool->unsent[UNSENT_ERROR]++;
        cut_off(stream, CLOSE_ERROR, strerror(ENOMEM));
    } else {
        show(stream, true, block, size);
        stream->refused = 0;
        stream->sent += size;
        pool->octets_sent += size;
    }
}

size_t streams_queued(const struct socket_pool *pool)
{
    const struct stream *stream;
    size_t total = 0;

    LIST_FOREACH(stream, &pool->streams, in_pool)
        total += stream_queued(stream);
    return total;
}

void streams_stop_giving_back(struct socket_pool *pool)
{
    struct stream *stream;

    LIST_FOREACH(stream, &pool->streams, in_pool)
        stream->owner.unsent = NULL;
}

void streams_destroy(struct socket_pool *pool)
{
    for (struct stream *stream = LIST_FIRST(&pool->streams), *next; stream; stream = next) {
        next = LIST_NEXT(stream, in_pool);
        destroy(stream);
    }
}
