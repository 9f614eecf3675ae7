/*
 * Every pattern of one-way cuts among four nodes. A model that knows only the cuts predicts where
 * each station settles. A state's number is the set of its members, but for the held one.
 */
#include "daemon/base/random.h"
#include "tests/protocol/cluster/cluster_rig.h"

/* Silence and the wait for agreement, 3.5 periods each; then long enough to show any flapping. */
#define SETTLE_S 7.1
#define WATCH_S 4.0
#define HEAL_S 2.1

enum {
    PATTERN_NODES = 4,
    PATTERNS = 1 << PATTERN_NODES * (PATTERN_NODES - 1),
    HELD_STATE = 100, /* of all stations; only a controller can bring it about */
};

static uint64_t heard_by(const struct cluster_rig *rig, size_t listener)
{
    uint64_t heard = 0;

    for (size_t from = 0; from < rig->node_count; from++)
        if (!network_link(rig->virtual->network, from, listener)->cut)
            heard |= UINT64_C(1) << from;
    return heard;
}

static struct cluster_rig_state predict(const struct cluster_rig *rig, size_t index)
{
    const struct cluster_rig_state alone = {CLUSTER_STAND_ALONE, 0, UINT64_C(1) << index};
    size_t controller = rig->station_count;
    uint64_t all = cluster_rig_stations(rig), set = heard_by(rig, index) & all;
    bool is_central = controller < rig->node_count && (heard_by(rig, controller) & all) == set;

    for (size_t member = 0; member < rig->station_count; member++) {
        if (!(set >> member & 1))
            continue;
        if ((heard_by(rig, member) & all) != set)
            return alone;
        is_central = is_central && heard_by(rig, member) >> controller & 1;
    }

    unsigned state = set == alone.members ? 0 : set;
    if (is_central)
        return (struct cluster_rig_state){CLUSTER_CENTRAL, set == all ? HELD_STATE : state, set};
    return state ? (struct cluster_rig_state){CLUSTER_DISTRIBUTED, state, set} : alone;
}

/* What matters most, stated without the model. */
static void check_members_share_the_state(const struct cluster_rig *rig, size_t index,
                                          unsigned pattern)
{
    unsigned state = cluster_rig_state(rig, index).state;
    uint64_t members = state == HELD_STATE ? cluster_rig_stations(rig) : state;

    for (size_t member = 0; member < rig->station_count; member++)
        if (members >> member & 1 && cluster_rig_state(rig, member).state != state)
            ck_abort_msg("pattern %u: %zu is in state %u without %zu", pattern, index, state,
                         member);
}

static void check_stations(const struct cluster_rig *rig, const char *occasion, unsigned pattern)
{
    for (size_t i = 0; i < rig->station_count; i++) {
        cluster_rig_expect(rig, i, predict(rig, i), occasion, pattern);
        check_members_share_the_state(rig, i, pattern);
    }
}

static void check_nothing_moves(struct cluster_rig *rig, unsigned pattern)
{
    struct cluster_status status;

    cluster_rig_run(rig, WATCH_S);
    for (size_t i = 0; i < rig->node_count; i++) {
        station_advance(rig->virtual->nodes[i].virtual.station, virtual_cluster_now(rig->virtual));
        cluster_status(cluster_rig_cluster(rig, i), &status);
        if (status.in_state_s < WATCH_S)
            ck_abort_msg("pattern %u: node %zu has not settled: %s", pattern, i, status.cause);
    }
}

/* Links among the first four follow the pattern. A fifth node's fail by chance, if it is given. */
static void cut(struct cluster_rig *rig, unsigned pattern, struct random *chance)
{
    for (size_t from = 0; from < rig->node_count; from++)
        for (size_t to = 0; to < rig->node_count; to++) {
            struct network_link *link = network_link(rig->virtual->network, from, to);

            if (from == to)
                continue;
            if (from < PATTERN_NODES && to < PATTERN_NODES) {
                link->cut = pattern & 1;
                pattern >>= 1;
            } else {
                link->cut = chance && random_chance(chance, 0.3);
            }
        }
}

static const struct {
    size_t stations, controllers;
} fleets[] = {{4, 0}, {3, 1}, {4, 1}};

static struct cluster_rig *start_fleet(int kind)
{
    struct cluster_rig *rig =
        cluster_rig_create(fleets[kind].stations, fleets[kind].controllers, 1);

    cluster_rig_add_all_states(rig);
    cluster_rig_add_state(rig, HELD_STATE, cluster_rig_stations(rig));
    network_set_quality(rig->virtual->network, (struct network_quality){.delay_s = 0.01});
    cluster_rig_start(rig);
    if (fleets[kind].controllers)
        ck_assert_ptr_null(
            cluster_hold_state(cluster_rig_cluster(rig, rig->station_count), HELD_STATE));
    cluster_rig_run(rig, SETTLE_S);
    return rig;
}

START_TEST(stations_settle_safely_and_heal)
{
    struct cluster_rig *rig = start_fleet(_i);
    struct random chance = {1};

    for (unsigned pattern = 0; pattern < PATTERNS; pattern++) {
        cut(rig, pattern, &chance);
        cluster_rig_run(rig, SETTLE_S);
        check_stations(rig, "pattern", pattern);
        check_nothing_moves(rig, pattern);

        cut(rig, 0, NULL);
        cluster_rig_run(rig, HEAL_S);
        check_stations(rig, "healed after pattern", pattern);
    }
    ck_assert_uint_eq(cluster_rig_state(rig, 0).members, cluster_rig_stations(rig));
    cluster_rig_free(rig);
}
END_TEST

/* Few cuts at a time, since most patterns leave every station alone. */
START_TEST(one_pattern_may_follow_another)
{
    struct cluster_rig *rig = start_fleet(_i);
    struct random chance = {2};

    for (unsigned step = 0; step < 500; step++) {
        unsigned pattern = PATTERNS - 1;

        for (unsigned round = random_below(&chance, 4); round < 4; round++)
            pattern &= random_below(&chance, PATTERNS);
        cut(rig, pattern, &chance);
        cluster_rig_run(rig, SETTLE_S + HEAL_S);
        check_stations(rig, "step", step);
    }
    cluster_rig_free(rig);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: link failures");
    TCase *tests = suite_case(suite, "link failures");

    tcase_add_loop_test(tests, stations_settle_safely_and_heal, 0, COUNT_OF(fleets));
    tcase_add_loop_test(tests, one_pattern_may_follow_another, 0, COUNT_OF(fleets));
    return suite;
}
