#include "tests/protocol/cluster/cluster_rig.h"

#include "protocol/geo/coverage.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    FIRST_ID = 20 << 8 | 1
};

static void *open_blind(struct sensor_host *host, const struct sensor_setup *setup,
                        struct sensor_capabilities *can, char *error, size_t error_size)
{
    (void)setup;
    (void)error;
    (void)error_size;
    *can = (struct sensor_capabilities){.scan_period_s = 4};
    return host;
}

static void close_blind(void *sensor)
{
    (void)sensor;
}

static const struct sensor_driver blind = {SENSOR_INTERFACE_VERSION, "blind", .open = open_blind,
                                           .close = close_blind};

static void place_station(struct cluster_rig *rig, size_t index)
{
    struct cluster_rig_node *node = &rig->nodes[index];
    struct polar_velocity outwards = {1, 360.0 * (double)index / (double)rig->station_count};

    node->station.site = CLUSTER_RIG_CENTRE;
    fly_straight(&node->station.site, &outwards, 60);
    node->map = coverage_from_radius(node->station.site, 100);
    node->station.maps = (struct coverage_maps){node->map, node->map, node->map};
    node->station.code = (struct interrogator_code){true, index % 63 + 1};
    rig->virtual->nodes[index].driver = &blind;
}

static void configure(struct cluster_rig *rig, size_t index)
{
    struct cluster_rig_node *node = &rig->nodes[index];

    node->station.id = FIRST_ID + index;
    node->station.controller = index >= rig->station_count;
    node->station.max_tracks = 16384;
    node->station.max_misses = 3;
    node->station.cluster = &node->cluster;
    node->cluster =
        (struct cluster_settings){CLUSTER_DEFAULTS, .nodes = node->others, .states = rig->states};
    for (size_t other = 0; other < rig->node_count; other++)
        if (other != index)
            node->others[node->cluster.node_count++] = (struct cluster_node_settings){
                FIRST_ID + other, other >= rig->station_count, true, rig->nodes[other].map};
    rig->virtual->nodes[index].settings = &node->station;
}

struct cluster_rig *cluster_rig_create(size_t stations, size_t controllers, uint64_t seed)
{
    struct cluster_rig *rig = calloc(1, sizeof *rig);
    if (!rig)
        abort();

    rig->station_count = stations;
    rig->node_count = stations + controllers;
    rig->virtual = virtual_cluster_create(rig->node_count, seed);
    for (size_t i = 0; i < stations; i++)
        place_station(rig, i);
    for (size_t i = 0; i < rig->node_count; i++)
        configure(rig, i);
    return rig;
}

void cluster_rig_free(struct cluster_rig *rig)
{
    virtual_cluster_free(rig->virtual);
    if (rig->sky)
        sky_free(rig->sky);
    for (size_t i = 0; i < rig->station_count; i++)
        coverage_free(rig->nodes[i].map);
    free(rig);
}

void cluster_rig_add_state(struct cluster_rig *rig, uint8_t number, uint64_t members)
{
    struct cluster_member_settings *list = rig->members[rig->state_count];
    size_t count = 0;

    for (size_t i = 0; i < rig->station_count; i++)
        if (members >> i & 1)
            list[count++].id = FIRST_ID + i;
    rig->states[rig->state_count++] =
        (struct cluster_state_settings){number, list, count, .code.number = CLUSTER_RIG_CODE};
    for (size_t i = 0; i < rig->node_count; i++)
        rig->nodes[i].cluster.state_count = rig->state_count;
}

void cluster_rig_add_all_states(struct cluster_rig *rig)
{
    for (unsigned set = 1; set <= cluster_rig_stations(rig); set++)
        if (__builtin_popcount(set) > 1)
            cluster_rig_add_state(rig, set, set);
}

void cluster_rig_add_sky(struct cluster_rig *rig, const struct sim_aircraft *aircraft, size_t count)
{
    rig->sky = sky_create(&(struct sim_traffic){0}, aircraft, count);
    sky_start(rig->sky, 0);
    for (size_t i = 0; i < rig->station_count; i++) {
        rig->nodes[i].sim = (struct sim_settings){
            .scan_period_s = 4 + 2 * (double)i / (double)rig->station_count, .sky = rig->sky};
        rig->virtual->nodes[i].driver = &sim_driver;
        rig->virtual->nodes[i].sensor_settings = &rig->nodes[i].sim;
    }
}

void cluster_rig_start(struct cluster_rig *rig)
{
    for (size_t i = 0; i < rig->node_count; i++) {
        if (cluster_rig_core(rig, i))
            continue;
        ck_assert(virtual_node_start(&rig->virtual->nodes[i]));
        cluster_rig_run(rig, 0.013);
    }
}

void cluster_rig_run(struct cluster_rig *rig, double seconds)
{
    virtual_cluster_run(rig->virtual, rig->virtual->now_s + seconds);
}

uint64_t cluster_rig_stations(const struct cluster_rig *rig)
{
    return rig->station_count < 64 ? (UINT64_C(1) << rig->station_count) - 1 : UINT64_MAX;
}

const struct core *cluster_rig_core(const struct cluster_rig *rig, size_t index)
{
    const struct station *station = rig->virtual->nodes[index].virtual.station;
    return station ? station_core(station) : NULL;
}

struct cluster *cluster_rig_cluster(const struct cluster_rig *rig, size_t index)
{
    return station_protocol(rig->virtual->nodes[index].virtual.station, PROTOCOL_CLUSTER);
}

struct cluster_rig_state cluster_rig_state(const struct cluster_rig *rig, size_t index)
{
    struct cluster_status status;

    cluster_status(cluster_rig_cluster(rig, index), &status);

    struct cluster_rig_state state = {.mode = status.mode, .state = status.state};
    for (size_t i = 0; i < status.member_count; i++)
        state.members |= UINT64_C(1) << (status.members[i] - FIRST_ID);
    return state;
}

void cluster_rig_expect(const struct cluster_rig *rig, size_t index,
                        struct cluster_rig_state expected, const char *occasion, unsigned number)
{
    struct cluster_rig_state actual = cluster_rig_state(rig, index);
    bool shares_code = !cluster_rig_core(rig, index)->state.code.si;

    if (actual.mode != expected.mode || actual.state != expected.state ||
        actual.members != expected.members ||
        (index < rig->station_count && shares_code != (expected.state != 0)))
        ck_abort_msg("%s %u: node %zu is %s in state %u of %#" PRIx64 ", not %s in %u of %#" PRIx64,
                     occasion, number, index, cluster_mode_name(actual.mode), actual.state,
                     actual.members, cluster_mode_name(expected.mode), expected.state,
                     expected.members);
}
