/* Work: where it waits, and how it ends. */
#include "protocol/beam/beam.h"

#include "protocol/beam/beam_private.h"

#include <math.h>
#include <stdlib.h>

/* ---- Geometry ---- */

struct monotonic beam_time_at(const struct core *core, double theta_deg)
{
    const struct sensor_status *sensor = &core->sensor;
    double turn = degrees_normal(theta_deg - sensor->sector * SECTOR_DEG) / 360;

    return monotonic_after(sensor->has_sector ? sensor->sector_at : core->air_clock.now,
                           turn * scan_period_s(core));
}

static struct monotonic first_pass_from(const struct core *core, struct monotonic pass,
                                        struct monotonic not_before)
{
    double scans = ceil(monotonic_between(pass, not_before) / scan_period_s(core));

    return monotonic_after(pass, fmax(scans, 0) * scan_period_s(core));
}

struct monotonic beam_next_pass(const struct core *core, double theta_deg,
                                struct monotonic not_before)
{
    struct monotonic pass = beam_time_at(core, theta_deg);
    unsigned ahead = (sector_of(theta_deg) - core->sensor.sector) % SENSOR_SECTORS;

    /* This sector and the next have been handed over already. */
    if (core->sensor.has_sector && ahead < 2)
        pass = monotonic_after(pass, scan_period_s(core));
    return first_pass_from(core, pass, not_before);
}

/* The beam needs a little more or less than a scan to catch up with a moving aircraft. */
static struct polar_position track_next_polar(const struct track *track)
{
    const struct core *core = track->core;
    struct monotonic pass = monotonic_after(track->motion.at, scan_period_s(core));
    struct polar_position polar =
        site_to_polar(&core->site, motion_at(track->motion, pass).position);
    double turn_deg = degrees_turn(track->polar.theta_deg, polar.theta_deg);

    if (fabs(turn_deg) < 1)
        return polar;
    pass = monotonic_after(pass, turn_deg / 360 * scan_period_s(core));
    return site_to_polar(&core->site, motion_at(track->motion, pass).position);
}

/* ---- Waiting ---- */

void beam_init(struct beam *beam)
{
    for (size_t sector = 0; sector < SENSOR_SECTORS; sector++)
        TAILQ_INIT(&beam->sectors[sector]);
    TAILQ_INIT(&beam->listening);
    TAILQ_INIT(&beam->windows);
    TAILQ_INIT(&beam->answering);
    TAILQ_INIT(&beam->with_sensor);
    TAILQ_INIT(&beam->tickets);
}

void beam_finish(struct beam *beam)
{
    jobs_clear(beam);
    free(beam->line);
}

void work_move(struct work *work, struct work_list *list)
{
    if (work->list)
        TAILQ_REMOVE(work->list, work, in_list);
    work->list = list;
    if (list)
        TAILQ_INSERT_TAIL(list, work, in_list);
}

static void aim_at_track(struct work *work)
{
    struct track *track = work->track;

    if (!track->has_aim)
        track->aim = track_next_polar(track);
    track->has_aim = true;
    work->job.target = (struct sensor_target){
        .key = track->key,
        .has_address = track->has.address,
        .address = track->address,
        .position = track->aim,
    };
    work->job.sector = sector_of(track->aim.theta_deg);
}

static void wait_for_beam(struct core *core, struct work *work)
{
    struct sensor_job *job = &work->job;

    if (work->track) {
        aim_at_track(work);
    } else if (job->kind == SENSOR_JOB_ACQUIRE) {
        job->sector = sector_of(job->target.position.theta_deg);
    } else if (work_is_window(work)) {
        job->sector = sector_of(job->interrogation.window.theta_start_deg);
        work->progress.sectors_left = window_sectors(&job->interrogation.window);
    }
    work_move(work, &core->beam->sectors[job->sector]);
}

bool beam_can(const struct core *core, enum sensor_job_kind kind)
{
    const struct sensor_capabilities *can = &core->sensor.can;

    switch (kind) {
    case SENSOR_JOB_ACQUIRE:
        return can->interrogates;
    case SENSOR_JOB_UPLINK:
    case SENSOR_JOB_DOWNLINK:
        return can->packets;
    case SENSOR_JOB_BROADCAST:
        return can->broadcasts;
    case SENSOR_JOB_READ:
    case SENSOR_JOB_INTERROGATE:
        break;
    }
    return !core->settings->controller;
}

bool beam_queue(struct core *core, struct work *work)
{
    if (!core->sensor.working || !beam_can(core, work->job.kind) ||
        (work->track && work->track->is_ending))
        return false;

    if (!work->order)
        work->order = ++core->beam->last_order;
    work->active = true;
    work->progress = (struct work_progress){.core = core};
    core->beam->active[work->rank]++;
    if (work->track)
        TAILQ_INSERT_TAIL(&work->track->works, work, in_track);
    if (work->job.kind == SENSOR_JOB_INTERROGATE)
        work->job.interrogation.has_window = !work->track;
    if (core->sensor.can.interrogates)
        wait_for_beam(core, work);
    else
        listening_queue(core, work);
    return true;
}

void beam_track_moved(struct core *core, struct track *track)
{
    struct work *work;

    track->has_aim = false;
    if (!core->sensor.can.interrogates) {
        listening_select(core, track);
        return;
    }
    TAILQ_FOREACH(work, &track->works, in_track)
        if (!work->progress.started)
            wait_for_beam(core, work);
}

/* ---- Ending ---- */

static void deactivate(struct core *core, struct work *work)
{
    jobs_abandon(work);
    work_move(work, NULL);
    timer_stop(&work->progress.listening);
    if (work->track)
        TAILQ_REMOVE(&work->track->works, work, in_track);
    core->beam->active[work->rank]--;
    work->active = false;
}

void work_end(struct core *core, struct work *work, enum work_result result,
              const struct sensor_outcome *outcome)
{
    struct sensor_outcome told = {.result = SENSOR_NOT_TRIED, .time_of_day_s = core->time_of_day.s};
    bool truncated = work->progress.truncated;

    if (outcome)
        told = *outcome;
    if (work->job.kind == SENSOR_JOB_INTERROGATE)
        told.tally = work->progress.tally;
    deactivate(core, work);
    work->ended(work,
                &(struct work_outcome){.result = result, .truncated = truncated, .sensor = &told});
}

bool beam_try_cancel(struct core *core, struct work *work)
{
    if (!work->active)
        return true;
    if (work->progress.started && (work_is_window(work) || !jobs_withdraw(core, work)))
        return false;
    deactivate(core, work);
    return true;
}

void beam_cancel(struct core *core, struct work *work)
{
    if (!work->active)
        return;
    jobs_withdraw(core, work);
    deactivate(core, work);
}

void beam_cut_short(struct core *core, struct work *work)
{
    work_end(core, work, jobs_withdraw(core, work) ? WORK_NOT_TRIED : WORK_UNKNOWN, NULL);
}

/* An owner may cancel other work as it hears of each, so the list is read afresh every time. */
static void end_all(struct core *core, struct work_list *list)
{
    struct work *work;

    while ((work = TAILQ_FIRST(list))) {
        jobs_withdraw(core, work);
        work_end(core, work, WORK_SENSOR_DOWN, NULL);
    }
}

/* A packet may get through in the very pass that ends the track, so its outcome is awaited. */
void beam_track_ended(struct core *core, struct track *track)
{
    struct work *work;

    while ((work = TAILQ_FIRST(&track->works))) {
        enum sensor_job_kind kind = work->job.kind;

        if (jobs_withdraw(core, work) ||
            (kind != SENSOR_JOB_UPLINK && kind != SENSOR_JOB_DOWNLINK)) {
            work_end(core, work, WORK_TRACK_ENDED, NULL);
        } else {
            TAILQ_REMOVE(&track->works, work, in_track);
            work->track = NULL;
        }
    }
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
        jobs_clear(beam);
}

void beam_report_metrics(const struct core *core, struct metric_sink *sink)
{
    static const char *const ranks[RANK_COUNT] = {
        [RANK_ACQUISITION] = "acquisition",
        [RANK_DIRECTED_PRIORITY] = "directed_priority",
        [RANK_DATALINK] = "datalink",
        [RANK_DIRECTED] = "directed",
    };
    const struct beam *beam = core->beam;

    sink->declare(sink, METRIC_GAUGE, "modesd_beam_queue_depth",
                  "Work that waits for the beam or is with the sensor, by rank.");
    metric_samples(sink, "rank", ranks, beam->active, RANK_COUNT);
    sink->declare(sink, METRIC_COUNTER, "modesd_beam_jobs_total",
                  "Jobs given to the sensor, by rank.");
    metric_samples(sink, "rank", ranks, beam->submitted, RANK_COUNT);
    sink->declare(sink, METRIC_COUNTER, "modesd_beam_delays_total",
                  "Times that work had to wait another scan because the beam was full, by rank.");
    metric_samples(sink, "rank", ranks, beam->delayed, RANK_COUNT);
    metric_counter(sink, "modesd_beam_unanswered_total",
                   "Jobs for which the sensor gave no outcome within 3 scans.", beam->unanswered);
}
