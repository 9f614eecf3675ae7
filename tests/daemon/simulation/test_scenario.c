/* What a scenario makes each node believe: of the time, of the others' maps, and of the states. */
#include "daemon/simulation/simulation.h"
#include "protocol/core/core.h"
#include "protocol/geo/coverage.h"
#include "tests/support/suite.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define WEST "{ id = \"20/1\"; latitude = 50; longitude = 8; range_nm = 80; ii_code = 1; }"
#define EAST "{ id = \"20/2\"; latitude = 50; longitude = 11; range_nm = 80; ii_code = 2; "
#define PAIR(east) "stations = (" WEST ",\n" EAST east "});\n"
#define STATES(states) "cluster = { states = (" states "); };\n"
#define STATE(number, more) "{ number = " #number "; members = [\"20/1\", \"20/2\"]; " more "}"
#define EAST_HAS(keys) "stations = ({ id = \"20/2\"; " keys " });"

static struct scenario scenario;

static void load(const char *text)
{
    ck_assert_msg(scenario_from_text(&scenario, "test.conf", text), "%s", scenario.document.error);
}

static void release(void)
{
    scenario_release(&scenario);
}

static double radius_nm(const struct coverage *map)
{
    return round(coverage_bounds(map).radius_nm);
}

static const struct {
    const char *text;
    double own_nm, believed_nm; /* of 20/2, in state 1 */
} copies[] = {
    {PAIR("") STATES(STATE(1, "")), 80, 80},
    {PAIR("") STATES(STATE(1, EAST_HAS("range_nm = 99;"))), 99, 99},
    {PAIR("known_as = { range_nm = 84; };") STATES(STATE(1, "")), 80, 84},
    {PAIR("known_as = { maps = { surveillance = { range_nm = 74; }; }; };") STATES(STATE(1, "")),
     80, 74},
    {PAIR("known_as = { range_nm = 84; };") STATES(STATE(1, EAST_HAS("range_nm = 99;"))), 99, 84},
    {PAIR("known_as = { range_nm = 84; };")
         STATES(STATE(1, EAST_HAS("range_nm = 99; known_as = { range_nm = 103; };"))),
     99, 103},
};

START_TEST(only_the_others_go_by_the_copy_of_a_map)
{
    load(copies[_i].text);
    const struct scenario_node *west = &scenario.nodes[0], *east = &scenario.nodes[1];

    ck_assert_double_eq(radius_nm(east->station.maps.surveillance), 80);
    ck_assert_double_eq(radius_nm(east->cluster.states[0].maps.surveillance), copies[_i].own_nm);
    ck_assert_double_eq(radius_nm(west->cluster.states[0].members[1].surveillance),
                        copies[_i].believed_nm);
    ck_assert_uint_eq(scenario.document.warning_count, 0);
}
END_TEST

START_TEST(a_copy_smaller_than_the_lockout_map_draws_no_warning)
{
    load(PAIR("known_as = { range_nm = 84; maps = { surveillance = { floor_ft = 9000; }; }; };"));
    const struct coverage *copy = scenario.nodes[0].cluster.nodes[0].surveillance;

    ck_assert_double_eq(radius_nm(copy), 84);
    ck_assert(!coverage_contains(copy, (struct position){50, 11, 1000}));
    ck_assert_uint_eq(scenario.document.warning_count, 0);
}
END_TEST

START_TEST(a_copy_of_a_lockout_map_draws_a_warning)
{
    load(PAIR("known_as = { range_nm = 84; maps = { lockout = { range_nm = 90; }; }; };"));
    ck_assert_uint_eq(scenario.document.warning_count, 1);
    ck_assert_str_eq(scenario.document.warnings[0],
                     "test.conf:2: warning: stations[1].known_as.maps.lockout: has no effect: "
                     "other nodes use only the surveillance map");
}
END_TEST

static const struct {
    const char *text, *error;
} errors[] = {
    {PAIR("known_as = {};"), "test.conf:2: stations[1].known_as: needs range_nm or maps.surv"},
    {PAIR("known_as = { maps = { lockout = { range_nm = 9; }; }; };"), "known_as: needs range_nm"},
    {PAIR("") STATES(STATE(1, EAST_HAS("known_as = {};"))), ":3: cluster.states[0].stations[0].kn"},
    {PAIR("controller = true; known_as = { range_nm = 9; };"), "a controller has no map"},
    {PAIR("clock_offset_s = -43201;"), "test.conf:2: stations[1].clock_offset_s"},
    {PAIR("") "network = { bit_s = 0; };", "test.conf:3: network.bit_s"},
};

START_TEST(an_error_names_its_place_and_cause)
{
    ck_assert(!scenario_from_text(&scenario, "test.conf", errors[_i].text));
    ck_assert_msg(strstr(scenario.document.error, errors[_i].error), "%s", scenario.document.error);
}
END_TEST

START_TEST(a_station_keeps_its_code_and_maps_in_a_state_of_others)
{
    load(PAIR("") STATES("{ number = 1; members = [\"20/1\"]; ii_code = 7; }"));
    const struct scenario_node *east = &scenario.nodes[1];

    ck_assert_uint_eq(scenario.nodes[0].cluster.states[0].code.number, 7);
    ck_assert_uint_eq(east->cluster.states[0].code.number, 2);
    ck_assert_ptr_eq(east->cluster.states[0].maps.lockout, east->station.maps.lockout);
}
END_TEST

/* Whenever a node sends, whatever has set it off. */
static void check_clock(const struct virtual_node *node, unsigned *checks)
{
    double expected_s = fmod(86400 + 10 + node->cluster->now_s - (node->index ? 18 : 0), 86400);

    ck_assert_double_eq_tol(station_core(node->virtual.station)->time_of_day.s, expected_s, 1e-6);
    ++*checks;
}

static void on_sent(void *context, const struct virtual_node *from, const struct virtual_node *to,
                    const uint8_t *block, size_t size)
{
    (void)to;
    (void)block;
    (void)size;
    check_clock(from, context);
}

START_TEST(a_node_lives_by_its_own_clock)
{
    unsigned checks = 0;

    load(PAIR("clock_offset_s = -18; down = ({ from_s = 20; to_s = 21; });"
              "sensor = { failures = ({ from_s = 40; to_s = 45; }); };")
             STATES(STATE(1, "ii_code = 7;")) "start_time_of_day_s = 10;");
    struct simulation *simulation = simulation_create(&scenario, false);

    simulation->cluster->observer = (struct cluster_observer){&checks, .sent = on_sent};
    for (int second = 1; second < 60; second++) {
        const struct virtual_node *east = &simulation->cluster->nodes[1];

        ck_assert(simulation_run(simulation, second));
        if (east->virtual.station)
            check_clock(east, &checks);
    }
    ck_assert_uint_gt(checks, 150);
    simulation_free(simulation);
}
END_TEST

START_TEST(a_line_too_slow_for_the_nims_falls_behind)
{
    load(PAIR("") "network = { bit_s = 8; };");
    struct simulation *simulation = simulation_create(&scenario, false);

    /* The first NIM has over 10 octets. */
    ck_assert(simulation_run(simulation, 5));
    ck_assert_double_gt(network_deadline(simulation->cluster->network), 10);
    ck_assert_double_lt(network_deadline(simulation->cluster->network), 20);
    simulation_free(simulation);
}
END_TEST

/* CAT048 plots of one parked aircraft, every 4 s from midnight to 100 s. */
static int open_recording(void)
{
    int file = memfd_create("recording", 0);

    for (unsigned time = 0; time <= 100 * 128; time += 4 * 128) {
        const uint8_t block[] = {48,        0,           22,   0xfd, 0x80, 20,   4, 0,
                                 time >> 8, time & 0xff, 0xa0, 40,   0,    0x40, 0, 2,
                                 0,         5,           0x78, 0x3c, 0x65, 0x86};

        ck_assert_int_eq(write(file, block, sizeof block), sizeof block);
    }
    return file;
}

static const struct {
    const char *keys;
    double duration_s;
} durations[] = {{"", 100}, {"duration_s = 3600;", 3600}, {"duration_s = 20;", 20}};

START_TEST(without_a_duration_it_lasts_as_long_as_its_recording)
{
    int file = open_recording();
    char text[512];

    snprintf(text, sizeof text,
             PAIR("") "traffic = { recording = \"/dev/fd/%d\"; latitude = 50; longitude = 8; }; %s",
             file, durations[_i].keys);
    load(text);
    close(file);
    ck_assert_double_eq(scenario.duration_s, durations[_i].duration_s);
}
END_TEST

START_TEST(without_either_it_lasts_an_hour)
{
    load(PAIR(""));
    ck_assert_double_eq(scenario.duration_s, 3600);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("scenario");
    TCase *tests = suite_case(suite, "scenario");

    tcase_add_checked_fixture(tests, NULL, release);
    tcase_add_loop_test(tests, only_the_others_go_by_the_copy_of_a_map, 0, COUNT_OF(copies));
    tcase_add_test(tests, a_copy_smaller_than_the_lockout_map_draws_no_warning);
    tcase_add_test(tests, a_copy_of_a_lockout_map_draws_a_warning);
    tcase_add_loop_test(tests, an_error_names_its_place_and_cause, 0, COUNT_OF(errors));
    tcase_add_test(tests, a_station_keeps_its_code_and_maps_in_a_state_of_others);
    tcase_add_test(tests, a_node_lives_by_its_own_clock);
    tcase_add_test(tests, a_line_too_slow_for_the_nims_falls_behind);
    tcase_add_loop_test(tests, without_a_duration_it_lasts_as_long_as_its_recording, 0,
                        COUNT_OF(durations));
    tcase_add_test(tests, without_either_it_lasts_an_hour);
    return suite;
}
