/* The jobs that the simulated sensor has taken, each waiting in some list for the beam. */
#ifndef DAEMON_SENSORS_SIM_JOBS_H
#define DAEMON_SENSORS_SIM_JOBS_H

#include "protocol/sensor.h"

#include <sys/queue.h>

TAILQ_HEAD(job_list, job);

struct job {
    struct sensor_job order; /* what it points to is in `payload` */
    struct sensor_outcome outcome;
    bool begun; /* it is too late to withdraw it */
    TAILQ_ENTRY(job) in_list;
    /* Private. */
    struct job_list *list;
    LIST_ENTRY(job) by_id;
    union {
        struct sensor_packet packet;
        uint8_t registers[UINT8_MAX];
    } payload;
};

enum {
    JOB_BUCKETS = 1024,
    SIM_MAX_JOBS = 1 << 18,
};

/* Starts as all zeros. */
struct job_table {
    LIST_HEAD(, job) by_id[JOB_BUCKETS];
    size_t count;
};

/* Copies `order` to the end of `list`, as not tried. False if there is no room. */
bool job_add(struct job_table *table, struct job_list *list, const struct sensor_job *order);
struct job *job_find(const struct job_table *table, uint64_t id);
void job_free(struct job_table *table, struct job *job);

/* Moves all of `from` to `to`, which need not be initialised, and marks them as begun. */
void jobs_begin(struct job_list *from, struct job_list *to);

/* Frees all jobs, and leaves their lists unusable. */
void job_table_finish(struct job_table *table);

#endif
