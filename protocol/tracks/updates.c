#include "protocol/tracks/updates.h"

#include "codec/categories/cat014.h"
#include "protocol/core/timekeeping.h"
#include "protocol/tracks/association.h"
#include "protocol/tracks/plausibility.h"
#include "protocol/tracks/reports.h"
#include "protocol/tracks/table.h"
#include "protocol/tracks/velocity.h"

#include <math.h>

/* A pass is taken as missed once the next one is nearer than it. */
#define SCANS_UNTIL_OVERDUE 1.5

/* Reports on one track that are closer than this tell of the same event. */
#define SAME_REPORT_S 0.04

/* For how long a stray plot waits for a second one. */
#define STRAY_PLOT_SCANS 2.5

/* When a report was made. */
static struct monotonic time_of(const struct core *core, const struct target_report *report)
{
    if (!report->has.time)
        return core->air_clock.now;
    return core_event_time(core, time_of_day_from(report->time_of_day_s));
}

/* Supplies the items that every report must have. */
static void complete(const struct core *core, struct target_report *report)
{
    if (!report->has.descriptor)
        report->descriptor = (struct target_descriptor){
            .type = report->has.address ? DETECTION_ROLL_CALL : DETECTION_SSR};
    report->has.descriptor = true;
    report->descriptor.simulated |= core->sensor.can.simulated;
    report->time_of_day_s =
        report->has.time ? time_of_day_from(report->time_of_day_s).s : core->time_of_day.s;
    report->has.time = true;
    report->position.theta_deg = degrees_normal(report->position.theta_deg);
    report->callsign[CALLSIGN_SIZE - 1] = '\0';
}

static void publish_plot(struct core *core, struct target_report *report)
{
    report->has.track_number = report->has.track_status = false;
    NOTIFY(core, plot, self, report);
}

static void overdue(struct timer *timer);

static void publish_update(struct track *track, const struct target_report *report,
                           double wait_scans)
{
    struct core *core = track->core;

    track->time = core_time_of_day(core, track->motion.at);
    track->passed_at.s = fmin(track->motion.at.s, core->air_clock.now.s);
    timer_start(&track->overdue, &core->air_clock, wait_scans * scan_period_s(core), overdue);
    track_index_by_place(track);
    core->tracks->observer->moved(track);
    NOTIFY(core, track_updated, self, track, report);
    core->tracks->observer->reported(core, track, report);
}

/* The sensor may stop calling this target. */
static void release_target(struct core *core, uint32_t key)
{
    const struct sensor_status *sensor = &core->sensor;

    if (key && sensor->driver && sensor->driver->release)
        sensor->driver->release(sensor->handle, key);
}

static void end(struct track *track)
{
    struct core *core = track->core;

    track->is_ending = true;
    track->time = core->time_of_day;
    NOTIFY(core, track_ended, self, track);
    core->tracks->observer->ended(track);
    release_target(core, track->key);
    track_free(track);
}

void tracks_end_all(struct core *core)
{
    for (struct track *track = TAILQ_FIRST(&core->tracks->all), *next; track; track = next) {
        next = TAILQ_NEXT(track, in_all);
        end(track);
    }
}

/* ---- Misses ---- */

static void miss(struct track *track, struct monotonic at, double wait_scans)
{
    struct core *core = track->core;
    struct target_report report;

    core->tracks->misses++;
    track->misses++;
    track->supported =
        track->has_support && clock_since(&core->air_clock, track->supported_until) < 0;
    if (track->misses >= core->settings->max_misses && !track->supported) {
        end(track);
        return;
    }
    track->own = motion_at(track->measured, at);
    track->motion = track->has_support ? motion_at(track->support, at) : track->own;
    track->polar = site_to_polar(&core->site, track->motion.position);
    track->mode_3a.not_extracted = true;
    track->identity_read = false;
    track_describe_miss(track, &report);
    publish_update(track, &report, wait_scans);
}

static void overdue(struct timer *timer)
{
    struct track *track = CONTAINER_OF(timer, struct track, overdue);
    struct core *core = track->core;

    if (core_postpone_if_late(core, timer))
        return;
    track->miss_was_inferred = true;
    miss(track, monotonic_after(track->motion.at, scan_period_s(core)), 1);
}

void tracks_scan_period_changed(struct core *core)
{
    struct track *track;

    TAILQ_FOREACH(track, &core->tracks->all, in_all) {
        /* A feed that was late with the last report will be as late with the next. */
        struct monotonic heard = {fmax(track->passed_at.s, track->detected_at.s)};
        double left_s =
            SCANS_UNTIL_OVERDUE * scan_period_s(core) - clock_since(&core->air_clock, heard);

        timer_start(&track->overdue, &core->air_clock, fmax(left_s, 0), overdue);
    }
}

static void take_miss(struct core *core, const struct sensor_report *report)
{
    struct track *track = associate_miss(core, report);
    struct monotonic at = time_of(core, &report->target);
    const struct sensor_surface_details *surface = core->sensor.surface;

    if (!track)
        return;
    /* A surface system has coasted the target for as long as it saw fit. */
    if (surface && surface->has.firmness && surface->firmness == CAT014_DROP &&
        !track->has_support) {
        core->tracks->misses++;
        end(track);
        return;
    }
    /* The timer may have counted this pass already. */
    double same_pass_s = track->miss_was_inferred ? scan_period_s(core) / 4 : SAME_REPORT_S;
    if (monotonic_between(track->motion.at, at) <= same_pass_s)
        return;
    track->miss_was_inferred = false;
    miss(track, at, SCANS_UNTIL_OVERDUE);
}

/* ---- Detections ---- */

static void measure(struct track *track, struct target_report *report,
                    const struct track_plot *plot)
{
    track->level_is_believed = track_believes_level(track, report, plot->at);
    if (report->has.level && !report->level.garbled)
        levels_add(&track->levels, (struct level_sample){report->level.flight_level, plot->at});
    velocity_update(track, report, plot);
    track->measured.position = plot->position;
    track->measured.at = plot->at;
    track->measured.climb_m_s = track_climb_m_s(track, plot->at);
    track->motion = track->own = track->measured;
    track->polar = report->position;
    track->misses = 0;
    track->supported = track->has_support = track->miss_was_inferred = false;
    track->detections++;
    track->detected_before = track->detected_at;
    track->detected_at = track->core->air_clock.now;
}

/* Forgets how the track has moved, and takes this plot as its first. */
static void start_from(struct track *track, const struct track_plot *plot)
{
    track->measured = (struct motion){.position = plot->position, .at = plot->at};
    track->levels = (struct level_history){0};
    velocity_restart(track, plot);
}

static void take_key(struct track *track, uint32_t key)
{
    if (!key || key == track->key)
        return;

    struct track *holder = track_by_key(track->core, key);
    if (holder) {
        track_set_key(holder, 0);
        track_index_by_place(holder);
    }
    track_set_key(track, key);
}

static void update(struct track *track, struct sensor_report *report, const struct track_plot *plot)
{
    struct target_report *target = &report->target;

    take_key(track, report->key);
    if (!track->has.number)
        track_take_number(track, target);
    if (!track->has.address && target->has.address)
        track_set_address(track, target->address);
    measure(track, target, plot);
    track_store_report(track, report);
    track_add_identity(track, target);
    track_add_items(track, target);
    publish_update(track, target, SCANS_UNTIL_OVERDUE);
}

static void publish_untracked(struct core *core, struct target_report *report)
{
    publish_plot(core, report);
    core->tracks->observer->reported(core, NULL, report);
}

/* `earlier` is a stray plot of the same aircraft, or NULL. */
static void start_track(struct core *core, struct sensor_report *report,
                        const struct track_plot *plot, const struct track_plot *earlier)
{
    struct track *track = track_create(core);

    if (!track) {
        publish_untracked(core, &report->target);
        release_target(core, report->key);
        return;
    }
    if (earlier)
        start_from(track, earlier);
    update(track, report, plot);
}

/*
 * A plot has the key or the address of `owner`, whose aircraft cannot be there. One such plot is
 * taken for a reflection, and changes nothing. A second shows that the track is wrong, if it has
 * had no plot meanwhile, or else that there is another aircraft.
 */
static void take_stray(struct track *owner, bool has_its_key, struct sensor_report *report,
                       const struct track_plot *plot)
{
    struct core *core = owner->core;
    const struct track_plot earlier = owner->stray;
    double scan_s = scan_period_s(core);
    bool is_second =
        owner->has_stray && monotonic_between(earlier.at, plot->at) <= STRAY_PLOT_SCANS * scan_s;
    bool is_match = is_second && track_plots_match(core, &earlier, plot);
    bool is_lost = monotonic_between(owner->measured.at, earlier.at) > scan_s / 2;

    owner->has_stray = false;
    if (is_match && is_lost &&
        (has_its_key || (owner->detections == 1 && !core->sensor.can.interrogates))) {
        start_from(owner, &earlier);
        update(owner, report, plot);
    } else if (is_second && !has_its_key) {
        start_track(core, report, plot, is_match ? &earlier : NULL);
    } else {
        owner->stray = *plot;
        owner->has_stray = true;
        core->tracks->strays++;
        report->target.has.velocity = false;
        publish_untracked(core, &report->target);
    }
}

/*
 * The track of which a plot that fits none may be a reflection, or NULL. A reflection is not close
 * to its aircraft, and an interrogator that names another target has called that one by itself.
 */
static struct track *reflected_track(const struct core *core, const struct sensor_report *report,
                                     const struct track_plot *plot)
{
    if (!report->target.has.address || (report->key && core->sensor.can.interrogates))
        return NULL;

    struct track *track = track_by_address(core, report->target.address);
    return track && !track_can_reach(track, plot) ? track : NULL;
}

static void take_detection(struct core *core, struct sensor_report *report)
{
    const struct target_report *target = &report->target;
    struct monotonic at = time_of(core, target);
    struct track *track = associate_detection(core, report, at);
    struct track_plot plot = track_plot_of(core, track, target, at);

    if (track && track_can_reach(track, &plot)) {
        update(track, report, &plot);
    } else if (track) {
        plot = track_plot_of(core, NULL, target, at);
        take_stray(track, true, report, &plot);
    } else if ((track = reflected_track(core, report, &plot))) {
        take_stray(track, false, report, &plot);
    } else {
        start_track(core, report, &plot, NULL);
    }
}

static bool is_miss(const struct target_report *report)
{
    if (report->has.descriptor && report->descriptor.type == DETECTION_NONE)
        return true;
    return !report->has.position && report->has.track_status && report->track_status.ended;
}

void tracks_take_report(struct core *core, const struct sensor_report *report)
{
    if (is_miss(&report->target)) {
        take_miss(core, report);
        return;
    }

    struct sensor_report copy = *report;
    core->tracks->detections++;
    complete(core, &copy.target);
    if (copy.target.has.position)
        take_detection(core, &copy);
    else
        publish_plot(core, &copy.target);
}

const struct track *tracks_take_reply(struct core *core, struct sensor_report *report)
{
    struct target_report *target = &report->target;

    complete(core, target);

    struct monotonic at = time_of(core, target);
    const struct track *track = target->has.position ? associate_reply(core, report, at) : NULL;
    if (!track || monotonic_between(track->measured.at, at) > scan_period_s(core) / 2)
        publish_plot(core, target);
    if (track)
        track_add_items(track, target);
    return track;
}
