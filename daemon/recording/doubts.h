/*
 * The latest datagrams of a capture that may be damaged ASTERIX or somebody else's traffic. They
 * are kept until a later datagram of their flow shows which.
 */
#ifndef DAEMON_RECORDING_DOUBTS_H
#define DAEMON_RECORDING_DOUBTS_H

#include "daemon/recording/packet.h"

enum {
    MAX_DOUBTS = 64
};

struct doubt {
    struct packet datagram; /* its payload is `octets` */
    uint64_t number;        /* in the capture */
    double time_s;
    uint8_t octets[];
};

/* All zeros is empty. */
struct doubts {
    struct doubt *kept[MAX_DOUBTS]; /* oldest first */
    size_t count;
};

/* Copies the datagram, and forgets the oldest if there is no room. False if memory runs out. */
bool doubts_add(struct doubts *doubts, const struct packet *datagram, uint64_t number,
                double time_s);

/* Takes out the oldest of this flow, for the caller to free. NULL if there is none. */
struct doubt *doubts_take(struct doubts *doubts, const struct flow *flow);

void doubts_release(struct doubts *doubts);

#endif
