/* Where the station listens, and where its peers are. The links copy what they keep. */
#ifndef DAEMON_LINKS_SETTINGS_H
#define DAEMON_LINKS_SETTINGS_H

#include "daemon/base/address.h"

enum {
    LINKS_MAX_OUTPUTS = 16,    /* in one section */
    COMMON_NAME_SIZE = 64 + 1, /* X.509's bound */
};

/* An entry of cluster.nodes, datalink.users or directed.clients. */
struct link_peer_settings {
    uint16_t id;
    bool has_host;
    struct ip_host host;         /* host: where it sends from; default that of `address` */
    struct link_address address; /* address: required of a node; else absent unless we dial */
    const char *common_name;     /* common_name of its certificate; NULL: its id, as "20/2" */
};

/* A section that is absent is all zeros. */
struct link_protocol_settings {
    struct link_address listen; /* listen: may be absent if every peer is dialled over TCP or TLS */
    const char *interface;      /* interface for multicast: a name or a local address; or NULL */
    const struct link_peer_settings *peers;
    size_t peer_count;
};

struct link_output_settings {
    const struct link_address *addresses; /* outputs: up to LINKS_MAX_OUTPUTS */
    size_t count;
    const char *interface; /* interface, as above */
};

/* Paths of PEM files, each required in the section. All are NULL without it. */
struct tls_settings {
    const char *certificate; /* tls.certificate: ours, then any intermediates */
    const char *key;         /* tls.key: without a passphrase */
    const char *ca;          /* tls.ca: the only authorities that we trust */
};

/* A reload can change all of these but `station`. */
struct links_settings {
    uint16_t station;    /* station.id */
    double nim_period_s; /* cluster.nim_period_s, the first wait before a node is redialled */
    struct link_protocol_settings protocols[PROTOCOL_COUNT];
    struct link_output_settings outputs[OUTPUT_COUNT];
    struct tls_settings tls;

    unsigned max_connections; /* accepted on all ports together */
    unsigned max_queue_kb;    /* KiB unsent on one link */
    unsigned multicast_hops;
};

#define LINKS_DEFAULTS \
    .nim_period_s = 1, .max_connections = 512, .max_queue_kb = 2048, .multicast_hops = 1

/* Whether the station makes the connection to a peer that has a TCP or TLS address. */
bool links_dials(const struct links_settings *settings, enum protocol protocol, uint16_t peer);

/* What cannot work, given the other settings. Each returns NULL, or the fault in static storage. */
const char *links_check_listen(const struct links_settings *settings, enum protocol protocol);
const char *links_check_peer(const struct links_settings *settings, enum protocol protocol,
                             const struct link_peer_settings *peer);
const char *links_check_output(const struct links_settings *settings,
                               const struct link_address *address);

#endif
