/*
 * Real stations and controllers on a simulated network. Stations come first, and stand on a ring
 * of 60 NM around CLUSTER_RIG_CENTRE with a range of 100 NM, so all their maps overlap in the
 * middle.
 *
 * A set of nodes has a bit for each index. Alone, each station has an SI code of its own.
 */
#ifndef TESTS_PROTOCOL_CLUSTER_CLUSTER_RIG_H
#define TESTS_PROTOCOL_CLUSTER_CLUSTER_RIG_H

#include "daemon/sensors/sim/sim.h"
#include "daemon/simulation/virtual_cluster.h"
#include "protocol/cluster/cluster.h"
#include "protocol/core/core.h"
#include "tests/support/suite.h"

#define CLUSTER_RIG_CENTRE ((struct position){50, 8, 0})

enum {
    CLUSTER_RIG_MAX_STATES = 16,
    CLUSTER_RIG_CODE = 7, /* of every state */
};

struct cluster_rig_node {
    struct station_settings station;
    struct cluster_settings cluster;
    struct cluster_node_settings others[CLUSTER_MAX_NODES - 1];
    struct sim_settings sim;
    struct coverage *map;
};

struct cluster_rig {
    size_t station_count, node_count;
    struct virtual_cluster *virtual;
    struct cluster_rig_node nodes[CLUSTER_MAX_NODES];
    /* Private. */
    struct cluster_state_settings states[CLUSTER_RIG_MAX_STATES];
    struct cluster_member_settings members[CLUSTER_RIG_MAX_STATES][CLUSTER_MAX_NODES];
    size_t state_count;
    struct sky *sky;
};

/* Its sensors see nothing, and cost no time, unless it is given a sky. */
struct cluster_rig *cluster_rig_create(size_t stations, size_t controllers, uint64_t seed);
void cluster_rig_free(struct cluster_rig *rig);

/* These three come before the start. Scan periods run from 4 to 6 s. `aircraft` is kept. */
void cluster_rig_add_state(struct cluster_rig *rig, uint8_t number, uint64_t members);
void cluster_rig_add_all_states(
    struct cluster_rig *rig); /* each set of two or more, numbered as the set */
void cluster_rig_add_sky(struct cluster_rig *rig, const struct sim_aircraft *aircraft,
                         size_t count);

/* Starts each node that is down, a moment apart. */
void cluster_rig_start(struct cluster_rig *rig);
void cluster_rig_run(struct cluster_rig *rig, double seconds);

uint64_t cluster_rig_stations(const struct cluster_rig *rig);

/* NULL while the node is down. */
const struct core *cluster_rig_core(const struct cluster_rig *rig, size_t index);

struct cluster *cluster_rig_cluster(const struct cluster_rig *rig, size_t index);

struct cluster_rig_state {
    enum cluster_mode mode;
    unsigned state;
    uint64_t members;
};

struct cluster_rig_state cluster_rig_state(const struct cluster_rig *rig, size_t index);

/* Fails, naming `occasion` and `number`, unless the node stands so and has that state's code. */
void cluster_rig_expect(const struct cluster_rig *rig, size_t index,
                        struct cluster_rig_state expected, const char *occasion, unsigned number);

#endif
