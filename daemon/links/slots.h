/*
 * The limit on accepted connections. Every port shares it, since idle connections on one would
 * otherwise lock users out of the others.
 *
 * Each accepted connection takes a slot. At the limit, or when few descriptors are left, the oldest
 * connection that has not identified itself is evicted to make room for a new one. Only the event
 * loop's thread may call these functions.
 */
#ifndef DAEMON_LINKS_SLOTS_H
#define DAEMON_LINKS_SLOTS_H

#include "protocol/base/metrics.h"

#include <stdbool.h>
#include <sys/queue.h>

enum slot_kind {
    SLOT_PEER,
    SLOT_HTTP,     /* never identifies itself, so one may stand beyond the limit */
    SLOT_OPERATOR, /* has a limit of its own, which nobody on the network can use up */
};

/* Lives inside its connection, and starts as all zeros. */
struct slot {
    bool is_evictable;
    /* Private. */
    void (*evict)(struct slot *slot);
    enum slot_kind kind;
    bool is_taken;
    TAILQ_ENTRY(slot) in_evictable;
};

/* Call it for each new connection, before slot_take(). If false, close the connection instead. */
bool slots_make_room(enum slot_kind kind);

/* `evict` gets a slot that is released, and closes its connection within this turn of the loop. */
void slot_take(struct slot *slot, enum slot_kind kind, void (*evict)(struct slot *slot));

/* The connection has identified itself, and is not evicted from now on. */
void slot_keep(struct slot *slot);

/* The connection is no longer needed, and is the first to be evicted. */
void slot_evict_first(struct slot *slot);

/* This and the one above do nothing to a slot that is not taken. */
void slot_release(struct slot *slot);

/* For an accept() that fails for lack of descriptors. False if there is none to evict. */
bool slots_evict_oldest(void);

void slots_set_limit(unsigned max_connections);
void slots_report_metrics(struct metric_sink *sink);

#endif
