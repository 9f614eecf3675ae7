/*
 * Four stations under one sky, on a network that loses, duplicates and reorders, with restarts and
 * cuts. The flights' scripts are the truth against which the tracks are held.
 *
 * The storm is followed by a calm, in which everything must heal. Then all that moves has landed,
 * and only aircraft that stand still are left.
 */
#include "codec/categories/cat017.h"
#include "codec/categories/list.h"
#include "daemon/base/random.h"
#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/cluster/cluster_rig.h"

#include <math.h>

#define STORM_S 400.0
#define CALM_S 60.0
#define LANDED_S (STORM_S + CALM_S + 10)
#define LONGEST_SCAN_S 5.5

/* A neighbour's last data may be 2 scans old, holds for 3 more, and the next pass ends the track.
 */
#define LONGEST_COAST_S (7 * LONGEST_SCAN_S)

enum {
    STATIONS = 4,
    AIRCRAFT = 60,
    FIRST_ADDRESS = 0x400000,
    SEEDS = 16,
};

struct soak {
    struct cluster_rig *rig;
    struct random random;
    struct sim_aircraft aircraft[AIRCRAFT];
    struct sim_interval silences[AIRCRAFT];
    uint64_t sent[UINT8_MAX + 1]; /* by message type */
};

/* Every sixth stands still. Every tenth has the address of the one before, but is far from it. */
static void make_aircraft(struct soak *soak, size_t index)
{
    struct random *random = &soak->random;
    struct sim_aircraft *aircraft = &soak->aircraft[index];
    bool is_twin = index % 10 == 9, stands = index % 6 == 0;

    *aircraft = (struct sim_aircraft){.address = FIRST_ADDRESS + index - is_twin,
                                      .flight_level = 300,
                                      .silent = &soak->silences[index],
                                      .silent_count = 1};
    aircraft->latitude_deg = random_between(random, 48.5, 51.5);
    aircraft->longitude_deg = random_between(random, 6, 10);
    aircraft->heading_deg = random_between(random, 0, 360);
    aircraft->speed_kt = stands ? 0 : random_between(random, 300, 900);
    aircraft->start_s = random_between(random, 0, STORM_S / 2);
    if (!stands)
        aircraft->end_s = fmin(aircraft->start_s + random_between(random, 60, 900), LANDED_S);
    if (is_twin) {
        *aircraft = aircraft[-1];
        aircraft->latitude_deg += 0.4;
    }
    soak->silences[index].from_s = random_between(random, 0, STORM_S - 30);
    soak->silences[index].to_s = soak->silences[index].from_s + random_between(random, 5, 30);
}

static struct position truth(const struct sim_aircraft *aircraft, double at_s)
{
    struct position position = {aircraft->latitude_deg, aircraft->longitude_deg, 0};
    struct polar_velocity velocity = {aircraft->speed_kt / KNOTS_PER_NM_S, aircraft->heading_deg};

    fly_straight(&position, &velocity, at_s - aircraft->start_s);
    return position;
}

static bool flew_within(const struct sim_aircraft *aircraft, double now_s, double span_s)
{
    return aircraft->start_s <= now_s && (aircraft->end_s == 0 || aircraft->end_s > now_s - span_s);
}

static bool is_track_of(const struct track *track, const struct sim_aircraft *aircraft,
                        double now_s)
{
    struct motion motion = motion_at(track->motion, (struct monotonic){now_s});

    return track->address == aircraft->address &&
           ground_distance_nm(motion.position, truth(aircraft, now_s)) < 1;
}

static unsigned tracks_of(const struct core *core, const struct sim_aircraft *aircraft,
                          double now_s)
{
    unsigned count = 0;

    for (const struct track *track = track_by_address(core, aircraft->address); track;
         track = track_next_by_address(track))
        count += is_track_of(track, aircraft, now_s);
    return count;
}

/* Each track must be the only one of an aircraft that has lately flown in or near the map. */
static void check_no_ghosts(const struct soak *soak, size_t station)
{
    const struct core *core = cluster_rig_core(soak->rig, station);
    double now_s = soak->rig->virtual->now_s;
    size_t explained = 0;

    for (const struct sim_aircraft *aircraft = soak->aircraft; aircraft < soak->aircraft + AIRCRAFT;
         aircraft++)
        explained += flew_within(aircraft, now_s, LONGEST_COAST_S) &&
                     ground_distance_nm(core->settings->site, truth(aircraft, now_s)) < 106 &&
                     tracks_of(core, aircraft, now_s) == 1;
    if (explained != core->tracks->count)
        ck_abort_msg("at %.0f s, station %zu has %zu tracks of %zu aircraft", now_s, station,
                     core->tracks->count, explained);
}

static void check_none_missing(const struct soak *soak, size_t station)
{
    const struct core *core = cluster_rig_core(soak->rig, station);
    const struct coverage *map = core->state.maps.surveillance;
    double now_s = soak->rig->virtual->now_s;

    for (size_t i = 0; i < AIRCRAFT; i++) {
        const struct sim_aircraft *aircraft = &soak->aircraft[i];

        if (flew_within(aircraft, now_s, 0) && coverage_contains(map, truth(aircraft, now_s)) &&
            coverage_contains(map, truth(aircraft, now_s - 3 * LONGEST_SCAN_S)) &&
            !tracks_of(core, aircraft, now_s))
            ck_abort_msg("at %.0f s, station %zu lacks aircraft %zu", now_s, station, i);
    }
}

static void run_watching(struct soak *soak, double seconds)
{
    cluster_rig_run(soak->rig, seconds);
    for (size_t i = 0; i < STATIONS; i++)
        if (cluster_rig_core(soak->rig, i))
            check_no_ghosts(soak, i);
}

/* Half of them are over before anyone has timed out. */
static void make_trouble(struct soak *soak)
{
    struct virtual_cluster *virtual = soak->rig->virtual;
    size_t node = random_below(&soak->random, virtual->node_count);
    struct network_link *link =
        network_link(virtual->network, node, (node + 1) % virtual->node_count);

    if (random_chance(&soak->random, 0.6))
        virtual_node_kill(&virtual->nodes[node]);
    else
        link->cut = true;
    run_watching(soak,
                 random_between(&soak->random, 0, random_chance(&soak->random, 0.5) ? 2 : 20));
    link->cut = false;
    cluster_rig_start(soak->rig);
}

/*
 * These never come to rest for good: requests check who has which of two with one address, and a
 * station is told now and then of an aircraft that stands just outside its map.
 */
static bool stays_in_question(const struct soak *soak, uint32_t address)
{
    const struct sim_aircraft *aircraft = &soak->aircraft[address - FIRST_ADDRESS];
    bool is_just_outside = false;

    for (size_t i = 0; i < STATIONS && aircraft->speed_kt == 0; i++) {
        double nm = ground_distance_nm(soak->rig->nodes[i].station.site, truth(aircraft, 0));

        is_just_outside |= nm > 100 && nm < 108;
    }
    return (address - FIRST_ADDRESS) % 10 == 8 || is_just_outside;
}

static void count_message(void *context, const struct virtual_node *from,
                          const struct virtual_node *to, const uint8_t *block, size_t size)
{
    struct soak *soak = context;
    struct asterix_reader reader;
    struct asterix_record record;
    struct cat017_message message;

    (void)from;
    (void)to;
    if (!asterix_open(&reader, &(struct asterix_block){17, block, size}, NULL) ||
        !asterix_next(&reader, &record))
        ck_abort_msg("a block does not parse");
    cat017_decode(&record, &message);
    if (!cat017_check(&message, NULL))
        ck_abort_msg("an invalid record of type %d", message.type);
    if (!message.has.address || !stays_in_question(soak, message.address))
        soak->sent[message.type]++;
}

static void start(struct soak *soak, unsigned seed)
{
    struct cluster_rig *rig = cluster_rig_create(STATIONS, seed % 2, seed);

    *soak = (struct soak){.rig = rig, .random = {seed}};
    for (size_t i = 0; i < AIRCRAFT; i++)
        make_aircraft(soak, i);
    cluster_rig_add_all_states(rig);
    cluster_rig_add_sky(rig, soak->aircraft, AIRCRAFT);
    rig->virtual->start_time_of_day_s = SECONDS_PER_DAY - STORM_S / 2;
    rig->virtual->observer = (struct cluster_observer){soak, .sent = count_message};
    cluster_rig_start(rig);
}

static void blow(struct soak *soak, double loss)
{
    struct virtual_cluster *virtual = soak->rig->virtual;

    network_set_quality(virtual->network, (struct network_quality){loss, 0.1, 0.02, 0.6});
    while (virtual->now_s < STORM_S - 20) {
        run_watching(soak, 5);
        if (random_chance(&soak->random, 0.15))
            make_trouble(soak);
    }
    network_set_quality(virtual->network, (struct network_quality){.delay_s = 0.02});
}

static void check_flow(void *context, const struct open_request *flow)
{
    ck_assert_msg(stays_in_question(context, flow->address) && flow->age_s < 1,
                  "%s of %06X is left, %.1f s old", flow->kind, (unsigned)flow->address,
                  flow->age_s);
}

static void check_at_rest(struct soak *soak, size_t station)
{
    const struct cluster_rig *rig = soak->rig;
    enum cluster_mode mode = rig->node_count > STATIONS ? CLUSTER_CENTRAL : CLUSTER_DISTRIBUTED;

    cluster_rig_expect(rig, station, (struct cluster_rig_state){mode, 15, 15}, "at rest, station",
                       station);
    check_none_missing(soak, station);
    station_visit_requests(rig->virtual->nodes[station].virtual.station, check_flow, soak);
}

START_TEST(no_ghost_track_and_no_flow_is_left)
{
    struct soak soak;

    start(&soak, _i);
    blow(&soak, 0.05 + 0.1 * (_i % 3));
    while (soak.rig->virtual->now_s < STORM_S + CALM_S)
        run_watching(&soak, 5);
    for (size_t i = 0; i < STATIONS; i++)
        check_none_missing(&soak, i);

    run_watching(&soak, 10 + LONGEST_COAST_S + 11 * LONGEST_SCAN_S);
    for (size_t i = 0; i < STATIONS; i++)
        check_at_rest(&soak, i);
    for (int type = CAT017_TRACK_DATA_REQUEST; type <= CAT017_TRACK_DATA_STOP_ACK; type++)
        ck_assert_uint_gt(soak.sent[type], 0);

    uint64_t records = soak.sent[CAT017_TRACK_DATA];
    run_watching(&soak, 31 * LONGEST_SCAN_S);
    ck_assert_uint_eq(soak.sent[CAT017_TRACK_DATA], records);
    cluster_rig_free(soak.rig);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cluster: soak");
    TCase *tests = suite_case(suite, "soak");

    tcase_add_loop_test(tests, no_ghost_track_and_no_flow_is_left, 0, SEEDS);
    return suite;
}
