/* Which configs are equal, in print and in the digest of states, and which need a restart. */
#include "protocol/cluster/settings.h"
#include "tests/daemon/config/reading.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

#define PLUGIN(options) \
    STATION "sensor = { type = 'plugin'; path = 'a'; options = {" options "}; };"
#define SURFACE_SENSOR STATION "sensor = { type = 'surface'; recording = 'a'; };"
#define TOWER(latitude) "surface = { tower = { latitude = " latitude "; longitude = 8; }; };"
#define STATES(states)                                                                        \
    MINIMAL "cluster = { listen = 'udp://127.0.0.1:1'; nodes = ({ id = '20/2'; latitude = 1;" \
            "longitude = 1; range_nm = 1; address = 'udp://127.0.0.1:2'; });"                 \
            "states = (" states "); };"
#define ALONE "{ number = 2; members = ['20/1']; }"
#define BOTH(keys) "{ number = 1; members = ['20/1', '20/2']; " keys " }"

static const char *const equal[][2] = {
    {MINIMAL, SIM "station: { ii_code = 0x5, range_nm = 2e2 longitude = 8.0; latitude = +50.;\r\n"
                  "id = '020' '/1'; height_m = -0.0; /* \xe9 */ maps = {}; } # no final newline"},
    {MINIMAL, "\xef\xbb\xbf" STATION "sensor = { type = 'SIM'; scan_period_s = 4.0; aircraft = ();"
              "traffic = { count = 0; }; }; log = { level = 'info'; }; links = {};"},
    {MINIMAL "control = { socket = 'a'; };", MINIMAL "control = { socket = '../conf/.//a'; };"},
    {MINIMAL "surveillance = { outputs = ['udp://[::1]:1', 'udp://127.0.0.1:1']; };",
     MINIMAL "surveillance = { outputs = ('UDP://localhost:1', 'udp://[0:0::1]:01',); };"},
    {PLUGIN("a = 1; b = [1, 2.5];"), PLUGIN("b = (1.0, 2.5); a = 1L;")},
    {STATES(ALONE "," BOTH("")), STATES("{ members = ['20/2', '20/1']; number = 1.0; }," ALONE)},
};

START_TEST(equal_configs_print_alike)
{
    struct config *one = accepted_config(equal[_i][0]), *other = accepted_config(equal[_i][1]);
    char *text = printed_config(one), *other_text = printed_config(other);

    ck_assert_str_eq(text, other_text);
    free(text);
    free(other_text);
    config_free(one);
    config_free(other);
}
END_TEST

static void assert_print_reads_back(struct config *config)
{
    char error[CONFIG_ERROR_SIZE] = "", *text = printed_config(config);
    struct config *again = config_from_text("/elsewhere.conf", text, error, sizeof error);

    ck_assert_msg(again, "%s", error);
    char *text_again = printed_config(again);

    ck_assert(strcmp(text, text_again) == 0);
    ck_assert(!config_needs_restart(config, again, error, sizeof error));
    free(text);
    free(text_again);
    config_free(again);
    config_free(config);
}

START_TEST(the_print_reads_back_from_another_folder)
{
    char error[CONFIG_ERROR_SIZE];

    assert_print_reads_back(
        config_load("tests/daemon/config/every_section.conf", error, sizeof error));
    assert_print_reads_back(accepted_config(STATION_WITH(
        "range_nm = 200; maps = { lockout = { file = 'maps/lockout.geojson'; }; };") SIM));
    assert_print_reads_back(accepted_config(
        PLUGIN("text = 'a\\'b\\\\c\\n\\xe9'; small = 1e-300; big = 1e300; long = 5000000000;"
               "third = 0.3333333333333333; none = (); nested = ((1), {});")));
}
END_TEST

static const struct {
    const char *running, *next, *names;
} reloads[] = {
    {MINIMAL, STATION_WITH("range_nm = 10; max_tracks = 1;") SIM TOWER("50"), ""},
    {MINIMAL, STATES(ALONE) "http = { listen = '127.0.0.1:1'; }; log = { level = 'error'; };", ""},
    {MINIMAL,
     "station = { id = '20/3'; latitude = 51; longitude = 8; range_nm = 1; si_code = 1; };" SIM,
     "station.id, station.latitude"},
    {MINIMAL, STATION "sensor = { type = 'sim'; traffic = { seed = 1; }; };",
     "sensor.traffic.seed"},
    {MINIMAL, STATION "sensor = { type = 'sim'; stalls = ({ from_s = 1; to_s = 2; }); };",
     "sensor.stalls"},
    {MINIMAL, SURFACE_SENSOR, "sensor.type"},
    {MINIMAL, STATION "cluster = { listen = 'udp://127.0.0.1:1'; };", "sensor"},
    {PLUGIN("a = 1;"), PLUGIN("a = 2;"), "sensor.options"},
    {PLUGIN("a = 1;"), PLUGIN("a = 1.0;"), ""},
    {MINIMAL TOWER("50"), MINIMAL TOWER("51"), ""},
    {SURFACE_SENSOR TOWER("50"), SURFACE_SENSOR TOWER("51"), "surface.tower"},
    {SURFACE_SENSOR, SURFACE_SENSOR, ""},
};

START_TEST(changes_that_need_a_restart_are_named)
{
    struct config *running = accepted_config(reloads[_i].running);
    struct config *next = accepted_config(reloads[_i].next);
    char names[CONFIG_ERROR_SIZE];

    ck_assert_int_eq(config_needs_restart(running, next, names, sizeof names),
                     *reloads[_i].names != '\0');
    ck_assert_str_eq(names, reloads[_i].names);
    config_free(running);
    config_free(next);
}
END_TEST

static uint64_t digest_of(const char *text)
{
    struct config *config = accepted_config(text);
    uint64_t digest = cluster_states_digest(config->station.cluster);

    config_free(config);
    return digest;
}

START_TEST(the_digest_follows_the_table_and_not_its_order)
{
    uint64_t digest = digest_of(STATES(ALONE "," BOTH("")));

    ck_assert(digest == digest_of(STATES(BOTH("") "," ALONE)));
    ck_assert(digest == digest_of(STATES(ALONE "," BOTH("range_nm = 10;"))));
    ck_assert(digest != digest_of(STATES(BOTH(""))));
    ck_assert(digest_of(STATES(BOTH("ii_code = 7;"))) != digest_of(STATES(BOTH("ii_code = 8;"))));
    ck_assert(digest_of(STATES(BOTH("ii_code = 7;"))) != digest_of(STATES(BOTH("si_code = 7;"))));
    ck_assert(digest != digest_of(STATES("{ number = 2; members = ['20/2']; }," BOTH(""))));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("config comparing");
    TCase *tests = suite_case(suite, "comparing");

    tcase_add_loop_test(tests, equal_configs_print_alike, 0, COUNT_OF(equal));
    tcase_add_test(tests, the_print_reads_back_from_another_folder);
    tcase_add_loop_test(tests, changes_that_need_a_restart_are_named, 0, COUNT_OF(reloads));
    tcase_add_test(tests, the_digest_follows_the_table_and_not_its_order);
    return suite;
}
