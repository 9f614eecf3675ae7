/* The beam's state: the queues in which active work waits, and how work enters and leaves them. */
#ifndef PROTOCOL_BEAM_QUEUES_H
#define PROTOCOL_BEAM_QUEUES_H

#include "protocol/beam/jobs.h"
#include "protocol/beam/turns.h"
#include "protocol/beam/work.h"

struct beam {
    struct work_list sectors[SENSOR_SECTORS]; /* waiting for the beam */
    struct work_list listening;               /* for the next report on a track */
    struct work_list windows;                 /* for reports in a window */
    struct work_list answering;               /* about to end */
    struct work_list with_sensor;
    struct job_table jobs;
    struct lineup lineup;
    uint64_t last_order;
    uint64_t target_count; /* rises each time that the aircraft's budgets are counted afresh */
    uint64_t active[RANK_COUNT], delayed[RANK_COUNT];
    uint64_t unanswered;
};

/* `beam` starts zeroed. */
void beam_init(struct beam *beam, const struct core *core);
void beam_finish(struct beam *beam);
void beam_report_metrics(const struct core *core, struct metric_sink *sink);

/* Makes the work active. It is in no queue until it is moved to one. */
void work_activate(struct core *core, struct work *work);

/* Takes the work out of the queue that it is in, and puts it in `list` unless that is NULL. */
void work_move(struct work *work, struct work_list *list);

/* Ends the work without telling its owner. */
void work_deactivate(struct core *core, struct work *work);

/* Ends it and tells the owner. `outcome` may be NULL if the sensor has given none. */
void work_end(struct core *core, struct work *work, enum work_result result,
              const struct sensor_outcome *outcome);

#endif
