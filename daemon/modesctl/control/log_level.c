#include "daemon/modesctl/control/log_level.h"

#include "daemon/base/log.h"
#include "daemon/modesctl/control/ask.h"

static int run(const struct invocation *invocation)
{
    char request[32] = "log-level";
    enum log_level level;
    const char *name;
    bool as_json;

    if (!ask_read_options(invocation, &as_json, &name))
        return EX_USAGE;
    if (name && !log_level_from_name(name, &level))
        return command_misuse(invocation,
                              "the level is error, warning, notice, info or debug, not '%s'", name);
    if (name)
        snprintf(request, sizeof request, "log-level %s", name);
    return ask_and_print(invocation, request, as_json ? NULL : ask_print_text);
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
    .run = run,
};
