/*
 * Accepts on a listening socket of any family, makes room for each new connection, and pauses
 * instead of spinning while there are no descriptors.
 */
#ifndef DAEMON_LINKS_ACCEPTOR_H
#define DAEMON_LINKS_ACCEPTOR_H

#include "daemon/base/address.h"
#include "daemon/links/slots.h"

struct acceptor;
struct event_base;

/* Owns the non-blocking `fd`, and calls slot_take() for it. */
typedef void acceptor_callback(void *context, int fd, const struct endpoint *remote);

/* Takes over `fd`, and closes it even on returning NULL for lack of memory. */
struct acceptor *acceptor_create(struct event_base *base, int fd, enum slot_kind kind,
                                 acceptor_callback *accepted, void *context);

/* NULL does nothing. */
void acceptor_destroy(struct acceptor *acceptor);

#endif
