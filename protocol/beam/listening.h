/* Work for a sensor that only listens: it is answered from what the feed reports next. */
#ifndef PROTOCOL_BEAM_LISTENING_H
#define PROTOCOL_BEAM_LISTENING_H

#include "protocol/beam/work.h"

/* Puts active work in the queue where it waits for reports. */
void listening_queue(struct core *core, struct work *work);

/*
 * Picks the work that this update of the track will answer. Call it before the subscribers hear of
 * the update, so that work which they queue then waits for the next.
 */
void listening_select(struct core *core, struct track *track);

/* Answers that work, and the windows that hold the report. `track` is NULL for a plot. */
void listening_take_report(struct core *core, const struct track *track,
                           const struct target_report *report);

/* Restarts the timers that end the windows. */
void listening_scan_period_changed(struct core *core);

#endif
