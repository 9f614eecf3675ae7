/*
 * Real stations and controllers on a simulated network. Stations come first, and stand on a ring
 * of 60 NM around FLEET_CENTRE with a range of 100 NM, so all their maps overlap in the middle.
 *
 * A set of nodes has a bit for each index. Alone, each station has an SI code of its own.
 */
#ifndef TESTS_PROTOCOL_CLUSTER_FLEET_H
#define TESTS_PROTOCOL_CLUSTER_FLEET_H

#include "daemon/sensors/sim/sim.h"
#include "daemon/simulation/virtual_cluster.h"
#include "protocol/cluster/cluster.h"
#include "protocol/core/core.h"
#include "tests/support/suite.h"

#define FLEET_CENTRE ((struct position){50, 8, 0})

enum {
    FLEET_MAX_STATES = 16,
    FLEET_CODE = 7, /* of every state */
};

struct fleet_node {
    struct station_settings station;
    struct cluster_settings cluster;
    struct cluster_node_settings others[CLUSTER_MAX_NODES - 1];
    struct sim_settings sim;
    struct coverage *map;
};

struct fleet {
    size_t station_count, node_count;
    struct virtual_cluster *virtual;
    struct fleet_node nodes[CLUSTER_MAX_NODES];
    /* Private. */
    struct cluster_state_settings states[FLEET_MAX_STATES];
    struct cluster_member_settings members[FLEET_MAX_STATES][CLUSTER_MAX_NODES];
    size_t state_count;
    struct sky *sky;
};

/* Its sensors see nothing, and cost no time, unless it is given a sky. */
struct fleet *fleet_create(size_t stations, size_t controllers, uint64_t seed);
void fleet_free(struct fleet *fleet);

/* These three come before the start. Scan periods run from 4 to 6 s. `aircraft` is kept. */
void fleet_add_state(struct fleet *fleet, uint8_t number, uint64_t members);
void fleet_add_all_states(struct fleet *fleet); /* each set of two or more, numbered as the set */
void fleet_add_sky(struct fleet *fleet, const struct sim_aircraft *aircraft, size_t count);

/* Starts each node that is down, a moment apart. */
void fleet_start(struct fleet *fleet);
void fleet_run(struct fleet *fleet, double seconds);

uint64_t fleet_stations(const struct fleet *fleet);

/* NULL while the node is down. */
const struct core *fleet_core(const struct fleet *fleet, size_t index);

struct cluster *fleet_cluster(const struct fleet *fleet, size_t index);

struct fleet_standing {
    enum cluster_mode mode;
    unsigned state;
    uint64_t members;
};

struct fleet_standing fleet_standing(const struct fleet *fleet, size_t index);

/* Fails, naming `occasion` and `number`, unless the node stands so and has that state's code. */
void fleet_expect(const struct fleet *fleet, size_t index, struct fleet_standing expected,
                  const char *occasion, unsigned number);

#endif
