/* The results of a simulation, or a sum of them, as plain text. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_PRINT_H
#define DAEMON_MODESCTL_FILES_SIMULATE_PRINT_H

#include <jansson.h>
#include <stdbool.h>

/* False without memory. */
bool simulate_print(const json_t *results);

#endif
