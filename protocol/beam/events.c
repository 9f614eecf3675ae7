#include "protocol/beam/events.h"

#include "protocol/beam/aim.h"
#include "protocol/beam/budget.h"
#include "protocol/beam/listening.h"
#include "protocol/beam/outcomes.h"
#include "protocol/beam/queues.h"

#include <stdlib.h>

/* ---- Tracks ---- */

static bool track_created(struct track *track)
{
    track->queue = calloc(1, sizeof *track->queue);
    if (track->queue)
        TAILQ_INIT(&track->queue->works);
    return track->queue;
}

static void track_freed(struct track *track)
{
    free(track->queue);
}

static void track_moved(struct track *track)
{
    struct core *core = track->core;
    struct work *work;

    track->queue->has_aim = false;
    if (!core->sensor.can.interrogates) {
        listening_select(core, track);
        return;
    }
    TAILQ_FOREACH(work, &track->queue->works, in_track)
        if (!work->progress.started)
            aim_work(core, work);
}

/* A packet or an interrogation may go out in the very pass that ends the track: await its outcome.
 */
static void track_ended(struct track *track)
{
    struct core *core = track->core;
    struct work *work;

    while ((work = TAILQ_FIRST(&track->queue->works))) {
        enum sensor_job_kind kind = work->job.kind;

        if (jobs_withdraw(&core->beam->jobs, work) || kind == SENSOR_JOB_READ ||
            kind == SENSOR_JOB_ACQUIRE) {
            work_end(core, work, WORK_TRACK_ENDED, NULL);
        } else {
            TAILQ_REMOVE(&track->queue->works, work, in_track);
            work->track = NULL;
        }
    }
}

const struct track_observer beam_track_observer = {
    .created = track_created,
    .freed = track_freed,
    .moved = track_moved,
    .reported = listening_take_report,
    .ended = track_ended,
};

/* ---- The sensor ---- */

void beam_sector_entered(struct core *core)
{
    if (!core->sensor.can.interrogates)
        return;
    beam_expire_jobs(core);
    budget_submit_sector(core, (core->sensor.sector + 1) % SENSOR_SECTORS);
}

/*
 * A sensor that is only silent may yet do a job that it will not give back. A downlink read is then
 * awaited, since its packet would be lost. An owner may cancel other work as it hears of each, so
 * the list is read afresh every time.
 */
static void end_all(struct core *core, struct work_list *list)
{
    struct work_list awaited = TAILQ_HEAD_INITIALIZER(awaited);
    struct work *work;

    while ((work = TAILQ_FIRST(list))) {
        bool is_kept = !jobs_withdraw(&core->beam->jobs, work) && core->sensor.driver;

        if (is_kept && work->job.kind == SENSOR_JOB_DOWNLINK)
            work_move(work, &awaited);
        else if (is_kept && work->job.kind == SENSOR_JOB_INTERROGATE)
            work_end(core, work, WORK_UNKNOWN, NULL);
        else
            work_end(core, work, WORK_SENSOR_DOWN, NULL);
    }
    while ((work = TAILQ_FIRST(&awaited)))
        work_move(work, list);
}

void beam_sensor_down(struct core *core)
{
    struct beam *beam = core->beam;

    end_all(core, &beam->with_sensor);
    for (size_t sector = 0; sector < SENSOR_SECTORS; sector++)
        end_all(core, &beam->sectors[sector]);
    end_all(core, &beam->listening);
    end_all(core, &beam->windows);
    if (!core->sensor.driver)
        jobs_clear(&beam->jobs);
}
