#include "protocol/beam/budget.h"

#include "protocol/beam/aim.h"
#include "protocol/beam/cost.h"
#include "protocol/beam/queues.h"
#include "protocol/geo/sectors.h"

enum {
    FULL_REPEATS = 4, /* of each mode that is not a roll-call, if the beam has room */
};

struct sector_budget {
    struct core *core;
    unsigned spent;
    bool is_sensor_full;
    bool priority_goes_first; /* directed requests with PRI are outside the turns */
};

/* ---- What fits ---- */

/* The first job always fits, or one that is larger than the budget would wait for ever. */
static bool fits(unsigned spent, unsigned cost, unsigned limit)
{
    return spent == 0 || cost == 0 || spent + cost <= limit;
}

static bool fits_sector(const struct sector_budget *budget, const struct sensor_job *job)
{
    return !budget->is_sensor_full &&
           fits(budget->spent, job_cost(job), budget->core->sensor.can.sector_budget);
}

/* Takes the work's cost from its aircraft's budget, if it is the data link's and it fits. */
static bool take_from_target(const struct core *core, const struct work *work)
{
    if (!work->track || work->job.kind == SENSOR_JOB_INTERROGATE)
        return true;

    struct target_budget *budget = &work->track->queue->budget;
    unsigned cost = job_cost(&work->job);
    if (budget->count != core->beam->target_count)
        *budget = (struct target_budget){.count = core->beam->target_count};
    if (!fits(budget->spent, cost, core->sensor.can.target_budget))
        return false;
    budget->spent += cost;
    return true;
}

/* Work that has waited may have been refused by the sensor, whatever budget that states. */
static bool has_room_for_all(const struct core *core)
{
    const struct lineup *lineup = &core->beam->lineup;
    uint64_t cost = 0;

    core->beam->target_count++;
    for (size_t i = 0; i < lineup->count; i++) {
        const struct work *work = lineup->works[i];

        if (work->progress.was_delayed || !take_from_target(core, work))
            return false;
        cost += job_cost(&work->job);
    }
    return cost <= core->sensor.can.sector_budget;
}

/* ---- What is due ---- */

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

static void line_up_due_work(struct core *core, unsigned sector)
{
    struct beam *beam = core->beam;
    struct work *work;

    lineup_begin(&beam->lineup);
    TAILQ_FOREACH(work, &beam->sectors[sector], in_list) {
        if (!is_due(core, work)) {
            /* Its owner may have put it off, and then it has not been kept waiting. */
            if (clock_since(&core->air_clock, work->not_before) < 0)
                work->waiting = (struct work_waiting){0};
            continue;
        }
        if (work->job.kind == SENSOR_JOB_INTERROGATE)
            work->job.interrogation.repeats = FULL_REPEATS;
        /* It must not overtake an uplink that may yet have to be tried again. */
        if (work->job.kind == SENSOR_JOB_UPLINK && work->track->queue->uplinks_out > 0) {
            beam->delayed[work->rank]++;
        } else if (!lineup_add(&beam->lineup, work)) {
            return;
        }
    }
}

/* ---- Sharing ---- */

static void delay(const struct sector_budget *budget, struct work *work, bool was_next_in_sector)
{
    struct beam *beam = budget->core->beam;

    work->turn.first->turn.is_queue_stopped = true;
    if (work->turn.is_head && !work->waiting.passed_over_since)
        work->waiting.passed_over_since = beam->lineup.round;
    if (!was_next_in_sector)
        work->waiting.next_in_sector_since = 0;
    else if (!work->waiting.next_in_sector_since)
        work->waiting.next_in_sector_since = beam->lineup.round;
    work->progress.was_delayed = true;
    work->progress.was_outranked = budget->priority_goes_first;
    beam->delayed[work->rank]++;
}

/* Priority requests go first, but not twice running at the cost of the same work. */
static bool may_priority_go_first(const struct lineup *lineup)
{
    bool has_priority = false;

    for (size_t i = 0; i < lineup->count; i++) {
        const struct work *work = lineup->works[i];

        if (work->rank == RANK_DIRECTED_PRIORITY)
            has_priority = true;
        else if (work->progress.was_outranked && !work->progress.started)
            return false;
    }
    return has_priority;
}

/* Leaves in the lineup what the aircraft's budgets allow, in the order for the sector's budget. */
static void share_out(struct sector_budget *budget)
{
    struct beam *beam = budget->core->beam;
    struct lineup *lineup = &beam->lineup;
    size_t kept = 0;

    budget->priority_goes_first = may_priority_go_first(lineup);
    lineup_for_aircraft(lineup);
    beam->target_count++;
    for (size_t i = 0; i < lineup->count; i++) {
        struct work *work = lineup->works[i];

        if (!work->turn.first->turn.is_queue_stopped && take_from_target(budget->core, work))
            lineup->works[kept++] = work;
        else
            delay(budget, work, false);
    }
    lineup->count = kept;
    lineup_for_sector(lineup, budget->priority_goes_first ? RANK_DATALINK : RANK_DIRECTED_PRIORITY);
}

/* ---- Submitting ---- */

static bool submit(struct sector_budget *budget, struct work *work)
{
    if (work->turn.first->turn.is_queue_stopped && !work->progress.started)
        return false;
    if (!fits_sector(budget, &work->job))
        return false;
    if (!jobs_submit(&budget->core->beam->jobs, work)) {
        budget->is_sensor_full = true;
        return false;
    }
    budget->spent += job_cost(&work->job);
    work->waiting = (struct work_waiting){.due_since = work->waiting.due_since};
    work_move(work, &budget->core->beam->with_sensor);
    return true;
}

static bool submit_interrogation(struct sector_budget *budget, struct work *work)
{
    struct sensor_interrogation *interrogation = &work->job.interrogation;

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
    return submit(budget, work);
}

void budget_submit_sector(struct core *core, unsigned sector)
{
    struct beam *beam = core->beam;
    struct sector_budget budget = {.core = core};
    struct work *work;

    line_up_due_work(core, sector);
    if (has_room_for_all(core))
        lineup_by_priority(&beam->lineup);
    else
        share_out(&budget);
    for (size_t i = 0; i < beam->lineup.count; i++) {
        work = beam->lineup.works[i];
        if (!submit_work(&budget, work))
            delay(&budget, work, work->turn.first == work);
    }
    while ((work = TAILQ_FIRST(&beam->answering)))
        work_end(core, work, work->progress.result, NULL);
}
