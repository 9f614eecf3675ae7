/*
 * Gives a sensor work as a station does: from inside its sector event, for the next sector, and
 * within its budgets. Some jobs are for a target that it has reported, and some for none.
 */
#ifndef DAEMON_SENSORS_CHECK_WORKLOAD_H
#define DAEMON_SENSORS_CHECK_WORKLOAD_H

#include "daemon/sensors/check/event_checker.h"
#include "daemon/sensors/check/plan.h"

/* Start with the first four, and zeros. */
struct workload {
    const struct check_plan *plan;
    struct event_checker *checker;
    const struct sensor_driver *driver;
    void *sensor;

    struct sensor_target targets[SENSOR_SECTORS]; /* one from the last scan for each sector */
    unsigned sector;                              /* being handed over */
    unsigned sector_room, target_room;            /* what is left of the budgets */
};

void workload_set_state(struct workload *workload);

/* Call it after the event checker has accepted the event. */
void workload_event(struct workload *workload, const struct sensor_event *event);

/* All scans have been turned, and no job is open. */
bool workload_is_over(const struct workload *workload);

#endif
