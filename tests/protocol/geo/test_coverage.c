#include "codec/base.h"
#include "daemon/base/random.h"
#include "protocol/geo/coverage.h"
#include "tests/support/suite.h"

#include <stdlib.h>

#define RING(points) ((struct coverage_ring){points, COUNT_OF(points), false, COVERAGE_ALL_HEIGHTS})

static const struct position centre = {50, 8, 100};

static bool holds(const struct coverage *map, double latitude_deg, double longitude_deg)
{
    return coverage_contains(map, (struct position){latitude_deg, longitude_deg, 5000});
}

static struct position away(struct position from, double range_nm, double azimuth_deg)
{
    fly_straight(&from, &(struct polar_velocity){range_nm, azimuth_deg}, 1);
    return from;
}

START_TEST(no_map_holds_nothing)
{
    size_t ring_count = 1;

    ck_assert(!coverage_contains(NULL, centre));
    ck_assert_ptr_null(coverage_outline(NULL, &ring_count));
    ck_assert_uint_eq(ring_count, 0);
    ck_assert_double_eq(coverage_bounds(NULL).radius_nm, 0);
}
END_TEST

START_TEST(a_radius_is_a_ground_range)
{
    static const struct position centres[] = {{50, 8, 100}, {0, 0, 0}, {-17, 179.5, 0}, {89, 0, 0}};
    struct coverage *map = coverage_from_radius(centres[_i], 200);
    size_t ring_count;
    const struct coverage_ring *ring = coverage_outline(map, &ring_count);

    for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 15) {
        struct position inside = away(centres[_i], 199.999, azimuth_deg);

        inside.height_m = 20000;
        ck_assert(coverage_contains(map, inside));
        ck_assert(!coverage_contains(map, away(centres[_i], 200.001, azimuth_deg)));
    }
    ck_assert(!holds(map, NAN, 0));
    ck_assert_uint_eq(ring_count, 1);
    for (size_t i = 0; i < ring->point_count; i++) {
        struct position point = {ring->points[i].latitude_deg, ring->points[i].longitude_deg, 0};

        ck_assert_double_eq_tol(ground_distance_nm(centres[_i], point), 200, 1e-3);
    }
    coverage_free(map);
}
END_TEST

START_TEST(sectors_have_their_own_ranges)
{
    static const struct coverage_sector sectors[] = {
        {350, 10.5, 50}, {10.5, 90, 250}, {180, 200, 0}};
    static const struct polar_position reach[] = {{50, 0},      {50, 350.01}, {100, 349.99},
                                                  {50, 10.49},  {250, 10.51}, {250, 89.99},
                                                  {100, 90.01}, {0, 190}};
    struct coverage *map = coverage_from_sectors(centre, 100, sectors, COUNT_OF(sectors),
                                                 (struct coverage_heights){100, 9000});

    for (size_t i = 0; i < COUNT_OF(reach); i++) {
        if (reach[i].rho_nm > 0)
            ck_assert(
                coverage_contains(map, away(centre, reach[i].rho_nm - 0.01, reach[i].theta_deg)));
        ck_assert(
            !coverage_contains(map, away(centre, reach[i].rho_nm + 0.01, reach[i].theta_deg)));
    }
    ck_assert(!coverage_contains(map, (struct position){50.1, 8, 99}));
    ck_assert(!coverage_contains(map, (struct position){50.1, 8, 9001}));
    ck_assert_double_eq(coverage_bounds(map).radius_nm, 250);
    coverage_free(map);
}
END_TEST

START_TEST(polygons_have_holes_heights_and_borders)
{
    static const struct coverage_point square[] = {{50, 8}, {50, 12}, {54, 12}, {54, 8}};
    static const struct coverage_point hole[] = {{51, 9}, {51, 10}, {52, 10}, {52, 9}};
    static const struct coverage_point overlap[] = {{53, 11}, {55, 11}, {55, 13}, {53, 13}};
    struct coverage_ring rings[] = {RING(square), RING(hole), RING(overlap)};

    rings[1].is_hole = true;
    rings[2].heights = (struct coverage_heights){3000, 6000};
    struct coverage *map = coverage_from_rings(rings, COUNT_OF(rings));

    ck_assert(holds(map, 50.5, 8.5) && holds(map, 53.5, 11.5) && holds(map, 54.5, 12.5));
    ck_assert(!holds(map, 51.5, 9.5) && !holds(map, 54.5, 9) && !holds(map, 49.9999999, 9));
    ck_assert(holds(map, 50, 8) && holds(map, 52, 12) && holds(map, 55, 13) && holds(map, 51, 9.5));
    ck_assert(coverage_contains(map, (struct position){53.5, 11.5, 6001}));
    ck_assert(coverage_contains(map, (struct position){54.5, 12.5, 6000}));
    ck_assert(!coverage_contains(map, (struct position){54.5, 12.5, 6001}));
    ck_assert(!coverage_contains(map, (struct position){54.5, 12.5, 2999}));
    ck_assert_ptr_null(coverage_from_rings(&rings[1], 1));
    coverage_free(map);
}
END_TEST

START_TEST(the_date_line_may_be_crossed_in_any_notation)
{
    static const struct coverage_point jump[] = {{-20, 178}, {-20, -178}, {-16, -178}, {-16, 178}};
    static const struct coverage_point beyond[] = {{-20, 178}, {-20, 182}, {-16, 182}, {-16, 178}};
    static const struct coverage_point twice[] = {{-20, 178},  {-20, 180},  {-20, -180},
                                                  {-20, -178}, {-16, -178}, {-16, -180},
                                                  {-16, 180},  {-16, 178}};
    static const struct coverage_point west[] = {{-20, 178}, {-20, 180}, {-16, 180}, {-16, 178}};
    static const struct coverage_point east[] = {
        {-20, -180}, {-20, -178}, {-16, -178}, {-16, -180}};
    static const struct coverage_point hole[] = {
        {-19, -179}, {-19, 179}, {-18.5, 179}, {-18.5, -179}};
    struct coverage_ring rings[][2] = {{RING(jump), RING(hole)},
                                       {RING(beyond), RING(hole)},
                                       {RING(twice), RING(hole)},
                                       {RING(east), RING(west)}};
    bool has_hole = rings[_i][1].points == hole;

    rings[_i][1].is_hole = has_hole;
    struct coverage *map = coverage_from_rings(rings[_i], 2);

    ck_assert(holds(map, -18, 179) && holds(map, -18, -179));
    ck_assert(holds(map, -18, 180) && holds(map, -18, -180));
    ck_assert(!holds(map, -18, 0) && !holds(map, -18, 177.9) && !holds(map, -18, -177.9));
    ck_assert(holds(map, -18.7, 179.5) != has_hole);
    ck_assert_double_lt(coverage_bounds(map).radius_nm, 170);
    coverage_free(map);
}
END_TEST

START_TEST(a_polygon_may_go_round_the_earth)
{
    static const struct coverage_point cap[] = {{-85, 10}, {-85, 130}, {-85, -110}};
    static const struct coverage_point band[] = {{40, -180}, {40, 180}, {60, 180}, {60, -180}};
    struct coverage_ring rings[] = {RING(cap), RING(band)};
    struct coverage *map = coverage_from_rings(rings, COUNT_OF(rings));

    for (int longitude_deg = -180; longitude_deg <= 180; longitude_deg += 10) {
        ck_assert(holds(map, -87, longitude_deg) && holds(map, 50, longitude_deg));
        ck_assert(!holds(map, -84, longitude_deg) && !holds(map, 61, longitude_deg));
    }
    coverage_free(map);
}
END_TEST

/* The textbook test, which looks at every edge. */
static bool ring_holds(const struct coverage_ring *ring, double y, double x)
{
    bool inside = false;

    for (size_t i = 0; i < ring->point_count; i++) {
        struct coverage_point a = ring->points[i], b = ring->points[(i + 1) % ring->point_count];

        if ((a.latitude_deg > y) != (b.latitude_deg > y))
            inside ^= x < a.longitude_deg + (b.longitude_deg - a.longitude_deg) *
                                                (y - a.latitude_deg) /
                                                (b.latitude_deg - a.latitude_deg);
    }
    return inside;
}

/* Every other seed puts the corners on round figures, where edges run along the cells' sides. */
static struct coverage_ring random_ring(struct random *random, bool rounded,
                                        struct coverage_point points[60])
{
    struct coverage_ring ring = {points, 3 + random_below(random, 57), false, COVERAGE_ALL_HEIGHTS};

    for (size_t i = 0; i < ring.point_count; i++) {
        double y = random_between(random, 46, 54), x = random_between(random, 4, 12);

        points[i] = (struct coverage_point){rounded ? round(y) : y, rounded ? round(x) : x};
    }
    return ring;
}

START_TEST(the_grid_agrees_with_a_walk_over_all_edges)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct random random = {seed};
        struct coverage_point points[2][60];
        struct coverage_ring rings[2];

        for (int i = 0; i < 2; i++)
            rings[i] = random_ring(&random, seed % 2, points[i]);
        struct coverage *map = coverage_from_rings(rings, 2);
        struct coverage_circle bounds = coverage_bounds(map);

        for (int i = 0; i < 3000; i++) {
            struct coverage_point near = points[0][random_below(&random, rings[0].point_count)];
            double spread_deg = i % 2 ? 4 : 1e-5;
            double y = near.latitude_deg + random_between(&random, -spread_deg, spread_deg);
            double x = near.longitude_deg + random_between(&random, -spread_deg, spread_deg);
            bool inside = ring_holds(&rings[0], y, x) || ring_holds(&rings[1], y, x);

            if (holds(map, y, x) != inside)
                ck_abort_msg("seed %d is wrong at %.9f %.9f", (int)seed, y, x);
            if (inside &&
                ground_distance_nm(bounds.centre, (struct position){y, x, 0}) > bounds.radius_nm)
                ck_abort_msg("seed %d leaves its bounds at %.9f %.9f", (int)seed, y, x);
        }
        coverage_free(map);
    }
}
END_TEST

START_TEST(the_largest_polygon_is_accepted)
{
    struct coverage_point *points = calloc(COVERAGE_MAX_POINTS + 1, sizeof *points);
    struct coverage_ring ring = {points, COVERAGE_MAX_POINTS, false, COVERAGE_ALL_HEIGHTS};

    for (size_t i = 0; i < ring.point_count; i++) {
        double angle = 2 * M_PI * (double)i / COVERAGE_MAX_POINTS;

        points[i] = (struct coverage_point){50 + 3 * sin(angle), 8 + 3 * cos(angle)};
    }
    struct coverage *map = coverage_from_rings(&ring, 1);

    ck_assert(holds(map, 52.121, 10.121) && !holds(map, 52.122, 10.122));
    ring.point_count++;
    ck_assert_ptr_null(coverage_from_rings(&ring, 1));
    coverage_free(map);
    free(points);
}
END_TEST

START_TEST(one_map_reaches_beyond_another)
{
    static const struct coverage_point box[] = {{40, -5}, {40, 20}, {60, 20}, {60, -5}};
    static const struct coverage_point hole[] = {{50, 9}, {50, 9.01}, {50.01, 9}};
    struct coverage_ring rings[] = {RING(box), RING(hole)};
    struct position where;

    rings[1].is_hole = true;
    /* Each lies within the next. */
    struct coverage *maps[] = {
        NULL,
        coverage_from_sectors(centre, 200, &(struct coverage_sector){10, 11, 199}, 1,
                              (struct coverage_heights){0, 9000}),
        coverage_from_sectors(centre, 200, NULL, 0, (struct coverage_heights){0, 9000}),
        coverage_from_radius(centre, 200),
        coverage_from_radius(centre, 200.1),
        coverage_from_rings(rings, 1),
    };
    struct coverage *pierced = coverage_from_rings(rings, 2);

    for (size_t i = 0; i + 1 < COUNT_OF(maps); i++) {
        ck_assert(!coverage_reaches_beyond(maps[i], maps[i + 1], &where));
        ck_assert(coverage_reaches_beyond(maps[i + 1], maps[i], &where));
        ck_assert(coverage_contains(maps[i + 1], where) && !coverage_contains(maps[i], where));
        ck_assert_uint_ne(coverage_digest(maps[i]), coverage_digest(maps[i + 1]));
    }
    ck_assert(coverage_reaches_beyond(maps[3], pierced, &where));
    coverage_free(pierced);
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        coverage_free(maps[i]);
}
END_TEST

START_TEST(equal_maps_have_one_digest)
{
    struct coverage *radius = coverage_from_radius(centre, 200);
    struct coverage *sectors = coverage_from_sectors(
        centre, 0, &(struct coverage_sector){0, 360, 200}, 1, COVERAGE_ALL_HEIGHTS);

    ck_assert_uint_eq(coverage_digest(radius), coverage_digest(sectors));
    coverage_free(radius);
    coverage_free(sectors);
}
END_TEST

START_TEST(a_thin_lobe_is_near_from_any_side)
{
    const struct coverage_sector lobe = {89.5, 90.5, 100};
    const struct position tip = away(centre, 100, 90), flank = away(centre, 60, 90);
    const struct coverage_point points[] = {
        {50, 8}, {tip.latitude_deg, tip.longitude_deg}, {flank.latitude_deg, flank.longitude_deg}};
    struct coverage *map = _i ? coverage_from_rings(&RING(points), 1)
                              : coverage_from_sectors(centre, 0, &lobe, 1, COVERAGE_ALL_HEIGHTS);

    for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 7) {
        ck_assert(coverage_is_near(map, away(tip, 7.8, azimuth_deg), 8, 0));
        ck_assert(coverage_is_near(map, away(flank, 7.8, azimuth_deg), 8, 0));
    }
    ck_assert(!coverage_is_near(map, away(centre, 108.2, 90), 8, 0));
    ck_assert(!coverage_is_near(map, away(flank, 9, 0), 8, 0));
    coverage_free(map);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("coverage");
    TCase *tests = suite_case(suite, "coverage");

    tcase_add_test(tests, no_map_holds_nothing);
    tcase_add_loop_test(tests, a_thin_lobe_is_near_from_any_side, 0, 2);
    tcase_add_loop_test(tests, a_radius_is_a_ground_range, 0, 4);
    tcase_add_test(tests, sectors_have_their_own_ranges);
    tcase_add_test(tests, polygons_have_holes_heights_and_borders);
    tcase_add_loop_test(tests, the_date_line_may_be_crossed_in_any_notation, 0, 4);
    tcase_add_test(tests, a_polygon_may_go_round_the_earth);
    tcase_add_test(tests, the_grid_agrees_with_a_walk_over_all_edges);
    tcase_add_test(tests, the_largest_polygon_is_accepted);
    tcase_add_test(tests, one_map_reaches_beyond_another);
    tcase_add_test(tests, equal_maps_have_one_digest);
    return suite;
}
