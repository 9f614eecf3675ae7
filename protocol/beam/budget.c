#include "protocol/beam/budget.h"

#include "protocol/beam/aim.h"
#include "protocol/beam/cost.h"
#include "protocol/beam/queues.h"
#include "protocol/geo/sectors.h"

#include <stdlib.h>

enum {
    FULL_REPEATS = 4, /* of each mode that is not a roll-call, if the beam has room */
    MOST_DIRECTED_DELAYS = 2,
    FIRST_SORTED_SIZE = 64,
};

struct sector_budget {
    struct core *core;
    unsigned spent;
    bool is_full; /* work of a lower priority must not slip past what had to wait */
};

/* ---- What fits ---- */

/* The first job always fits, or one that is larger than the budget would wait for ever. */
static bool fits(unsigned spent, unsigned cost, unsigned limit)
{
    return spent == 0 || cost == 0 || spent + cost <= limit;
}

static bool fits_sector(const struct sector_budget *budget, const struct sensor_job *job)
{
    return !budget->is_full &&
           fits(budget->spent, job_cost(job), budget->core->sensor.can.sector_budget);
}

/* ---- The order ---- */

static double aim_deg(const struct work *work)
{
    if (work->job.kind == SENSOR_JOB_BROADCAST)
        return (work->job.sector + 0.5) * SECTOR_DEG;
    return work_is_window(work) ? work->job.interrogation.window.theta_start_deg
                                : work->job.target.position.theta_deg;
}

static bool is_due(const struct core *core, const struct work *work)
{
    if (work->progress.started)
        return true;

    struct monotonic pass = beam_time_at(core, aim_deg(work));
    /* A track that has just been passed may be aimed a little ahead of the beam, for next time. */
    if (work->track && monotonic_between(work->track->passed_at, pass) < scan_period_s(core) / 2)
        return false;
    return pass.s >= work->not_before.s;
}

/* A directed request must end, however busy the data link is. */
static enum work_rank rank_of(const struct work *work)
{
    return work->rank == RANK_DIRECTED && work->progress.delays >= MOST_DIRECTED_DELAYS
               ? RANK_DIRECTED_PRIORITY
               : work->rank;
}

static int compare_works(const void *left, const void *right)
{
    const struct work *a = *(struct work *const *)left, *b = *(struct work *const *)right;

    if (rank_of(a) != rank_of(b))
        return rank_of(a) < rank_of(b) ? -1 : 1;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static bool grow_sorted(struct beam *beam)
{
    size_t size = beam->sorted_size ? 2 * beam->sorted_size : FIRST_SORTED_SIZE;
    struct work **sorted = realloc(beam->sorted, size * sizeof(struct work *));

    if (sorted) {
        beam->sorted = sorted;
        beam->sorted_size = size;
    }
    return sorted;
}

/* Puts the sector's due work in `beam->sorted`, first served first, and returns how much. */
static size_t sort_due_work(struct core *core, unsigned sector)
{
    struct beam *beam = core->beam;
    struct work *work;
    size_t count = 0;

    TAILQ_FOREACH(work, &beam->sectors[sector], in_list) {
        if (!is_due(core, work))
            continue;
        if (count == beam->sorted_size && !grow_sorted(beam))
            return 0;
        beam->sorted[count++] = work;
    }
    if (count > 1)
        qsort(beam->sorted, count, sizeof(struct work *), compare_works);
    return count;
}

/* ---- Submitting ---- */

static bool submit(struct sector_budget *budget, struct work *work)
{
    if (!fits_sector(budget, &work->job) || !jobs_submit(&budget->core->beam->jobs, work)) {
        budget->is_full = true;
        return false;
    }
    budget->spent += job_cost(&work->job);
    work_move(work, &budget->core->beam->with_sensor);
    return true;
}

/* One aircraft's data link has a budget of its own, and its uplinks must not overtake. */
static bool submit_data_link(struct sector_budget *budget, struct work *work)
{
    struct track_queue *queue = work->track->queue;
    struct core *core = budget->core;
    unsigned cost = job_cost(&work->job);

    if (queue->budget.round != core->beam->round)
        queue->budget = (struct target_budget){.round = core->beam->round,
                                               .uplinks_held = queue->uplinks_out > 0};
    if (work->job.kind == SENSOR_JOB_UPLINK && queue->budget.uplinks_held)
        return false;
    queue->budget.is_full |= !fits(queue->budget.spent, cost, core->sensor.can.target_budget);
    if (queue->budget.is_full || !submit(budget, work))
        return false;
    queue->budget.spent += cost;
    return true;
}

static bool submit_interrogation(struct sector_budget *budget, struct work *work)
{
    struct sensor_interrogation *interrogation = &work->job.interrogation;

    interrogation->repeats = FULL_REPEATS;
    while (interrogation->repeats > 1 && !fits_sector(budget, &work->job))
        interrogation->repeats--;
    if (!submit(budget, work))
        return false;
    work->progress.truncated |= interrogation->repeats < FULL_REPEATS;
    return true;
}

/* Once a window has begun it moves on with the beam, and a sector without room is left out. */
static bool submit_window(struct sector_budget *budget, struct work *work)
{
    struct beam *beam = budget->core->beam;

    if (!submit_interrogation(budget, work)) {
        if (!work->progress.started)
            return false;
        work->progress.truncated = true;
    }
    if (--work->progress.sectors_left > 0) {
        work->job.sector = (work->job.sector + 1) % SENSOR_SECTORS;
        work_move(work, &beam->sectors[work->job.sector]);
    } else {
        work_move(work, LIST_EMPTY(&work->pending) ? &beam->answering : &beam->with_sensor);
    }
    return true;
}

static bool submit_work(struct sector_budget *budget, struct work *work)
{
    if (work_is_window(work))
        return submit_window(budget, work);
    if (work->job.kind == SENSOR_JOB_INTERROGATE)
        return submit_interrogation(budget, work);
    return work->track ? submit_data_link(budget, work) : submit(budget, work);
}

void budget_submit_sector(struct core *core, unsigned sector)
{
    struct beam *beam = core->beam;
    struct sector_budget budget = {.core = core};
    struct work *work;

    beam->round++;

    size_t count = sort_due_work(core, sector);
    for (size_t i = 0; i < count; i++) {
        work = beam->sorted[i];
        if (!submit_work(&budget, work)) {
            work->progress.delays++;
            beam->delayed[work->rank]++;
        }
    }
    while ((work = TAILQ_FIRST(&beam->answering)))
        work_end(core, work, work->progress.result, NULL);
}
