/* A scenario file: the stations of a cluster, their sky, their network, and what goes wrong. */
#ifndef DAEMON_SIMULATION_SCENARIO_H
#define DAEMON_SIMULATION_SCENARIO_H

#include "daemon/config/parsing/value.h"
#include "daemon/sensors/sim/settings.h"
#include "daemon/simulation/network.h"
#include "protocol/cluster/settings.h"

#define SCENARIO_MIN_DURATION_S 1.0
#define SCENARIO_MAX_DURATION_S (366 * 86400.0)

struct scenario_node {
    struct station_settings station; /* without its `cluster`, which is the next member */
    struct cluster_settings cluster;
    struct sim_settings sensor; /* without a sky */
    bool change_over;
    double clock_offset_s;           /* by which its UTC is ahead of the true time */
    const struct coverage *known_as; /* the others' copy of its surveillance map; NULL: the map */
    const struct sim_interval *down;
    size_t down_count;
};

struct scenario_cut {
    size_t from, to; /* indices of nodes */
    bool one_way;
    struct sim_interval during;
};

struct scenario {
    /* These three may be changed after loading. */
    double duration_s;
    uint32_t seed;
    bool coordination;

    double start_time_of_day_s;
    struct sim_settings sky; /* only its traffic and aircraft */
    struct network_quality network;
    double network_bit_s;        /* 0 is no limit */
    struct scenario_node *nodes; /* by ascending id */
    size_t node_count;
    struct scenario_cut *cuts;
    size_t cut_count;

    struct document document; /* owns all of the above, and has the error and the warnings */
};

extern const struct key scenario_keys[];

/* On failure `document.error` reads "FILE:LINE: ...". Release the scenario in either case. */
bool scenario_load(struct scenario *scenario, const char *path);
bool scenario_from_text(struct scenario *scenario, const char *path, const char *text);
void scenario_release(struct scenario *scenario);

#endif
