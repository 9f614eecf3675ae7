/* The callbacks by which the links reach the station. */
#ifndef DAEMON_LINKS_HANDLER_H
#define DAEMON_LINKS_HANDLER_H

#include "protocol/base/host.h"

/* Each has the contract of its namesake in protocol/station/station.h. */
struct links_handler {
    void *context;
    void (*receive)(void *context, enum protocol protocol, const struct route *route,
                    const uint8_t *octets, size_t size);
    void (*link_up)(void *context, enum protocol protocol, uint16_t peer,
                    const struct route *route);
    void (*link_down)(void *context, enum protocol protocol, uint16_t peer,
                      const struct route *route, const char *cause);
    void (*link_fault)(void *context, enum protocol protocol, uint16_t peer, const char *cause);
    void (*block_unsent)(void *context, const uint8_t *block, size_t size);
};

#endif
