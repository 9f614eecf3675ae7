/* What the sensor says of its jobs, and how that ends their work. */
#ifndef PROTOCOL_BEAM_OUTCOMES_H
#define PROTOCOL_BEAM_OUTCOMES_H

#include "protocol/tracks/track.h"

/* False if there is no such job. */
bool beam_take_outcome(struct core *core, const struct sensor_outcome *outcome);

/* A target has answered a directed job. `track` may be NULL. */
void beam_take_reply(struct core *core, uint64_t job, const struct track *track,
                     const struct target_report *report);

/* Ends the jobs that the sensor has kept for 3 scans. */
void beam_expire_jobs(struct core *core);

#endif
