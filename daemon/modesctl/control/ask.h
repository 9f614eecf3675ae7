/* Asking the daemon over its control socket. Each function reports its own failures. */
#ifndef DAEMON_MODESCTL_CONTROL_ASK_H
#define DAEMON_MODESCTL_CONTROL_ASK_H

#include "daemon/modesctl/base/command.h"

#include <jansson.h>
#include <stdio.h>

#define ASK_JSON_LIST_HELP "\n  --json  one JSON array, with an object for each\n\nExample:\n"

/* For a request after whose result the daemon goes on writing: the rest, or NULL. */
FILE *ask_for_stream(const struct invocation *invocation, const char *request);

/*
 * Reads the command line of a command whose only option is --json, and which takes at most one
 * argument, or with a NULL `argument` none. On false, return EX_USAGE.
 */
bool ask_read_options(const struct invocation *invocation, bool *as_json, const char **argument);

/* Asks, and prints the result with `print`, or as JSON if that is NULL. Returns the exit status. */
int ask_and_print(const struct invocation *invocation, const char *request,
                  void (*print)(json_t *result));

/* The whole of a command without arguments, whose name is its request. */
int ask_without_arguments(const struct invocation *invocation, void (*print)(json_t *result));

/* A `print` for a result that is an object of one text. */
void ask_print_text(json_t *result);

#endif
