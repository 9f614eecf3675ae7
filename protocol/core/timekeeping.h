/* How the core's clocks move. The protocols only read the clocks, and have no use for this. */
#ifndef PROTOCOL_CORE_TIMEKEEPING_H
#define PROTOCOL_CORE_TIMEKEEPING_H

#include "protocol/core/core.h"

/* A sensor's time that is further than this from the station's is not believed. */
#define STRAY_TIME_S 30.0

/* Moves the clocks on, and runs the timers that are due. */
void core_advance(struct core *core, struct instant now);

/* When the first timer of either clock is due, on the link clock. */
struct monotonic core_deadline(const struct core *core);

/* Tells the subscribers if this is a step, and not just drift. */
void core_set_time_of_day(struct core *core, struct time_of_day time);

/* Also lifts a replay's horizon. */
void core_set_air_speed(struct core *core, double speed);

/* A sensor's time on the air clock. A stray one counts as now. */
struct monotonic core_event_time(const struct core *core, struct time_of_day time);

/*
 * For an air timer that waits for the sensor. If it has expired late, the whole process has been
 * held up, and what it waits for may be unread: it is started again briefly, and true is returned.
 */
bool core_postpone_if_late(struct core *core, struct timer *timer);

#endif
