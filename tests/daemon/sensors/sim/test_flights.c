/* The paths of scripted and generated flights. */
#include "codec/bds.h"
#include "daemon/config/config.h"
#include "daemon/sensors/sim/registers.h"
#include "daemon/sensors/sim/sky.h"
#include "tests/support/leg_velocity.h"
#include "tests/support/suite.h"

#include <math.h>

#define CENTRE ((struct position){50, 8, 0})

static char error[CONFIG_ERROR_SIZE];

/* It starts at 10 s, northwards at 360 kt. The turns are on line 4. */
static struct config *config_with_turns(const char *turns)
{
    char text[1024];

    snprintf(
        text, sizeof text,
        "station = { id = \"20/1\"; latitude = 50; longitude = 8; range_nm = 200; ii_code = 1; };\n"
        "sensor = { type = \"sim\"; aircraft = ( { address = \"3C6586\"; start_s = 10;\n"
        "latitude = 50; longitude = 8; flight_level = 100; speed_kt = 360;\n"
        "turns = ( %s ); } ); };",
        turns);
    return config_from_text("/turns.conf", text, error, sizeof error);
}

static const struct flight *first_flight(const struct config *config)
{
    ck_assert_msg(config, "%s", error);
    return sky_flight(((const struct sim_settings *)config->sensor->setup.built_in)->sky, 0);
}

static void check_velocity_agrees_with_path(const struct flight *flight, double at_s)
{
    struct flight_state state = flight_state_at(flight, at_s + 0.02);
    struct polar_velocity flown =
        velocity_between(flight_state_at(flight, at_s - 0.02).position, state.position, 0.04);

    ck_assert_double_eq_tol(flown.speed_nm_s, state.velocity.speed_nm_s, 1e-4);
    ck_assert_double_eq_tol(degrees_turn(flown.heading_deg, state.velocity.heading_deg), 0, 0.1);
}

START_TEST(a_scripted_flight_turns_on_a_circle)
{
    struct config *config = config_with_turns("{ from_s = 20; to_s = 80; rate_deg_s = 3; },"
                                              "{ from_s = 80; to_s = 560; rate_deg_s = -1.5; }");
    const struct flight *flight = first_flight(config);
    struct flight_state before = flight_state_at(flight, 20), after = flight_state_at(flight, 80);

    ck_assert_double_eq_tol(ground_distance_nm(CENTRE, before.position), 1, 1e-5);
    ck_assert_double_eq_tol(ground_distance_nm(before.position, after.position), 12 / M_PI, 1e-4);
    ck_assert_double_eq_tol(bearing_deg(before.position, after.position), 90, 1e-3);
    ck_assert_double_eq_tol(after.velocity.heading_deg, 180, 0.1);
    ck_assert_double_lt(ground_distance_nm(after.position, flight_state_at(flight, 560).position),
                        1e-4);
    ck_assert_double_eq_tol(flight_state_at(flight, 900).velocity.heading_deg, 180, 0.1);
    for (int at_s = 600; at_s >= 0; at_s--)
        check_velocity_agrees_with_path(flight, at_s);
    config_free(config);
}
END_TEST

START_TEST(a_leg_may_turn_and_gain_speed_at_once)
{
    struct sim_leg leg = {0, 50, 8, {0.05, 300}, _i * 0.7, 0.0005};
    struct sim_aircraft plan = {.legs = &leg, .leg_count = 1};

    for (int at_s = 1; at_s < 300; at_s++)
        check_velocity_agrees_with_path(&(struct flight){.plan = &plan}, at_s);
}
END_TEST

START_TEST(register_50_shows_the_turn)
{
    struct config *config = config_with_turns("{ from_s = 20; to_s = 80; rate_deg_s = -1.5; }");
    const struct flight *flight = first_flight(config);
    struct flight_state state = flight_state_at(flight, _i ? 40 : 100);
    uint8_t data[MODE_S_REGISTER_SIZE];
    struct bds50 values;

    register_read(flight, &state, BDS_TRACK_AND_TURN, data);
    bds50_decode(data, &values);
    ck_assert_double_eq_tol(values.roll_deg, _i ? -26.3 : 0, 0.2);
    ck_assert_double_eq_tol(values.track_rate_deg_s, _i ? -1.5 : 0, 0.04);
    ck_assert_double_eq_tol(values.track_deg, _i ? 330 : 270, 0.3);
    config_free(config);
}
END_TEST

static const struct {
    const char *turns, *error;
} bad_turns[] = {
    {"{ from_s = 5; to_s = 30; rate_deg_s = 3; }",
     "turns[0].from_s: must not be earlier than the aircraft's start_s"},
    {"{ from_s = 30; to_s = 30; rate_deg_s = 3; }", "turns[0].to_s: must be later than from_s"},
    {"{ from_s = 20; to_s = 30; rate_deg_s = 3; }, { from_s = 29; to_s = 40; rate_deg_s = 1; }",
     "turns[1].from_s: must not be earlier than to_s of the turn before"},
    {"{ from_s = 50; to_s = 60; rate_deg_s = 3; }, { from_s = 20; to_s = 30; rate_deg_s = 1; }",
     "turns are listed in order"},
    {"{ from_s = 20; to_s = 30; rate_deg_s = 90; }", "from -15 to 15"},
    {"{ from_s = 20; to_s = 30; }", "rate_deg_s"},
};

START_TEST(a_bad_turn_is_refused)
{
    ck_assert(!config_with_turns(bad_turns[_i].turns));
    ck_assert_msg(strstr(error, "/turns.conf:4: ") && strstr(error, bad_turns[_i].error), "%s",
                  error);
}
END_TEST

static struct sky *generated_sky(unsigned count, double radius_nm)
{
    struct sky *sky = sky_create(&(struct sim_traffic){.count = count, .seed = 1}, NULL, 0);

    sky_populate(sky, &(struct sky_area){.centre = CENTRE, .radius_nm = radius_nm});
    return sky;
}

START_TEST(generated_flights_turn_climb_and_descend_within_an_aircrafts_limits)
{
    struct sky *sky = generated_sky(500, 200);
    unsigned turning = 0, turning_again = 0, at_standard_rate = 0, climbing = 0, descending = 0;

    for (size_t place = 0; place < sky_size(sky); place++) {
        const struct flight *flight = sky_flight(sky, place);
        struct flight_state last = flight_state_at(flight, 0);
        bool standard = false, climbs = false, descends = false, possible = true;
        unsigned turns = 0;

        for (int at_s = 4; at_s < flight_end_s(flight); at_s += 4) {
            struct flight_state state = flight_state_at(flight, at_s);
            double speed_nm_s = flight->plan->speed_kt / KNOTS_PER_NM_S;

            possible &= fabs(ground_distance_nm(last.position, state.position) / 4 / speed_nm_s -
                             1) < 0.01 &&
                        fabs(state.position.height_m - last.position.height_m) < 51 &&
                        speed_nm_s * to_radians(fabs(state.turn_deg_s)) < 0.58 * GRAVITY_NM_S2;
            turns += state.turn_deg_s != 0 && last.turn_deg_s == 0;
            standard |= fabs(state.turn_deg_s) == 3;
            climbs |= state.climb_ft_min > 0;
            descends |= state.climb_ft_min < 0;
            last = state;
        }
        ck_assert(possible);
        turning += turns > 0;
        turning_again += turns > 1;
        at_standard_rate += standard;
        climbing += climbs;
        descending += descends;
    }
    ck_assert_uint_gt(turning, 225);
    ck_assert_uint_gt(turning_again, 150);
    ck_assert_uint_gt(at_standard_rate, 5);
    ck_assert_uint_gt(climbing, 125);
    ck_assert_uint_gt(descending, 125);
    sky_free(sky);
}
END_TEST

static const double radii_nm[] = {60, 250, 900};

START_TEST(generated_flights_end_outside_and_keep_the_area_evenly_filled)
{
    double radius_nm = radii_nm[_i], rings[5] = {0}; /* of equal areas; the last is outside */
    struct sky *sky = generated_sky(2000, radius_nm);

    for (size_t place = 0; place < sky_size(sky); place++) {
        struct flight *flight = sky_flight(sky, place);

        for (int look = 1; look <= 4; look++) {
            double at_s = look * 40 * radius_nm;

            sky_renew(sky, flight, at_s);
            struct position end = flight_state_at(flight, flight_end_s(flight)).position;
            double out = ground_distance_nm(CENTRE, flight_state_at(flight, at_s).position);

            ck_assert_double_gt(ground_distance_nm(CENTRE, end), radius_nm);
            rings[(int)fmin(4 * pow(out / radius_nm, 2), 4)]++;
        }
    }
    for (int ring = 0; ring < 4; ring++)
        ck_assert_double_eq_tol(rings[ring], (8000 - rings[4]) / 4, 150);
    ck_assert_double_lt(rings[4], 800);
    sky_free(sky);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sim flights");
    TCase *tests = suite_case(suite, "flights");

    tcase_add_test(tests, a_scripted_flight_turns_on_a_circle);
    tcase_add_loop_test(tests, a_leg_may_turn_and_gain_speed_at_once, 0, 3);
    tcase_add_loop_test(tests, register_50_shows_the_turn, 0, 2);
    tcase_add_loop_test(tests, a_bad_turn_is_refused, 0, COUNT_OF(bad_turns));
    tcase_add_test(tests, generated_flights_turn_climb_and_descend_within_an_aircrafts_limits);
    tcase_add_loop_test(tests, generated_flights_end_outside_and_keep_the_area_evenly_filled, 0,
                        COUNT_OF(radii_nm));
    return suite;
}
