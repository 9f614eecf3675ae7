/* What an accepted config gives to each part. */
#include "daemon/config/keys/cluster.h"
#include "daemon/config/keys/datalink.h"
#include "daemon/config/keys/directed.h"
#include "daemon/links/settings.h"
#include "daemon/sensors/radar/settings.h"
#include "daemon/sensors/sim/settings.h"
#include "daemon/sensors/surface/settings.h"
#include "protocol/datalink/settings.h"
#include "protocol/directed/settings.h"
#include "protocol/geo/coverage.h"
#include "tests/daemon/config/reading.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

#define FOLDER "tests/daemon/config"
#define NODE(sac, sic) ((sac) << 8 | (sic))

static struct config *config;

static void load_every_section(void)
{
    char error[CONFIG_ERROR_SIZE] = "";

    config = config_load(FOLDER "/every_section.conf", error, sizeof error);
    ck_assert_msg(config, "%s", error);
}

static void free_config(void)
{
    config_free(config);
}

static bool holds(const struct coverage *map, double latitude_deg, double longitude_deg, double fl)
{
    return coverage_contains(
        map, (struct position){latitude_deg, longitude_deg, fl * METRES_PER_FLIGHT_LEVEL});
}

static void assert_path(const char *path, const char *folder, const char *name)
{
    char *real = realpath(folder, NULL), *expected;

    ck_assert(asprintf(&expected, "%s/%s", real, name) > 0);
    ck_assert_str_eq(path, expected);
    free(expected);
    free(real);
}

START_TEST(station_and_monitor)
{
    const struct station_settings *station = &config->station;

    ck_assert(station->id == NODE(20, 1) && !station->controller);
    ck_assert(station->site.longitude_deg == 8 && station->site.height_m == 100);
    ck_assert(station->code.si && station->code.number == 33);
    ck_assert(station->max_tracks == 500 && station->max_misses == 4);
    ck_assert(holds(station->maps.datalink, 53.3, 8, 100));
    ck_assert(!holds(station->maps.datalink, 53.4, 8, 100));
    ck_assert(station->surveillance && !station->surface->publish);
    ck_assert(station->surface->tower.height_m == 90);
    assert_path(config->monitor.control.socket, FOLDER, "modesd.sock");
    ck_assert_str_eq(config->monitor.http.listen, "127.0.0.1:9617");
    ck_assert(config->monitor.record.file_mb == 1 && config->monitor.record.total_mb == 1024);
    ck_assert_int_eq(config->monitor.log.level, LOG_LEVEL_DEBUG);
    ck_assert_uint_eq(config->warning_count, 0);
}
END_TEST

START_TEST(simulator)
{
    const struct sim_settings *sim = config->sensor->setup.built_in;
    const struct sim_aircraft *aircraft = sim->aircraft;

    ck_assert(config->sensor->setup.sac == 20 && config->sensor->setup.sic == 1);
    ck_assert(sim->scan_period_s == 2.5 && sim->reply_loss == 0.1);
    ck_assert(sim->traffic.count == 300 && sim->traffic.seed == 7);
    ck_assert(sim->failure_count == 1 && sim->failures[0].to_s == 6);
    ck_assert_uint_eq(sim->aircraft_count, 2);
    ck_assert(aircraft->address == 0x3C6586 && aircraft->mode_a == 07700);
    ck_assert_str_eq(aircraft->callsign, "TEST42");
    ck_assert(aircraft->has_mode_1 && aircraft->mode_1 == 31 && !aircraft->has_mode_2);
    ck_assert(aircraft->echo && aircraft->transponder_level == 4 && aircraft->end_s == 600);
    ck_assert_uint_eq(aircraft->registers[0].bds, 0x40);
    ck_assert_mem_eq(aircraft->registers[0].value, "\xC4\x60\x00\x30\xAA\x00\x00", 7);
    ck_assert(aircraft->silent_count == 1 && aircraft->silent[0].from_s == 20);
    ck_assert_uint_eq(aircraft->downlinks[0].packet.size, 3);
    ck_assert_mem_eq(aircraft->downlinks[0].packet.octets, "\x01\x02\xff", 3);
    ck_assert(!aircraft[0].without_mode_s && aircraft[1].without_mode_s);
}
END_TEST

START_TEST(nodes_and_states)
{
    const struct cluster_settings *cluster = config->station.cluster;
    const struct cluster_state_settings *shared = &cluster->states[0], *alone = &cluster->states[1];

    ck_assert(cluster->nim_period_s == 0.2 && cluster->stop_tries == 5);
    ck_assert(cluster->node_count == 2 && cluster->state_count == 2);
    ck_assert(cluster->nodes[0].id == NODE(20, 2) && !cluster->nodes[0].change_over);
    ck_assert(cluster->nodes[1].controller && !cluster->nodes[1].surveillance);
    ck_assert(shared->number == 1 && !shared->code.si && shared->code.number == 7);
    ck_assert(holds(shared->maps.lockout, 50.8, 8, 0) && !holds(shared->maps.lockout, 50.9, 8, 0));
    ck_assert(holds(shared->maps.surveillance, 53, 8, 0));
    ck_assert(shared->member_count == 2 && !shared->members[0].surveillance);
    ck_assert(holds(cluster->nodes[0].surveillance, 51, 11, 0));
    ck_assert(!holds(shared->members[1].surveillance, 51, 11, 0));
    ck_assert(holds(shared->members[1].surveillance, 50.4, 11, 0));
    ck_assert(alone->code.si && alone->code.number == 33 && !alone->maps.lockout);
}
END_TEST

START_TEST(services_and_links)
{
    const struct datalink_settings *datalink = config->station.datalink;
    const struct directed_settings *directed = config->station.directed;
    const struct links_settings *links = config->links;
    const struct link_protocol_settings *users = &links->protocols[PROTOCOL_DATALINK];

    ck_assert(datalink->t3_s == 0.5 && datalink->user_count == 2);
    ck_assert(datalink->users[0].role == DATALINK_ROLE_GDLP);
    ck_assert(datalink->users[1].role == DATALINK_ROLE_LOCAL);
    ck_assert(directed->max_per_scan == 3 && directed->clients[0].id == NODE(20, 210));
    ck_assert_uint_eq(directed->mips[0].modes, SENSOR_MODE_3A | SENSOR_MODE_C);
    ck_assert(directed->mips[0].number == 4 && directed->mips[0].reply_probability == 2);

    ck_assert(links->station == NODE(20, 1) && links->nim_period_s == 0.2);
    ck_assert(users->listen.transport == TRANSPORT_TLS && users->listen.endpoint.port == 8618);
    ck_assert(users->peers[0].has_host && ip_host_is_loopback(&users->peers[0].host));
    ck_assert_str_eq(users->peers[0].common_name, "gdlp.example");
    ck_assert(!users->peers[1].has_host && users->peers[1].address.endpoint.port == 9000);
    ck_assert_str_eq(links->protocols[PROTOCOL_DIRECTED].interface, "lo");
    ck_assert(links->outputs[OUTPUT_SURVEILLANCE].count == 2 && links->max_connections == 10);
    ck_assert_str_eq(links->tls.key, "/etc/station.key");
    assert_path(links->tls.ca, "tests/daemon", "ca.pem");
}
END_TEST

START_TEST(absent_sections_are_off)
{
    config = accepted_config(MINIMAL);
    const struct station_settings *station = &config->station;

    ck_assert(!station->cluster && !station->datalink && !station->directed && !station->surface);
    ck_assert(!station->surveillance && !config->monitor.control.socket);
    ck_assert_int_eq(config->links->protocols[PROTOCOL_CLUSTER].listen.transport, TRANSPORT_NONE);
    ck_assert_int_eq(config->monitor.log.level, LOG_LEVEL_INFO);
}
END_TEST

/* Tests and scenarios use the parts' own defaults, so these must be the ones that users get. */
START_TEST(defaults_are_those_of_the_parts)
{
    config = accepted_config(MINIMAL "cluster = { listen = 'udp://127.0.0.1:1'; };"
                                     "datalink = { listen = 'udp://127.0.0.1:2'; };"
                                     "directed = { listen = 'udp://127.0.0.1:3'; };");
    static const struct cluster_settings cluster = {CLUSTER_DEFAULTS};
    static const struct links_settings links = {LINKS_DEFAULTS};
    const struct datalink_settings datalink = DATALINK_DEFAULT_SETTINGS;
    const struct directed_settings directed = DIRECTED_DEFAULT_SETTINGS;
    const struct sim_settings *sim = config->sensor->setup.built_in;
    const struct {
        const struct key *keys;
        const void *read, *own;
    } parts[] = {
        {cluster_rule_keys, config->station.cluster, &cluster},
        {datalink_keys, config->station.datalink, &datalink},
        {directed_keys, config->station.directed, &directed},
    };

    for (size_t i = 0; i < COUNT_OF(parts); i++)
        for (const struct key *key = parts[i].keys; key->type != KEY_END; key++)
            ck_assert_msg(memcmp((const char *)parts[i].read + key->field.offset,
                                 (const char *)parts[i].own + key->field.offset,
                                 key->field.size) == 0,
                          "%s has two defaults", key->name);
    ck_assert_uint_eq(config->links->max_connections, links.max_connections);
    ck_assert_uint_eq(config->links->max_queue_kb, links.max_queue_kb);
    ck_assert(sim->scan_period_s == SIM_DEFAULT_SCAN_PERIOD_S);
    ck_assert_uint_eq(sim->sector_budget, SIM_DEFAULT_SECTOR_BUDGET);
    ck_assert_uint_eq(sim->target_budget, SIM_DEFAULT_TARGET_BUDGET);
}
END_TEST

START_TEST(a_controller_needs_no_site_or_maps)
{
    config = accepted_config("station = { id = '20/99'; };"
                             "cluster = { listen = 'udp://127.0.0.1:1';"
                             "  nodes = ( { id = '20/1'; address = 'udp://127.0.0.1:2'; } );"
                             "  states = ( { number = 1; members = ['20/1']; range_nm = 9; },"
                             "             { number = 2; members = ['20/1']; } ); };");
    ck_assert(config->station.controller && !config->sensor);
    ck_assert(config->station.cluster->state_count == 2 && config->warning_count == 0);
}
END_TEST

START_TEST(radar_sensor)
{
    config = accepted_config(
        STATION "sensor = { type = 'radar'; recording = 'day.pcap'; source = '0/0'; speed = 8; };");
    const struct radar_settings *radar = config->sensor->setup.built_in;

    ck_assert(config->sensor->type == SENSOR_TYPE_RADAR && !radar->feed.input);
    ck_assert(radar->has_source && radar->source == 0);
    ck_assert(radar->feed.speed == 8 && radar->scan_period_s == 0);
    assert_path(radar->feed.recording, "conf", "day.pcap");
}
END_TEST

START_TEST(surface_sensor_has_the_tower_or_else_the_site)
{
    static const char *const texts[] = {
        STATION "sensor = { type = 'surface'; input = 'udp://127.0.0.1:1'; };",
        STATION "sensor = { type = 'surface'; input = 'udp://127.0.0.1:1'; };"
                "surface = { tower = { latitude = 51; longitude = 8; }; };",
    };
    config = accepted_config(texts[_i]);
    const struct surface_sensor_settings *surface = config->sensor->setup.built_in;

    ck_assert(surface->tower.latitude_deg == 50 + _i && !surface->has_sic);
}
END_TEST

START_TEST(plugin_options_are_flattened)
{
    static const struct sensor_option expected[] = {
        {"beams.0.gain", "1.5"},    {"beams.1.gain", "2"}, {"device", "ttyS0"},
        {"id", "9007199254740993"}, {"link.fast", "true"}, {"ports.0", "16"},
    };
    config = accepted_config(STATION "sensor = { type = 'plugin'; path = 'driver.so'; options = {"
                                     "  ports = [0x10]; device = 'ttyS0'; link = { fast = true; };"
                                     "  id = 9007199254740993; empty = {};"
                                     "  beams = ({ gain = 1.5; }, { gain = 2.0; }); }; };");
    const struct sensor_setup *setup = &config->sensor->setup;

    assert_path(config->sensor->path, "conf", "driver.so");
    ck_assert(!setup->built_in && setup->option_count == COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        ck_assert_str_eq(setup->options[i].name, expected[i].name);
        ck_assert_str_eq(setup->options[i].value, expected[i].value);
    }
}
END_TEST

START_TEST(maps_by_sectors_heights_and_file)
{
    config = accepted_config(
        STATION_WITH("range_nm = 200; maps = {"
                     "  datalink = { sectors = ({ from_deg = 350; to_deg = 10; range_nm = 30; });"
                     "               floor_ft = 1000; ceiling_ft = 40000; };"
                     "  lockout = { file = 'maps/lockout.geojson'; }; };") SIM);
    const struct coverage_maps *maps = &config->station.maps;

    ck_assert(holds(maps->datalink, 50.4, 8, 100) && !holds(maps->datalink, 50.6, 8, 100));
    ck_assert(holds(maps->datalink, 47, 8, 10) && holds(maps->datalink, 47, 8, 400));
    ck_assert(!holds(maps->datalink, 47, 8, 9) && !holds(maps->datalink, 47, 8, 401));
    ck_assert(holds(maps->lockout, 51, 6, 350) && !holds(maps->lockout, 51, 6, 50));
    ck_assert(holds(maps->lockout, 50, 8, 50) && !holds(maps->lockout, 50, 6.5, 350));
    ck_assert(holds(maps->surveillance, 53, 8, 0) && config->warning_count == 0);
}
END_TEST

#define STATE(keys)                                                                              \
    "cluster = { listen = 'udp://127.0.0.1:1'; states = ({ number = 1; members = ['20/1'];" keys \
    "});};"

static const struct {
    const char *text, *warning;
} warned[] = {
    {STATION_WITH("range_nm = 100;\nmaps = { lockout = { range_nm = 101; }; };") SIM,
     ":2: warning: station.maps.lockout: the lockout map reaches beyond the surveillance map"},
    {STATION_WITH("range_nm = 100; maps = { surveillance = { ceiling_ft = 30000; }; };") SIM,
     ":1: warning: station.maps.surveillance: the lockout map reaches beyond"},
    {STATION_WITH("range_nm = 100; maps = { lockout = { file = 'maps/lockout.geojson'; }; };") SIM,
     ":1: warning: station.maps.lockout: the lockout map reaches beyond"},
    {MINIMAL STATE("maps = { lockout = { range_nm = 250; }; };"),
     ":3: warning: cluster.states[0].maps.lockout: the lockout map reaches beyond"},
    {STATION "cluster = { listen = 'udp://127.0.0.1:1'; };",
     ":1: warning: station.ii_code: has no effect: without a sensor section"},
    {STATION "sensor = { type = 'radar'; input = 'udp://127.0.0.1:1'; speed = 2; };",
     ":2: warning: sensor.speed: has no effect"},
    {STATION "sensor = { type = 'radar'; input = 'udp://127.0.0.1:1'; };\n"
             "surveillance = { outputs = ['udp://localhost:1']; };",
     ":3: warning: surveillance.outputs[0]: is sensor.input"},
};

START_TEST(warnings)
{
    config = accepted_config(warned[_i].text);
    ck_assert_uint_eq(config->warning_count, 1);
    ck_assert_msg(strstr(config->warnings[0], warned[_i].warning), "%s", config->warnings[0]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("config settings");
    TCase *whole = suite_case(suite, "every section"), *parts = suite_case(suite, "parts");

    tcase_add_checked_fixture(whole, load_every_section, free_config);
    tcase_add_test(whole, station_and_monitor);
    tcase_add_test(whole, simulator);
    tcase_add_test(whole, nodes_and_states);
    tcase_add_test(whole, services_and_links);
    tcase_add_checked_fixture(parts, NULL, free_config);
    tcase_add_test(parts, absent_sections_are_off);
    tcase_add_test(parts, defaults_are_those_of_the_parts);
    tcase_add_test(parts, a_controller_needs_no_site_or_maps);
    tcase_add_test(parts, radar_sensor);
    tcase_add_loop_test(parts, surface_sensor_has_the_tower_or_else_the_site, 0, 2);
    tcase_add_test(parts, plugin_options_are_flattened);
    tcase_add_test(parts, maps_by_sectors_heights_and_file);
    tcase_add_loop_test(parts, warnings, 0, COUNT_OF(warned));
    return suite;
}
