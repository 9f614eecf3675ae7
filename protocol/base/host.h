/*
 * What a station needs from the program around it: ways to send, and to log.
 *
 * No callback may call back into the station. A host that has to close a link while sending
 * reports that later.
 */
#ifndef PROTOCOL_BASE_HOST_H
#define PROTOCOL_BASE_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A node is named by SAC << 8 | SIC. These print it as "20/1". */
#define NODE_FORMAT "%u/%u"
#define NODE_PARTS(id) (unsigned)((id) >> 8), (unsigned)((id)&0xff)

enum protocol {
    PROTOCOL_CLUSTER,
    PROTOCOL_DATALINK,
    PROTOCOL_DIRECTED,
    PROTOCOL_COUNT
};

/* The name of its section in the config. */
const char *protocol_name(enum protocol protocol);
unsigned protocol_category(enum protocol protocol);

enum output {
    OUTPUT_SURVEILLANCE, /* CAT048 and CAT034 */
    OUTPUT_SURFACE,      /* CAT014 */
    OUTPUT_COUNT
};

/* The way back to a sender. The station only stores and compares it. */
struct route {
    uint64_t connection; /* never used again; 0 for datagrams */
    uint8_t host[16];    /* IPv6, or IPv4 mapped into it */
    uint32_t scope;
    uint16_t port;
};

bool route_equal(const struct route *a, const struct route *b);

/* The priorities of syslog. */
enum severity {
    SEVERITY_ERROR = 3,
    SEVERITY_WARNING = 4,
    SEVERITY_NOTICE = 5,
    SEVERITY_INFO = 6,
    SEVERITY_DEBUG = 7,
};

struct log_event {
    enum severity severity;
    const char *component; /* "cluster", "datalink", "directed", "sensor", ... */
    bool has_peer;
    uint16_t peer;
    const struct route *route; /* the sender, where that says more than the peer; or NULL */
    bool is_fault;             /* an outsider can repeat it at will, so limit its rate */
    const char *text;
};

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
