/* Jobs that are with the sensor, and what it says of them. */
#include "protocol/beam/beam_private.h"

#include <stdlib.h>

#define SCANS_UNTIL_UNANSWERED 3

static struct ticket *find(const struct beam *beam, uint64_t job)
{
    struct ticket *ticket;

    LIST_FOREACH(ticket, &beam->ticket_buckets[job % TICKET_BUCKETS], in_bucket)
        if (ticket->job == job)
            return ticket;
    return NULL;
}

bool job_submit(struct core *core, struct work *work)
{
    struct beam *beam = core->beam;
    struct ticket *ticket = malloc(sizeof *ticket);

    work->job.id = ++beam->last_job;
    if (!ticket || !core->sensor.driver->submit(core->sensor.handle, &work->job)) {
        free(ticket);
        return false;
    }
    *ticket = (struct ticket){.job = work->job.id, .work = work, .issued = core->air_clock.now};
    TAILQ_INSERT_TAIL(&beam->tickets, ticket, in_all);
    LIST_INSERT_HEAD(&beam->ticket_buckets[ticket->job % TICKET_BUCKETS], ticket, in_bucket);
    LIST_INSERT_HEAD(&work->tickets, ticket, in_work);
    if (work->job.kind == SENSOR_JOB_UPLINK)
        work->track->uplinks_out++;
    if (!work->progress.started)
        work->progress.result = WORK_NOT_TRIED;
    work->progress.started = true;
    beam->submitted[work->rank]++;
    return true;
}

static void part_from_work(struct ticket *ticket)
{
    if (!ticket->work)
        return;
    if (ticket->work->job.kind == SENSOR_JOB_UPLINK && ticket->work->track)
        ticket->work->track->uplinks_out--;
    LIST_REMOVE(ticket, in_work);
    ticket->work = NULL;
}

static void discard(struct beam *beam, struct ticket *ticket)
{
    part_from_work(ticket);
    TAILQ_REMOVE(&beam->tickets, ticket, in_all);
    LIST_REMOVE(ticket, in_bucket);
    free(ticket);
}

static bool withdraw(struct core *core, uint64_t job)
{
    const struct sensor_status *sensor = &core->sensor;

    return sensor->driver && sensor->driver->withdraw &&
           sensor->driver->withdraw(sensor->handle, job);
}

bool jobs_withdraw(struct core *core, struct work *work)
{
    bool are_all_back = true;

    for (struct ticket *ticket = LIST_FIRST(&work->tickets), *next; ticket; ticket = next) {
        next = LIST_NEXT(ticket, in_work);
        if (withdraw(core, ticket->job))
            discard(core->beam, ticket);
        else
            are_all_back = false;
    }
    return are_all_back;
}

void jobs_abandon(struct work *work)
{
    while (!LIST_EMPTY(&work->tickets))
        part_from_work(LIST_FIRST(&work->tickets));
}

void jobs_clear(struct beam *beam)
{
    for (struct ticket *ticket = TAILQ_FIRST(&beam->tickets), *next; ticket; ticket = next) {
        next = TAILQ_NEXT(ticket, in_all);
        discard(beam, ticket);
    }
}

/* ---- Outcomes ---- */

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
static void conclude(struct core *core, struct ticket *ticket, const struct sensor_outcome *outcome)
{
    struct work *work = ticket->work;

    discard(core->beam, ticket);
    if (!work)
        return;

    struct work_progress *progress = &work->progress;
    enum work_result result = result_of(work, outcome);
    if (work->job.kind == SENSOR_JOB_INTERROGATE && result == WORK_DONE)
        add_tally(&progress->tally, &outcome->tally);
    progress->has_gap |= result != WORK_DONE;
    if (progress->result != WORK_DONE)
        progress->result = result;
    if (progress->sectors_left > 0 || !LIST_EMPTY(&work->tickets))
        return;
    progress->truncated |= progress->has_gap && progress->result == WORK_DONE;
    work_end(core, work, progress->result, outcome);
}

bool beam_outcome(struct core *core, const struct sensor_outcome *outcome)
{
    struct ticket *ticket = find(core->beam, outcome->job);
    struct sensor_outcome copy = *outcome;

    copy.time_of_day_s = time_of_day_from(outcome->time_of_day_s).s;
    if (ticket)
        conclude(core, ticket, &copy);
    return ticket;
}

void beam_reply(struct core *core, uint64_t job, const struct track *track,
                const struct target_report *report)
{
    const struct ticket *ticket = find(core->beam, job);

    if (ticket && ticket->work && ticket->work->replied)
        ticket->work->replied(ticket->work, track, report);
}

static struct ticket *first_unanswered(const struct core *core)
{
    struct ticket *ticket = TAILQ_FIRST(&core->beam->tickets);

    if (!ticket)
        return NULL;
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot see TAILQ_REMOVE move the head. */
    double age_s = monotonic_between(ticket->issued, core->sensor.sector_at);
    return age_s > SCANS_UNTIL_UNANSWERED * scan_period_s(core) ? ticket : NULL;
}

void jobs_expire(struct core *core)
{
    struct ticket *ticket;

    while ((ticket = first_unanswered(core))) {
        const struct sensor_outcome outcome = {
            .result = withdraw(core, ticket->job) ? SENSOR_NO_REPLY : SENSOR_UNKNOWN,
            .time_of_day_s = core->time_of_day.s,
        };

        core->beam->unanswered++;
        conclude(core, ticket, &outcome);
    }
}
