/* Clusters of 16 stations, and of as many nodes as there can be. */
#include "protocol/tracks/table.h"
#include "tests/protocol/cluster/cluster_rig.h"

static void expect_all(const struct cluster_rig *rig, struct cluster_rig_state expected)
{
    for (size_t i = 0; i < rig->node_count; i++)
        if (cluster_rig_core(rig, i))
            cluster_rig_expect(rig, i, expected, "nodes:", rig->node_count);
}

static const struct {
    size_t stations, controllers;
    enum cluster_mode mode;
} sizes[] = {{16, 0, CLUSTER_DISTRIBUTED},
             {16, 2, CLUSTER_CENTRAL},
             {CLUSTER_MAX_NODES, 0, CLUSTER_DISTRIBUTED}};

START_TEST(the_state_follows_a_station_that_dies_and_returns)
{
    struct cluster_rig *rig = cluster_rig_create(sizes[_i].stations, sizes[_i].controllers, 1);
    uint64_t all = cluster_rig_stations(rig), rest = all & ~(UINT64_C(1) << 5);

    cluster_rig_add_state(rig, 1, all);
    cluster_rig_add_state(rig, 2, rest);
    cluster_rig_start(rig);
    cluster_rig_run(rig, 3);
    expect_all(rig, (struct cluster_rig_state){sizes[_i].mode, 1, all});
    virtual_node_kill(&rig->virtual->nodes[5]);
    cluster_rig_run(rig, 4);
    expect_all(rig, (struct cluster_rig_state){sizes[_i].mode, 2, rest});
    cluster_rig_start(rig);
    cluster_rig_run(rig, 3);
    expect_all(rig, (struct cluster_rig_state){sizes[_i].mode, 1, all});
    cluster_rig_free(rig);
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
    struct cluster_rig *rig = cluster_rig_create(16, 0, 1);
    struct cluster_status status;

    cluster_rig_add_state(rig, 1, cluster_rig_stations(rig));
    cluster_rig_add_sky(rig, &aircraft, 1);
    cluster_rig_start(rig);
    cluster_rig_run(rig, 290);
    for (size_t i = 0; i < rig->station_count; i++) {
        const struct core *core = cluster_rig_core(rig, i);

        ck_assert_uint_eq(core->tracks->count, 1);
        ck_assert_uint_eq(track_by_address(core, aircraft.address)->misses, 0);
        cluster_status(cluster_rig_cluster(rig, i), &status);
        ck_assert_uint_eq(status.handovers_taken, i != 0);
        ck_assert_uint_eq(status.flows, 0);
    }
    cluster_rig_free(rig);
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
