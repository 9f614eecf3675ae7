/*
 * The one scheduler that shares the beam.
 *
 * Services queue work; it waits in the sector where the beam will meet its aim. When the beam is
 * one sector away, that sector's work goes to the sensor by rank, then by priority, then in the
 * order first queued, until the budget is spent. The rest waits for the next scan. Routine
 * surveillance and acquisition are outside the budget, so overload never costs a detection.
 *
 * A sensor that only listens is given nothing. Its work is answered from its next reports, through
 * the same callbacks.
 */
#ifndef PROTOCOL_BEAM_BEAM_H
#define PROTOCOL_BEAM_BEAM_H

#include "protocol/base/clock.h"
#include "protocol/base/metrics.h"
#include "protocol/geo/geodesy.h"
#include "protocol/geo/sectors.h"
#include "protocol/sensor.h"

#include <sys/queue.h>

struct core;
struct track;

/* First served first. */
enum work_rank {
    RANK_ACQUISITION,
    RANK_DIRECTED_PRIORITY,
    RANK_DATALINK,
    RANK_DIRECTED,
    RANK_COUNT
};

enum work_result {
    WORK_DONE,
    WORK_NO_REPLY,    /* tried without effect, or the next report lacked it */
    WORK_NOT_TRIED,   /* the sensor handed it back */
    WORK_UNKNOWN,     /* the sensor cannot tell, or never answered: it may have had its effect */
    WORK_SENSOR_DOWN, /* likewise, if it was with the sensor */
    WORK_TRACK_ENDED, /* and its owner did not cancel it in `track_ended` */
};

struct work_outcome {
    enum work_result result;
    bool truncated; /* a directed interrogation was cut short by the budget */
    /* Time, data and tally; a window's tally is that of all its sectors. Never NULL. */
    const struct sensor_outcome *sensor;
};

TAILQ_HEAD(work_list, work);

/* Private: how far work has come since it was queued. */
struct work_progress {
    struct core *core;
    bool started;          /* some of it has gone to the sensor */
    unsigned delays;       /* scans that it has waited for room */
    unsigned sectors_left; /* of a window */
    enum work_result result;
    bool truncated, has_gap;
    struct sensor_tally tally;
    struct timer listening; /* to a window */
};

/* Lives inside its owner, which zeroes it and fills in the public part. */
struct work {
    /*
     * The job's kind and content; what it points to must last until the work ends. The aim is:
     *   `track`, if it is set;
     *   `job.target`, to acquire;
     *   `job.sector`, to broadcast;
     *   `job.interrogation.window` otherwise, which is swept once, from its start.
     * The scheduler fills in the rest, `repeats` included.
     */
    struct sensor_job job;
    struct track *track;
    enum work_rank rank;
    unsigned priority;           /* within the rank: higher goes first */
    struct monotonic not_before; /* air clock: a pass before this is let go by */

    /* Called once for each beam_queue(), never from inside it. It may queue or free the work. */
    void (*ended)(struct work *work, const struct work_outcome *outcome);
    /* For each target that answers a directed job. `track` may be NULL. It must not cancel work. */
    void (*replied)(struct work *work, const struct track *track,
                    const struct target_report *report);

    /* Private. */
    uint64_t order; /* kept when the work is queued again, so that it keeps its place */
    bool active;
    struct work_list *list;
    TAILQ_ENTRY(work) in_list, in_track;
    LIST_HEAD(, ticket) tickets;
    struct work_progress progress;
};

enum {
    TICKET_BUCKETS = 1024
};

/* Private. */
struct beam {
    struct work_list sectors[SENSOR_SECTORS]; /* waiting for the beam */
    struct work_list listening;               /* for the next report on a track */
    struct work_list windows;                 /* for reports in a window */
    struct work_list answering;               /* about to end */
    struct work_list with_sensor;
    struct work **line; /* one sector's work, while it is sorted */
    size_t line_size;
    TAILQ_HEAD(, ticket) tickets; /* jobs with the sensor, oldest first */
    LIST_HEAD(, ticket) ticket_buckets[TICKET_BUCKETS];
    uint64_t last_order, last_job, hand_overs;
    uint64_t active[RANK_COUNT], submitted[RANK_COUNT], delayed[RANK_COUNT];
    uint64_t unanswered;
};

/* Whether the sensor is of a kind that can do such a job, working or not. */
bool beam_can(const struct core *core, enum sensor_job_kind kind);

/* Queues work that is not active. False if the sensor cannot do it, or is not working. */
bool beam_queue(struct core *core, struct work *work);

/* Queued or with the sensor: `ended` is still to come. */
static inline bool work_active(const struct work *work)
{
    return work->active;
}

/* With the sensor: if it were queued anew, it would miss this pass. */
static inline bool work_is_with_sensor(const struct work *work)
{
    return !LIST_EMPTY(&work->tickets);
}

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

#endif
