/*
 * Many stations in one process and in simulated time, whose CAT017 goes over a simulated network.
 * Times are seconds from the start, which are also the stations' monotonic times.
 */
#ifndef DAEMON_SIMULATION_VIRTUAL_CLUSTER_H
#define DAEMON_SIMULATION_VIRTUAL_CLUSTER_H

#include "daemon/simulation/network.h"
#include "daemon/simulation/virtual_station.h"

struct virtual_node {
    /* Set these before starting it. The pointers are kept. */
    const struct station_settings *settings;
    const struct sensor_driver *driver; /* NULL for a controller */
    const void *sensor_settings;
    double clock_offset_s; /* by which its UTC is ahead of the true time */

    size_t index;                   /* its number in the network */
    struct virtual_station virtual; /* `virtual.station` is NULL while it is down */
    struct virtual_cluster *cluster;
    /* Private. */
    struct station_host host;
};

/* Each function may be NULL, and none may change a station. */
struct cluster_observer {
    void *context;
    /* Before the network has had its way with the block. */
    void (*sent)(void *context, const struct virtual_node *from, const struct virtual_node *to,
                 const uint8_t *block, size_t size);
    void (*published)(void *context, const struct virtual_node *from, enum output output,
                      const uint8_t *block, size_t size);
    void (*logged)(void *context, const struct virtual_node *from, const struct log_event *event);
};

struct virtual_cluster {
    double now_s;
    double start_time_of_day_s;
    struct network *network;
    struct cluster_observer observer;
    size_t node_count;
    struct virtual_node nodes[];
};

/* All nodes are down, and the network is perfect. NULL without memory. */
struct virtual_cluster *virtual_cluster_create(size_t node_count, uint64_t seed);
void virtual_cluster_free(struct virtual_cluster *cluster);

/* The true time; and the time by a node's own clock, which is all that the node is ever handed. */
struct instant virtual_cluster_now(const struct virtual_cluster *cluster);
struct instant virtual_node_now(const struct virtual_node *node);

/* Does all that is due up to and including `until_s`, which becomes the present. */
void virtual_cluster_run(struct virtual_cluster *cluster, double until_s);

/* Starts a node that is down, knowing nothing. False, having logged the cause, if it cannot. */
bool virtual_node_start(struct virtual_node *node);

/* It dies without a word. Does nothing to a node that is down. */
void virtual_node_kill(struct virtual_node *node);

#endif
