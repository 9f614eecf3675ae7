/*
 * Who may hold one of the process's descriptors. Every port shares this, since idle connections on
 * one would otherwise lock users out of the others.
 *
 * An accepted connection is a guest, and a stranger until it has identified itself. At the limit on
 * connections, or when few descriptors are left, the oldest stranger makes way for a new guest.
 * Only the event loop's thread may call these functions.
 */
#ifndef DAEMON_LINKS_ADMISSION_H
#define DAEMON_LINKS_ADMISSION_H

#include "daemon/base/address.h"
#include "protocol/base/metrics.h"

#include <sys/queue.h>

struct event_base;

enum guest_kind {
    GUEST_PEER,
    GUEST_HTTP,     /* never identifies itself, so one may stand beyond the limit */
    GUEST_OPERATOR, /* has a limit of its own, which nobody on the network can use up */
};

/* Lives inside its connection, and starts as all zeros. */
struct guest {
    /* Private. */
    void (*evict)(struct guest *guest);
    enum guest_kind kind;
    bool is_present, is_stranger;
    TAILQ_ENTRY(guest) in_strangers;
};

/* Call for each new connection, before it enters. If false, close the connection instead. */
bool admission_make_room(enum guest_kind kind);

/* `evict` closes the connection, by the end of this turn of the loop. The guest has left by then.
 */
void admission_enter(struct guest *guest, enum guest_kind kind, void (*evict)(struct guest *guest));

/* From now on it is not evicted. */
void admission_identify(struct guest *guest);

/* It is no longer needed, and is the first to be evicted. Does nothing unless it is present. */
void admission_dismiss(struct guest *guest);

/* Does nothing to a guest that is not present. */
void admission_leave(struct guest *guest);

/* For accept() that fails for lack of descriptors. False if there is no stranger to evict. */
bool admission_evict_oldest(void);

void admission_set_limit(unsigned max_connections);
void admission_report_metrics(struct metric_sink *sink);

/*
 * Accepts on a listening socket of any family, makes room, and rests instead of spinning while
 * there are no descriptors. `accepted` owns its non-blocking `fd`, and calls admission_enter().
 */
struct acceptor;
typedef void acceptor_callback(void *context, int fd, const struct endpoint *remote);

/* Takes over `fd`, and closes it even on returning NULL for lack of memory. */
struct acceptor *acceptor_create(struct event_base *base, int fd, enum guest_kind kind,
                                 acceptor_callback *accepted, void *context);

/* NULL does nothing. */
void acceptor_destroy(struct acceptor *acceptor);

#endif
