/* The results of a simulation, or a sum of them, as plain text. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_TEXT_REPORT_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_TEXT_REPORT_H

#include <jansson.h>
#include <stdbool.h>

/* False without memory. */
bool text_report_print(const json_t *results);

#endif
