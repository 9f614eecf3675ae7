#include "protocol/beam/outcomes.h"

#include "protocol/beam/queues.h"

#define SCANS_UNTIL_UNANSWERED 3

static enum work_result result_of(const struct work *work, const struct sensor_outcome *outcome)
{
    switch (outcome->result) {
    case SENSOR_DONE:
        if (work->job.kind == SENSOR_JOB_DOWNLINK &&
            outcome->downlink.packet.size > SENSOR_PACKET_MAX)
            break;
        return WORK_DONE;
    case SENSOR_NO_REPLY:
        return WORK_NO_REPLY;
    case SENSOR_NOT_TRIED:
        return WORK_NOT_TRIED;
    case SENSOR_UNKNOWN:
        break;
    }
    return WORK_UNKNOWN;
}

static void add_tally(struct sensor_tally *sum, const struct sensor_tally *part)
{
    sum->mode_4 += part->mode_4;
    sum->mode_5 += part->mode_5;
    sum->all_calls += part->all_calls;
    sum->mark_x += part->mark_x;
    sum->roll_calls += part->roll_calls;
    if (part->lockout > sum->lockout)
        sum->lockout = part->lockout;
}

/* A window is done if any of its sectors is, and truncated unless all of them are. */
static void conclude(struct core *core, struct pending_job *pending,
                     const struct sensor_outcome *outcome)
{
    struct work *work = pending->work;

    jobs_remove(&core->beam->jobs, pending);
    if (!work)
        return;

    struct work_progress *progress = &work->progress;
    enum work_result result = result_of(work, outcome);
    if (work->job.kind == SENSOR_JOB_INTERROGATE && result == WORK_DONE)
        add_tally(&progress->tally, &outcome->tally);
    progress->has_gap |= result != WORK_DONE;
    if (progress->result != WORK_DONE)
        progress->result = result;
    if (progress->sectors_left > 0 || !LIST_EMPTY(&work->pending))
        return;
    progress->truncated |= progress->has_gap && progress->result == WORK_DONE;
    work_end(core, work, progress->result, outcome);
}

bool beam_take_outcome(struct core *core, const struct sensor_outcome *outcome)
{
    struct pending_job *pending = jobs_find(&core->beam->jobs, outcome->job);
    struct sensor_outcome copy = *outcome;

    copy.time_of_day_s = time_of_day_from(outcome->time_of_day_s).s;
    if (pending)
        conclude(core, pending, &copy);
    return pending;
}

void beam_take_reply(struct core *core, uint64_t job, const struct track *track,
                     const struct target_report *report)
{
    const struct pending_job *pending = jobs_find(&core->beam->jobs, job);

    if (pending && pending->work && pending->work->replied)
        pending->work->replied(pending->work, track, report);
}

static struct pending_job *first_unanswered(const struct core *core)
{
    struct pending_job *pending = TAILQ_FIRST(&core->beam->jobs.all);

    if (!pending)
        return NULL;
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot see TAILQ_REMOVE move the head. */
    uint64_t age = core->beam->jobs.sectors - pending->issued;
    return age / SENSOR_SECTORS >= SCANS_UNTIL_UNANSWERED ? pending : NULL;
}

/* A directed job that drew no reply has been carried out, which one that came back has not. */
static enum sensor_result give_up_job(const struct core *core, const struct pending_job *pending)
{
    if (!jobs_withdraw_one(&core->beam->jobs, pending->id))
        return SENSOR_UNKNOWN;
    return pending->work && pending->work->job.kind == SENSOR_JOB_INTERROGATE ? SENSOR_NOT_TRIED
                                                                              : SENSOR_NO_REPLY;
}

void beam_expire_jobs(struct core *core)
{
    struct pending_job *pending;

    core->beam->jobs.sectors++;
    while ((pending = first_unanswered(core))) {
        const struct sensor_outcome outcome = {
            .result = give_up_job(core, pending),
            .time_of_day_s = core->time_of_day.s,
        };

        core->beam->unanswered++;
        conclude(core, pending, &outcome);
    }
}
