/*
 * Keeps what we send unasked from piling up on a slow link, where it would hold up our NIMs.
 *
 * The link is taken to be as slow as 9,600 bit/s. An answer shows that all up to the message which
 * it answers has left the link, so a faster link is used as fast as answers come.
 */
#ifndef PROTOCOL_CLUSTER_LINK_PACE_H
#define PROTOCOL_CLUSTER_LINK_PACE_H

#include "protocol/base/clock.h"

#include <stddef.h>

/* Starts as all zeros. Times are on the link clock. */
struct link_pace {
    double sent; /* octets so far; read it after a message, to acknowledge that later */
    /* Private. */
    double delivered;
    struct monotonic at;
};

void link_pace_spend(struct link_pace *pace, struct monotonic now, size_t octets);
void link_pace_acknowledge(struct link_pace *pace, double sent);

/* How long the slowest link would take to deliver all; and until there is room for more. */
double link_pace_backlog_s(const struct link_pace *pace, struct monotonic now);
double link_pace_wait_s(const struct link_pace *pace, struct monotonic now);

#endif
