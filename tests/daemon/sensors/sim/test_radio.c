/* What a roll-call reaches, what it locks out, and where the sensor hears nothing. */
#include "tests/daemon/sensors/sim/sim_host.h"
#include "tests/support/suite.h"

#define PLANE 0x3C6586

static size_t detections_in(struct sim_host *host, double seconds)
{
    size_t count = 0;

    sim_host_run(host, seconds);
    for (size_t i = 0; i < host->event_count; i++)
        count += host->events[i].report.target.has.position;
    return count;
}

static uint64_t roll_call(struct sim_host *host, uint32_t address, struct polar_position aim)
{
    return sim_host_submit(
        host, (struct sensor_job){.kind = SENSOR_JOB_ACQUIRE, .target = {0, true, address, aim}});
}

/* The flight is due east. */
static const struct {
    double rho_nm, beam_width_deg;
    struct polar_position aim;
    uint32_t address;
    bool found;
} roll_calls[] = {
    {100, 0, {100.9, 90}, PLANE, true},    {100, 0, {101.1, 90}, PLANE, false},
    {100, 0, {100, 88.9}, PLANE, true},    {100, 0, {100, 91.3}, PLANE, false},
    {10, 0, {10, 91.1}, PLANE, true},      {10, 0, {10, 91.3}, PLANE, false},
    {10, 0, {10, 100}, PLANE, false},      {190, 0, {190, 91.1}, PLANE, true},
    {100, 5, {100, 92.4}, PLANE, true},    {100, 1, {100, 90.6}, PLANE, false},
    {100, 0, {100, 90}, PLANE + 1, false},
};

START_TEST(a_roll_call_needs_the_beam_and_the_range_window)
{
    struct sim_aircraft aircraft = aircraft_at(roll_calls[_i].rho_nm, 90);

    aircraft.locked_out = true;
    struct sim_host *host =
        sim_host_open((struct sim_settings){.aircraft = &aircraft,
                                            .aircraft_count = 1,
                                            .beam_width_deg = roll_calls[_i].beam_width_deg},
                      1);

    ck_assert_uint_eq(detections_in(host, 40), 0);
    uint64_t job = roll_call(host, roll_calls[_i].address, roll_calls[_i].aim);

    ck_assert_uint_eq(detections_in(host, 12), roll_calls[_i].found ? 3 : 0);
    ck_assert_int_eq(sim_host_outcome(host, job)->result,
                     roll_calls[_i].found ? SENSOR_DONE : SENSOR_NO_REPLY);
    sim_host_close(host);
}
END_TEST

/* The site is 100 m up. The horizon of FL 50 is at 109 NM, and the cone of FL 350 at 7.4 NM. */
static const struct {
    double level, rho_nm;
    bool heard;
} paths[] = {{50, 107, true},   {50, 111, false}, {350, 7.6, true},
             {350, 7.3, false}, {0, 20, true},    {0, 30, false}};

START_TEST(nothing_is_heard_below_the_horizon_or_in_the_cone)
{
    struct site site = site_at(SIM_HOST_SITE);
    struct position place = site_from_polar(&site, (struct polar_position){paths[_i].rho_nm, 90},
                                            paths[_i].level * METRES_PER_FLIGHT_LEVEL);
    struct sim_aircraft aircraft = {.address = PLANE,
                                    .latitude_deg = place.latitude_deg,
                                    .longitude_deg = place.longitude_deg,
                                    .flight_level = paths[_i].level};
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert_uint_eq(detections_in(host, 8), paths[_i].heard ? 2 : 0);
    sim_host_close(host);
}
END_TEST

START_TEST(fades_last_their_scans_and_take_their_share)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct sim_host *host = sim_host_open(
        (struct sim_settings){
            .aircraft = &aircraft, .aircraft_count = 1, .fade_share = 0.2, .fade_scans = 5},
        1);
    unsigned misses = 0;

    ck_assert_double_eq_tol((double)detections_in(host, 4 * 5000), 4000, 150);
    for (size_t i = 0; i < host->event_count; i++) {
        if (host->events[i].report.target.has.position)
            ck_assert_uint_eq(misses % 5, 0);
        else
            misses++;
    }
    sim_host_close(host);
}
END_TEST

/* The last roll-call to reach it is that of 5 s, although the sensor goes on calling. */
START_TEST(a_lockout_counts_from_the_last_roll_call_that_arrived)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);

    aircraft.silent = &(struct sim_interval){6, 100};
    aircraft.silent_count = 1;
    struct sky *sky = sky_create(&(struct sim_traffic){0}, &aircraft, 1);
    struct sim_host *host = sim_host_open((struct sim_settings){.sky = sky}, 1);

    ck_assert_uint_eq(detections_in(host, 20), 2);
    ck_assert(flight_locked_out(sky_flight(sky, 0), false, 5, 22.9));
    ck_assert(!flight_locked_out(sky_flight(sky, 0), false, 5, 23.1));
    sim_host_close(host);
    sky_free(sky);
}
END_TEST

/* While it is silent it turns back. Its lockout outlasts the silence, but the beam goes astray. */
START_TEST(the_sensor_aims_by_its_own_plots)
{
    struct sim_aircraft aircraft = aircraft_at(30, 90);
    struct sim_leg legs[LEGS_PER_TURN];

    aircraft.speed_kt = 1200;
    aircraft.silent = &(struct sim_interval){6, 16};
    aircraft.silent_count = 1;
    flight_add_turn(&aircraft, legs, (struct sim_turn){.from_s = 5, .to_s = 17, .rate_deg_s = 15});
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert_uint_eq(detections_in(host, 22), 2);
    ck_assert_uint_eq(detections_in(host, 4), 1);
    sim_host_close(host);
}
END_TEST

START_TEST(two_flights_with_one_address_in_one_beam_are_both_found)
{
    struct sim_aircraft pair[] = {aircraft_at(100, 90), aircraft_at(100.3, 90.2)};

    pair[0].locked_out = pair[1].locked_out = true;
    struct sim_host *host =
        sim_host_open((struct sim_settings){.aircraft = pair, .aircraft_count = 2}, 1);

    sim_host_run(host, 4);
    ck_assert(sim_driver.withdraw(host->sensor,
                                  roll_call(host, PLANE, (struct polar_position){100, 90})));
    ck_assert_uint_eq(detections_in(host, 4), 0);
    roll_call(host, PLANE, (struct polar_position){100, 90});
    ck_assert_uint_eq(detections_in(host, 4), 2);
    sim_host_close(host);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sim radio");
    TCase *tests = suite_case(suite, "radio");

    tcase_add_loop_test(tests, a_roll_call_needs_the_beam_and_the_range_window, 0,
                        COUNT_OF(roll_calls));
    tcase_add_loop_test(tests, nothing_is_heard_below_the_horizon_or_in_the_cone, 0,
                        COUNT_OF(paths));
    tcase_add_test(tests, fades_last_their_scans_and_take_their_share);
    tcase_add_test(tests, a_lockout_counts_from_the_last_roll_call_that_arrived);
    tcase_add_test(tests, the_sensor_aims_by_its_own_plots);
    tcase_add_test(tests, two_flights_with_one_address_in_one_beam_are_both_found);
    return suite;
}
