#include "daemon/sensors/sim/jobs.h"

#include <stdlib.h>
#include <string.h>

static void copy_payload(struct job *job)
{
    struct sensor_job *order = &job->order;

    if (order->kind == SENSOR_JOB_UPLINK) {
        job->payload.packet = *order->uplink;
        order->uplink = &job->payload.packet;
    } else if (order->kind == SENSOR_JOB_INTERROGATE && order->interrogation.register_count) {
        memcpy(job->payload.registers, order->interrogation.registers,
               order->interrogation.register_count);
        order->interrogation.registers = job->payload.registers;
    }
}

bool job_add(struct job_table *table, struct job_list *list, const struct sensor_job *order)
{
    struct job *job = table->count < SIM_MAX_JOBS ? calloc(1, sizeof *job) : NULL;

    if (!job)
        return false;
    job->order = *order;
    job->outcome.job = order->id;
    job->outcome.result = SENSOR_NOT_TRIED;
    job->list = list;
    copy_payload(job);
    TAILQ_INSERT_TAIL(list, job, in_list);
    LIST_INSERT_HEAD(&table->by_id[order->id % JOB_BUCKETS], job, by_id);
    table->count++;
    return true;
}

struct job *job_find(const struct job_table *table, uint64_t id)
{
    struct job *job;

    LIST_FOREACH(job, &table->by_id[id % JOB_BUCKETS], by_id)
        if (job->order.id == id)
            break;
    return job;
}

void job_free(struct job_table *table, struct job *job)
{
    TAILQ_REMOVE(job->list, job, in_list);
    LIST_REMOVE(job, by_id);
    table->count--;
    free(job);
}

void jobs_begin(struct job_list *from, struct job_list *to)
{
    struct job *job;

    TAILQ_INIT(to);
    TAILQ_CONCAT(to, from, in_list);
    TAILQ_FOREACH(job, to, in_list) {
        job->list = to;
        job->begun = true;
    }
}

void job_table_finish(struct job_table *table)
{
    for (size_t bucket = 0; bucket < JOB_BUCKETS; bucket++) {
        struct job *job = LIST_FIRST(&table->by_id[bucket]);

        while (job) {
            struct job *next = LIST_NEXT(job, by_id);

            free(job);
            job = next;
        }
    }
}
