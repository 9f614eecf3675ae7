/* Clusters of 16 stations, and of as many nodes as there can be. */
#include "protocol/tracks/table.h"
#include "tests/protocol/cluster/fleet.h"

static void expect_all(const struct fleet *fleet, struct fleet_standing expected)
{
    for (size_t i = 0; i < fleet->node_count; i++)
        if (fleet_core(fleet, i))
            fleet_expect(fleet, i, expected, "nodes:", fleet->node_count);
}

static const struct {
    size_t stations, controllers;
    enum cluster_mode mode;
} sizes[] = {{16, 0, CLUSTER_DISTRIBUTED},
             {16, 2, CLUSTER_CENTRAL},
             {CLUSTER_MAX_NODES, 0, CLUSTER_DISTRIBUTED}};

START_TEST(the_state_follows_a_station_that_dies_and_returns)
{
    struct fleet *fleet = fleet_create(sizes[_i].stations, sizes[_i].controllers, 1);
    uint64_t all = fleet_stations(fleet), rest = all & ~(UINT64_C(1) << 5);

    fleet_add_state(fleet, 1, all);
    fleet_add_state(fleet, 2, rest);
    fleet_start(fleet);
    fleet_run(fleet, 3);
    expect_all(fleet, (struct fleet_standing){sizes[_i].mode, 1, all});
    virtual_node_kill(&fleet->virtual->nodes[5]);
    fleet_run(fleet, 4);
    expect_all(fleet, (struct fleet_standing){sizes[_i].mode, 2, rest});
    fleet_start(fleet);
    fleet_run(fleet, 3);
    expect_all(fleet, (struct fleet_standing){sizes[_i].mode, 1, all});
    fleet_free(fleet);
}
END_TEST

/* It starts where only the northernmost station sees it, and ends where all 16 do. */
START_TEST(sixteen_stations_take_over_an_aircraft_that_one_has_locked_out)
{
    const struct sim_aircraft aircraft = {.address = 0x3c6586,
                                          .latitude_deg = 52.62,
                                          .longitude_deg = 8,
                                          .flight_level = 350,
                                          .speed_kt = 1800,
                                          .heading_deg = 180,
                                          .start_s = 5};
    struct fleet *fleet = fleet_create(16, 0, 1);
    struct cluster_status status;

    fleet_add_state(fleet, 1, fleet_stations(fleet));
    fleet_add_sky(fleet, &aircraft, 1);
    fleet_start(fleet);
    fleet_run(fleet, 290);
    for (size_t i = 0; i < fleet->station_count; i++) {
        const struct core *core = fleet_core(fleet, i);

        ck_assert_uint_eq(core->tracks->count, 1);
        ck_assert_uint_eq(track_by_address(core, aircraft.address)->misses, 0);
        cluster_status(fleet_cluster(fleet, i), &status);
        ck_assert_uint_eq(status.handovers_taken, i != 0);
        ck_assert_uint_eq(status.flows, 0);
    }
    fleet_free(fleet);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: many nodes");
    TCase *tests = suite_case(suite, "many nodes");

    tcase_add_loop_test(tests, the_state_follows_a_station_that_dies_and_returns, 0,
                        COUNT_OF(sizes));
    tcase_add_test(tests, sixteen_stations_take_over_an_aircraft_that_one_has_locked_out);
    return suite;
}
