#include "daemon/modesctl/control/requests.h"

#include "daemon/modesctl/base/table.h"
#include "daemon/modesctl/control/ask.h"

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

static int run(const struct invocation *invocation)
{
    return ask_without_arguments(invocation, print_requests);
}

const struct command requests_command = {
    .name = "requests",
    .summary = "list the open requests and flows of track data",
    .help = "Usage: modesctl [--socket PATH] requests [--json]\n"
            "\n"
            "Lists what has not ended: the requests of data link users and directing clients,\n"
            "under their own numbers, and the flows of track data with cluster "
            "nodes.\n" ASK_JSON_LIST_HELP "  modesctl --socket modesd.sock requests\n",
    .run = run,
};
