/*
 * Shows all that the process sends and receives to whoever taps it: the capture, and `modesctl
 * watch`. Only the event loop's thread may call these functions.
 */
#ifndef DAEMON_LINKS_TAP_H
#define DAEMON_LINKS_TAP_H

#include "daemon/base/address.h"

#include <sys/queue.h>

/* A datagram as it came, damaged or not, or a piece of a stream. TLS is in the clear. */
struct link_traffic {
    const char *component; /* the name of a protocol or an output, or "sensor" */
    bool is_sent;
    bool is_block; /* the piece is one block */
    enum transport transport;
    struct endpoint local, remote;
    uint64_t sent_before, received_before; /* octets, on a stream */
    const uint8_t *octets;
    size_t size;
};

/* Lives inside its owner. It may remove itself when called, but not send on a link. */
struct tap {
    void (*see)(struct tap *tap, const struct link_traffic *traffic);
    /* Private. */
    LIST_ENTRY(tap) in_taps;
};

void tap_add(struct tap *tap, void (*see)(struct tap *tap, const struct link_traffic *traffic));

/* Does nothing to a tap that is all zeros or has been removed. */
void tap_remove(struct tap *tap);

void taps_show(const struct link_traffic *traffic);

#endif
