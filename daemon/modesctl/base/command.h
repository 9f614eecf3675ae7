/*
 * A command of modesctl. Each is defined in the file of its name, and main.c lists them all.
 *
 * Exit status: EXIT_SUCCESS, EXIT_FAILURE, EX_USAGE for bad usage, EX_CONFIG for a bad config.
 */
#ifndef DAEMON_MODESCTL_BASE_COMMAND_H
#define DAEMON_MODESCTL_BASE_COMMAND_H

#include "codec/base.h"

#include <getopt.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sysexits.h>

struct invocation {
    const struct command *command;
    const char *socket; /* --socket, from before or after the command's name, or the default */
    int argc;           /* from the command's name on */
    char **argv;
};

struct command {
    const char *name;
    const char *summary; /* one line, for the list of commands */
    const char *help;    /* usage, options and an example; main() prints it for --help */
    int (*run)(const struct invocation *invocation);
};

/* Print "modesctl NAME: ..." on stderr, and return EXIT_FAILURE or, with a hint, EX_USAGE. */
PRINTF_LIKE(2) int command_fail(const struct invocation *invocation, const char *format, ...);
PRINTF_LIKE(2) int command_misuse(const struct invocation *invocation, const char *format, ...);

/* The next option, as getopt_long() gives it, or -1. */
int command_next_option(const struct invocation *invocation, const struct option *known);

/* Reports a result of command_next_option() that is no known option, and returns EX_USAGE. */
int command_bad_option(const struct invocation *invocation, int result);

/* Read an option's whole value. On failure they have reported the misuse: return EX_USAGE. */
bool option_number(const struct invocation *invocation, const char *option, const char *text,
                   double low, double high, double *value);
bool option_integer(const struct invocation *invocation, const char *option, const char *text,
                    long long low, long long high, long long *value);
bool option_octet(const struct invocation *invocation, const char *option, const char *text,
                  uint8_t high, uint8_t *value);

#endif
