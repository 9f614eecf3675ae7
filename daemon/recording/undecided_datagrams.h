/*
 * The latest datagrams of a capture that may be damaged ASTERIX or somebody else's traffic. They
 * are kept until a later datagram of their flow shows which.
 */
#ifndef DAEMON_RECORDING_UNDECIDED_DATAGRAMS_H
#define DAEMON_RECORDING_UNDECIDED_DATAGRAMS_H

#include "daemon/recording/packet_headers.h"

enum {
    MAX_UNDECIDED_DATAGRAMS = 64
};

struct undecided_datagram {
    struct packet datagram; /* its payload is `octets` */
    uint64_t number;        /* in the capture */
    double time_s;
    uint8_t octets[];
};

/* All zeros is empty. */
struct undecided_datagrams {
    struct undecided_datagram *kept[MAX_UNDECIDED_DATAGRAMS]; /* oldest first */
    size_t count;
};

/* Copies the datagram, and forgets the oldest if there is no room. False if memory runs out. */
bool undecided_datagrams_add(struct undecided_datagrams *undecided, const struct packet *datagram,
                             uint64_t number, double time_s);

/* Takes out the oldest of this flow, for the caller to free. NULL if there is none. */
struct undecided_datagram *undecided_datagrams_take(struct undecided_datagrams *undecided,
                                                    const struct flow *flow);

void undecided_datagrams_release(struct undecided_datagrams *undecided);

#endif
