/* The jobs that are with the sensor: each has been submitted, and has had no outcome yet. */
#ifndef PROTOCOL_BEAM_JOBS_H
#define PROTOCOL_BEAM_JOBS_H

#include "protocol/beam/work.h"

#include <sys/queue.h>

struct pending_job {
    uint64_t id;
    struct work *work; /* NULL once that has been cancelled */
    uint64_t issued;   /* the table's `sectors` then */
    TAILQ_ENTRY(pending_job) in_all;
    LIST_ENTRY(pending_job) in_bucket, in_work;
};

enum {
    JOB_BUCKETS = 1024
};

struct job_table {
    TAILQ_HEAD(, pending_job) all; /* oldest first */
    uint64_t submitted[RANK_COUNT];
    uint64_t sectors; /* that the beam has entered: a job does not age while the antenna stalls */
    /* Private. */
    const struct core *core;
    LIST_HEAD(, pending_job) buckets[JOB_BUCKETS];
    uint64_t last_id;
};

void jobs_init(struct job_table *table, const struct core *core);

/* Gives `work->job` to the sensor. False if there is no room. */
bool jobs_submit(struct job_table *table, struct work *work);

/* NULL if there is no such job. */
struct pending_job *jobs_find(const struct job_table *table, uint64_t id);

/* Frees the job, without a word to the sensor. */
void jobs_remove(struct job_table *table, struct pending_job *pending);

/* The same for every job. None may have work any more. */
void jobs_clear(struct job_table *table);

/* True if the sensor gives this job back. It stays in the table. */
bool jobs_withdraw_one(const struct job_table *table, uint64_t id);

/* Removes those of the work's jobs that the sensor gives back. True if that is all of them. */
bool jobs_withdraw(struct job_table *table, struct work *work);

/* Detaches the work from its jobs, whose outcomes will be passed over. */
void jobs_abandon(struct work *work);

#endif
