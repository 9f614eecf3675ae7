#include "protocol/tracks/association.h"

#include "protocol/tracks/plausibility.h"
#include "protocol/tracks/table.h"

#include <math.h>

/* A plot that may well be another target's must be as close as the halves of a split plot. */
#define SPLIT_PLOT_NM 0.3

/* A changed Mode 3/A code counts as this many times the distance. */
#define OTHER_CODE_FACTOR 4.0

struct search {
    const struct core *core;
    const struct sensor_report *report;
    struct monotonic at;
    bool is_routine; /* the only one that its aircraft has in this pass */
    struct track *best;
    double best_nm;
};

static struct track_plot plot_for(const struct search *search, const struct track *track)
{
    return track_plot_of(search->core, track, &search->report->target, search->at);
}

static bool has_other_code(const struct track *track, const struct target_report *target)
{
    return track->has.mode_3a && target->has.mode_3a && !target->mode_3a.garbled &&
           target->mode_3a.code != track->mode_3a.code;
}

static bool was_detected_in_this_pass(const struct search *search, const struct track *track)
{
    return fabs(monotonic_between(track->measured.at, search->at)) <
           scan_period_s(search->core) / 4;
}

/* Clutter, and aircraft that pass above or below, must not draw an identified track away. */
static bool lacks_its_identity(const struct track *track, const struct target_report *target)
{
    if (track->has.address)
        return !track->has.mode_3a || !target->has.mode_3a || has_other_code(track, target);
    return track->has.mode_3a && target->descriptor.type == DETECTION_PSR;
}

static void consider(void *context, struct track *track)
{
    struct search *search = context;
    const struct sensor_report *report = search->report;
    const struct sensor_capabilities *can = &search->core->sensor.can;
    bool is_taken = search->is_routine && can->rotates && was_detected_in_this_pass(search, track);

    /* A feed may start a new track on the same aircraft; an interrogator waits to be released. */
    if (report->key && track->key && (can->interrogates || is_taken))
        return;

    bool is_doubtful =
        is_taken || (!report->target.has.address && lacks_its_identity(track, &report->target));
    const struct track_plot plot = plot_for(search, track);
    double nm = track_distance_nm(track, plot.position, search->at);
    if (!report->target.has.address && has_other_code(track, &report->target))
        nm = is_taken || !track->has.velocity ? INFINITY : nm * OTHER_CODE_FACTOR;
    /* An address is evidence enough to follow a manoeuvre out of the gate. */
    if (is_doubtful ? nm > SPLIT_PLOT_NM
                    : !report->target.has.address && nm > track_gate_nm(track, search->at))
        return;
    if ((!search->best || nm < search->best_nm) && track_can_reach(track, &plot)) {
        search->best = track;
        search->best_nm = nm;
    }
}

/* A feed gives an ended track's number to another aircraft, maybe while ours still coasts. */
static bool key_still_holds(const struct search *search, const struct track *track)
{
    const struct target_report *target = &search->report->target;

    if (track->has.address && target->has.address)
        return track->address == target->address;
    if (search->core->sensor.can.interrogates)
        return true;

    const struct track_plot plot = plot_for(search, track);
    return track_can_reach(track, &plot) || track_distance_nm(track, plot.position, search->at) <=
                                                2 * track_gate_nm(track, search->at);
}

static struct track *find(struct search search)
{
    const struct sensor_report *report = search.report;
    struct track *track = report->key ? track_by_key(search.core, report->key) : NULL;

    if (track && key_still_holds(&search, track))
        return track;
    if (report->target.has.address)
        for (track = track_by_address(search.core, report->target.address); track;
             track = track_next_by_address(track))
            consider(&search, track);
    else if (!report->key || track) /* a false plot may have taken the key from its track */
        tracks_visit_around(search.core, report->target.position, consider, &search);
    return search.best;
}

struct track *associate_detection(const struct core *core, const struct sensor_report *report,
                                  struct monotonic at)
{
    return find((struct search){.core = core, .report = report, .at = at, .is_routine = true});
}

struct track *associate_reply(const struct core *core, const struct sensor_report *report,
                              struct monotonic at)
{
    return find((struct search){.core = core, .report = report, .at = at});
}

/* A miss that cannot be placed is no loss: the track's timer will count it. */
struct track *associate_miss(const struct core *core, const struct sensor_report *report)
{
    const struct target_report *target = &report->target;
    struct track *track = NULL;

    if (report->key)
        track = track_by_key(core, report->key);
    else if (target->has.address)
        track = track_by_address(core, target->address);
    if (!track || (!report->key && track->duplicated))
        return NULL;
    return target->has.address && track->has.address && target->address != track->address ? NULL
                                                                                          : track;
}
