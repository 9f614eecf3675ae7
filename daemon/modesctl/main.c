/* modesctl: finds the command, takes the options that all commands share, and runs it. */
#include "daemon/modesctl/base/command.h"
#include "daemon/modesctl/control/log_level.h"
#include "daemon/modesctl/control/peers.h"
#include "daemon/modesctl/control/reload.h"
#include "daemon/modesctl/control/requests.h"
#include "daemon/modesctl/control/state.h"
#include "daemon/modesctl/control/status.h"
#include "daemon/modesctl/control/tracks.h"
#include "daemon/modesctl/control/watch.h"
#include "daemon/modesctl/files/check_driver.h"
#include "daemon/modesctl/files/decode/decode.h"
#include "daemon/modesctl/files/encode/encode.h"
#include "daemon/modesctl/files/simulate/simulate.h"
#include "daemon/modesctl/peer/broadcast.h"
#include "daemon/modesctl/peer/gicb.h"
#include "daemon/modesctl/peer/interrogate.h"
#include "daemon/modesctl/peer/uplink.h"

#include <stdio.h>
#include <string.h>

#define DEFAULT_SOCKET "/run/modesd/modesd.sock"

static const struct command *const commands[] = {
    &status_command,    &tracks_command,      &peers_command,    &requests_command,
    &watch_command,     &reload_command,      &state_command,    &log_level_command,
    &decode_command,    &encode_command,      &gicb_command,     &uplink_command,
    &broadcast_command, &interrogate_command, &simulate_command, &check_driver_command,
};

static void print_usage(FILE *stream)
{
    fputs("Usage: modesctl [--socket PATH] [--json] COMMAND [ARGUMENT...]\n\nCommands:\n", stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-13s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nOptions:\n"
          "  --socket PATH  the daemon's control socket (default " DEFAULT_SOCKET ")\n"
          "  --json         JSON in place of text; every command but encode takes it\n"
          "  --help         this text; after a command, that command's\n"
          "  --version      the version\n"
          "\nExample:\n"
          "  modesctl --socket modesd.sock status\n",
          stream);
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
    return NULL;
}

static int misuse(const char *complaint, const char *word)
{
    fprintf(stderr, "modesctl: %s %s\nTry 'modesctl --help'.\n", complaint, word);
    return EX_USAGE;
}

/*
 * Moves the words that are not shared options to the front. False if --socket has no value.
 * Each command reads --json itself, so one that stands before the command's name is put after it.
 */
static bool take_shared_options(struct invocation *invocation, bool *wants_help)
{
    char **words = invocation->argv, *early_json = NULL;
    bool options_ended = false;
    int kept = 0;

    for (int i = 0; i < invocation->argc; i++) {
        options_ended = options_ended || strcmp(words[i], "--") == 0;
        const char *option = options_ended ? "" : words[i];

        if (strcmp(option, "--help") == 0 || strcmp(option, "-h") == 0)
            *wants_help = true;
        else if (strncmp(option, "--socket=", strlen("--socket=")) == 0)
            invocation->socket = option + strlen("--socket=");
        else if (strcmp(option, "--socket") == 0)
            invocation->socket = words[++i];
        else if (strcmp(option, "--json") == 0 && kept == 0)
            early_json = words[i];
        else
            words[kept++] = words[i];
        if (early_json && kept == 1)
            words[kept++] = early_json;
    }
    words[kept] = NULL;
    invocation->argc = kept;
    return invocation->socket;
}

static int dispatch(struct invocation *invocation)
{
    bool wants_help = false;

    if (!take_shared_options(invocation, &wants_help))
        return misuse("a path must follow", "--socket");
    if (invocation->argc == 0) {
        print_usage(wants_help ? stdout : stderr);
        return wants_help ? EXIT_SUCCESS : EX_USAGE;
    }

    const char *name = invocation->argv[0];
    if (strcmp(name, "--version") == 0) {
        puts("modesctl " MODESD_VERSION);
        return EXIT_SUCCESS;
    }
    invocation->command = find_command(name);
    if (!invocation->command)
        return misuse(name[0] == '-' ? "a command must come before" : "unknown command", name);
    if (wants_help) {
        fputs(invocation->command->help, stdout);
        return EXIT_SUCCESS;
    }
    return invocation->command->run(invocation);
}

int main(int argc, char **argv)
{
    struct invocation invocation = {.socket = DEFAULT_SOCKET, .argc = argc - 1, .argv = argv + 1};
    int status = dispatch(&invocation);

    if (status == EXIT_SUCCESS && (fflush(stdout) != 0 || ferror(stdout))) {
        perror("modesctl: cannot write the output");
        return EXIT_FAILURE;
    }
    return status;
}
