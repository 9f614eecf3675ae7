/*
 * The one scheduler of the beam, as the protocols see it.
 *
 * Protocols queue work; it waits in the sector where the beam will meet its aim. When the beam is
 * one sector away, that sector's work goes to the sensor by rank, then by priority, then in the
 * order first queued. If the budget is too short for that, the owners take turns, and the rest
 * waits for the next scan. Routine surveillance and acquisition are outside the budget, so overload
 * never costs a detection.
 *
 * A sensor that only listens is given nothing. Its work is answered from its next reports, through
 * the same callbacks.
 */
#ifndef PROTOCOL_BEAM_BEAM_H
#define PROTOCOL_BEAM_BEAM_H

#include "protocol/beam/work.h"
#include "protocol/geo/sectors.h"

/* Whether the sensor is of a kind that can do such a job, working or not. */
bool beam_can(const struct core *core, enum sensor_job_kind kind);

/* Queues work that is not active. False if the sensor cannot do it, or is not working. */
bool beam_queue(struct core *core, struct work *work);

/*
 * Takes the work back if that is still sure to stop it, and returns true; `ended` is then not
 * called. Otherwise it goes on. Work that is not active counts as taken back.
 */
bool beam_try_cancel(struct core *core, struct work *work);

/* Takes the work back in any case, so that it can be freed. The sensor may still carry it out. */
void beam_cancel(struct core *core, struct work *work);

/* Ends active work now, and calls `ended` with what has been done so far. */
void beam_cut_short(struct core *core, struct work *work);

/* When the beam first passes `theta_deg`, if work is queued now with this `not_before`. */
struct monotonic beam_next_pass(const struct core *core, double theta_deg,
                                struct monotonic not_before);

/* What each of so many queues on one aircraft may spend by priority in every pass; at least 1. */
unsigned beam_urgent_share(const struct core *core, unsigned queues);

#endif
