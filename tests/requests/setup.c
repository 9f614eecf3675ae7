#include "tests/requests/setup.h"

#include "codec/base.h"
#include "protocol/geo/coverage.h"

#define RANGE_NM 150.0
#define SMALL_RANGE_NM 70.0

#define ONE_OF(random, ...) \
    ((const unsigned[]){    \
        __VA_ARGS__})[random_below(random, COUNT_OF(((const unsigned[]){__VA_ARGS__})))]

/* It ends before the quiet scans begin. */
static struct sim_interval draw_interval(struct trial *trial, double longest_scans)
{
    double scans = random_between(&trial->random, 0.1, longest_scans);
    double from_s = random_between(&trial->random, 4, BUSY_SCANS - scans) * trial->scan_s;

    return (struct sim_interval){from_s, from_s + scans * trial->scan_s};
}

static void draw_contents(struct trial *trial, unsigned place)
{
    for (unsigned i = 0; i < OWN_REGISTERS; i++)
        trial->sky.registers[place][i] = (struct sim_register){(uint8_t)(FIRST_OWN_REGISTER + i),
                                                               {(uint8_t)place, (uint8_t)i, 1}};
    /* The first octet is none that an echoed packet has. */
    for (unsigned i = 0; i < SCRIPTED_DOWNLINKS; i++)
        trial->sky.downlinks[place][i] = (struct sim_downlink){
            .at_s = draw_interval(trial, 1).from_s,
            .packet = {(uint8_t)(2 + random_below(&trial->random, 27)), {0xFF, (uint8_t)i}}};
}

/* Half of the aircraft crowd into one or two sectors, and share their budget. */
static void draw_aircraft(struct trial *trial, unsigned place, double crowd_deg)
{
    struct random *random = &trial->random;
    struct trial_sky *sky = &trial->sky;
    struct site site = site_at(rig_settings(NULL).site);
    struct polar_position polar = {random_between(random, 30, 120),
                                   place % 2 ? random_between(random, 0, 360)
                                             : crowd_deg + random_between(random, 0, 8)};
    struct position position = site_from_polar(&site, polar, 300 * METRES_PER_FLIGHT_LEVEL);

    draw_contents(trial, place);
    sky->silences[place] = draw_interval(trial, 14);
    sky->plans[place] = (struct sim_aircraft){
        .address = FIRST_ADDRESS + place,
        .callsign = "TEST42",
        .mode_a = (uint16_t)(01000 + place),
        .latitude_deg = position.latitude_deg,
        .longitude_deg = position.longitude_deg,
        .flight_level = 300,
        .speed_kt = random_between(random, 0, 450),
        .heading_deg = degrees_normal(polar.theta_deg + random_between(random, -100, 100)),
        .transponder_level = ONE_OF(random, 1, 2, 3, 4, 4, 4, 4, 5),
        .echo = random_chance(random, 0.5),
        .registers = sky->registers[place],
        .register_count = OWN_REGISTERS,
        .silent = &sky->silences[place],
        .silent_count = random_below(random, 2),
        .downlinks = sky->downlinks[place],
        .downlink_count = SCRIPTED_DOWNLINKS,
    };
    trial->aircraft[place].plan = &sky->plans[place];
}

static bool too_late(void *sensor, uint64_t job)
{
    (void)sensor;
    (void)job;
    return false;
}

static void draw_sensor(struct trial *trial)
{
    struct random *random = &trial->random;
    struct trial_sky *sky = &trial->sky;

    for (size_t i = 0; i < OUTAGES; i++) {
        sky->stalls[i] = draw_interval(trial, 7);
        sky->failures[i] = draw_interval(trial, 4);
    }
    sky->sim = (struct sim_settings){
        .scan_period_s = trial->scan_s,
        .aircraft = sky->plans,
        .aircraft_count = AIRCRAFT,
        .reply_loss = ONE_OF(random, 0, 0, 5, 20) / 100.0,
        .fade_share = ONE_OF(random, 0, 0, 10) / 100.0,
        .fade_scans = ONE_OF(random, 1, 2, 4),
        .seed = trial->seed,
        .sector_budget = ONE_OF(random, 12, 24, 64, AMPLE_BUDGET, AMPLE_BUDGET, AMPLE_BUDGET),
        .target_budget = ONE_OF(random, 4, 16, 16, SIM_DEFAULT_TARGET_BUDGET),
        .stalls = sky->stalls,
        .stall_count = random_below(random, OUTAGES + 1),
        .failures = sky->failures,
        .failure_count = random_below(random, OUTAGES + 1),
    };
    sky->driver = sim_driver;
    if (random_chance(random, 0.25))
        sky->driver.withdraw = too_late;
}

void setup_draw_sky(struct trial *trial)
{
    static const struct coverage_sector blank = {BLANK_FROM_DEG, BLANK_TO_DEG, 0};
    struct trial_sky *sky = &trial->sky;
    struct position site = rig_settings(NULL).site;
    double crowd_deg = random_between(&trial->random, 0, 180);

    trial->scan_s = ONE_OF(&trial->random, 4, 4, 5, 8);
    trial->start_time_of_day_s = ONE_OF(&trial->random, 36000, 86300);
    for (unsigned place = 0; place < AIRCRAFT; place++)
        draw_aircraft(trial, place, crowd_deg);
    draw_sensor(trial);
    sky->map = coverage_from_sectors(site, RANGE_NM, &blank, 1, COVERAGE_ALL_HEIGHTS);
    sky->small_map = coverage_from_sectors(site, SMALL_RANGE_NM, &blank, 1, COVERAGE_ALL_HEIGHTS);
    sky->sim.sky = sky_create(&sky->sim.traffic, sky->plans, AIRCRAFT);
    sky_keep_receptions(sky->sim.sky);
    for (size_t place = 0; place < AIRCRAFT; place++)
        trial->aircraft[place].flight = sky_flight(sky->sim.sky, place);
}

void setup_free_sky(struct trial *trial)
{
    sky_free(trial->sky.sim.sky);
    coverage_free(trial->sky.map);
    coverage_free(trial->sky.small_map);
}

static void list_peers(const struct trial *trial, struct trial_settings *settings)
{
    settings->datalink.users = settings->users;
    settings->directed.clients = settings->clients;
    for (unsigned peer = 0; peer < PEERS; peer++) {
        uint16_t id = (uint16_t)(FIRST_PEER_ID + peer);

        if (trial->peers[peer].is_listed && peer < USERS)
            settings->users[settings->datalink.user_count++] = (struct datalink_user_settings){
                .id = id, .role = peer == GDLP ? DATALINK_ROLE_GDLP : DATALINK_ROLE_LOCAL};
        else if (trial->peers[peer].is_listed)
            settings->clients[settings->directed.client_count++] =
                (struct directed_client_settings){.id = id};
    }
}

void setup_draw_settings(struct trial *trial)
{
    struct random *random = &trial->random;
    struct trial_settings *settings =
        &trial->both_settings[trial->settings == trial->both_settings];

    *settings = (struct trial_settings){.station = rig_settings(trial->sky.map),
                                        .datalink = DATALINK_DEFAULT_SETTINGS,
                                        .directed = DIRECTED_DEFAULT_SETTINGS};
    settings->station.datalink = &settings->datalink;
    settings->station.surveillance = true;
    settings->station.directed = &settings->directed;
    settings->station.code.number = (uint8_t)ONE_OF(random, 5, 5, 5, 6);
    if (random_chance(random, 0.15))
        settings->station.maps.datalink = trial->sky.small_map;
    settings->datalink.keep_alive_s = settings->datalink.t3_s = 3600;
    settings->datalink.delivery_s = ONE_OF(random, 10, 60, 60);
    settings->datalink.max_uplinks_per_aircraft = ONE_OF(random, 8, 64);
    settings->datalink.max_held_downlinks =
        random_chance(random, 0.15) ? SMALL_HOLD : MAX_DOWNLINKS;
    settings->datalink.keep_downlinks_s = KEEP_DOWNLINKS_S;
    settings->directed.max_per_scan = ONE_OF(random, 6, 16, 16);
    list_peers(trial, settings);
    trial->settings = settings;
}
