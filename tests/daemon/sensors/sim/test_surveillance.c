/* The beam, the flights and lockout. */
#include "protocol/geo/geodesy.h"
#include "protocol/geo/sectors.h"
#include "tests/daemon/sensors/sim/sim_host.h"
#include "tests/support/suite.h"

static double sky_s(const struct sensor_report *report)
{
    return report->target.time_of_day_s - SIM_HOST_START_OF_DAY_S;
}

static bool is_miss(const struct sensor_report *report)
{
    return report->target.descriptor.type == DETECTION_NONE && !report->target.has.position;
}

static size_t reports_in(struct sim_host *host, double seconds)
{
    sim_host_run(host, seconds);
    return sim_host_count(host, SENSOR_EVENT_REPORT);
}

START_TEST(the_first_pass_reports_all_there_is)
{
    struct sim_aircraft aircraft = aircraft_at(100, 45);
    struct sim_host *host = sim_host_with(&aircraft);
    const struct sensor_report *report = sim_host_scan(host);
    const struct target_report *target = &report->target;

    ck_assert_double_eq_tol(sky_s(report), 0.5, 1e-4);
    ck_assert_double_eq_tol(target->position.rho_nm, 100, 1e-3);
    ck_assert_double_eq_tol(target->position.theta_deg, 45, 1e-4);
    ck_assert(target->descriptor.simulated);
    ck_assert_int_eq(target->descriptor.type, DETECTION_ROLL_CALL);
    ck_assert_uint_eq(target->address, 0x3C6586);
    ck_assert_uint_eq(target->mode_3a.code, 01234);
    ck_assert_double_eq(target->level.flight_level, 350);
    ck_assert_str_eq(target->callsign, "TEST42");
    ck_assert_uint_eq(target->capability.com, 3);
    ck_assert(report->has_ca && report->identity_read);
    ck_assert_uint_eq(report->ca, 5);
    sim_host_close(host);
}
END_TEST

/* Due north, across north both ways, and straight over the antenna. */
static const struct {
    double rho_nm, theta_deg, heading_deg;
} crossings[] = {{50, 0, 0}, {20, 350, 90}, {20, 10, 270}, {12, 180, 0}, {12, 90.1, 270}};

START_TEST(a_flight_is_met_once_a_turn_and_exactly_where_it_is)
{
    struct sim_aircraft aircraft = aircraft_at(crossings[_i].rho_nm, crossings[_i].theta_deg);
    struct flight flight = {.plan = &aircraft};
    struct site site = site_at(SIM_HOST_SITE);

    aircraft.speed_kt = 450;
    aircraft.heading_deg = crossings[_i].heading_deg;
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert_double_eq_tol((double)reports_in(host, 200), 50, 1.5);
    for (size_t i = 0; i < host->event_count; i++) {
        const struct sensor_report *report = &host->events[i].report;
        struct polar_position truth =
            site_to_polar(&site, flight_state_at(&flight, sky_s(report)).position);

        ck_assert(is_miss(report) == !radio_has_path(site.position.height_m, truth.rho_nm,
                                                     350 * METRES_PER_FLIGHT_LEVEL));
        if (!is_miss(report))
            ck_assert_double_eq_tol(report->target.position.rho_nm, truth.rho_nm, 1e-6);
        ck_assert_double_le(host->events[i].at_s - sky_s(report), 4.0 / SENSOR_SECTORS + 1e-4);
        if (truth.rho_nm > 6) /* it is not overhead */
            ck_assert_double_eq_tol(degrees_turn(truth.theta_deg, sky_s(report) * 90), 0, 0.01);
        if (i > 0)
            ck_assert_double_eq_tol(sky_s(report) - sky_s(&host->events[i - 1].report), 4, 2.01);
    }
    sim_host_close(host);
}
END_TEST

START_TEST(each_sector_comes_before_its_reports_which_are_in_order)
{
    struct sim_host *host = sim_host_open((struct sim_settings){.traffic = {200, 3}}, 1);
    unsigned sectors = 0;
    double last_s = 0;

    host->keeps_sectors = true;
    sim_host_run(host, 12);
    for (const struct kept_event *kept = host->events; kept < host->events + host->event_count;
         kept++) {
        if (kept->kind == SENSOR_EVENT_SECTOR) {
            ck_assert_uint_eq(kept->sector, sectors++ % SENSOR_SECTORS);
            continue;
        }
        ck_assert_uint_eq(sector_of(kept->report.target.position.theta_deg),
                          (sectors - 1) % SENSOR_SECTORS);
        ck_assert_double_ge(sky_s(&kept->report), last_s - 1e-4);
        last_s = sky_s(&kept->report);
    }
    ck_assert_uint_eq(sectors, 3 * SENSOR_SECTORS + 1);
    sim_host_close(host);
}
END_TEST

START_TEST(a_flight_is_seen_from_its_start_and_missed_until_released)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);

    aircraft.start_s = 100.5;
    aircraft.end_s = 106;
    struct sim_host *host = sim_host_with(&aircraft);

    ck_assert_uint_eq(reports_in(host, 100), 0);
    uint32_t key = sim_host_scan(host)->key;

    ck_assert(!is_miss(sim_host_scan(host)));
    for (int scan = 0; scan < 5; scan++) {
        ck_assert(is_miss(sim_host_scan(host)));
        ck_assert_uint_eq(host->events[0].report.key, key);
    }
    sim_driver.release(host->sensor, key);
    ck_assert_uint_eq(reports_in(host, 100), 0);
    sim_host_close(host);
}
END_TEST

START_TEST(a_flight_from_afar_is_seen_as_it_enters_the_map)
{
    struct sim_aircraft aircraft = {.address = 1,
                                    .latitude_deg = 40,
                                    .longitude_deg = 8,
                                    .flight_level = 350,
                                    .speed_kt = 4000};
    struct sim_host *host = sim_host_with(&aircraft);
    double enters_s = (ground_distance_nm(SIM_HOST_SITE, (struct position){40, 8, 0}) - 200) * 0.9;

    sim_host_run(host, enters_s + 10);
    ck_assert_double_eq_tol(sky_s(&host->events[0].report), enters_s + 2, 2);
    sim_host_close(host);
}
END_TEST

START_TEST(a_lost_flight_is_found_again_in_spite_of_our_own_lockout)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);

    aircraft.silent = &(struct sim_interval){2, 14};
    aircraft.silent_count = 1;
    struct sim_host *host = sim_host_with(&aircraft);
    uint32_t key = sim_host_scan(host)->key;

    for (int scan = 0; scan < 3; scan++)
        ck_assert(is_miss(sim_host_scan(host)));
    sim_driver.release(host->sensor, key);
    ck_assert(!is_miss(sim_host_scan(host)));
    ck_assert_uint_ne(host->events[0].report.key, key);
    sim_host_close(host);
}
END_TEST

/* The first sensor, on II 5, has had one pass at 1 s. */
static const struct {
    bool si;
    uint8_t code;
    bool first_locks_out;
    double found_s;
} lockouts[] = {
    {false, 5, true, 21}, {false, 6, true, 1}, {true, 5, true, 1}, {false, 5, false, 1}};

START_TEST(lockout_is_per_code_and_lapses_after_18_s)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct sim_settings settings = {.sky = sky_create(&(struct sim_traffic){0}, &aircraft, 1)};
    struct sim_host *first = sim_host_open(settings, 1), *second = sim_host_open(settings, 2);

    if (!lockouts[_i].first_locks_out)
        first->state.lockout = NULL;
    second->state.si = lockouts[_i].si;
    second->state.code = lockouts[_i].code;
    sim_driver.set_state(first->sensor, &first->state);
    sim_driver.set_state(second->sensor, &second->state);
    sim_host_scan(first);
    ck_assert(flight_locked_out(sky_flight(settings.sky, 0), false, 5, 18.9) ==
              lockouts[_i].first_locks_out);
    ck_assert(!flight_locked_out(sky_flight(settings.sky, 0), false, 5, 19.1));
    sim_host_run(second, 30);
    ck_assert_double_eq_tol(sky_s(&second->events[0].report), lockouts[_i].found_s, 0.01);
    sim_host_close(first);
    sim_host_close(second);
    sky_free(settings.sky);
}
END_TEST

START_TEST(a_flight_without_mode_s_gives_only_code_and_level)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);

    aircraft.without_mode_s = true;
    aircraft.flight_level = 123.3;
    struct sim_host *host = sim_host_with(&aircraft);
    const struct target_report *target = &sim_host_scan(host)->target;

    ck_assert_int_eq(target->descriptor.type, DETECTION_SSR);
    ck_assert_double_eq(target->level.flight_level, 123);
    ck_assert(target->has.mode_3a && !target->has.address && !target->has.capability);
    ck_assert(!target->has.callsign && !target->has.registers);
    sim_host_close(host);
}
END_TEST

START_TEST(loss_and_noise_are_as_configured)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct sim_host *host = sim_host_open((struct sim_settings){.aircraft = &aircraft,
                                                                .aircraft_count = 1,
                                                                .reply_loss = 0.2,
                                                                .range_noise_nm = 0.1,
                                                                .azimuth_noise_deg = 0.3},
                                          1);
    double detections = 0, range_squares = 0, azimuth_squares = 0;

    sim_host_run(host, 4 * 2000);
    for (size_t i = 0; i < host->event_count; i++) {
        const struct sensor_report *report = &host->events[i].report;

        if (is_miss(report))
            continue;
        detections++;
        range_squares += pow(report->target.position.rho_nm - 100, 2);
        azimuth_squares += pow(report->target.position.theta_deg - 90, 2);
    }
    ck_assert_double_eq_tol(detections, 1600, 60);
    ck_assert_double_eq_tol(sqrt(range_squares / detections), 0.1, 0.01);
    ck_assert_double_eq_tol(sqrt(azimuth_squares / detections), 0.3, 0.03);
    sim_host_close(host);
}
END_TEST

START_TEST(a_stall_is_silent_and_a_failure_lasts_its_time)
{
    struct sim_aircraft aircraft = aircraft_at(100, 90);
    struct sky *sky = sky_create(&(struct sim_traffic){0}, &aircraft, 1);
    struct sim_host *host =
        sim_host_open((struct sim_settings){.sky = sky,
                                            .stalls = &(struct sim_interval){4.1, 20},
                                            .stall_count = 1,
                                            .failures = &(struct sim_interval){30, 40},
                                            .failure_count = 1},
                      1);
    uint32_t key = sim_host_scan(host)->key;
    char error[32];

    host->keeps_sectors = true;
    sim_host_run(host, 15.9);
    ck_assert_uint_eq(host->event_count, 0);
    ck_assert_uint_eq(sim_host_scan(host)->key, key);
    sim_host_run(host, 15);
    ck_assert_double_eq(sim_host_only(host, SENSOR_EVENT_FAILED)->at_s, 30);
    sim_driver.close(host->sensor);
    ck_assert(!sim_driver.open(&host->interface, &host->setup, &host->can, error, sizeof error));
    ck_assert_str_eq(error, "simulated failure");

    host->now_s = 40;
    host->sensor = sim_driver.open(&host->interface, &host->setup, &host->can, error, sizeof error);
    sim_driver.set_state(host->sensor, &host->state);
    ck_assert_uint_eq(reports_in(host, 12), 1); /* once its old lockout has lapsed */
    sim_host_close(host);
    sky_free(sky);
}
END_TEST

static const double traffic_ranges_nm[] = {200, 256, 60, 5};

START_TEST(generated_flights_start_in_range_and_are_replaced)
{
    struct coverage *map = coverage_from_radius(SIM_HOST_SITE, traffic_ranges_nm[_i]);
    struct sky *sky = sky_create(&(struct sim_traffic){300, 1, .mode_ac_share = 0.1}, NULL, 0);
    struct sim_host *host =
        sim_host_open((struct sim_settings){.sky = sky, .scan_period_s = 10}, 1);
    size_t without_mode_s = 0, detections = 0;

    host->state.surveillance = (const struct sensor_map *)map;
    sim_driver.set_state(host->sensor, &host->state);
    ck_assert_double_eq_tol((double)reports_in(host, 10), 300, _i == 3 ? 30 : 3);
    for (size_t place = 0; place < sky_size(sky); place++) {
        const struct flight *flight = sky_flight(sky, place);

        ck_assert(coverage_contains(map, flight_state_at(flight, 0).position));
        without_mode_s += flight->plan->without_mode_s;
        if (!flight->plan->without_mode_s)
            ck_assert(sky_find(sky, flight->plan->address) == flight && !sky_find_next(flight));
    }
    ck_assert_double_eq_tol((double)without_mode_s, 30, 15);

    for (int scan = 0; scan < 400; scan++) {
        detections = reports_in(host, 10);
        for (size_t i = 0; i < host->event_count; i++) {
            if (is_miss(&host->events[i].report)) {
                sim_driver.release(host->sensor, host->events[i].report.key);
                detections--;
            }
        }
    }
    ck_assert_uint_gt(sky_flights_flown(sky), 500);
    /* Later flights fill the map at all levels, so some are out of the sensor's hearing. */
    size_t in_map = 0, audible = 0;
    struct site site = site_at(SIM_HOST_SITE);

    for (size_t place = 0; place < sky_size(sky); place++) {
        struct position position = flight_state_at(sky_flight(sky, place), host->now_s).position;

        if (!coverage_contains(map, position))
            continue;
        in_map++;
        audible += radio_has_path(site.position.height_m, site_to_polar(&site, position).rho_nm,
                                  position.height_m);
    }
    ck_assert_uint_gt(in_map, _i == 3 ? 100 : 260);
    ck_assert_double_eq_tol((double)detections, (double)audible, _i == 3 ? 30 : 5);
    sim_host_close(host);
    sky_free(sky);
    coverage_free(map);
}
END_TEST

static uint32_t first_address(uint32_t seed)
{
    struct sim_host *host = sim_host_open((struct sim_settings){.traffic = {1, seed}}, 1);
    uint32_t address = sim_host_scan(host)->target.address;

    sim_host_close(host);
    return address;
}

START_TEST(the_seed_decides_the_flights)
{
    ck_assert_uint_eq(first_address(7), first_address(7));
    ck_assert_uint_ne(first_address(7), first_address(8));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sim surveillance");
    TCase *tests = suite_case(suite, "surveillance");

    tcase_add_test(tests, the_first_pass_reports_all_there_is);
    tcase_add_loop_test(tests, a_flight_is_met_once_a_turn_and_exactly_where_it_is, 0,
                        COUNT_OF(crossings));
    tcase_add_test(tests, each_sector_comes_before_its_reports_which_are_in_order);
    tcase_add_test(tests, a_flight_is_seen_from_its_start_and_missed_until_released);
    tcase_add_test(tests, a_flight_from_afar_is_seen_as_it_enters_the_map);
    tcase_add_test(tests, a_lost_flight_is_found_again_in_spite_of_our_own_lockout);
    tcase_add_loop_test(tests, lockout_is_per_code_and_lapses_after_18_s, 0, COUNT_OF(lockouts));
    tcase_add_test(tests, a_flight_without_mode_s_gives_only_code_and_level);
    tcase_add_test(tests, loss_and_noise_are_as_configured);
    tcase_add_test(tests, a_stall_is_silent_and_a_failure_lasts_its_time);
    tcase_add_loop_test(tests, generated_flights_start_in_range_and_are_replaced, 0,
                        COUNT_OF(traffic_ranges_nm));
    tcase_add_test(tests, the_seed_decides_the_flights);
    return suite;
}
