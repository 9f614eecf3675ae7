/* Scenarios, from their text to their results. */
#include "daemon/simulation/results.h"
#include "tests/support/suite.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#define WEST "{ id = \"20/1\"; latitude = 50; longitude = 8; range_nm = 80; ii_code = 1; "
#define EAST "{ id = \"20/2\"; latitude = 50; longitude = 11; range_nm = 80; ii_code = 2; "
#define PAIR(west, east) "stations = (" WEST west "}, " EAST east "});\n"
#define STATES(states) "cluster = { states = (" states "); };\n"
#define BOTH "members = [\"20/1\", \"20/2\"]; "
#define SHARED STATES("{ number = 1; " BOTH "ii_code = 7; }")

/* Flies from the map of 20/1 into that of 20/2, at about 130 s. */
#define CROSSING                                                                           \
    "aircraft = ({ address = \"3C6586\"; latitude = 50; longitude = 8.5; speed_kt = 450; " \
    "flight_level = 350; heading_deg = 90; });\n"

static json_t *results_of(const char *text, double seconds)
{
    struct scenario scenario;

    ck_assert_msg(scenario_from_text(&scenario, "test.conf", text), "%s", scenario.document.error);
    struct simulation *simulation = simulation_create(&scenario, false);

    ck_assert(simulation_run(simulation, seconds));
    json_t *results = simulation_results(simulation);

    simulation_free(simulation);
    scenario_release(&scenario);
    return results;
}

static double number(const json_t *object, const char *key)
{
    ck_assert_msg(json_is_number(json_object_get(object, key)), "%s is no number", key);
    return json_number_value(json_object_get(object, key));
}

static const json_t *item(const json_t *results, const char *list, size_t index)
{
    return json_array_get(json_object_get(results, list), index);
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static const struct {
    const char *text;
    int handovers, missed;
} crossings[] = {
    {PAIR("", "") SHARED CROSSING, 1, 0},
    {PAIR("", "") SHARED CROSSING "coordination = false;", 0, 1},
    /* On codes of their own, each finds it by all-call. */
    {PAIR("", "") CROSSING, 0, 0},
    {PAIR("", "") SHARED CROSSING "network = { loss = 1; };", 0, 0},
    /* A station that is down misses nothing. */
    {PAIR("", "down = ({ from_s = 100; to_s = 400; });") SHARED CROSSING "coordination = false;", 0,
     0},
    /* The neighbour's plots are too poor to aim a roll-call by. */
    {PAIR("sensor = { range_noise_nm = 1; azimuth_noise_deg = 2; scan_period_s = 17; };",
          "sensor = { scan_period_s = 1; };") SHARED CROSSING,
     0, 1},
};

START_TEST(handovers_are_counted_from_the_truth)
{
    json_t *results = results_of(crossings[_i].text, 300);

    ck_assert_double_eq(number(results, "handovers"), crossings[_i].handovers);
    ck_assert_double_eq(number(results, "handovers_missed"), crossings[_i].missed);
    ck_assert_double_eq(number(item(results, "nodes", 1), "handovers"), crossings[_i].handovers);
    ck_assert_double_eq(number(results, "aircraft"), 1);
    ck_assert_double_eq(number(results, "simulated_s"), 300);
    json_decref(results);
}
END_TEST

/*
 * A letter a pass: L locked out and not found, A found where announced, O outside the map, T
 * tracked but its reply lost, R tracked and detected.
 */
static const struct {
    const char *passes;
    unsigned made, late, missed, gaps, longest;
} waits[] = {
    {"OA", 1, 0, 0, 0, 0},    {"LLA", 1, 1, 0, 1, 2},      {"LLLA", 0, 0, 1, 1, 3},
    {"LLLO", 0, 0, 0, 1, 3},  {"LLLLLLLL", 0, 0, 1, 1, 8}, {"LLOLLA", 1, 1, 0, 2, 2},
    {"ATTTR", 1, 0, 0, 1, 3}, {"ATTTLLLA", 1, 0, 1, 1, 6},
};

START_TEST(a_wait_of_over_three_scans_is_one_miss)
{
    struct sky *sky = sky_create(&(struct sim_traffic){0}, &(struct sim_aircraft){0}, 1);
    struct pass_scorer scorer;

    ck_assert(pass_scorer_init(&scorer, sky, (struct interrogator_code){0}, 4));
    for (const char *letter = waits[_i].passes; *letter; letter++) {
        struct pass_truth pass = {
            .flight = sky_flight(sky, 0),
            .state = &(struct flight_state){0},
            .is_due = *letter != 'O',
            .locked_by_another = true,
            .tracked = strchr("TR", *letter),
            .announced = *letter == 'A',
            .result = *letter == 'T' ? SIM_REPLY_LOST : SIM_NOT_CALLED,
        };

        if (strchr("AR", *letter))
            pass.result = SIM_DETECTED;
        scorer.observer.passed(scorer.observer.context, &pass);
    }
    struct score score = pass_scorer_total(&scorer);

    ck_assert_uint_eq(score.handovers, waits[_i].made);
    ck_assert_uint_eq(score.handovers_late, waits[_i].late);
    ck_assert_uint_eq(score.handovers_missed, waits[_i].missed);
    ck_assert_uint_eq(score.gaps, waits[_i].gaps);
    ck_assert_double_eq(score.worst[0].duration_s, 4 * waits[_i].longest);
    pass_scorer_finish(&scorer);
    sky_free(sky);
}
END_TEST

#define WHILE "({ from_s = 50; to_s = 120; })"

static const struct {
    const char *text, *begins;
    double settle_s; /* 3.5 periods of silence, less the time since the last NIM, and so on */
} disturbances[] = {
    {PAIR("", "down = " WHILE ";") SHARED, "20/2 dies", 3},
    {PAIR("", "sensor = { failures = " WHILE "; };") SHARED, "sensor of 20/2 fails", 3},
    {PAIR("", "sensor = { stalls = " WHILE "; };") SHARED, "sensor of 20/2 stalls", 15},
    {PAIR("", "") SHARED "network = { cuts = ({ from = \"20/2\"; to = \"20/1\"; from_s = 50; "
                         "to_s = 120; }); };",
     "link 20/2 <-> 20/1 is cut", 3},
    {PAIR("", "") SHARED "network = { cuts = ({ from = \"20/2\"; to = \"20/1\"; one_way = true; "
                         "from_s = 50; to_s = 120; }); };",
     "link 20/2 -> 20/1 is cut", 6.5},
};

START_TEST(each_disturbance_takes_effect_and_is_timed)
{
    json_t *results = results_of(disturbances[_i].text, 52);

    ck_assert(json_is_null(json_object_get(results, "settle_s")));
    json_decref(results);
    results = results_of(disturbances[_i].text, 200);
    ck_assert_uint_eq(json_array_size(json_object_get(results, "events")), 3);
    ck_assert_str_eq(text_of(item(results, "events", 1), "event"), disturbances[_i].begins);
    ck_assert_double_eq_tol(number(item(results, "events", 1), "settle_s"),
                            disturbances[_i].settle_s, 1);
    ck_assert_double_le(number(item(results, "events", 2), "settle_s"), 3);
    ck_assert_double_eq(number(item(results, "nodes", 0), "state_changes"), 3);
    for (size_t node = 0; node < 2; node++)
        ck_assert_double_eq(number(item(results, "nodes", node), "state"), 1);
    json_decref(results);
}
END_TEST

START_TEST(link_load_is_what_was_sent)
{
    json_t *results = results_of(PAIR("", "") SHARED, 1000);
    const json_t *link = item(results, "links", 0);

    /* A NIM of two nodes has 14 octets, and little else is sent. */
    ck_assert_double_eq_tol(number(link, "datagrams"), 1020, 20);
    ck_assert_double_eq_tol(number(link, "mean_bit_s"), 8 * 14 + 2, 3);
    ck_assert_double_gt(number(link, "peak_bit_s"), 8 * 14);
    ck_assert_double_eq(number(link, "lost"), 0);
    json_decref(results);
}
END_TEST

START_TEST(a_state_gives_each_member_its_code_and_maps)
{
    struct scenario scenario;

    ck_assert(scenario_from_text(
        &scenario, "test.conf",
        PAIR("", "") STATES("{ number = 4; " BOTH "ii_code = 7; stations = "
                            "({ id = \"20/2\"; si_code = 9; range_nm = 120; }); }")));
    const struct cluster_state_settings *west = scenario.nodes[0].cluster.states;
    const struct cluster_state_settings *east = scenario.nodes[1].cluster.states;

    ck_assert(west->number == 4 && west->code.number == 7 && !west->code.si);
    ck_assert(east->code.number == 9 && east->code.si);
    ck_assert_ptr_eq(west->members[1].surveillance, east->maps.surveillance);
    ck_assert_ptr_ne(east->maps.surveillance, scenario.nodes[1].station.maps.surveillance);
    ck_assert_uint_eq(scenario.nodes[0].cluster.nodes[0].id, 0x1402);
    scenario_release(&scenario);
}
END_TEST

#define CUT(to, times) "network = { cuts = ({ from = \"20/1\"; to = \"" to "\"; " times " }); };"

static const struct {
    const char *text, *error;
} errors[] = {
    {"seed = 1;", "stations"},
    {"stations = ({ id = \"20/9\"; controller = true; });", "test.conf:1: stations: has only"},
    {"stations = (" WEST "},\n" WEST "});", "test.conf:2: stations"},
    {PAIR("", "down = ({ from_s = 9; to_s = 9; });"), "test.conf:1: stations[1].down[0].to_s"},
    {PAIR("", "") "network = { loss = 5; };", "test.conf:2: network.loss"},
    {PAIR("", "") CUT("20/3", "from_s = 1; to_s = 2;"), ":2: network.cuts[0].to: 20/3 is not in"},
    {PAIR("", "") CUT("20/1", "from_s = 1; to_s = 2;"), "is the same as from"},
    {PAIR("", "") CUT("20/2", "from_s = 3; to_s = 2;"), "must be later"},
    {PAIR("", "") STATES("{ number = 1; members = [\"20/3\"]; }"), "20/3 is not in stations"},
    {PAIR("", "controller = true;") SHARED, "20/2 is a controller"},
    {PAIR("", "") STATES("{ number = 1; " BOTH "}, { number = 2; " BOTH "}"), "the same members"},
    {PAIR("", "") STATES("{ number = 1; " BOTH "stations = ({ id = \"20/3\"; }); }"),
     "not a member"},
};

START_TEST(an_error_names_its_place_and_cause)
{
    struct scenario scenario;

    ck_assert(!scenario_from_text(&scenario, "test.conf", errors[_i].text));
    ck_assert_msg(strstr(scenario.document.error, errors[_i].error), "%s", scenario.document.error);
    scenario_release(&scenario);
}
END_TEST

#define BUSY                                     \
    PAIR("", "sensor = { reply_loss = 0.05; };") \
    SHARED "traffic = { count = 30; };"          \
           "network = { loss = 0.05; duplication = 0.05; jitter_s = 0.1; };"

START_TEST(one_seed_decides_everything)
{
    json_t *first = results_of(BUSY, 600), *again = results_of(BUSY, 600);
    json_t *other = results_of(BUSY "seed = 2;", 600);

    ck_assert(json_equal(first, again));
    ck_assert_double_ne(number(first, "detections"), number(other, "detections"));
    ck_assert_double_ne(number(first, "datagrams_lost"), number(other, "datagrams_lost"));
    json_decref(first);
    json_decref(again);
    json_decref(other);
}
END_TEST

/* glibc counts its cache of small freed blocks as in use, so this fills that cache first. */
static size_t octets_in_use(void)
{
    for (size_t size = 8; size <= 1032; size += 16) {
        void *volatile blocks[8];

        for (size_t i = 0; i < COUNT_OF(blocks); i++)
            blocks[i] = malloc(size);
        for (size_t i = 0; i < COUNT_OF(blocks); i++)
            free(blocks[i]);
    }
    return mallinfo2().uordblks;
}

/* The least of ten readings a minute apart, since the open searches come and go. */
static size_t octets_in_use_from(struct simulation *simulation, double from_s)
{
    size_t least = SIZE_MAX;

    for (int minute = 0; minute < 10; minute++) {
        ck_assert(simulation_run(simulation, from_s + 60 * minute));
        size_t octets = octets_in_use();

        least = octets < least ? octets : least;
    }
    return least;
}

/* A sanitizer's allocator reports nothing here, and has its own check for leaks. */
START_TEST(memory_does_not_grow_with_time)
{
    struct scenario scenario;

    ck_assert(scenario_from_text(&scenario, "test.conf", BUSY));
    struct simulation *simulation = simulation_create(&scenario, false);

    size_t after_an_hour = octets_in_use_from(simulation, 3600);
    size_t after_six = octets_in_use_from(simulation, 6 * 3600);

    ck_assert_uint_gt(sky_flights_flown(simulation->sky), 200);
    ck_assert_uint_le(after_six, after_an_hour + 16384);
    simulation_free(simulation);
    scenario_release(&scenario);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("simulation");
    TCase *tests = suite_case(suite, "simulation");

    tcase_add_loop_test(tests, handovers_are_counted_from_the_truth, 0, COUNT_OF(crossings));
    tcase_add_loop_test(tests, a_wait_of_over_three_scans_is_one_miss, 0, COUNT_OF(waits));
    tcase_add_loop_test(tests, each_disturbance_takes_effect_and_is_timed, 0,
                        COUNT_OF(disturbances));
    tcase_add_test(tests, link_load_is_what_was_sent);
    tcase_add_test(tests, a_state_gives_each_member_its_code_and_maps);
    tcase_add_loop_test(tests, an_error_names_its_place_and_cause, 0, COUNT_OF(errors));
    tcase_add_test(tests, one_seed_decides_everything);
    tcase_add_test(tests, memory_does_not_grow_with_time);
    return suite;
}
