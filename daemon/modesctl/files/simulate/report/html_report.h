/*
 * A simulation's report: one HTML page that needs no other file and has no script.
 *
 * Its drawings are inline SVG. Their text and marks are placed by percentages and are not scaled,
 * so they stay readable at any width.
 */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_HTML_REPORT_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_HTML_REPORT_H

#include "daemon/simulation/scenario.h"

#include <jansson.h>
#include <stdio.h>

struct report {
    const char *path; /* of the scenario */
    const struct scenario *scenario;
    const json_t *results; /* of one run, or a sum */
    const json_t *run;     /* that run, or the worst of the sum */
    const char *repeat;    /* the command that gives `run` again */
};

/* False without memory. The caller checks the stream for errors. */
bool html_report_write(FILE *page, const struct report *report);

#endif
