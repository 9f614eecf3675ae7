/* A datagram network in simulated time, which loses, delays, reorders and duplicates. */
#ifndef DAEMON_SIMULATION_NETWORK_H
#define DAEMON_SIMULATION_NETWORK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NETWORK_MAX_BACKLOG = 65536, /* octets that wait for one link */
};

/* All zeros is a perfect network. */
struct network_quality {
    double loss, duplication; /* chances, for each datagram */
    double delay_s;
    double jitter_s; /* up to this is added to each delay, so that datagrams overtake others */
};

struct datagram {
    size_t from, to;
    double arrives_s;
    uint64_t order; /* among those that arrive together */
    size_t size;
    uint8_t octets[];
};

/* One way between two nodes. */
struct network_link {
    bool cut;                   /* may be changed at any time; what is under way still arrives */
    uint64_t datagrams, octets; /* offered to it */
    uint64_t lost;              /* by chance, to a cut, or to a full backlog */
    /* Private. */
    double busy_until_s;
};

/* Nodes are numbered from 0. NULL without memory. */
struct network *network_create(size_t node_count, uint64_t seed);
void network_free(struct network *network);

void network_set_quality(struct network *network, struct network_quality quality);

/*
 * Makes each link a serial line, which sends one datagram after another before their delay begins.
 * 0, as at first, is no limit.
 */
void network_set_bit_rate(struct network *network, double bit_s);

struct network_link *network_link(const struct network *network, size_t from, size_t to);

void network_send(struct network *network, double now_s, size_t from, size_t to,
                  const uint8_t *octets, size_t size);

/* When the next datagram arrives; INFINITY if none is under way. */
double network_deadline(const struct network *network);

/* The next datagram that has arrived by `now_s`, or NULL. The caller frees it. */
struct datagram *network_receive(struct network *network, double now_s);

#endif
