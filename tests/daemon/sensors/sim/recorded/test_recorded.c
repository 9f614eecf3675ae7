/* The flights of recordings that the tests write: clean, dirty and bad ones. */
#include "codec/bds.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "daemon/base/random.h"
#include "daemon/config/config.h"
#include "daemon/sensors/sim/registers.h"
#include "daemon/sensors/sim/sky.h"
#include "protocol/base/clock.h"
#include "tests/daemon/sensors/sim/sim_host.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define SITE ((struct position){50, 8, 300})
#define SITE_KEYS "latitude = 50; longitude = 8; height_m = 300;"
#define START_OF_DAY_S 86300 /* so that each recording crosses midnight */

enum {
    RADAR = 20 << 8 | 4,
    ADDRESS = 0x3C6586,
    SCAN_S = 4,
};

static int file;
static struct random chance;
static struct config *config;
static const struct sim_settings *settings;
static char error[CONFIG_ERROR_SIZE];

/* An airliner 40 NM east of the radar, which turns half a circle and then descends. */
static struct sim_aircraft airliner;
static struct sim_leg airliner_legs[LEGS_PER_TURN];

static void set_up(void)
{
    static const struct sim_climb descent = {200, 120, -1500, 70};

    file = memfd_create("recording", 0);
    chance.state = 1;
    config = NULL;
    airliner = (struct sim_aircraft){.address = ADDRESS,
                                     .mode_a = 01234,
                                     .latitude_deg = 50,
                                     .longitude_deg = 9,
                                     .flight_level = 120,
                                     .speed_kt = 210,
                                     .climbs = &descent,
                                     .climb_count = 1};
    flight_add_turn(&airliner, airliner_legs, (struct sim_turn){100, 160, 3});
}

static void tear_down(void)
{
    config_free(config);
    close(file);
}

/* ---- Writing ---- */

static struct flight_state state_of(const struct sim_aircraft *plan, double at_s)
{
    return flight_state_at(&(struct flight){.plan = plan}, at_s);
}

/* With a radar's noise. */
static struct target_report plot_of(const struct sim_aircraft *plan, double at_s)
{
    struct site site = site_at(SITE);
    struct position position = state_of(plan, at_s).position;
    struct target_report plot = {
        .has = {.descriptor = true,
                .time = true,
                .position = true,
                .mode_3a = true,
                .level = true,
                .address = !plan->without_mode_s},
        .descriptor.type = plan->without_mode_s ? DETECTION_SSR : DETECTION_ROLL_CALL,
        .time_of_day_s = time_of_day_from(START_OF_DAY_S + at_s).s,
        .position = site_to_polar(&site, position),
        .mode_3a.code = plan->mode_a,
        .level.flight_level = round(4 * position.height_m / METRES_PER_FLIGHT_LEVEL) / 4,
        .address = plan->address,
    };

    plot.position.rho_nm += random_between(&chance, -0.04, 0.04);
    plot.position.theta_deg =
        degrees_normal(plot.position.theta_deg + random_between(&chance, -0.1, 0.1));
    return plot;
}

static void add_octets(const void *octets, size_t size)
{
    ck_assert(size && write(file, octets, size) == (ssize_t)size);
}

static void add_from(uint16_t source, struct target_report plot)
{
    uint8_t block[512];

    add_octets(block,
               cat048_encode(&(struct cat048_report){{true}, source, plot}, block, sizeof block));
}

static void add(struct target_report plot)
{
    add_from(RADAR, plot);
}

static void add_scans(const struct sim_aircraft *plan, int from_s, int to_s)
{
    for (int at_s = from_s; at_s <= to_s; at_s += SCAN_S)
        add(plot_of(plan, at_s));
}

static void add_north_marker(double at_s, bool with_site)
{
    struct cat034_message message = {
        .has = {.source = true, .type = true, .time = true, .site = with_site},
        .source = RADAR,
        .type = CAT034_NORTH_MARKER,
        .time_of_day_s = time_of_day_from(START_OF_DAY_S + at_s).s,
        .site = {SITE.height_m, SITE.latitude_deg, SITE.longitude_deg},
    };
    uint8_t block[64];

    add_octets(block, cat034_encode(&message, block, sizeof block));
}

/* ---- Reading ---- */

/* `traffic` is on line 3. */
static bool try_to_load(const char *keys)
{
    char text[1024];

    snprintf(
        text, sizeof text,
        "station = { id = \"20/1\"; latitude = 50; longitude = 8; range_nm = 200; ii_code = 1; };\n"
        "sensor = { type = \"sim\";\n"
        "traffic = { recording = \"/proc/self/fd/%d\"; %s }; };",
        file, keys);
    config_free(config);
    config = config_from_text("/real.conf", text, error, sizeof error);
    settings = config ? config->sensor->setup.built_in : NULL;
    return config;
}

/* Returns the first flight. */
static const struct flight *load(size_t flight_count)
{
    ck_assert_msg(try_to_load(SITE_KEYS), "%s", error);
    ck_assert_uint_eq(sky_size(settings->sky), flight_count);
    return sky_flight(settings->sky, 0);
}

static void check_refused(const char *keys, const char *cause)
{
    ck_assert(!try_to_load(keys));
    ck_assert_msg(strstr(error, "/real.conf:3: sensor.traffic") && strstr(error, cause), "%s",
                  error);
}

/* No jump in position, level or velocity; and the velocity is that of the path. */
static void check_can_be_flown(const struct flight *flight)
{
    struct flight_state last = flight_state_at(flight, flight->plan->start_s);

    while (last.at_s < flight_end_s(flight)) {
        struct flight_state state = flight_state_at(flight, last.at_s + 0.25);
        struct polar_velocity now = state.velocity, before = last.velocity;

        fly_straight(&last.position, &last.velocity, 0.25);
        if (!(ground_distance_nm(last.position, state.position) < 0.001 &&
              fabs(state.position.height_m - last.position.height_m) < 16 &&
              fabs(degrees_turn(before.heading_deg, now.heading_deg)) < 3.8 &&
              fabs(now.speed_nm_s - before.speed_nm_s) * KNOTS_PER_NM_S < 2.5 &&
              now.speed_nm_s * KNOTS_PER_NM_S <= flight->plan->speed_kt + 1e-6 &&
              flight->plan->speed_kt < 1001))
            ck_abort_msg("no aircraft could fly this, at %.2f s", state.at_s);
        last = state;
    }
}

static void check_follows(const struct flight *flight, const struct sim_aircraft *truth, int from_s,
                          int to_s, double tolerance_nm)
{
    check_can_be_flown(flight);
    ck_assert_double_eq_tol(flight->plan->start_s, from_s, 0.1);
    ck_assert_double_eq_tol(flight_end_s(flight), to_s + SCAN_S, 0.1);
    for (int at_s = from_s; at_s <= to_s; at_s++) {
        struct position flown = flight_state_at(flight, at_s).position;
        struct position real = state_of(truth, at_s).position;

        ck_assert_double_lt(ground_distance_nm(flown, real), tolerance_nm);
        ck_assert_double_eq_tol(flown.height_m, real.height_m, METRES_PER_FLIGHT_LEVEL);
    }
}

/* ---- Paths ---- */

START_TEST(a_flight_follows_its_plots_through_a_turn_and_a_descent)
{
    add_scans(&airliner, 0, 600);
    const struct flight *flight = load(1);

    check_follows(flight, &airliner, 0, 600, 0.12);
    ck_assert_double_eq(settings->traffic.recording_s, 600);
    ck_assert_uint_eq(config->warning_count, 0);
    ck_assert_ptr_eq(sky_find(settings->sky, ADDRESS), flight);
    ck_assert_double_eq_tol(flight_state_at(flight, 130).turn_deg_s, 3, 0.6);
    ck_assert_double_eq_tol(flight_state_at(flight, 300).climb_ft_min, -1500, 50);
    ck_assert_double_eq(flight_state_at(flight, 500).climb_ft_min, 0);
    ck_assert_uint_lt(flight->plan->leg_count, 50);
}
END_TEST

START_TEST(a_flight_straight_over_the_radar_stays_whole)
{
    struct sim_aircraft high = {.address = 1,
                                .latitude_deg = 49.6,
                                .longitude_deg = 8,
                                .flight_level = 390,
                                .speed_kt = 480};

    add_scans(&high, 0, 400);
    check_follows(load(1), &high, 0, 400, 0.25);
}
END_TEST

static const double false_offsets_nm[] = {0.8, -1.5, 3, 12};

START_TEST(false_plots_with_a_real_address_are_not_flown_to)
{
    for (int at_s = 0; at_s <= 600; at_s += SCAN_S) {
        struct target_report false_plot = plot_of(&airliner, at_s - 1);

        false_plot.position.rho_nm += false_offsets_nm[_i];
        if (at_s % 60 == 20)
            add(false_plot);
        if (at_s % 120 != 20)
            add(plot_of(&airliner, at_s));
    }
    check_follows(load(1), &airliner, 0, 600, 0.2);
}
END_TEST

START_TEST(a_reflection_is_no_flight)
{
    airliner.without_mode_s = _i;
    for (int at_s = 0; at_s <= 600; at_s += SCAN_S) {
        struct target_report reflection = plot_of(&airliner, at_s + 1);

        add(plot_of(&airliner, at_s));
        reflection.position.theta_deg += 90;
        if (at_s > 200 && at_s < 300)
            add(reflection);
    }
    check_follows(load(1), &airliner, 0, 600, 0.12);
}
END_TEST

START_TEST(two_aircraft_with_one_address_cross_and_stay_apart)
{
    struct sim_aircraft twin = {.address = ADDRESS,
                                .latitude_deg = 50.05,
                                .longitude_deg = 8.86,
                                .flight_level = 300,
                                .speed_kt = 400,
                                .heading_deg = 90};

    for (int at_s = 0; at_s <= 300; at_s += SCAN_S) {
        add(plot_of(&airliner, at_s));
        add(plot_of(&twin, at_s + 0.05));
    }
    const struct flight *first = load(2);

    check_follows(first, &airliner, 0, 300, 0.12);
    check_follows(sky_find_next(first), &twin, 0, 300, 0.15);
}
END_TEST

START_TEST(a_second_aircraft_at_the_same_level_is_told_from_a_reflection_by_its_code)
{
    struct sim_aircraft twin = airliner;

    twin.mode_a = 04321;
    twin.longitude_deg = 7;
    twin.leg_count = 0;
    for (int at_s = 0; at_s <= 300; at_s += SCAN_S) {
        add(plot_of(&airliner, at_s));
        if (at_s >= 20)
            add(plot_of(&twin, at_s + 2));
    }
    check_follows(sky_find_next(load(2)), &twin, 22, 302, 0.12);
}
END_TEST

START_TEST(wrong_and_absent_levels_are_flown_through)
{
    for (int at_s = 0; at_s <= 600; at_s += SCAN_S) {
        struct target_report plot = plot_of(&airliner, at_s);

        plot.level.garbled = at_s > 240 && at_s < 270;
        plot.has.level = at_s < 300 || at_s > 340;
        if (plot.level.garbled || at_s == 0 || at_s == 40 || at_s == 44 || at_s == 600)
            plot.level.flight_level += 170;
        add(plot);
    }
    check_follows(load(1), &airliner, 0, 600, 0.12);
}
END_TEST

START_TEST(a_short_gap_is_flown_through_and_a_long_one_ends_the_flight)
{
    add_scans(&airliner, 0, 240);
    add_scans(&airliner, 340, 500);
    add_scans(&airliner, 700, 800);
    const struct flight *first = load(2);

    check_follows(first, &airliner, 0, 500, 0.3);
    check_follows(sky_find_next(first), &airliner, 700, 800, 0.15);
    ck_assert(flight_replies(first, 300) && !flight_replies(first, 600));
}
END_TEST

START_TEST(a_lone_plot_after_the_end_does_not_prolong_the_flight)
{
    struct target_report lone = plot_of(&airliner, 380);

    add_scans(&airliner, 0, 300);
    for (int at_s = 302; at_s < 380; at_s += SCAN_S)
        add_north_marker(at_s, false);
    lone.position.rho_nm += 3;
    add(lone);
    check_follows(load(1), &airliner, 0, 300, 0.12);
}
END_TEST

START_TEST(whatever_the_plots_the_paths_can_be_flown)
{
    double spread = 0.3 * (1 << 2 * _i);

    for (int at_s = 0; at_s <= 1200; at_s++) {
        struct target_report plot = plot_of(&airliner, at_s);

        plot.position.rho_nm = random_between(&chance, 0, spread);
        plot.position.theta_deg = random_between(&chance, 0, 359);
        plot.level.flight_level = random_below(&chance, 400);
        plot.address = 1 + random_below(&chance, 3);
        add(plot);
    }
    ck_assert_msg(try_to_load(SITE_KEYS), "%s", error);
    for (size_t place = 0; place < sky_size(settings->sky); place++)
        check_can_be_flown(sky_flight(settings->sky, place));
}
END_TEST

/* ---- Kinds of target ---- */

START_TEST(only_transponders_of_aircraft_are_flown)
{
    for (int at_s = 0; at_s <= 100; at_s += SCAN_S) {
        struct target_report plots[6];

        for (size_t i = 0; i < COUNT_OF(plots); i++) {
            plots[i] = plot_of(&airliner, at_s);
            plots[i].address += i;
        }
        plots[1].descriptor.type = DETECTION_NONE;
        plots[2].descriptor.type = DETECTION_PSR;
        plots[3].descriptor.field_monitor = true;
        plots[4].has.warnings = true;
        plots[4].warnings[plots[4].warning_count++] = WARNING_REFLECTION;
        plots[5].has.address = false; /* its own Mode A/C reply */
        for (size_t i = 0; i < COUNT_OF(plots); i++)
            add(plots[i]);
    }
    ck_assert_uint_eq(load(1)->plan->address, ADDRESS);
}
END_TEST

START_TEST(flights_without_mode_s_may_share_a_code)
{
    struct sim_aircraft other = {.without_mode_s = true,
                                 .mode_a = 07000,
                                 .latitude_deg = 50.1,
                                 .longitude_deg = 8.8,
                                 .flight_level = 120,
                                 .speed_kt = 100};

    airliner.without_mode_s = true;
    airliner.mode_a = 07000;
    for (int at_s = 0; at_s <= 300; at_s += SCAN_S) {
        add(plot_of(&airliner, at_s));
        add(plot_of(&other, at_s + 1));
    }
    const struct flight *first = load(2);

    ck_assert(first->plan->without_mode_s && flight_mode_a(first, 9) == 07000);
    check_follows(first, &airliner, 0, 300, 0.12);
    check_follows(sky_flight(settings->sky, 1), &other, 1, 301, 0.12);
}
END_TEST

START_TEST(an_aircraft_that_stands_on_the_ground_without_a_level_stays_there)
{
    struct sim_aircraft parked = {
        .address = 1, .latitude_deg = 50.02, .longitude_deg = 8, .flight_level = 10};

    for (int at_s = 0; at_s <= 300; at_s += SCAN_S) {
        struct target_report plot = plot_of(&parked, at_s);

        plot.has.level = false;
        plot.has.capability = true;
        plot.capability.status = FLIGHT_STATUS_ON_GROUND;
        add(plot);
    }
    const struct flight *flight = load(1);

    check_follows(flight, &parked, 0, 300, 0.1);
    ck_assert(capability_on_ground(flight_capability(flight, 100)));
}
END_TEST

START_TEST(x_and_y_serve_where_there_is_no_range_and_azimuth)
{
    for (int at_s = 0; at_s <= 300; at_s += SCAN_S) {
        struct target_report plot = plot_of(&airliner, at_s);
        double theta = to_radians(plot.position.theta_deg);

        plot.has.position = false;
        plot.has.cartesian = true;
        plot.cartesian = (struct cartesian_position){plot.position.rho_nm * sin(theta),
                                                     plot.position.rho_nm * cos(theta)};
        add(plot);
    }
    check_follows(load(1), &airliner, 0, 300, 0.12);
}
END_TEST

START_TEST(in_a_glimpse_one_plot_and_its_velocity_make_a_flight)
{
    struct target_report plot = plot_of(&airliner, 0);

    plot.has.velocity = true;
    plot.velocity = state_of(&airliner, 0).velocity;
    add(plot);
    const struct flight *flight = load(1);

    ck_assert_double_lt(
        ground_distance_nm(flight_state_at(flight, 4).position, state_of(&airliner, 4).position),
        0.1);
}
END_TEST

/* ---- What the transponder says ---- */

static uint8_t octet_of(const struct flight *flight, uint8_t bds, double at_s, size_t index)
{
    struct flight_state state = flight_state_at(flight, at_s);
    uint8_t data[MODE_S_REGISTER_SIZE];

    register_read(flight, &state, bds, data);
    return data[index];
}

START_TEST(codes_call_signs_registers_and_advisories_change_when_they_did)
{
    for (int at_s = 0; at_s <= 300; at_s += SCAN_S) {
        struct target_report plot = plot_of(&airliner, at_s);

        plot.mode_3a = (struct reply_code){.garbled = at_s == 0 || at_s == 60,
                                           .code = at_s < 100 ? 01234 : 07700};
        plot.mode_3a.code ^= plot.mode_3a.garbled;
        plot.has.callsign = at_s >= 8;
        snprintf(plot.callsign, sizeof plot.callsign, "%s",
                 at_s == 40   ? "?["
                 : at_s < 200 ? "FIRST"
                              : "SECOND");
        plot.has.capability = plot.has.registers = true;
        plot.capability = (struct transponder_capability){
            .com = 2, .status = at_s < 280 ? FLIGHT_STATUS_AIRBORNE : FLIGHT_STATUS_ON_GROUND};
        plot.registers[plot.register_count++] =
            (struct mode_s_register){0x60, {(uint8_t)(at_s / 8)}};
        if (at_s >= 20)
            plot.registers[plot.register_count++] =
                (struct mode_s_register){0x44, {at_s < 48 ? 7 : 8}};
        if (at_s == 80 || at_s == 84)
            plot.registers[plot.register_count++] = (struct mode_s_register){0, {0x10, 1}};
        plot.has.advisory = at_s >= 120 && at_s <= 140;
        memcpy(plot.advisory, (uint8_t[]){0x30, 0xC2, 0, 0, 0, 0, (uint8_t)at_s},
               sizeof plot.advisory);
        add(plot);
    }
    const struct flight *flight = load(1);

    for (int at_s = 0; at_s < 300; at_s++) {
        ck_assert_uint_eq(flight_mode_a(flight, at_s), at_s < 100 ? 01234 : 07700);
        ck_assert_uint_eq(octet_of(flight, 0x60, at_s, 0), at_s / 8);
        ck_assert_uint_eq(octet_of(flight, 0x44, at_s, 0), at_s < 48 ? 7 : 8);
        ck_assert_uint_eq(octet_of(flight, BDS_IDENTIFICATION, at_s, 1) >> 2,
                          at_s < 200 ? 'F' - '@' : 'S' - '@');
        ck_assert(capability_on_ground(flight_capability(flight, at_s)) == (at_s >= 280));
        ck_assert(!flight_advisory(flight, at_s, at_s) == (at_s < 120 || at_s > 140));
    }
    ck_assert_uint_eq(octet_of(flight, BDS_ADVISORY, 100, 1), 0);
    ck_assert_uint_eq(octet_of(flight, BDS_ADVISORY, 130, 6), 128);
    ck_assert_uint_eq(octet_of(flight, BDS_ADVISORY, 200, 1), 0);
    ck_assert_uint_ne(octet_of(flight, BDS_TRACK_AND_TURN, 130, 0), 0); /* from the path */
    ck_assert_uint_eq(flight->plan->transponder_level, 3);
    ck_assert_uint_eq(flight->plan->broadcast_count, 1);
    ck_assert_uint_eq(flight->plan->reading_count, 38 + 2 + 6);
}
END_TEST

START_TEST(the_sensor_reports_the_code_and_status_of_the_moment)
{
    for (int at_s = 0; at_s <= 100; at_s += SCAN_S) {
        struct target_report plot = plot_of(&airliner, at_s);

        plot.mode_3a.code = at_s < 40 ? 01234 : 07700;
        plot.has.capability = true;
        plot.capability.status = at_s < 40 ? FLIGHT_STATUS_AIRBORNE : FLIGHT_STATUS_ALERT_AIRBORNE;
        add(plot);
    }
    load(1);
    struct sim_host *host = sim_host_open(*settings, 1);

    ck_assert_uint_eq(sim_host_scan(host)->target.mode_3a.code, 01234);
    sim_host_run(host, 40);
    const struct target_report *later = &sim_host_scan(host)->target;

    ck_assert_uint_eq(later->mode_3a.code, 07700);
    ck_assert_int_eq(later->capability.status, FLIGHT_STATUS_ALERT_AIRBORNE);
    sim_host_close(host);
}
END_TEST

/* ---- Times, sources and sites ---- */

START_TEST(stray_times_and_repeated_records_change_nothing)
{
    for (int at_s = 0; at_s <= 300; at_s += SCAN_S) {
        struct target_report plot = plot_of(&airliner, at_s);

        if (at_s % 100 == 40)
            plot.time_of_day_s = 30000;
        add(plot);
        add(plot);
    }
    check_follows(load(1), &airliner, 0, 300, 0.12);
    ck_assert_double_eq(settings->traffic.recording_s, 300);
}
END_TEST

START_TEST(the_recording_goes_on_after_a_step_back_in_time)
{
    add_scans(&airliner, 0, 300);
    add_scans(&airliner, 0, 300);
    ck_assert_double_eq(sky_find_next(load(2))->plan->start_s, 300);
    ck_assert_double_eq(settings->traffic.recording_s, 600);
    ck_assert_uint_eq(config->warning_count, 1);
    ck_assert(strstr(config->warnings[0], "300 s from the start, its time steps back by 300 s"));
}
END_TEST

START_TEST(cat034_gives_the_start_and_may_give_the_site)
{
    add_north_marker(0, _i);
    add_scans(&airliner, 20, 300);
    if (!_i) {
        check_refused("", "does not say where the radar is: give latitude and longitude");
        return;
    }
    ck_assert_msg(try_to_load(""), "%s", error);
    check_follows(sky_flight(settings->sky, 0), &airliner, 20, 300, 0.12);
}
END_TEST

START_TEST(one_of_several_radars_must_be_chosen)
{
    for (int at_s = 0; at_s <= 100; at_s += SCAN_S) {
        struct target_report other = plot_of(&airliner, at_s);

        other.address = 7;
        add_from(RADAR + 1, other);
        add(plot_of(&airliner, at_s));
    }
    check_refused(SITE_KEYS, "several radars: source must choose among 20/4, 20/5");
    check_refused(SITE_KEYS "source = \"1/2\";", "no CAT048 of source 1/2, but of 20/4, 20/5");
    ck_assert(try_to_load(SITE_KEYS "source = \"20/4\"; count = 3; echo = true;"));
    ck_assert_uint_eq(sky_size(settings->sky), 4);
    ck_assert(sky_find(settings->sky, ADDRESS)->plan->echo && !sky_find(settings->sky, 7));
}
END_TEST

START_TEST(damage_is_skipped_with_a_warning_of_its_place)
{
    char place[64];

    add_scans(&airliner, 0, 100);
    snprintf(place, sizeof place, "offset %ld: damage is skipped", (long)lseek(file, 0, SEEK_CUR));
    for (int at_s = 104; at_s < 1000; at_s += 100) {
        add_octets("\x30\x00\x05\xFF\xFF", 5);
        add_scans(&airliner, at_s, at_s + 96);
    }
    check_follows(load(1), &airliner, 0, 1000, 0.15);
    ck_assert_uint_eq(config->warning_count, 6);
    ck_assert_msg(strstr(config->warnings[0], "/real.conf:3: warning: ") &&
                      strstr(config->warnings[0], place),
                  "%s", config->warnings[0]);
    ck_assert(strstr(config->warnings[5], "4 more places"));
}
END_TEST

START_TEST(a_recording_without_a_flight_is_refused)
{
    struct target_report plot = plot_of(&airliner, 0);

    check_refused(SITE_KEYS, "not a recording: it is empty");
    for (int at_s = 0; at_s <= 20; at_s += SCAN_S)
        add_north_marker(at_s, false);
    check_refused(SITE_KEYS, "it holds no CAT048");
    add_scans(&airliner, 24, 28);
    check_refused(SITE_KEYS, "it holds no flight");
    check_refused("latitude = 50;", "longitude");

    plot.has.time = false;
    add_from(RADAR + 1, plot);
    check_refused(SITE_KEYS "source = \"20/5\";", "its reports have no times");
}
END_TEST

static char *read_nothing(const char *path, size_t max_size)
{
    (void)path;
    (void)max_size;
    return strdup("Not ASTERIX.\n");
}

START_TEST(a_stand_in_for_files_stands_in_for_the_recording_too)
{
    const char *text =
        "station = { id = \"20/1\"; latitude = 50; longitude = 8; range_nm = 9; ii_code = 1; };"
        "sensor = { type = \"sim\"; traffic = { recording = \"/absent\"; }; };";

    ck_assert(!config_from_source(
        &(struct config_source){
            .path = "/a.conf", .octets = text, .size = strlen(text), .read_file = read_nothing},
        error, sizeof error));
    ck_assert_msg(strstr(error, "/absent: not a recording"), "%s", error);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sim recorded traffic");
    TCase *tests = suite_case(suite, "recorded");

    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_flight_follows_its_plots_through_a_turn_and_a_descent);
    tcase_add_test(tests, a_flight_straight_over_the_radar_stays_whole);
    tcase_add_loop_test(tests, false_plots_with_a_real_address_are_not_flown_to, 0,
                        COUNT_OF(false_offsets_nm));
    tcase_add_loop_test(tests, a_reflection_is_no_flight, 0, 2);
    tcase_add_test(tests, two_aircraft_with_one_address_cross_and_stay_apart);
    tcase_add_test(tests,
                   a_second_aircraft_at_the_same_level_is_told_from_a_reflection_by_its_code);
    tcase_add_test(tests, wrong_and_absent_levels_are_flown_through);
    tcase_add_test(tests, a_short_gap_is_flown_through_and_a_long_one_ends_the_flight);
    tcase_add_test(tests, a_lone_plot_after_the_end_does_not_prolong_the_flight);
    tcase_add_loop_test(tests, whatever_the_plots_the_paths_can_be_flown, 0, 4);
    tcase_add_test(tests, only_transponders_of_aircraft_are_flown);
    tcase_add_test(tests, flights_without_mode_s_may_share_a_code);
    tcase_add_test(tests, an_aircraft_that_stands_on_the_ground_without_a_level_stays_there);
    tcase_add_test(tests, x_and_y_serve_where_there_is_no_range_and_azimuth);
    tcase_add_test(tests, in_a_glimpse_one_plot_and_its_velocity_make_a_flight);
    tcase_add_test(tests, codes_call_signs_registers_and_advisories_change_when_they_did);
    tcase_add_test(tests, the_sensor_reports_the_code_and_status_of_the_moment);
    tcase_add_test(tests, stray_times_and_repeated_records_change_nothing);
    tcase_add_test(tests, the_recording_goes_on_after_a_step_back_in_time);
    tcase_add_loop_test(tests, cat034_gives_the_start_and_may_give_the_site, 0, 2);
    tcase_add_test(tests, one_of_several_radars_must_be_chosen);
    tcase_add_test(tests, damage_is_skipped_with_a_warning_of_its_place);
    tcase_add_test(tests, a_recording_without_a_flight_is_refused);
    tcase_add_test(tests, a_stand_in_for_files_stands_in_for_the_recording_too);
    return suite;
}
