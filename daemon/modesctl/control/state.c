#include "daemon/modesctl/control/state.h"

#include "daemon/modesctl/control/ask.h"

#include <string.h>

static int run(const struct invocation *invocation)
{
    char request[32] = "state auto";
    const char *choice;
    long long number;
    bool as_json;

    if (!ask_read_options(invocation, &as_json, &choice))
        return EX_USAGE;
    if (!choice)
        return command_misuse(invocation, "give a state's number, or auto");
    if (strcmp(choice, "auto") != 0) {
        if (!option_integer(invocation, "unless it is auto, the state", choice, 0, UINT8_MAX,
                            &number))
            return EX_USAGE;
        snprintf(request, sizeof request, "state %lld", number);
    }
    return ask_and_print(invocation, request, as_json ? NULL : ask_print_text);
}

const struct command state_command = {
    .name = "state",
    .summary = "on a controller: hold the cluster in a state, or let it choose",
    .help = "Usage: modesctl [--socket PATH] state N|auto [--json]\n"
            "\n"
            "On a cluster controller: commands state N until told otherwise or restarted. N is 0\n"
            "or a number from `states`. With auto the controller again picks the state for the\n"
            "agreed members. `modesctl status` shows when the members have followed.\n"
            "\n"
            "Example:\n"
            "  modesctl --socket controller.sock state 2\n",
    .run = run,
};
