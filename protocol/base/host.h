/*
 * What a station needs from the program around it: ways to send, and to log.
 *
 * No callback may call back into the station. A host that has to close a link while sending
 * reports that later.
 */
#ifndef PROTOCOL_BASE_HOST_H
#define PROTOCOL_BASE_HOST_H

#include "protocol/base/log_event.h"
#include "protocol/base/protocols.h"
#include "protocol/base/route.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct station_host {
    void *context;
    /* Whether `route` comes from the host, or holds the certificate, of this configured peer. */
    bool (*admit)(void *context, enum protocol protocol, uint16_t peer, const struct route *route);
    /* Sends one block. Without a route it goes to the peer's configured address or connection. */
    void (*send)(void *context, enum protocol protocol, uint16_t peer, const struct route *route,
                 const uint8_t *block, size_t size);
    /* Closes a connection once its queue has been written. Does nothing for datagrams. */
    void (*hang_up)(void *context, enum protocol protocol, const struct route *route);
    void (*publish)(void *context, enum output output, const uint8_t *block, size_t size);
    void (*log)(void *context, const struct log_event *event);
};

#endif
