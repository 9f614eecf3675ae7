/* Runs a scenario: the station code that ships, many times over, under one sky. */
#ifndef DAEMON_SIMULATION_SIMULATION_H
#define DAEMON_SIMULATION_SIMULATION_H

#include "daemon/simulation/pass_scorer.h"
#include "daemon/simulation/scenario.h"
#include "daemon/simulation/timeline.h"
#include "daemon/simulation/virtual_cluster.h"
#include "protocol/cluster/cluster.h"

struct simulated_node {
    struct station_settings station;
    struct sim_settings sensor;
    struct pass_scorer scorer;
    struct cluster_status status; /* as last seen */
    uint64_t state_changes;
    double working_since_s; /* when it, or its sensor, last started */
    struct virtual_node *virtual;
    const struct simulation *simulation;
};

/* A node has started, died, or changed its mode or state. */
struct state_change {
    double at_s;
    uint16_t node;
    bool is_down;
    enum cluster_mode mode;
    uint8_t state;
};

enum {
    SIMULATION_STATE_CHANGES = 4096 /* that are kept, so that memory does not grow */
};

struct link_load {
    uint64_t peak_octets; /* in one second */
    /* Private. */
    uint64_t octets_before;
};

struct simulation {
    const struct scenario *scenario;
    struct sky *sky;
    struct virtual_cluster *cluster; /* has the time and the network; its observer may be set */
    struct timeline timeline;
    struct link_load *loads;                                     /* from * node_count + to */
    struct state_change state_changes[SIMULATION_STATE_CHANGES]; /* the first, in order of time */
    uint64_t state_change_count;                                 /* of all */
    struct simulated_node nodes[];
};

/* Keeps `scenario`. With `publish`, stations put out CAT048 and CAT034. NULL without memory. */
struct simulation *simulation_create(const struct scenario *scenario, bool publish);
void simulation_free(struct simulation *simulation);

/* Goes on to `until_s`. False if a station could not be started. */
bool simulation_run(struct simulation *simulation, double until_s);

#endif
