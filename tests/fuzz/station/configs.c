#include "tests/fuzz/station/configs.h"

#include <stdlib.h>

/* A few aircraft that between them do all that the simulator can, within the first half minute. */
#define FLIGHTS                                                                                   \
    "aircraft = ("                                                                                \
    "{ address = '3C0000'; latitude = 50.2; longitude = 8.4; flight_level = 350; echo = true;"    \
    "  speed_kt = 450; heading_deg = 90; callsign = 'A'; silent = ({from_s = 12; to_s = 17;});"   \
    "  downlinks = ({at_s = 2; data = '0102';}, {at_s = 5; data = '03'; invalid_lv = true;}); }," \
    "{ address = '3C0001'; latitude = 50.6; longitude = 8; speed_kt = 4000; echo = true;"         \
    "  transponder_level = 2; broadcasts = ({at_s = 3; message = '10000000000000';}); },"         \
    "{ address = '3C0002'; latitude = 49.8; longitude = 8.2; locked_out = true; },"               \
    "{ address = '3C0003'; latitude = 50; longitude = 8; transponder_level = 1; end_s = 8; },"    \
    "{ address = '3C0004'; latitude = 49.7; longitude = 7.7; flight_level = 100;"                 \
    "  advisories = ({from_s = 4; to_s = 7;}); },"                                                \
    "{ address = '3C0004'; latitude = 50.1; longitude = 8.8; start_s = 5; end_s = 11; },"         \
    "{ mode_s = false; mode_1 = '41'; latitude = 50.2; longitude = 8.41; } );"

static const char *const sensors[SENSOR_CHOICES] = {
    [EXACT_SIM] = "type = 'sim'; scan_period_s = 1;" FLIGHTS,
    [LOSSY_SIM] = "type = 'sim'; scan_period_s = 1; reply_loss = 0.3; range_noise_nm = 0.1;"
                  "sector_budget = 4; target_budget = 3; stalls = ({from_s = 9; to_s = 13;});"
                  "failures = ({from_s = 20; to_s = 21;});" FLIGHTS,
    [LIVE_RADAR] = "type = 'radar'; input = 'udp://127.0.0.1:1';",
    [LIVE_SURFACE] = "type = 'surface'; input = 'udp://127.0.0.1:1';",
};

static const char *either(unsigned variations, enum variation which, const char *with,
                          const char *without)
{
    return variations & which ? with : without;
}

static void write_cluster(FILE *out, bool is_controller, unsigned variations)
{
    const char *self = is_controller ? "" : "'20/1',";

    fprintf(out,
            "cluster = { listen = 'udp://127.0.0.1:17'; nim_period_s = 0.5; %s nodes = ("
            "{ id = '20/2'; address = 'udp://127.0.0.1:2'; latitude = 50; longitude = 9;"
            "  range_nm = %s; }, { id = '20/%s'; address = 'udp://127.0.0.1:3'; latitude = 50.5;"
            "  longitude = 8; range_nm = 40; change_over = false; },"
            "{ id = '20/99'; address = 'udp://127.0.0.1:99'; controller = true; } );",
            either(variations, TIGHT_LIMITS, "max_roll_calls = 1; max_stops = 1;", ""),
            either(variations, OTHER_MAPS, "10", "60"), either(variations, OTHER_PEERS, "4", "3"));
    fprintf(out,
            "states = ( { number = 1; members = [%s '20/2']; ii_code = 7; },"
            "{ number = 2; members = [%s '20/2', '20/%s']; si_code = 33; %s } ); };",
            self, self, either(variations, OTHER_PEERS, "4", "3"),
            is_controller ? "" : "range_nm = 25;");
}

static void write_datalink(FILE *out, unsigned variations)
{
    fprintf(out,
            "datalink = { listen = 'udp://127.0.0.1:18'; %s users = ("
            "{ id = '20/200'; host = '127.0.0.1'; role = 'gdlp'; },"
            "{ id = '20/201'; host = '127.0.0.1'; role = '%s'; },"
            "{ id = '20/%s'; address = 'tcp://127.0.0.1:202'; role = 'gdlp'; } ); };",
            either(variations, TIGHT_LIMITS,
                   "t3_s = 5; delivery_s = 2; max_gicbs = 3; max_gicbs_per_aircraft = 2;"
                   "max_uplinks = 4; max_uplinks_per_aircraft = 3; max_broadcasts = 2;"
                   "max_held_downlinks = 1;",
                   "t3_s = 60;"),
            either(variations, OTHER_PEERS, "gdlp", "local"),
            either(variations, OTHER_PEERS, "203", "202"));
}

static void write_directed(FILE *out, unsigned variations)
{
    fprintf(out,
            "directed = { listen = 'udp://127.0.0.1:7'; %s clients = ("
            "{ id = '20/210'; host = '127.0.0.1'; }, { id = '20/%s'; host = '127.0.0.1'; } ); };",
            either(variations, TIGHT_LIMITS, "max_per_scan = 2; lead_time_s = 1.5;",
                   "mips = ({ number = 1; modes = ['MC', 'MS']; });"),
            either(variations, OTHER_PEERS, "212", "211"));
}

static void write_station(FILE *out, enum sensor_choice sensor, unsigned variations)
{
    fprintf(out,
            "station = { id = '20/1'; latitude = 50; longitude = 8; range_nm = 45; %s %s };"
            "sensor = { %s };"
            "surface = { tower = { latitude = 50; longitude = 8.01; }; %s };",
            either(variations, OTHER_MAPS, "si_code = 9; maps = {datalink = {range_nm = 20;};};",
                   "ii_code = 5;"),
            either(variations, TIGHT_LIMITS, "max_tracks = 4; max_misses = 1;", ""),
            sensors[sensor],
            either(variations, NO_OUTPUTS, "", "outputs = ['udp://127.0.0.1:14'];"));
    if (!(variations & NO_OUTPUTS))
        fputs("surveillance = { outputs = ['udp://127.0.0.1:48']; };", out);
    if (!(variations & NO_CLUSTER))
        write_cluster(out, false, variations);
    if (!(variations & NO_DATALINK))
        write_datalink(out, variations);
    if (!(variations & NO_DIRECTED))
        write_directed(out, variations);
}

struct config *make_config(enum sensor_choice sensor, unsigned variations)
{
    char text[8192] = "", error[CONFIG_ERROR_SIZE];
    FILE *out = fmemopen(text, sizeof text - 1, "w");

    if (!out)
        abort();
    if (sensor == NO_SENSOR) {
        fputs("station = { id = '20/1'; };", out);
        write_cluster(out, true, variations);
    } else {
        write_station(out, sensor, variations);
    }
    fclose(out);
    /* The text above is spared the backslashes. */
    for (char *at = text; *at; at++)
        if (*at == '\'')
            *at = '"';

    struct config *config = config_from_text("fuzz.conf", text, error, sizeof error);
    if (!config) {
        fprintf(stderr, "%s\n", error);
        abort();
    }
    return config;
}
