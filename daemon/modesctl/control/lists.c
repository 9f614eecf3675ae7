/* modesctl tracks, peers and requests: a table each. */
#include "daemon/modesctl/control/ask.h"
#include "daemon/modesctl/table.h"

#define JSON_HELP "\n  --json  one JSON array, with an object for each\n\nExample:\n"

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

static int run_tracks(const struct invocation *invocation)
{
    return ask_simply(invocation, print_tracks);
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
            "  on-ground     as the aircraft last said\n" JSON_HELP
            "  modesctl --socket modesd.sock tracks\n",
    .run = run_tracks,
};

static void print_peers(json_t *peers)
{
    static const struct column columns[] = {
        {"PEER", "id", CELL_TEXT},
        {"FUNCTION", "function", CELL_TEXT},
        {"ROLE", "role", CELL_TEXT},
        {"ADDRESS", "address", CELL_TEXT},
        {"STATE", "state", CELL_TEXT},
        {"FOR", "in_state_s", CELL_DURATION},
        {"HEARD", "last_heard_s", CELL_DURATION},
        {"IN", "received", CELL_WHOLE},
        {"OUT", "sent", CELL_WHOLE},
        {"DROPPED", "dropped", CELL_WHOLE},
        {"AGO", "last_error_s", CELL_DURATION},
        {"LAST ERROR", "last_error", CELL_TEXT},
    };

    table_print(columns, COUNT_OF(columns), peers);
}

static int run_peers(const struct invocation *invocation)
{
    return ask_simply(invocation, print_peers);
}

const struct command peers_command = {
    .name = "peers",
    .summary = "list the configured peers, with state and last error",
    .help =
        "Usage: modesctl [--socket PATH] peers [--json]\n"
        "\n"
        "Lists every configured node, user and client: its state and the time in it, how\n"
        "long ago it was heard, its records in, out and dropped, and its last error.\n" JSON_HELP
        "  modesctl --socket modesd.sock peers\n",
    .run = run_peers,
};

static void print_requests(json_t *requests)
{
    static const struct column columns[] = {
        {"PEER", "peer", CELL_TEXT},       {"FUNCTION", "function", CELL_TEXT},
        {"KIND", "kind", CELL_TEXT},       {"NUMBER", "number", CELL_WHOLE},
        {"ADDRESS", "address", CELL_TEXT}, {"STATE", "state", CELL_TEXT},
        {"AGE", "age_s", CELL_DURATION},   {"DETAIL", "detail", CELL_TEXT},
    };

    table_print(columns, COUNT_OF(columns), requests);
}

static int run_requests(const struct invocation *invocation)
{
    return ask_simply(invocation, print_requests);
}

const struct command requests_command = {
    .name = "requests",
    .summary = "list the open requests and flows of track data",
    .help = "Usage: modesctl [--socket PATH] requests [--json]\n"
            "\n"
            "Lists what has not ended: the requests of data link users and directing clients,\n"
            "under their own numbers, and the flows of track data with cluster nodes.\n" JSON_HELP
            "  modesctl --socket modesd.sock requests\n",
    .run = run_requests,
};
