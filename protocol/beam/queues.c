#include "protocol/beam/queues.h"

void beam_init(struct beam *beam, const struct core *core)
{
    for (size_t sector = 0; sector < SENSOR_SECTORS; sector++)
        TAILQ_INIT(&beam->sectors[sector]);
    TAILQ_INIT(&beam->listening);
    TAILQ_INIT(&beam->windows);
    TAILQ_INIT(&beam->answering);
    TAILQ_INIT(&beam->with_sensor);
    jobs_init(&beam->jobs, core);
}

void beam_finish(struct beam *beam)
{
    jobs_clear(&beam->jobs);
    lineup_finish(&beam->lineup);
}

void work_move(struct work *work, struct work_list *list)
{
    if (work->list)
        TAILQ_REMOVE(work->list, work, in_list);
    work->list = list;
    if (list)
        TAILQ_INSERT_TAIL(list, work, in_list);
}

void work_activate(struct core *core, struct work *work)
{
    if (!work->order)
        work->order = ++core->beam->last_order;
    work->active = true;
    work->progress = (struct work_progress){.core = core};
    core->beam->active[work->rank]++;
    if (work->track)
        TAILQ_INSERT_TAIL(&work->track->queue->works, work, in_track);
}

void work_deactivate(struct core *core, struct work *work)
{
    jobs_abandon(work);
    work_move(work, NULL);
    timer_stop(&work->progress.listening);
    if (work->track)
        TAILQ_REMOVE(&work->track->queue->works, work, in_track);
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
    work_deactivate(core, work);
    work->ended(work,
                &(struct work_outcome){.result = result, .truncated = truncated, .sensor = &told});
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
    metric_samples(sink, "rank", ranks, beam->jobs.submitted, RANK_COUNT);
    sink->declare(sink, METRIC_COUNTER, "modesd_beam_delays_total",
                  "Times that work had to wait another scan because the beam was full, by rank.");
    metric_samples(sink, "rank", ranks, beam->delayed, RANK_COUNT);
    metric_counter(sink, "modesd_beam_unanswered_total",
                   "Jobs for which the sensor gave no outcome within 3 scans.", beam->unanswered);
}
