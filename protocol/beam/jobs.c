#include "protocol/beam/jobs.h"

#include <stdlib.h>

void jobs_init(struct job_table *table, const struct core *core)
{
    table->core = core;
    TAILQ_INIT(&table->all);
}

struct pending_job *jobs_find(const struct job_table *table, uint64_t id)
{
    struct pending_job *pending;

    LIST_FOREACH(pending, &table->buckets[id % JOB_BUCKETS], in_bucket)
        if (pending->id == id)
            return pending;
    return NULL;
}

bool jobs_submit(struct job_table *table, struct work *work)
{
    const struct core *core = table->core;
    struct pending_job *pending = malloc(sizeof *pending);

    work->job.id = ++table->last_id;
    if (!pending || !core->sensor.driver->submit(core->sensor.handle, &work->job)) {
        free(pending);
        return false;
    }
    *pending = (struct pending_job){.id = work->job.id, .work = work, .issued = table->sectors};
    TAILQ_INSERT_TAIL(&table->all, pending, in_all);
    LIST_INSERT_HEAD(&table->buckets[pending->id % JOB_BUCKETS], pending, in_bucket);
    LIST_INSERT_HEAD(&work->pending, pending, in_work);
    if (work->job.kind == SENSOR_JOB_UPLINK)
        work->track->queue->uplinks_out++;
    if (!work->progress.started)
        work->progress.result = WORK_NOT_TRIED;
    work->progress.started = true;
    table->submitted[work->rank]++;
    return true;
}

static void detach_from_work(struct pending_job *pending)
{
    if (!pending->work)
        return;
    if (pending->work->job.kind == SENSOR_JOB_UPLINK && pending->work->track)
        pending->work->track->queue->uplinks_out--;
    LIST_REMOVE(pending, in_work);
    pending->work = NULL;
}

void jobs_remove(struct job_table *table, struct pending_job *pending)
{
    detach_from_work(pending);
    TAILQ_REMOVE(&table->all, pending, in_all);
    LIST_REMOVE(pending, in_bucket);
    free(pending);
}

bool jobs_withdraw_one(const struct job_table *table, uint64_t id)
{
    const struct sensor_status *sensor = &table->core->sensor;

    return sensor->driver && sensor->driver->withdraw &&
           sensor->driver->withdraw(sensor->handle, id);
}

bool jobs_withdraw(struct job_table *table, struct work *work)
{
    bool are_all_back = true;

    for (struct pending_job *pending = LIST_FIRST(&work->pending), *next; pending; pending = next) {
        next = LIST_NEXT(pending, in_work);
        if (jobs_withdraw_one(table, pending->id))
            jobs_remove(table, pending);
        else
            are_all_back = false;
    }
    return are_all_back;
}

void jobs_abandon(struct work *work)
{
    while (!LIST_EMPTY(&work->pending))
        detach_from_work(LIST_FIRST(&work->pending));
}

void jobs_clear(struct job_table *table)
{
    for (struct pending_job *pending = TAILQ_FIRST(&table->all), *next; pending; pending = next) {
        next = TAILQ_NEXT(pending, in_all);
        jobs_remove(table, pending);
    }
}
