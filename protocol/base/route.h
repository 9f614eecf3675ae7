/* The way back to a sender. The station only stores and compares it. */
#ifndef PROTOCOL_BASE_ROUTE_H
#define PROTOCOL_BASE_ROUTE_H

#include <stdbool.h>
#include <stdint.h>

struct route {
    uint64_t connection; /* never used again; 0 for datagrams */
    uint8_t host[16];    /* IPv6, or IPv4 mapped into it */
    uint32_t scope;
    uint16_t port;
};

bool route_equal(const struct route *a, const struct route *b);

#endif
