/*
 * Checks a sensor's events against the jobs that it was given. It tells the time by the count of
 * sectors, so that a busy machine does not look like a faulty driver.
 */
#ifndef DAEMON_SENSORS_CHECK_EVENT_CHECKER_H
#define DAEMON_SENSORS_CHECK_EVENT_CHECKER_H

#include "daemon/sensors/check/findings.h"
#include "protocol/base/clock.h"
#include "protocol/sensor.h"

enum {
    REMEMBERED_JOBS = 2048,   /* the latest: several scans' worth */
    REMEMBERED_PASSES = 4096, /* a target whose place is taken by another is just not checked */
};

enum job_stage {
    JOB_OPEN,
    JOB_ENDED,
    JOB_OVERDUE,
    JOB_REFUSED,
    JOB_WITHDRAWN,
};

struct job_record {
    uint64_t id;
    enum sensor_job_kind kind;
    enum job_stage stage;
    enum sensor_result result;
    uint32_t key;
    uint64_t uplink_before; /* to the same target in the same pass, or 0 */
    unsigned long given_at, ended_at;
    struct monotonic given_when;
};

/* The latest pass over a target. The times are 0 for never. */
struct pass_record {
    uint32_t key;
    unsigned long reported_at, answered_at;
};

/* Start with `findings` and `can`, and zeros. */
struct event_checker {
    struct findings *findings;
    struct sensor_capabilities can;
    unsigned long sectors; /* entered so far */
    unsigned sector;
    uint64_t last_job;
    unsigned open_jobs;
    struct job_record jobs[REMEMBERED_JOBS];
    struct pass_record passes[REMEMBERED_PASSES];
};

/* Returns false for an event that a station would ignore. */
bool event_checker_take(struct event_checker *checker, const struct sensor_event *event);

/* Gives the job its id, and expects an outcome. */
void event_checker_job_given(struct event_checker *checker, struct sensor_job *job,
                             uint64_t uplink_before);

/* The sensor has refused an open job or given it back, so that no outcome may come. */
void event_checker_job_void(struct event_checker *checker, uint64_t id, enum job_stage stage);

#endif
