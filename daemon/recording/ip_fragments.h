/* Puts IP fragments together again, in whatever order they were captured. */
#ifndef DAEMON_RECORDING_IP_FRAGMENTS_H
#define DAEMON_RECORDING_IP_FRAGMENTS_H

#include "daemon/recording/packet_headers.h"

enum {
    FRAGMENTS_DATAGRAMS = 64, /* unfinished at one time; then the oldest is given up */
};

/*
 * Set `deliver` and `context`, and zero the rest. A datagram that is given up is delivered as far
 * as it is unbroken from its start. `number` is that of its last packet.
 */
struct fragments {
    void (*deliver)(void *context, struct packet *datagram, uint64_t number);
    void *context;
    struct reassembly *unfinished[FRAGMENTS_DATAGRAMS];
};

/* Returns false if memory runs out. */
bool fragments_add(struct fragments *fragments, const struct packet *fragment, uint64_t number,
                   double time_s);

/* Gives up all that is unfinished. */
void fragments_flush(struct fragments *fragments);

void fragments_release(struct fragments *fragments);

#endif
