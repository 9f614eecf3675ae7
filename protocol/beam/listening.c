#include "protocol/beam/listening.h"

#include "protocol/beam/queues.h"
#include "protocol/core/timekeeping.h"
#include "protocol/geo/sectors.h"

#include <math.h>

/* A whole turn of the antenna, and time for a feed's reports to come late or out of order. */
#define SCANS_TO_LISTEN 1.25

static void stop_listening(struct timer *timer)
{
    struct work *work = CONTAINER_OF(timer, struct work, progress.listening);

    if (!core_postpone_if_late(work->progress.core, timer))
        work_end(work->progress.core, work, WORK_DONE, NULL);
}

static void listen_for_a_scan(struct core *core, struct work *work)
{
    double left_s =
        SCANS_TO_LISTEN * scan_period_s(core) - clock_since(&core->air_clock, work->not_before);

    timer_start(&work->progress.listening, &core->air_clock, fmax(left_s, 0), stop_listening);
}

void listening_scan_period_changed(struct core *core)
{
    struct work *work;

    TAILQ_FOREACH(work, &core->beam->windows, in_list)
        listen_for_a_scan(core, work);
}

void listening_queue(struct core *core, struct work *work)
{
    if (work->track) {
        work_move(work, &core->beam->listening);
        return;
    }
    /* Reports of this very instant may have come already, so all of them wait for their next. */
    work->not_before.s = fmax(work->not_before.s, nextafter(core->air_clock.now.s, INFINITY));
    work_move(work, &core->beam->windows);
    listen_for_a_scan(core, work);
}

void listening_select(struct core *core, struct track *track)
{
    struct work *work;

    TAILQ_FOREACH(work, &track->queue->works, in_track)
        if (clock_since(&core->air_clock, work->not_before) >= 0)
            work_move(work, &core->beam->answering);
}

static void answer(struct core *core, struct work *work, const struct track *track,
                   const struct target_report *report)
{
    struct sensor_outcome outcome = {.result = SENSOR_DONE, .time_of_day_s = report->time_of_day_s};

    if (work->job.kind == SENSOR_JOB_READ) {
        if (!track_get_register(track, report, work->job.read.bds, outcome.data))
            outcome.result = SENSOR_NO_REPLY;
    } else if (work->track && work->track->misses == 0) {
        work->replied(work, track, report);
    }
    work_end(core, work, outcome.result == SENSOR_DONE ? WORK_DONE : WORK_NO_REPLY, &outcome);
}

static bool window_wants(const struct core *core, const struct work *work,
                         const struct target_report *report)
{
    const struct sensor_target *target = &work->job.target;

    return clock_since(&core->air_clock, work->not_before) >= 0 &&
           window_contains(&work->job.interrogation.window, report->position) &&
           (!target->has_address || (report->has.address && report->address == target->address));
}

/* We listen for more than a scan, so an aircraft can come twice. */
static bool has_answered_before(const struct work *work, const struct track *track)
{
    return track && track->detections > 1 && track->detected_before.s >= work->not_before.s;
}

static void offer_to_windows(struct core *core, const struct track *track,
                             const struct target_report *report)
{
    for (struct work *work = TAILQ_FIRST(&core->beam->windows), *next; work; work = next) {
        next = TAILQ_NEXT(work, in_list);
        if (!window_wants(core, work, report) || has_answered_before(work, track))
            continue;
        work->replied(work, track, report);
        if (work->job.target.has_address)
            work_move(work, &core->beam->answering);
    }
}

void listening_take_report(struct core *core, const struct track *track,
                           const struct target_report *report)
{
    struct work *work;

    if (!track || track->misses == 0)
        offer_to_windows(core, track, report);
    while ((work = TAILQ_FIRST(&core->beam->answering)))
        answer(core, work, track, report);
}
