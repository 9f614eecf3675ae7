/* Work is what a protocol asks of the beam. It goes to the sensor as one job, or one a sector. */
#ifndef PROTOCOL_BEAM_WORK_H
#define PROTOCOL_BEAM_WORK_H

#include "protocol/tracks/track.h"

#include <sys/queue.h>

/* First served first, when there is room for all. turns.h shares out a budget that is short. */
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
    WORK_NOT_TRIED,   /* the sensor gave it back */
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
    bool was_delayed;      /* it has had to wait for room */
    bool was_outranked;    /* its last pass went to priority requests first */
    unsigned sectors_left; /* of a window */
    enum work_result result;
    bool truncated, has_gap;
    struct sensor_tally tally;
    struct timer listening; /* to a window */
};

/* Private: what work has gained by waiting. All are rounds of the lineup, or 0. */
struct work_waiting {
    uint64_t due_since;
    uint64_t passed_over_since;    /* as a head of its queue */
    uint64_t next_in_sector_since; /* as the first of its queue in the whole sector */
};

/* Private: the work's place in the lineup of one sector. */
struct work_turn {
    uint64_t queue;      /* equal for all work in one queue */
    struct work *first;  /* of that queue */
    unsigned cost_ahead; /* of this work, in that queue */
    uint8_t precedence;  /* its rank, or the first of the ranks that take turns */
    bool is_head;
    bool is_queue_stopped; /* in `first`: what follows must not slip past what has to wait */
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
    uint16_t owner; /* the id of the peer whose share it uses; 0 for the station's own */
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
    struct work_waiting waiting; /* likewise */
    struct work_turn turn;
    bool active;
    struct work_list *list;
    TAILQ_ENTRY(work) in_list, in_track;
    LIST_HEAD(, pending_job) pending;
    struct work_progress progress;
};

/* Private: what one aircraft's data link has used, in the last count that came to it. */
struct target_budget {
    uint64_t count;
    unsigned spent;
};

/* Private: what the beam keeps for each track. */
struct track_queue {
    struct work_list works; /* all that are active */
    bool has_aim;
    struct polar_position aim; /* for the next pass */
    struct target_budget budget;
    unsigned uplinks_out; /* with the sensor */
};

/* Queued or with the sensor: `ended` is still to come. */
static inline bool work_active(const struct work *work)
{
    return work->active;
}

/* With the sensor: if it were queued anew, it would miss this pass. */
static inline bool work_is_with_sensor(const struct work *work)
{
    return !LIST_EMPTY(&work->pending);
}

static inline bool work_is_window(const struct work *work)
{
    return work->job.kind == SENSOR_JOB_INTERROGATE && !work->track;
}

#endif
