/* Windows against the surveillance map, and against each other. */
#include "daemon/base/random.h"
#include "protocol/geo/coverage.h"
#include "protocol/station/station.h"
#include "tests/protocol/directed/directed_rig.h"

#include <string.h>

enum {
    ADDRESS = 0x3c6586
};

/* ---- The map ---- */

struct map_case {
    struct polar_window window;
    const char *flags; /* NULL for a Reject */
};

static void check_map_case(const struct map_case *expected)
{
    directed_start();
    if (!expected->flags) {
        ck_assert_str_eq(directed_first_answer(window_request(1, expected->window)), "reject 67");
        return;
    }
    ck_assert_str_eq(directed_interrogate(window_request(1, expected->window)), "AFC");
    ck_assert_str_eq(directed_flags(1), expected->flags);
}

static void use_sectors(void)
{
    static const struct coverage_sector sectors[] = {
        {80, 100, 0}, {350, 10, 0}, {200, 200.1, 0}, {250, 270, 50}};

    directed_use_map(coverage_from_sectors(directed.station.site, RANGE_NM, sectors,
                                           COUNT_OF(sectors), COVERAGE_ALL_HEIGHTS));
}

static const struct map_case in_sectors[] = {
    {{10, 100, 85, 95}, NULL},   {{0, 255, 80, 100}, NULL},   {{0, 100, 355, 5}, NULL},
    {{60, 100, 255, 265}, NULL}, {{10, 100, 70, 90}, "TA"},   {{10, 100, 70, 110}, "TA"},
    {{10, 100, 190, 210}, "TA"}, {{10, 100, 255, 265}, "TA"}, {{10, 201, 120, 130}, "TA"},
    {{0, 40, 30, 30}, "TA"},     {{0, 200, 10, 80}, "AC"},    {{0, 200, 100, 200}, "AC"},
    {{0, 50, 240, 280}, "AC"},
};

START_TEST(a_window_is_held_against_the_range_of_each_sector)
{
    use_sectors();
    check_map_case(&in_sectors[_i]);
}
END_TEST

/* The site is at 50 N 8 E, where a degree is 60 NM to the north and 38.7 NM to the east. */
static void use_polygons(void)
{
    /* A notch of 0.06 NM comes in from the north, to 60 NM from the site. */
    static const struct coverage_point west[] = {
        {48, 5}, {52, 5}, {52, 7.999}, {51, 7.999}, {51, 8.0005}, {52, 8.0005}, {52, 9}, {48, 9}};
    static const struct coverage_point hole[] = {{48.5, 7}, {49.5, 7}, {49.5, 8.9}, {48.5, 8.9}};
    static const struct coverage_point pinhole[] = {{50.1, 7}, {50.102, 7}, {50.1, 7.002}};
    static const struct coverage_point east[] = {{48, 9}, {52, 9}, {52, 11}, {48, 11}};
    static const struct coverage_point island[] = {{50.2, 12}, {50.202, 12}, {50.2, 12.002}};
    const struct coverage_heights all = COVERAGE_ALL_HEIGHTS, upper = {5000, 15000};
    const struct coverage_ring rings[] = {{west, COUNT_OF(west), false, all},
                                          {hole, COUNT_OF(hole), true, all},
                                          {pinhole, COUNT_OF(pinhole), true, all},
                                          {east, COUNT_OF(east), false, upper},
                                          {island, COUNT_OF(island), false, all}};

    directed_use_map(coverage_from_rings(rings, COUNT_OF(rings)));
}

static const struct map_case in_polygons[] = {
    {{45, 80, 170, 190}, NULL},  /* in the hole */
    {{130, 150, 80, 100}, NULL}, /* beyond the border, but inside the circle round the map */
    {{10, 80, 170, 190}, "TA"},  {{10, 100, 340, 5}, "TA"},  /* the notch */
    {{10, 100, 260, 300}, "TA"},                             /* the pinhole */
    {{130, 200, 70, 110}, "TA"},                             /* the island */
    {{10, 59, 340, 5}, "AC"},    {{10, 100, 60, 110}, "AC"}, /* over the seam */
    {{0, 25, 0, 0}, "AC"},
};

START_TEST(a_window_is_held_against_polygons_holes_and_notches)
{
    use_polygons();
    check_map_case(&in_polygons[_i]);
}
END_TEST

START_TEST(a_position_is_held_against_the_map_and_so_is_its_gate)
{
    use_sectors();
    directed_add_aircraft(ADDRESS, 50, 79);
    directed_start();
    ck_assert_str_eq(directed_first_answer(position_request(1, 50, 81)), "reject 67");
    ck_assert_str_eq(directed_interrogate(position_request(2, 50, 79)), "AFTC");
    ck_assert_str_eq(directed_flags(2), "TA");
}
END_TEST

START_TEST(a_window_that_a_new_map_cuts_is_truncated)
{
    directed_start();
    directed_send(window_request(1, (struct polar_window){10, 100, 70, 90}));
    directed_send(window_request(2, (struct polar_window){10, 100, 120, 130}));
    use_sectors();
    directed_run(SCAN_S);
    ck_assert_str_eq(directed_flags(1), "TA");
    ck_assert_str_eq(directed_flags(2), "AC");
}
END_TEST

/* ---- Overlaps ---- */

/* Windows are drawn on a coarse grid, so that many touch, nest or are equal. */
enum {
    RINGS = 6,
    SPOKES = 64,
    PAIRS = 3000,
};

#define RING_NM 30.0
#define SPOKE_DEG (360.0 / SPOKES)

/* A request, and the cells of the grid that it covers. */
struct drawn {
    struct cat007_message request;
    uint64_t cells[RINGS];
};

static void draw_window(struct random *random, uint16_t number, struct drawn *drawn)
{
    unsigned inner = random_below(random, RINGS),
             outer = inner + 1 + random_below(random, RINGS - inner);
    unsigned first = random_below(random, SPOKES);
    unsigned width = 1 + random_below(random, random_chance(random, 0.5) ? SPOKES : 8);

    *drawn = (struct drawn){
        .request = window_request(
            number, (struct polar_window){inner * RING_NM, outer * RING_NM, first * SPOKE_DEG,
                                          (first + width) % SPOKES * SPOKE_DEG})};
    for (unsigned ring = inner; ring < outer; ring++)
        for (unsigned spoke = first; spoke < first + width; spoke++)
            drawn->cells[ring] |= UINT64_C(1) << spoke % SPOKES;
}

/* An aircraft stands in the middle of every fourth cell of each ring, and a gate fits in a cell. */
static uint32_t address_in(unsigned ring, unsigned spoke)
{
    return 0x100000 + ring * SPOKES + spoke;
}

static void draw_target(struct random *random, uint16_t number, struct drawn *drawn)
{
    unsigned ring = random_below(random, RINGS), spoke = 4 * random_below(random, SPOKES / 4);
    const struct cat007_message requests[] = {
        position_request(number, (ring + 0.5) * RING_NM, (spoke + 0.5) * SPOKE_DEG),
        track_request(number, directed_track_number(address_in(ring, spoke))),
        register_request(number, address_in(ring, spoke), 0x40)};

    *drawn = (struct drawn){.request = requests[random_below(random, COUNT_OF(requests))]};
    drawn->cells[ring] = UINT64_C(1) << spoke;
}

static bool share_a_cell(const struct drawn *a, const struct drawn *b)
{
    for (unsigned ring = 0; ring < RINGS; ring++)
        if (a->cells[ring] & b->cells[ring])
            return true;
    return false;
}

START_TEST(code_64_is_given_exactly_when_drawn_windows_share_a_cell)
{
    static struct drawn pair[2];
    struct random random = {64};
    unsigned overlaps = 0;

    for (unsigned ring = 0; ring < RINGS; ring++)
        for (unsigned spoke = 0; spoke < SPOKES; spoke += 4)
            directed_add_aircraft(address_in(ring, spoke), (ring + 0.5) * RING_NM,
                                  (spoke + 0.5) * SPOKE_DEG);
    directed.settings.gate_nm = 0.5;
    directed.settings.max_per_scan = 4 * PAIRS;
    directed_start();
    for (unsigned i = 0; i < PAIRS; i++) {
        unsigned target = random_below(&random, 4); /* which of the two is no window, if any */

        for (uint16_t each = 0; each < 2; each++)
            (each == target ? draw_target : draw_window)(&random, each + 1, &pair[each]);
        directed.answer_count = 0;
        ck_assert_str_eq(directed_first_answer(pair[0].request), "ack");
        bool is_ambiguous = strstr(directed_first_answer(from_other_client(pair[1].request)), "64");
        ck_assert_msg(is_ambiguous == share_a_cell(&pair[0], &pair[1]), "pair %u", i);
        overlaps += is_ambiguous;
        station_stop(directed.rig->station, directed.rig->now);
        directed_collect();
    }
    ck_assert_uint_gt(overlaps, PAIRS / 10);
    ck_assert_uint_lt(overlaps, PAIRS / 2);
}
END_TEST

START_TEST(positions_are_ambiguous_if_their_gates_overlap)
{
    directed_start();
    ck_assert_str_eq(directed_first_answer(position_request(1, 50, 359)), "ack");
    ck_assert_str_eq(directed_first_answer(position_request(2, 54.1, 359)), "ack");
    ck_assert_str_eq(directed_first_answer(position_request(3, 50, 354)), "ack");
    ck_assert_str_eq(directed_first_answer(position_request(4, 49, 3)), "ack 64");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("directed geometry");
    TCase *map = directed_case(suite, "map"), *overlaps = directed_case(suite, "overlaps");

    tcase_add_loop_test(map, a_window_is_held_against_the_range_of_each_sector, 0,
                        COUNT_OF(in_sectors));
    tcase_add_loop_test(map, a_window_is_held_against_polygons_holes_and_notches, 0,
                        COUNT_OF(in_polygons));
    tcase_add_test(map, a_position_is_held_against_the_map_and_so_is_its_gate);
    tcase_add_test(map, a_window_that_a_new_map_cuts_is_truncated);
    tcase_add_test(overlaps, code_64_is_given_exactly_when_drawn_windows_share_a_cell);
    tcase_add_test(overlaps, positions_are_ambiguous_if_their_gates_overlap);
    return suite;
}
