#include "daemon/modesctl/control/peers.h"

#include "daemon/modesctl/base/table.h"
#include "daemon/modesctl/control/ask.h"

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

static int run(const struct invocation *invocation)
{
    return ask_without_arguments(invocation, print_peers);
}

const struct command peers_command = {
    .name = "peers",
    .summary = "list the configured peers, with state and last error",
    .help = "Usage: modesctl [--socket PATH] peers [--json]\n"
            "\n"
            "Lists every configured node, user and client: its state and the time in it, how\n"
            "long ago it was heard, its records in, out and dropped, and its last "
            "error.\n" ASK_JSON_LIST_HELP "  modesctl --socket modesd.sock peers\n",
    .run = run,
};
