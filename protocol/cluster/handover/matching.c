#include "protocol/cluster/handover/matching.h"

#include <math.h>

/* Differences between data and a track that count as much as 1 NM does. */
#define MISFIT_HEIGHT_M (10 * METRES_PER_FLIGHT_LEVEL)
#define MISFIT_OF_OTHER_CODE_NM 1.0

#define DOUBTFUL_MISFIT_NM 0.6
#define OTHER_LEVEL_M (7 * METRES_PER_FLIGHT_LEVEL)

/* The data's motion, if its true time is the latest that it can be. */
static struct motion latest_motion(const struct estimate *estimate)
{
    struct motion motion = estimate->motion;

    motion.at = monotonic_after(motion.at, estimate->lateness_s);
    return motion;
}

/* Either velocity may be poor, so each is given its turn to bridge the time between. */
static bool could_be(const struct track *track, struct motion motion)
{
    return track_is_near(track, motion) ||
           track_is_near(track, motion_at(motion, track->motion.at));
}

static double level_misfit_m(const struct track *track, const struct estimate *estimate)
{
    double ours_m = motion_at(track->motion, estimate->motion.at).position.height_m;

    return estimate->has_level && track->has.level
               ? fabs(estimate->motion.position.height_m - ours_m)
               : 0;
}

static bool has_other_code(const struct track *track, const struct track_data *data)
{
    return data->has_mode_3a && track->has.mode_3a && data->mode_3a != track->mode_3a.code;
}

static double distance_nm(const struct track *track, struct motion motion)
{
    return ground_distance_nm(motion_at(track->motion, motion.at).position, motion.position);
}

static double misfit_nm(const struct track *track, const struct track_data *data)
{
    const struct estimate *estimate = &data->estimate;
    double nm = distance_nm(track, estimate->motion);

    if (estimate->lateness_s > 0)
        nm = fmin(nm, distance_nm(track, latest_motion(estimate)));
    return nm + level_misfit_m(track, estimate) / MISFIT_HEIGHT_M +
           (has_other_code(track, data) ? MISFIT_OF_OTHER_CODE_NM : 0);
}

struct track *track_matching(const struct core *core, const struct track_data *data)
{
    const struct estimate *estimate = &data->estimate;
    struct track *best = NULL;
    double least_nm = INFINITY;

    for (struct track *track = track_by_address(core, data->address); track;
         track = track_next_by_address(track)) {
        if (!could_be(track, estimate->motion) &&
            !(estimate->lateness_s > 0 && could_be(track, latest_motion(estimate))))
            continue;
        if (!track->duplicated)
            return track;

        double nm = misfit_nm(track, data);
        if (nm < least_nm) {
            least_nm = nm;
            best = track;
        }
    }
    return best;
}

bool track_data_has_other_identity(const struct track *track, const struct track_data *data)
{
    return has_other_code(track, data) ||
           (data->measured && level_misfit_m(track, &data->estimate) > OTHER_LEVEL_M);
}

enum fit track_data_fit(const struct track *track, const struct track_data *data)
{
    if (data->drn.present)
        return FIT_DOUBTFUL;
    if (track_data_has_other_identity(track, data))
        return FIT_OTHER_IDENTITY;
    return misfit_nm(track, data) > DOUBTFUL_MISFIT_NM ? FIT_DOUBTFUL : FIT_GOOD;
}
