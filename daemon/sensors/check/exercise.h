/*
 * Gives a sensor work as a station does: from inside its sector event, for the next sector, and
 * within its budgets. Some jobs are for a target that it has reported, and some for nobody.
 */
#ifndef DAEMON_SENSORS_CHECK_EXERCISE_H
#define DAEMON_SENSORS_CHECK_EXERCISE_H

#include "daemon/sensors/check/check.h"
#include "daemon/sensors/check/referee.h"

/* Start with the first four, and zeros. */
struct exercise {
    const struct check_plan *plan;
    struct referee *referee;
    const struct sensor_driver *driver;
    void *sensor;

    struct sensor_target targets[SENSOR_SECTORS]; /* one from the last scan for each sector */
    unsigned sector;                              /* being handed over */
    unsigned sector_room, target_room;            /* what is left of the budgets */
};

void exercise_set_state(struct exercise *exercise);

/* Call it after the referee has accepted the event. */
void exercise_event(struct exercise *exercise, const struct sensor_event *event);

/* All scans have been turned, and no job is open. */
bool exercise_is_over(const struct exercise *exercise);

#endif
