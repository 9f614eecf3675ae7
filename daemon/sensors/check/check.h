/*
 * Runs a driver in a process of its own, and finds which rules of sensor.h it breaks.
 *
 *   check          starts the child process and watches it
 *   child          opens, runs, closes and reopens the sensor, on the daemon's own runner
 *   call_checker   stands between host and driver, and checks calls: rules 1, 2 and 6
 *   event_checker  checks events: rules 3, 4, 5 and 7
 *   workload       hands over jobs, as a station would
 */
#ifndef DAEMON_SENSORS_CHECK_CHECK_H
#define DAEMON_SENSORS_CHECK_CHECK_H

#include "daemon/sensors/check/findings.h"
#include "daemon/sensors/check/plan.h"

/* Returns whatever the driver does. The texts in `findings` may hold any octets. */
void check_driver(const struct check_plan *plan, struct findings *findings);

#endif
