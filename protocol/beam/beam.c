#include "protocol/beam/beam.h"

#include "protocol/beam/aim.h"
#include "protocol/beam/listening.h"
#include "protocol/beam/queues.h"

#include <math.h>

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

    /* This sector and the next have gone to the sensor already. */
    if (core->sensor.has_sector && ahead < 2)
        pass = monotonic_after(pass, scan_period_s(core));
    return first_pass_from(core, pass, not_before);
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

    work_activate(core, work);
    if (work->job.kind == SENSOR_JOB_INTERROGATE)
        work->job.interrogation.has_window = !work->track;
    if (core->sensor.can.interrogates)
        aim_work(core, work);
    else
        listening_queue(core, work);
    return true;
}

bool beam_try_cancel(struct core *core, struct work *work)
{
    if (!work->active)
        return true;
    if (work->progress.started && (work_is_window(work) || !jobs_withdraw(&core->beam->jobs, work)))
        return false;
    work_deactivate(core, work);
    return true;
}

void beam_cancel(struct core *core, struct work *work)
{
    if (!work->active)
        return;
    jobs_withdraw(&core->beam->jobs, work);
    work_deactivate(core, work);
}

void beam_cut_short(struct core *core, struct work *work)
{
    work_end(core, work, jobs_withdraw(&core->beam->jobs, work) ? WORK_NOT_TRIED : WORK_UNKNOWN,
             NULL);
}

unsigned beam_urgent_share(const struct core *core, unsigned queues)
{
    const struct sensor_capabilities *can = &core->sensor.can;
    double share = floor(fmin(can->target_budget, can->sector_budget) / queues);

    return (unsigned)fmax(share * PRIORITY_PARTS / (PRIORITY_PARTS + 1), 1);
}
