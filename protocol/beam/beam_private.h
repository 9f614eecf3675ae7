/* What the scheduler's files share. */
#ifndef PROTOCOL_BEAM_BEAM_PRIVATE_H
#define PROTOCOL_BEAM_BEAM_PRIVATE_H

#include "protocol/core/core_private.h"

/* A job that is with the sensor. */
struct ticket {
    uint64_t job;
    struct work *work; /* NULL once that has been cancelled */
    struct monotonic issued;
    TAILQ_ENTRY(ticket) in_all;
    LIST_ENTRY(ticket) in_bucket, in_work;
};

/* ---- beam.c ---- */

/* Takes the work out of the list that it is in, and puts it in `list` unless that is NULL. */
void work_move(struct work *work, struct work_list *list);

/* Tells the owner. `outcome` may be NULL if the sensor has given none. */
void work_end(struct core *core, struct work *work, enum work_result result,
              const struct sensor_outcome *outcome);

static inline bool work_is_window(const struct work *work)
{
    return work->job.kind == SENSOR_JOB_INTERROGATE && !work->track;
}

/* When the beam reaches `theta_deg`, counting on from the start of the present sector. */
struct monotonic beam_time_at(const struct core *core, double theta_deg);

/* ---- beam_jobs.c ---- */

/* Gives `work->job` to the sensor. False if there is no room. */
bool job_submit(struct core *core, struct work *work);

/* True if the sensor has given back all of the work's jobs. */
bool jobs_withdraw(struct core *core, struct work *work);

/* Parts the work from its jobs, whose outcomes will be passed over. */
void jobs_abandon(struct work *work);

/* Ends the jobs that the sensor has kept for too long. */
void jobs_expire(struct core *core);

/* Forgets every job. None may have work any more. */
void jobs_clear(struct beam *beam);

/* ---- beam_listening.c ---- */

void listening_queue(struct core *core, struct work *work);
void listening_select(struct core *core, struct track *track);

#endif
