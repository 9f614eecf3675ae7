/* The course of a check, in the child process. It leaves memory for the process's end to free. */
#ifndef DAEMON_SENSORS_CHECK_TRIAL_H
#define DAEMON_SENSORS_CHECK_TRIAL_H

#include "daemon/sensors/check/check.h"

void trial_run(const struct check_plan *plan, struct findings *findings);

#endif
