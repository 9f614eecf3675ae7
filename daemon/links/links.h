/*
 * The station's links: its listening sockets, its connections and its outputs. They know where each
 * peer is and where a block ends, and nothing of what blocks mean.
 *
 * The handler is called only from the event loop, never from inside one of these functions, so the
 * station may use them from its callbacks. The process must ignore SIGPIPE.
 */
#ifndef DAEMON_LINKS_LINKS_H
#define DAEMON_LINKS_LINKS_H

#include "daemon/links/handler.h"
#include "daemon/links/settings.h"
#include "protocol/base/metrics.h"

struct event_base;
struct links;

/* Opens every listener, or returns NULL with the cause in `error`. Copies `handler`. */
struct links *links_open(struct event_base *base, const struct links_settings *settings,
                         const struct links_handler *handler, char *error, size_t error_size);

/*
 * Stops listening, runs the event loop until all queues are written or `timeout_s` has passed, and
 * frees the links. The handler is not called again. Call it from outside the loop, with the other
 * parts' events removed or harmless. NULL does nothing.
 */
void links_close(struct links *links, double timeout_s);

/*
 * A reload in two steps. The first opens what is new beside what is running, or fails and leaves
 * nothing. If it succeeds, one of the other two must follow before the loop runs; they cannot fail.
 * Reconfigure the station before the commit, so that it can take leave of peers that go. Peers and
 * outputs whose settings are the same keep their connections.
 */
bool links_prepare(struct links *links, const struct links_settings *settings, char *error,
                   size_t error_size);
void links_commit(struct links *links);
void links_abandon(struct links *links);

/* Between those steps: whether the commit may end a route by which the peer is answered. */
bool links_moves_peer(const struct links *links, enum protocol protocol, uint16_t peer);

/* These four serve the `struct station_host`, and have its contracts. */
bool links_admit(struct links *links, enum protocol protocol, uint16_t peer,
                 const struct route *route);
void links_send(struct links *links, enum protocol protocol, uint16_t peer,
                const struct route *route, const uint8_t *block, size_t size);
void links_hang_up(struct links *links, const struct route *route);
void links_publish(struct links *links, enum output output, const uint8_t *block, size_t size);

struct link_status {
    /* Its configured address; else where it was last heard from; else its host. */
    char address[LINK_TEXT_SIZE];
    bool is_connected; /* over TCP or TLS */
    size_t queued;     /* octets */
};

/* All zeros for a peer that is not configured. */
struct link_status links_peer_status(const struct links *links, enum protocol protocol,
                                     uint16_t id);

/* They include those of slots.h. */
void links_report_metrics(const struct links *links, struct metric_sink *sink);

#endif
