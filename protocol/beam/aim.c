#include "protocol/beam/aim.h"

#include "protocol/beam/queues.h"
#include "protocol/geo/sectors.h"

#include <math.h>

struct monotonic beam_time_at(const struct core *core, double theta_deg)
{
    const struct sensor_status *sensor = &core->sensor;
    double turn = degrees_normal(theta_deg - sensor->sector * SECTOR_DEG) / 360;

    return monotonic_after(sensor->has_sector ? sensor->sector_at : core->air_clock.now,
                           turn * scan_period_s(core));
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

static void aim_at_track(struct work *work)
{
    struct track *track = work->track;

    if (!track->queue->has_aim)
        track->queue->aim = track_next_polar(track);
    track->queue->has_aim = true;
    work->job.target = (struct sensor_target){
        .key = track->key,
        .has_address = track->has.address,
        .address = track->address,
        .position = track->queue->aim,
    };
    work->job.sector = sector_of(track->queue->aim.theta_deg);
}

void aim_work(struct core *core, struct work *work)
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
