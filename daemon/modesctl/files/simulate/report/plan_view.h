/* The plan view: the stations, their maps, and where the worst gaps happened. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_PLAN_VIEW_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_PLAN_VIEW_H

#include "daemon/simulation/scenario.h"

#include <jansson.h>
#include <stdio.h>

void plan_view_write(FILE *page, const struct scenario *scenario, const json_t *results);

#endif
