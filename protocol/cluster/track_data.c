/*
 * Track data, both ways. What we send rests on our own measurements alone, so that no two stations
 * can keep each other's dead track alive.
 */
#include "protocol/cluster/internal.h"

#include <math.h>

#define CLOCK_WARNING_S 2.0
#define CLOCK_RECOVERED_S 1.5

/* Data that is no older than this on arrival is taken to have its true time. */
#define FRESH_S 1.0

/* A controller may have extrapolated its data to our next pass. */
#define CONTROLLER_LEAD_S 20.0

/* Differences between data and a track that count as much as 1 NM does. */
#define MISFIT_HEIGHT_M (10 * METRES_PER_FLIGHT_LEVEL)
#define MISFIT_OF_OTHER_CODE_NM 1.0

#define DOUBTFUL_MISFIT_NM 0.6
#define OTHER_LEVEL_M (7 * METRES_PER_FLIGHT_LEVEL)

/* ---- Sending ---- */

bool track_is_ours(const struct cluster *cluster, const struct track *track)
{
    return track->misses < cluster->core->settings->max_misses;
}

bool track_is_fit_to_send(const struct cluster *cluster, const struct track *track)
{
    return track->has.velocity && track_is_ours(cluster, track);
}

/* A track that was acquired by a roll-call has had no all-call reply of its own. */
static uint8_t ca_of(const struct track *track, const struct all_call_capability *told)
{
    if (track->has.ca)
        return track->ca;
    if (told->is_known)
        return told->ca;
    if (track->has.capability && track->capability.com == 0 && !track->has.comm_b)
        return CAT017_CA_SURVEILLANCE_ONLY;
    if (track_on_ground(track))
        return CAT017_CA_ON_GROUND;
    return track_airborne(track) ? CAT017_CA_AIRBORNE : CAT017_CA_AIRBORNE_OR_ON_GROUND;
}

static bool drn_is_free(const struct core *core, uint32_t address, uint16_t drn)
{
    const struct track *track = track_by_address(core, address);

    for (; track; track = track_next_by_address(track)) {
        const struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];
        if (shared && shared->drn == drn)
            return false;
    }
    return true;
}

static uint16_t drn_of(struct cluster *cluster, struct track *track)
{
    struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];

    /* The track's own 0 counts as taken. */
    for (unsigned tries = 0; shared->drn == 0 && tries <= UINT16_MAX; tries++)
        if (drn_is_free(cluster->core, track->address, ++cluster->last_drn))
            shared->drn = cluster->last_drn;
    return shared->drn;
}

size_t track_data_send(struct share *share)
{
    struct track *track = share->track;
    const struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];
    const struct all_call_capability *told = &shared->capability;

    share->our_drn =
        track->duplicated ? (struct drn){true, drn_of(share->node->cluster, track)} : NO_DRN;

    struct cat017_message message = {
        .has = {.address = true,
                .time = true,
                .position = true,
                .mode_3a = true,
                .level = true,
                .velocity = true,
                .capability = true,
                .track_status = track->misses > 0,
                .drn = share->our_drn.present},
        .type = CAT017_TRACK_DATA,
        .address = track->address,
        .drn = share->our_drn.number,
        .time_of_day_s = track->time.s,
        .position = {track->own.position.latitude_deg, track->own.position.longitude_deg},
        .mode_3a = track->has.mode_3a ? track->mode_3a : (struct reply_code){.not_validated = true},
        .level = track->has.level ? track->level : (struct reported_level){.not_validated = true},
        .velocity = track->own.velocity,
        .capability = {ca_of(track, told),
                       told->ii_only || (track->has.capability && track->capability.ii_only)},
        .track_status.coasted = track->misses > 0,
    };

    /* A stop that is still being repeated would end this flow at the other end. */
    stop_end(share->node, track->address);
    return node_send(share->node, &message);
}

void track_data_cancel(struct node *node, uint32_t address, struct drn drn)
{
    if (!node->is_controller)
        node_send_address(node, CAT017_CANCEL_TRACK_DATA, address, drn);
}

/* ---- Matching ---- */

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

static bool has_other_identity(const struct track *track, const struct track_data *data)
{
    return has_other_code(track, data) ||
           (data->measured && level_misfit_m(track, &data->estimate) > OTHER_LEVEL_M);
}

enum fit track_data_fit(const struct track *track, const struct track_data *data)
{
    if (data->drn.present)
        return FIT_DOUBTFUL;
    if (has_other_identity(track, data))
        return FIT_OTHER_IDENTITY;
    return misfit_nm(track, data) > DOUBTFUL_MISFIT_NM ? FIT_DOUBTFUL : FIT_GOOD;
}

/* ---- Receiving ---- */

void track_data_keep_capability(struct cluster *cluster, struct track *track,
                                const struct track_data *data)
{
    struct shared_track *shared = shared_track_get(cluster, track);

    if (shared && !shared->capability.is_known && !track->has.ca)
        shared->capability = data->capability;
}

void track_data_learn(struct node *node, struct track *track, const struct track_data *data)
{
    struct share *share = node_is_member(node) ? share_get(node, track) : NULL;

    track_data_keep_capability(node->cluster, track, data);
    if (!share)
        return;
    holding_shown(share);
    if (!data->measured)
        holding_shaken(share);
}

static void watch_clock(struct node *node, double lead_s)
{
    double ahead_s;

    clock_offset_sample(&node->clock, lead_s, node->cluster->core->air_clock.now);
    ahead_s = node->clock.ahead_s;
    if (!node->clock_is_off && fabs(ahead_s) > CLOCK_WARNING_S) {
        node->clock_is_off = true;
        node_warn(node, "clock offset: its clock is %.1f s %s ours%s; %s", fabs(ahead_s),
                  ahead_s > 0 ? "ahead of" : "behind", ahead_s > 0 ? "" : ", or its data is late",
                  fabs(ahead_s) <= CLOCK_OFFSET_LIMIT_S ? "its times are corrected"
                                                        : "that is too much to correct");
    } else if (node->clock_is_off && fabs(ahead_s) < CLOCK_RECOVERED_S) {
        node->clock_is_off = false;
        node_log(node, SEVERITY_NOTICE, "its clock is in step with ours again");
    }
}

/* Sets the estimate's times. False, with the record dropped, if its time is impossible. */
static bool read_time(struct node *node, double time_of_day_s, struct estimate *estimate)
{
    struct core *core = node->cluster->core;
    double lead_s = time_of_day_between(core->time_of_day, time_of_day_from(time_of_day_s));

    if (time_of_day_s >= SECONDS_PER_DAY) {
        peer_drop(core, &node->peer, DROP_INVALID, "I017/140: %.0f s is no time of day",
                  time_of_day_s);
        return false;
    }
    if (!node->is_controller)
        watch_clock(node, lead_s);

    double age_s = clock_offset_age_s(&node->clock, lead_s);
    if (age_s < 0) {
        peer_drop(core, &node->peer, DROP_INVALID, "I017/140: the time is %.0f s %s our clock",
                  fabs(lead_s), lead_s > 0 ? "ahead of" : "behind");
        return false;
    }
    if (node->is_controller && lead_s <= CONTROLLER_LEAD_S)
        age_s = -lead_s;
    /* What looks old may be fresh from a clock that has only just fallen behind. */
    estimate->lateness_s = age_s > FRESH_S ? age_s : 0;
    estimate->measured_at = estimate->motion.at = monotonic_after(core->air_clock.now, -age_s);
    return true;
}

static bool read_data(struct node *node, const struct cat017_message *message,
                      struct track_data *data)
{
    *data = (struct track_data){
        .address = message->address,
        .drn = {message->has.drn, message->drn},
        .time = time_of_day_from(message->time_of_day_s),
        .estimate = {.motion.position = {message->position.latitude_deg,
                                         message->position.longitude_deg,
                                         message->level.flight_level * METRES_PER_FLIGHT_LEVEL},
                     .motion.velocity = message->velocity,
                     .has_level = !message->level.not_validated},
        .measured = !(message->has.track_status && message->track_status.coasted),
        .has_mode_3a = !message->mode_3a.not_validated,
        .mode_3a = message->mode_3a.code,
        .capability = {true, message->capability.ca, message->capability.ii_only},
    };
    if (fabs(message->position.latitude_deg) <= 90)
        return read_time(node, message->time_of_day_s, &data->estimate);
    peer_drop(node->cluster->core, &node->peer, DROP_INVALID, "I017/045: latitude %.1f",
              message->position.latitude_deg);
    return false;
}

/* The data is of none of these tracks, so the member's lists may say "has" of another aircraft. */
static void note_namesake(struct node *node, const struct track *match,
                          const struct track_data *data)
{
    for (const struct track *track = track_by_address(node->cluster->core, data->address); track;
         track = track_next_by_address(track)) {
        struct share *share = track == match ? NULL : share_find(node, track);
        if (!share)
            continue;

        share->check.has_had_namesake = share->check.requests > 0;
        if (holding_is_checked_by_request(share) ||
            !(data->drn.present || has_other_identity(track, data)))
            continue;
        share->has_namesake = true;
        if (share->holding == HOLDING_CONFIRMED)
            holding_check_now(share);
    }
}

void track_data_receive(struct node *node, const struct cat017_message *message)
{
    struct track_data data;

    if (!read_data(node, message, &data))
        return;
    if (data.measured && !node->is_controller)
        map_copy_note_measurement(node, &data.estimate);

    struct track *track = track_matching(node->cluster->core, &data);
    if (track)
        track_data_learn(node, track, &data);
    note_namesake(node, track, &data);
    if (!track) {
        search_for_new(node, &data);
    } else if (track->misses > 0) {
        support_receive_data(node, track, &data);
    } else {
        track_data_cancel(node, data.address, data.drn);
        search_beside(node, track, &data);
    }
}
