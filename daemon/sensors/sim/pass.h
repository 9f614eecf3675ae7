/*
 * One pass of the beam over a flight: routine surveillance, then the jobs, then the events.
 *
 * All interrogations of a pass are made first and told afterwards, because the routine report has
 * to come first and yet carries registers that jobs have read.
 */
#ifndef DAEMON_SENSORS_SIM_PASS_H
#define DAEMON_SENSORS_SIM_PASS_H

#include "daemon/sensors/sim/state.h"

/* Does all that is due for the contact, and emits what comes of it. */
void pass_over(struct sim *sim, struct contact *contact);

/* Emits each job's outcome, and frees it. */
void end_jobs(struct sim *sim, struct job_list *jobs);

/* Tells the observer, if there is one, what has become of each job. */
void show_jobs_to_observer(const struct sim *sim, const struct job_list *jobs);

#endif
