#include "tests/protocol/cluster/fleet.h"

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

static void place_station(struct fleet *fleet, size_t index)
{
    struct fleet_node *node = &fleet->nodes[index];
    struct polar_velocity outwards = {1, 360.0 * (double)index / (double)fleet->station_count};

    node->station.site = FLEET_CENTRE;
    fly_straight(&node->station.site, &outwards, 60);
    node->map = coverage_from_radius(node->station.site, 100);
    node->station.maps = (struct coverage_maps){node->map, node->map, node->map};
    node->station.code = (struct interrogator_code){true, index % 63 + 1};
    fleet->virtual->nodes[index].driver = &blind;
}

static void configure(struct fleet *fleet, size_t index)
{
    struct fleet_node *node = &fleet->nodes[index];

    node->station.id = FIRST_ID + index;
    node->station.controller = index >= fleet->station_count;
    node->station.max_tracks = 16384;
    node->station.max_misses = 3;
    node->station.cluster = &node->cluster;
    node->cluster =
        (struct cluster_settings){CLUSTER_DEFAULTS, .nodes = node->others, .states = fleet->states};
    for (size_t other = 0; other < fleet->node_count; other++)
        if (other != index)
            node->others[node->cluster.node_count++] = (struct cluster_node_settings){
                FIRST_ID + other, other >= fleet->station_count, true, fleet->nodes[other].map};
    fleet->virtual->nodes[index].settings = &node->station;
}

struct fleet *fleet_create(size_t stations, size_t controllers, uint64_t seed)
{
    struct fleet *fleet = calloc(1, sizeof *fleet);
    if (!fleet)
        abort();

    fleet->station_count = stations;
    fleet->node_count = stations + controllers;
    fleet->virtual = virtual_cluster_create(fleet->node_count, seed);
    for (size_t i = 0; i < stations; i++)
        place_station(fleet, i);
    for (size_t i = 0; i < fleet->node_count; i++)
        configure(fleet, i);
    return fleet;
}

void fleet_free(struct fleet *fleet)
{
    virtual_cluster_free(fleet->virtual);
    if (fleet->sky)
        sky_free(fleet->sky);
    for (size_t i = 0; i < fleet->station_count; i++)
        coverage_free(fleet->nodes[i].map);
    free(fleet);
}

void fleet_add_state(struct fleet *fleet, uint8_t number, uint64_t members)
{
    struct cluster_member_settings *list = fleet->members[fleet->state_count];
    size_t count = 0;

    for (size_t i = 0; i < fleet->station_count; i++)
        if (members >> i & 1)
            list[count++].id = FIRST_ID + i;
    fleet->states[fleet->state_count++] =
        (struct cluster_state_settings){number, list, count, .code.number = FLEET_CODE};
    for (size_t i = 0; i < fleet->node_count; i++)
        fleet->nodes[i].cluster.state_count = fleet->state_count;
}

void fleet_add_all_states(struct fleet *fleet)
{
    for (unsigned set = 1; set <= fleet_stations(fleet); set++)
        if (__builtin_popcount(set) > 1)
            fleet_add_state(fleet, set, set);
}

void fleet_add_sky(struct fleet *fleet, const struct sim_aircraft *aircraft, size_t count)
{
    fleet->sky = sky_create(&(struct sim_traffic){0}, aircraft, count);
    sky_start(fleet->sky, 0);
    for (size_t i = 0; i < fleet->station_count; i++) {
        fleet->nodes[i].sim = (struct sim_settings){
            .scan_period_s = 4 + 2 * (double)i / (double)fleet->station_count, .sky = fleet->sky};
        fleet->virtual->nodes[i].driver = &sim_driver;
        fleet->virtual->nodes[i].sensor_settings = &fleet->nodes[i].sim;
    }
}

void fleet_start(struct fleet *fleet)
{
    for (size_t i = 0; i < fleet->node_count; i++) {
        if (fleet_core(fleet, i))
            continue;
        ck_assert(virtual_node_start(&fleet->virtual->nodes[i]));
        fleet_run(fleet, 0.013);
    }
}

void fleet_run(struct fleet *fleet, double seconds)
{
    virtual_cluster_run(fleet->virtual, fleet->virtual->now_s + seconds);
}

uint64_t fleet_stations(const struct fleet *fleet)
{
    return fleet->station_count < 64 ? (UINT64_C(1) << fleet->station_count) - 1 : UINT64_MAX;
}

const struct core *fleet_core(const struct fleet *fleet, size_t index)
{
    const struct station *station = fleet->virtual->nodes[index].virtual.station;
    return station ? station_core(station) : NULL;
}

struct cluster *fleet_cluster(const struct fleet *fleet, size_t index)
{
    return station_protocol(fleet->virtual->nodes[index].virtual.station, PROTOCOL_CLUSTER);
}

struct fleet_standing fleet_standing(const struct fleet *fleet, size_t index)
{
    struct cluster_status status;

    cluster_status(fleet_cluster(fleet, index), &status);

    struct fleet_standing standing = {.mode = status.mode, .state = status.state};
    for (size_t i = 0; i < status.member_count; i++)
        standing.members |= UINT64_C(1) << (status.members[i] - FIRST_ID);
    return standing;
}

void fleet_expect(const struct fleet *fleet, size_t index, struct fleet_standing expected,
                  const char *occasion, unsigned number)
{
    struct fleet_standing actual = fleet_standing(fleet, index);
    bool shares_code = !fleet_core(fleet, index)->state.code.si;

    if (actual.mode != expected.mode || actual.state != expected.state ||
        actual.members != expected.members ||
        (index < fleet->station_count && shares_code != (expected.state != 0)))
        ck_abort_msg("%s %u: node %zu is %s in state %u of %#" PRIx64 ", not %s in %u of %#" PRIx64,
                     occasion, number, index, cluster_mode_name(actual.mode), actual.state,
                     actual.members, cluster_mode_name(expected.mode), expected.state,
                     expected.members);
}
