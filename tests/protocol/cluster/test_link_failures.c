/*
 * Every pattern of one-way cuts among four nodes. A model that knows only the cuts predicts where
 * each station settles. A state's number is the set of its members, but for the held one.
 */
#include "daemon/base/random.h"
#include "tests/protocol/cluster/fleet.h"

/* Silence and the wait for agreement, 3.5 periods each; then long enough to show any flapping. */
#define SETTLE_S 7.1
#define WATCH_S 4.0
#define HEAL_S 2.1

enum {
    PATTERN_NODES = 4,
    PATTERNS = 1 << PATTERN_NODES * (PATTERN_NODES - 1),
    HELD_STATE = 100, /* of all stations; only a controller can bring it about */
};

static uint64_t heard_by(const struct fleet *fleet, size_t listener)
{
    uint64_t heard = 0;

    for (size_t from = 0; from < fleet->node_count; from++)
        if (!network_link(fleet->virtual->network, from, listener)->cut)
            heard |= UINT64_C(1) << from;
    return heard;
}

static struct fleet_standing predict(const struct fleet *fleet, size_t index)
{
    const struct fleet_standing alone = {CLUSTER_STAND_ALONE, 0, UINT64_C(1) << index};
    size_t controller = fleet->station_count;
    uint64_t all = fleet_stations(fleet), set = heard_by(fleet, index) & all;
    bool is_central = controller < fleet->node_count && (heard_by(fleet, controller) & all) == set;

    for (size_t member = 0; member < fleet->station_count; member++) {
        if (!(set >> member & 1))
            continue;
        if ((heard_by(fleet, member) & all) != set)
            return alone;
        is_central = is_central && heard_by(fleet, member) >> controller & 1;
    }

    unsigned state = set == alone.members ? 0 : set;
    if (is_central)
        return (struct fleet_standing){CLUSTER_CENTRAL, set == all ? HELD_STATE : state, set};
    return state ? (struct fleet_standing){CLUSTER_DISTRIBUTED, state, set} : alone;
}

/* What matters most, stated without the model. */
static void check_members_share_the_state(const struct fleet *fleet, size_t index, unsigned pattern)
{
    unsigned state = fleet_standing(fleet, index).state;
    uint64_t members = state == HELD_STATE ? fleet_stations(fleet) : state;

    for (size_t member = 0; member < fleet->station_count; member++)
        if (members >> member & 1 && fleet_standing(fleet, member).state != state)
            ck_abort_msg("pattern %u: %zu is in state %u without %zu", pattern, index, state,
                         member);
}

static void check_stations(const struct fleet *fleet, const char *occasion, unsigned pattern)
{
    for (size_t i = 0; i < fleet->station_count; i++) {
        fleet_expect(fleet, i, predict(fleet, i), occasion, pattern);
        check_members_share_the_state(fleet, i, pattern);
    }
}

static void check_nothing_moves(struct fleet *fleet, unsigned pattern)
{
    struct cluster_status status;

    fleet_run(fleet, WATCH_S);
    for (size_t i = 0; i < fleet->node_count; i++) {
        station_advance(fleet->virtual->nodes[i].virtual.station,
                        virtual_cluster_now(fleet->virtual));
        cluster_status(fleet_cluster(fleet, i), &status);
        if (status.in_state_s < WATCH_S)
            ck_abort_msg("pattern %u: node %zu has not settled: %s", pattern, i, status.cause);
    }
}

/* Links among the first four follow the pattern. A fifth node's fail by chance, if it is given. */
static void cut(struct fleet *fleet, unsigned pattern, struct random *chance)
{
    for (size_t from = 0; from < fleet->node_count; from++)
        for (size_t to = 0; to < fleet->node_count; to++) {
            struct network_link *link = network_link(fleet->virtual->network, from, to);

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

static struct fleet *start_fleet(int kind)
{
    struct fleet *fleet = fleet_create(fleets[kind].stations, fleets[kind].controllers, 1);

    fleet_add_all_states(fleet);
    fleet_add_state(fleet, HELD_STATE, fleet_stations(fleet));
    network_set_quality(fleet->virtual->network, (struct network_quality){.delay_s = 0.01});
    fleet_start(fleet);
    if (fleets[kind].controllers)
        ck_assert_ptr_null(
            cluster_hold_state(fleet_cluster(fleet, fleet->station_count), HELD_STATE));
    fleet_run(fleet, SETTLE_S);
    return fleet;
}

START_TEST(stations_settle_safely_and_heal)
{
    struct fleet *fleet = start_fleet(_i);
    struct random chance = {1};

    for (unsigned pattern = 0; pattern < PATTERNS; pattern++) {
        cut(fleet, pattern, &chance);
        fleet_run(fleet, SETTLE_S);
        check_stations(fleet, "pattern", pattern);
        check_nothing_moves(fleet, pattern);

        cut(fleet, 0, NULL);
        fleet_run(fleet, HEAL_S);
        check_stations(fleet, "healed after pattern", pattern);
    }
    ck_assert_uint_eq(fleet_standing(fleet, 0).members, fleet_stations(fleet));
    fleet_free(fleet);
}
END_TEST

/* Few cuts at a time, since most patterns leave every station alone. */
START_TEST(one_pattern_may_follow_another)
{
    struct fleet *fleet = start_fleet(_i);
    struct random chance = {2};

    for (unsigned step = 0; step < 500; step++) {
        unsigned pattern = PATTERNS - 1;

        for (unsigned round = random_below(&chance, 4); round < 4; round++)
            pattern &= random_below(&chance, PATTERNS);
        cut(fleet, pattern, &chance);
        fleet_run(fleet, SETTLE_S + HEAL_S);
        check_stations(fleet, "step", step);
    }
    fleet_free(fleet);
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
