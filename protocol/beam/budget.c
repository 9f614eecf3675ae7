/* Shares out one sector: which of its work goes to the sensor now, and which waits a scan. */
#include "protocol/beam/beam_private.h"

#include <stdlib.h>

enum {
    FULL_REPEATS = 4, /* of each mode that is not a roll-call, if the beam has room */
    MOST_DIRECTED_DELAYS = 2,
    FIRST_LINE_SIZE = 64,
};

struct share {
    struct core *core;
    unsigned spent;
    bool is_full; /* work of a lower priority must not slip past what had to wait */
};

/* ---- Cost, in interrogations ---- */

/* The first job always fits, or one that is larger than the budget would wait for ever. */
static bool fits(unsigned spent, unsigned cost, unsigned budget)
{
    return spent == 0 || cost == 0 || spent + cost <= budget;
}

static bool fits_sector(const struct share *share, const struct sensor_job *job)
{
    return !share->is_full &&
           fits(share->spent, job_cost(job), share->core->sensor.can.sector_budget);
}

/* ---- The line ---- */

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

static bool grow_line(struct beam *beam)
{
    size_t size = beam->line_size ? 2 * beam->line_size : FIRST_LINE_SIZE;
    struct work **line = realloc(beam->line, size * sizeof(struct work *));

    if (line) {
        beam->line = line;
        beam->line_size = size;
    }
    return line;
}

/* Puts the sector's due work in `beam->line`, first served first, and returns how much. */
static size_t line_up(struct core *core, unsigned sector)
{
    struct beam *beam = core->beam;
    struct work *work;
    size_t count = 0;

    TAILQ_FOREACH(work, &beam->sectors[sector], in_list) {
        if (!is_due(core, work))
            continue;
        if (count == beam->line_size && !grow_line(beam))
            return 0;
        beam->line[count++] = work;
    }
    if (count > 1)
        qsort(beam->line, count, sizeof(struct work *), compare_works);
    return count;
}

/* ---- Handing over ---- */

static bool submit(struct share *share, struct work *work)
{
    if (!fits_sector(share, &work->job) || !job_submit(share->core, work)) {
        share->is_full = true;
        return false;
    }
    share->spent += job_cost(&work->job);
    work_move(work, &share->core->beam->with_sensor);
    return true;
}

/* One aircraft's data link has a budget of its own, and its uplinks must not overtake. */
static bool submit_data_link(struct share *share, struct work *work)
{
    struct track *track = work->track;
    struct core *core = share->core;
    unsigned cost = job_cost(&work->job);

    if (track->turn.hand_over != core->beam->hand_overs)
        track->turn = (struct track_turn){.hand_over = core->beam->hand_overs,
                                          .uplinks_held = track->uplinks_out > 0};
    if (work->job.kind == SENSOR_JOB_UPLINK && track->turn.uplinks_held)
        return false;
    track->turn.is_over |= !fits(track->turn.spent, cost, core->sensor.can.target_budget);
    if (track->turn.is_over || !submit(share, work))
        return false;
    track->turn.spent += cost;
    return true;
}

static bool submit_interrogation(struct share *share, struct work *work)
{
    struct sensor_interrogation *interrogation = &work->job.interrogation;

    interrogation->repeats = FULL_REPEATS;
    while (interrogation->repeats > 1 && !fits_sector(share, &work->job))
        interrogation->repeats--;
    if (!submit(share, work))
        return false;
    work->progress.truncated |= interrogation->repeats < FULL_REPEATS;
    return true;
}

/* Once a window has begun it moves on with the beam, and a sector without room is left out. */
static bool submit_window(struct share *share, struct work *work)
{
    struct beam *beam = share->core->beam;

    if (!submit_interrogation(share, work)) {
        if (!work->progress.started)
            return false;
        work->progress.truncated = true;
    }
    if (--work->progress.sectors_left > 0) {
        work->job.sector = (work->job.sector + 1) % SENSOR_SECTORS;
        work_move(work, &beam->sectors[work->job.sector]);
    } else {
        work_move(work, LIST_EMPTY(&work->tickets) ? &beam->answering : &beam->with_sensor);
    }
    return true;
}

static bool hand_over(struct share *share, struct work *work)
{
    if (work_is_window(work))
        return submit_window(share, work);
    if (work->job.kind == SENSOR_JOB_INTERROGATE)
        return submit_interrogation(share, work);
    return work->track ? submit_data_link(share, work) : submit(share, work);
}

void beam_sector_entered(struct core *core)
{
    struct beam *beam = core->beam;
    struct share share = {.core = core};
    struct work *work;

    if (!core->sensor.can.interrogates)
        return;
    jobs_expire(core);
    beam->hand_overs++;

    size_t count = line_up(core, (core->sensor.sector + 1) % SENSOR_SECTORS);
    for (size_t i = 0; i < count; i++) {
        work = beam->line[i];
        if (!hand_over(&share, work)) {
            work->progress.delays++;
            beam->delayed[work->rank]++;
        }
    }
    while ((work = TAILQ_FIRST(&beam->answering)))
        work_end(core, work, work->progress.result, NULL);
}
