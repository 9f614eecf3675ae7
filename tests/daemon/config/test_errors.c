/* Each way to be refused, with the line and key that the error names. */
#include "tests/daemon/config/reading.h"
#include "tests/support/suite.h"

#include <string.h>

#define SENSOR(keys) STATION "sensor = { " keys " };"
#define AIRCRAFT(keys) \
    SENSOR("type = 'sim'; aircraft = ({ latitude = 1; longitude = 1;\n" keys "});")
#define MAP(keys) STATION_WITH("range_nm = 9; maps = { lockout = {\n" keys "}; };") SIM
#define NODE(id, keys) \
    "{ id = '" id "'; address = 'udp://127.0.0.1:2'; latitude = 1; longitude = 1; " keys " }"
#define NEIGHBOUR NODE("20/2", "range_nm = 9;")
#define CLUSTER(keys) MINIMAL "cluster = { listen = 'udp://127.0.0.1:1';\n" keys " };"
#define STATES(states) CLUSTER("nodes = (" NEIGHBOUR "); states = (\n" states ");")
#define USERS(users) MINIMAL "datalink = { listen = 'tcp://127.0.0.1:1'; users = (\n" users "); };"

struct refusal {
    const char *text, *error;
};

static const struct refusal refusals[] = {
    /* Syntax */
    {MINIMAL "log = { level = info; };", "3: level: syntax error: expected a value; text needs"},
    {MINIMAL "log = { level = 'info; };", "3: level: syntax error: the closing quote is missing"},
    {MINIMAL "log = ;", "3: log: syntax error: expected a value"},
    {MINIMAL "log = {\n\n", "3: log: syntax error: this bracket is never closed"},
    {MINIMAL "/* log = {};", "3: syntax error: this comment is never closed"},
    {MINIMAL "\nsensor = {};", "4: sensor: duplicate setting name"},
    {SENSOR("scan_period_s = 4,5;"), "2: scan_period_s: syntax error: write numbers with a"},
    {MINIMAL "@include 'absent.conf'", "3: @include: /"},
    {MINIMAL "@include 'maps'", "3: @include: /"},

    /* Keys, types and ranges */
    {"", "1: station: required, but missing"},
    {STATION, "1: sensor: required, but missing"},
    {MINIMAL "clutser = {};", "3: clutser: unknown key; did you mean cluster?"},
    {SENSOR("type = 'sim'; scan_period = 4;"), "2: sensor.scan_period: unknown key; did you mean"},
    {SENSOR("type = 'sim'; speed = 4;"), "2: sensor.speed: unknown key for type \"sim\""},
    {SENSOR("type = 'lidar';"), "2: sensor.type: expected \"sim\", \"radar\", \"surface\" or"},
    {SENSOR("scan_period_s = 4;"), "2: sensor.type: required, but missing"},
    {SENSOR("type = 'sim'; scan_period_s = '4';"), "2: sensor.scan_period_s: expected a number"},
    {SENSOR("type = 'sim'; scan_period_s = 0.2;"), "2: sensor.scan_period_s: 0.2 is out of range"},
    {SENSOR("type = 'sim'; seed = 1.5;"), "2: sensor.seed: expected a whole number"},
    {SENSOR("type = 'sim'; seed = 4294967297;"), "2: sensor.seed: 4294967297 is out of range"},
    {SENSOR("type = 'sim'; traffic = 5;"), "2: sensor.traffic: expected a group"},
    {SENSOR("type = 'sim'; aircraft = {};"), "2: sensor.aircraft: expected a list"},
    {"station = { id = '20/256'; };", "1: station.id: expected \"SAC/SIC\""},
    {"station = { id = '20/1\\n'; };", "1: station.id: expected \"SAC/SIC\", each from 0 to 255, "
                                       "not \"20/1?\""},

    /* The station and its sensor */
    {STATION_WITH("") SIM, "1: station.range_nm: required"},
    {STATION_WITH("range_nm = 9;\nsi_code = 1;") SIM,
     "2: station.si_code: give ii_code or si_code"},
    {"station = { id = '1/1'; latitude = 1; longitude = 1; range_nm = 1; };" SIM,
     "1: station: ii_code or si_code is required"},
    {"station = { id = '1/1'; range_nm = 1; };" SIM, "1: station.latitude: required"},
    {SENSOR("type = 'radar';"), "2: sensor: input or recording is required"},
    {SENSOR("type = 'radar'; input = 'udp://127.0.0.1:1';\nrecording = 'a';"),
     "3: sensor.recording: give input or recording, not both"},
    {SENSOR("type = 'radar'; input = 'tls://127.0.0.1:1';"), "2: sensor.input: expected udp://"},
    {SENSOR("type = 'plugin';"), "2: sensor.path: required"},
    {SENSOR("type = 'plugin'; path = 'a'; options = 1;"), "2: sensor.options: expected a group"},
    {AIRCRAFT(""), "2: sensor.aircraft[0].address: required"},
    {AIRCRAFT("address = '3C658';"), "3: sensor.aircraft[0].address: expected six hex digits"},
    {AIRCRAFT("mode_a = '1080';"), "3: sensor.aircraft[0].mode_a: expected four octal digits"},
    {AIRCRAFT("callsign = 'NINE CHAR';"), "3: sensor.aircraft[0].callsign: expected up to 8"},
    {AIRCRAFT("registers = ({ bds = '40'; value = 'C4'; });"),
     "3: sensor.aircraft[0].registers[0].value: expected 14 hex digits"},
    {AIRCRAFT("mode_s = false; silent = ({ from_s = 2; to_s = 1; });"),
     "3: sensor.aircraft[0].silent[0].to_s: must be later than from_s"},
    {AIRCRAFT("mode_s = false; downlinks = ({ at_s = 1; data = '00'; });"),
     "3: sensor.aircraft[0].downlinks: needs a Mode S"},

    /* Maps */
    {MAP("file = 'absent.geojson';"), "2: station.maps.lockout.file: /"},
    {MAP("file = 'modesd.conf';"), "2: station.maps.lockout.file: /"},
    {MAP("range_nm = 1; file = 'a';"), "2: station.maps.lockout.range_nm: give file or range_nm"},
    {MAP("floor_ft = 2; ceiling_ft = 1;"), "2: station.maps.lockout.floor_ft: is above ceiling_ft"},
    {MAP("sectors = ({ from_deg = 300; to_deg = 20; range_nm = 1; },\n"
         "{ from_deg = 10; to_deg = 30; range_nm = 2; });"),
     "2: station.maps.lockout.sectors[0]: overlaps the sector from 10 degrees, on line 3"},

    /* The cluster */
    {CLUSTER("nodes = (" NEIGHBOUR ",\n" NEIGHBOUR ");"), "5: cluster.nodes[1].id: duplicate 20/2"},
    {CLUSTER("nodes = (" NODE("20/1", "") ");"), "4: cluster.nodes[0].id: is this station's own"},
    {CLUSTER("nodes = (" NODE("20/2", "") ");"), "4: cluster.nodes[0].range_nm: required"},
    {STATES("{ number = 0; members = ['20/1']; }"), "5: cluster.states[0].number: 0 is out of"},
    {STATES("{ number = 1; members = []; }"), "5: cluster.states[0].members: required"},
    {STATES("{ number = 1; members = ['20/1',\n'20/3']; }"),
     "6: cluster.states[0].members[1]: 20/3 is neither this station nor in cluster.nodes"},
    {STATES("{ number = 1; members = ['20/1', '20/01']; }"),
     "5: cluster.states[0].members[1]: duplicate 20/1"},
    {STATES("{ number = 1; members = ['20/1']; },\n{ number = 1; members = ['20/2']; }"),
     "6: cluster.states[1].number: duplicate 1: it is on line 5"},
    {STATES("{ number = 1; members = ['20/1', '20/2']; },\n"
            "{ number = 2; members = ['20/2', '20/1']; }"),
     "6: cluster.states[1].members: duplicate: state 1 on line 5 has the same members"},
    {STATES("{ number = 1; members = ['20/1']; ii_code = 1; si_code = 1; }"),
     "5: cluster.states[0].si_code: give ii_code or si_code"},
    {STATES("{ number = 1; members = ['20/1']; nodes = ({ id = '20/2'; }); }"),
     "5: cluster.states[0].nodes[0].id: 20/2 is not a member"},
    {STATES("{ number = 1; members = ['20/1']; nodes = ({ id = '20/1'; }); }"),
     "5: cluster.states[0].nodes[0].id: is this station"},
    {CLUSTER("nodes = (" NODE(
         "20/9", "controller = true;") ");\n"
                                       "states = ({ number = 1; members = ['20/9']; });"),
     "5: cluster.states[0].members[0]: 20/9 is a controller"},
    {STATION "cluster = {};\ndirected = {};", "3: directed: needs a sensor section"},

    /* Links */
    {MINIMAL "directed = {};", "3: directed.listen: required"},
    {MINIMAL "directed = { listen = 'udp://127.0.0.1:65536'; };",
     "3: directed.listen: \"udp://127.0.0.1:65536\": the port"},
    {MINIMAL "directed = { listen = 'tls://127.0.0.1:1'; };", "3: directed.listen: tls:// needs"},
    {MINIMAL "tls = { certificate = 'a'; key = 'b'; };", "3: tls.ca: required"},
    {USERS("{ id = '1/1'; }"), "4: datalink.users[0]: a host or an address"},
    {USERS("{ id = '1/1'; host = '0.0.0.0'; }"), "4: datalink.users[0].host: host must be"},
    {USERS("{ id = '1/1'; address = 'udp://127.0.0.1:2'; }"), "4: datalink.users[0].address: "},
    {USERS("{ id = '1/1'; address = 'tcp://127.0.0.1:1'; }"),
     "4: datalink.users[0].address: is where this station itself listens"},
    {USERS("") "\nhttp = { listen = '0.0.0.0:1'; };",
     "5: http.listen: port 1 is taken by datalink.listen, on line 3"},
    {MINIMAL "surveillance = { outputs = ['udp://0.0.0.0:1']; };", "3: surveillance.outputs[0]: "},
    {MINIMAL "directed = { mips = ({ number = 1; modes = ['M9']; }); };",
     "3: directed.mips[0].modes[0]: expected the name of a mode"},
};

START_TEST(refused)
{
    assert_config_refused(refusals[_i].text, refusals[_i].error);
}
END_TEST

START_TEST(an_unread_file_is_named)
{
    char error[CONFIG_ERROR_SIZE];

    ck_assert(!config_load("conf/absent.conf", error, sizeof error));
    ck_assert_str_eq(error, "conf/absent.conf: No such file or directory");
    ck_assert(!config_load("conf", error, sizeof error));
    ck_assert_str_eq(error, "conf: Is a directory");
}
END_TEST

static char *read_included(const char *path, size_t max_size)
{
    (void)max_size;
    return strdup(strcmp(path, "/loop.conf") == 0 ? "@include \"loop.conf\"\n" : "\nstray = 1;\n");
}

START_TEST(an_error_in_an_included_file_names_that_file)
{
    static const struct refusal includes[] = {
        {"@include \"part.conf\"", "/part.conf:2: stray: unknown key"},
        {"@include \"loop.conf\"",
         "/loop.conf:1: @include: too many files; does one include itself?"},
    };
    const char *text = includes[_i].text;
    struct config_source source = {
        .path = "/main.conf", .octets = text, .size = strlen(text), .read_file = read_included};
    char error[CONFIG_ERROR_SIZE];

    ck_assert(!config_from_source(&source, error, sizeof error));
    ck_assert_str_eq(error, includes[_i].error);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("config errors");
    TCase *tests = suite_case(suite, "errors");

    tcase_add_loop_test(tests, refused, 0, COUNT_OF(refusals));
    tcase_add_test(tests, an_unread_file_is_named);
    tcase_add_loop_test(tests, an_error_in_an_included_file_names_that_file, 0, 2);
    return suite;
}
