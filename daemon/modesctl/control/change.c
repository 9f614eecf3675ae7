/* modesctl reload, state and log-level: the commands that change a running daemon. */
#include "daemon/base/log.h"
#include "daemon/modesctl/control/ask.h"

#include <string.h>

/* These results are each an object of one text. */
static void print_text(json_t *result)
{
    const char *text = json_string_value(json_object_iter_value(json_object_iter(result)));

    puts(text ? text : "done");
}

static int run_reload(const struct invocation *invocation)
{
    return ask_simply(invocation, print_text);
}

const struct command reload_command = {
    .name = "reload",
    .summary = "make the daemon read its config again",
    .help = "Usage: modesctl [--socket PATH] reload [--json]\n"
            "\n"
            "Makes the daemon read its config again, as HUP does. Peers that have not changed\n"
            "keep their links and requests. If the file is bad, or changes a setting that needs\n"
            "a restart, nothing changes: the reason is printed, and the exit status is 1.\n"
            "\n"
            "Example:\n"
            "  modesctl --socket modesd.sock reload\n",
    .run = run_reload,
};

static int run_state(const struct invocation *invocation)
{
    char request[32] = "state auto";
    const char *choice;
    long long number;
    bool as_json;

    if (!ask_options(invocation, &as_json, &choice))
        return EX_USAGE;
    if (!choice)
        return command_misuse(invocation, "give a state's number, or auto");
    if (strcmp(choice, "auto") != 0) {
        if (!option_integer(invocation, "unless it is auto, the state", choice, 0, UINT8_MAX,
                            &number))
            return EX_USAGE;
        snprintf(request, sizeof request, "state %lld", number);
    }
    return ask_and_print(invocation, request, as_json ? NULL : print_text);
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
    .run = run_state,
};

static int run_log_level(const struct invocation *invocation)
{
    char request[32] = "log-level";
    enum log_level level;
    const char *name;
    bool as_json;

    if (!ask_options(invocation, &as_json, &name))
        return EX_USAGE;
    if (name && !log_level_from_name(name, &level))
        return command_misuse(invocation,
                              "the level is error, warning, notice, info or debug, not '%s'", name);
    if (name)
        snprintf(request, sizeof request, "log-level %s", name);
    return ask_and_print(invocation, request, as_json ? NULL : print_text);
}

const struct command log_level_command = {
    .name = "log-level",
    .summary = "show or change how much the daemon logs",
    .help = "Usage: modesctl [--socket PATH] log-level [error|warning|notice|info|debug] [--json]\n"
            "\n"
            "Prints the log's level, after setting it if one is given. It holds until the daemon\n"
            "restarts, or a reload brings another log.level.\n"
            "\n"
            "Example:\n"
            "  modesctl --socket modesd.sock log-level debug\n",
    .run = run_log_level,
};
