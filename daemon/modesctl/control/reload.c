#include "daemon/modesctl/control/reload.h"

#include "daemon/modesctl/control/ask.h"

static int run(const struct invocation *invocation)
{
    return ask_without_arguments(invocation, ask_print_text);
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
    .run = run,
};
