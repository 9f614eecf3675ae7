/* Geodesy against GeographicLib's CartConvert and GeodSolve. */
#include "codec/base.h"
#include "daemon/base/random.h"
#include "protocol/geo/geodesy.h"
#include "tests/support/leg_velocity.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define CASES 500
#define TOLERANCE_M 1.0

static const struct position sites[] = {
    {50, 8, 100},       {-33.9, 151.2, 20}, {-16.5, -68.2, 4000}, {0, 0, -30},
    {-17.8, 179.9, 10}, {52, -179.5, 60},   {78.2, 15.5, 450},    {-89, 100, 2800},
};

/* Three numbers that an oracle reads or prints; GeodSolve reads a fourth. */
struct row {
    double value[4];
};

static void ask_oracle(const char *tool, const struct row *questions, int columns,
                       struct row *answers)
{
    char path[] = "/tmp/modesd-geodesy-XXXXXX", command[200];
    FILE *input = fdopen(mkstemp(path), "w");

    ck_assert_ptr_nonnull(input);
    for (int i = 0; i < CASES * columns; i++)
        fprintf(input, "%.12f%c", questions[i / columns].value[i % columns],
                (i + 1) % columns ? ' ' : '\n');
    fclose(input);
    snprintf(command, sizeof command, "%s -p 6 --input-file %s", tool, path);

    FILE *output = popen(command, "r");
    int numbers = 0;

    ck_assert_ptr_nonnull(output);
    while (numbers < 3 * CASES &&
           fscanf(output, "%lf", &answers[numbers / 3].value[numbers % 3]) == 1)
        numbers++;
    pclose(output);
    unlink(path);
    ck_assert_msg(numbers == 3 * CASES, "%s failed; it comes with geographiclib-tools", tool);
}

static void expect_near(const char *what, double error_m)
{
    if (!(fabs(error_m) <= TOLERANCE_M))
        ck_abort_msg("%s is off by %g m", what, error_m);
}

/* Uses nothing that is under test. */
static double apart_m(struct position a, struct position b)
{
    double east_deg = remainder(a.longitude_deg - b.longitude_deg, 360);

    return 111700 *
           hypot(a.latitude_deg - b.latitude_deg, east_deg * cos(a.latitude_deg * M_PI / 180));
}

static double across_m(double a_deg, double b_deg, double distance_m)
{
    return remainder(a_deg - b_deg, 360) * M_PI / 180 * distance_m;
}

START_TEST(conversions_agree_with_cartconvert)
{
    struct site site = site_at(sites[_i]);
    struct random random = {_i};
    struct row locals[CASES], targets[CASES];
    char tool[100];

    for (int i = 0; i < CASES; i++) {
        double reach_m = i % 2 ? 256 * METRES_PER_NM : 3000;
        double east_m = random_between(&random, -reach_m, reach_m);
        double north_m = random_between(&random, -reach_m, reach_m);
        double drop_m = (east_m * east_m + north_m * north_m) / 12.74e6;

        locals[i] = (struct row){{east_m, north_m, random_between(&random, -400, 18000) - drop_m}};
    }
    snprintf(tool, sizeof tool, "CartConvert -r -l %f %f %f", sites[_i].latitude_deg,
             sites[_i].longitude_deg, sites[_i].height_m);
    ask_oracle(tool, locals, 3, targets);
    for (int i = 0; i < CASES; i++) {
        struct position target = {targets[i].value[0], targets[i].value[1], targets[i].value[2]};
        double east_m = locals[i].value[0], north_m = locals[i].value[1], up_m = locals[i].value[2];
        struct polar_position truth = {hypot(hypot(east_m, north_m), up_m) / METRES_PER_NM,
                                       atan2(east_m, north_m) * 180 / M_PI};
        struct vector local = site_to_local(&site, target);
        struct polar_position polar = site_to_polar(&site, target);

        expect_near("local", hypot(hypot(local.x - east_m, local.y - north_m), local.z - up_m));
        expect_near("range", (polar.rho_nm - truth.rho_nm) * METRES_PER_NM);
        expect_near("azimuth", across_m(polar.theta_deg, truth.theta_deg, hypot(east_m, north_m)));
        expect_near("from polar", apart_m(site_from_polar(&site, truth, target.height_m), target));
        expect_near("from local",
                    apart_m(site_from_local(&site, east_m, north_m, target.height_m), target));
    }
}
END_TEST

START_TEST(geodesics_agree_with_geodsolve)
{
    struct position start = sites[_i];
    struct random random = {_i};
    struct row flights[CASES], ends[CASES];

    for (int i = 0; i < CASES; i++)
        flights[i] = (struct row){{start.latitude_deg, start.longitude_deg,
                                   i < 8 ? 45 * i : random_between(&random, 0, 360),
                                   random_between(&random, 1, 600 * METRES_PER_NM)}};
    ask_oracle("GeodSolve", flights, 4, ends);
    for (int i = 0; i < CASES; i++) {
        double heading_deg = flights[i].value[2], distance_m = flights[i].value[3];
        struct position end = {ends[i].value[0], ends[i].value[1], 9000}, flown = start;
        struct polar_velocity velocity = {distance_m / METRES_PER_NM / 3600, heading_deg};
        struct polar_velocity between = velocity_between(start, end, 3600);

        fly_straight(&flown, &velocity, 3600);
        expect_near("flight", apart_m(flown, end));
        expect_near("heading", across_m(velocity.heading_deg, ends[i].value[2], distance_m));
        expect_near("distance", ground_distance_nm(start, end) * METRES_PER_NM - distance_m);
        expect_near("bearing", across_m(bearing_deg(start, end), heading_deg, distance_m));
        expect_near("arrival", across_m(between.heading_deg, ends[i].value[2], distance_m));
        expect_near("speed", between.speed_nm_s * 3600 * METRES_PER_NM - distance_m);
        if (fabs(flown.longitude_deg) > 180 || flown.height_m != start.height_m)
            ck_abort_msg("flight %d ends at %f degrees, %f m", i, flown.longitude_deg,
                         flown.height_m);
    }
}
END_TEST

START_TEST(a_flight_is_the_same_in_steps_and_backwards)
{
    for (int heading_deg = 0; heading_deg < 360; heading_deg += 30) {
        struct position at_once = sites[_i], in_steps = sites[_i];
        struct polar_velocity velocity = {600 / KNOTS_PER_NM_S, heading_deg}, stepped = velocity;

        fly_straight(&at_once, &velocity, 3600);
        for (int step = 0; step < 900; step++)
            fly_straight(&in_steps, &stepped, 4);
        expect_near("flight in steps", apart_m(at_once, in_steps));
        fly_straight(&at_once, &velocity, -3600);
        expect_near("flight back", apart_m(at_once, sites[_i]));
    }
}
END_TEST

START_TEST(one_target_seen_from_two_sites)
{
    struct site first = site_at(sites[0]), second = site_at((struct position){52, 11, 50});
    struct position target = site_from_polar(&first, (struct polar_position){100, 45}, 10668);
    struct polar_position polar = site_to_polar(&second, target);

    expect_near("target", apart_m(target, (struct position){51.159624, 9.867482, 0}));
    ck_assert_double_eq_tol(polar.rho_nm, 66.2230, 5e-4);
    ck_assert_double_eq_tol(polar.theta_deg, 220.4626, 5e-4);
}
END_TEST

START_TEST(a_range_too_short_for_the_height_is_overhead)
{
    static const double ranges_nm[] = {0, 0, 0, 1, 5.7},
                        heights_m[] = {100, -300, 9000, 9000, 10668};
    struct site site = site_at(sites[0]);

    for (size_t i = 0; i < COUNT_OF(ranges_nm); i++) {
        struct position at =
            site_from_polar(&site, (struct polar_position){ranges_nm[i], 77}, heights_m[i]);

        expect_near("target", apart_m(at, sites[0]));
        ck_assert_double_eq(at.height_m, heights_m[i]);
    }
}
END_TEST

static double sum_of(struct position position)
{
    return position.latitude_deg + position.longitude_deg;
}

START_TEST(no_finite_argument_gives_nan)
{
    static const double values[] = {0,     90,    -90, 180, 1e-300, -6378137, -6356752.314245179,
                                    1e308, -1e308};
    const size_t n = COUNT_OF(values);

    for (size_t i = 0; i < n * n * n * n * n; i++) {
        double a = values[i % n], b = values[i / n % n], c = values[i / n / n % n];
        double d = values[i / n / n / n % n], e = values[i / n / n / n / n];
        struct position from = {a, b, c}, to = {d, e, a}, flown = from;
        struct site site = site_at(from);
        struct polar_position polar = site_to_polar(&site, to);
        struct polar_velocity velocity = {d, e};

        fly_straight(&flown, &velocity, c);
        if (isnan(polar.rho_nm + polar.theta_deg + sum_of(flown) + degrees_turn(a, b) +
                  degrees_normal(velocity.heading_deg) + ground_distance_nm(from, to) +
                  bearing_deg(from, to) + sum_of(site_from_local(&site, d, b, e))) ||
            isnan(sum_of(site_from_polar(&site, (struct polar_position){d, b}, e))))
            ck_abort_msg("NaN from %g %g %g %g %g", a, b, c, d, e);
    }
}
END_TEST

START_TEST(angles_wrap)
{
    ck_assert_double_eq(degrees_normal(-90), 270);
    ck_assert_double_eq(degrees_normal(720), 0);
    ck_assert_double_eq(degrees_normal(-1e-20), 0);
    ck_assert_double_eq(degrees_turn(350, 10), 20);
    ck_assert_double_eq(degrees_turn(10, 350), -20);
    ck_assert_double_eq(degrees_turn(0, 180), -180);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("geodesy");
    TCase *tests = suite_case(suite, "geodesy");

    tcase_add_loop_test(tests, conversions_agree_with_cartconvert, 0, COUNT_OF(sites));
    tcase_add_loop_test(tests, geodesics_agree_with_geodsolve, 0, COUNT_OF(sites));
    tcase_add_loop_test(tests, a_flight_is_the_same_in_steps_and_backwards, 0, COUNT_OF(sites));
    tcase_add_test(tests, one_target_seen_from_two_sites);
    tcase_add_test(tests, a_range_too_short_for_the_height_is_overhead);
    tcase_add_test(tests, no_finite_argument_gives_nan);
    tcase_add_test(tests, angles_wrap);
    return suite;
}
