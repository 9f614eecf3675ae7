#include "daemon/modesctl/control/tracks.h"

#include "daemon/modesctl/base/table.h"
#include "daemon/modesctl/control/ask.h"

static void print_tracks(json_t *tracks)
{
    static const struct column columns[] = {
        {"TRACK", "number", CELL_WHOLE},
        {"ADDRESS", "address", CELL_TEXT},
        {"CALLSIGN", "callsign", CELL_TEXT},
        {"CODE", "mode_a", CELL_TEXT},
        {"FL", "flight_level", CELL_WHOLE},
        {"NM", "range_nm", CELL_TENTHS},
        {"AZIMUTH", "azimuth_deg", CELL_TENTHS},
        {"LATITUDE", "latitude", CELL_DEGREES},
        {"LONGITUDE", "longitude", CELL_DEGREES},
        {"KT", "speed_kt", CELL_WHOLE},
        {"HDG", "heading_deg", CELL_WHOLE},
        {"AGE", "age_s", CELL_DURATION},
        {"FLAGS", "flags", CELL_TEXT},
    };

    table_print(columns, COUNT_OF(columns), tracks);
}

static int run(const struct invocation *invocation)
{
    return ask_without_arguments(invocation, print_tracks);
}

const struct command tracks_command = {
    .name = "tracks",
    .summary = "list the station's tracks",
    .help = "Usage: modesctl [--socket PATH] tracks [--json]\n"
            "\n"
            "Lists the tracks, oldest first, as they were at their last update. The flags are:\n"
            "\n"
            "  coasting      missed in the last scan\n"
            "  requesting    a neighbour has been asked for its data\n"
            "  supported     kept alive by a neighbour's data\n"
            "  supporting    sent to a neighbour that has missed it\n"
            "  handing-over  sent to a neighbour that has yet to acquire it\n"
            "  handed-in     acquired from a neighbour's data\n"
            "  duplicated    another track has the same address\n"
            "  on-ground     as the aircraft last said\n" ASK_JSON_LIST_HELP
            "  modesctl --socket modesd.sock tracks\n",
    .run = run,
};
