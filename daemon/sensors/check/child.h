/* Runs a check in the child process. It leaves memory for the end of the process to free. */
#ifndef DAEMON_SENSORS_CHECK_CHILD_H
#define DAEMON_SENSORS_CHECK_CHILD_H

#include "daemon/sensors/check/findings.h"
#include "daemon/sensors/check/plan.h"

void child_run(const struct check_plan *plan, struct findings *findings);

#endif
