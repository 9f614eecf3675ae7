/*
 * Track data, both ways. What we send rests on our own measurements alone, so that no two stations
 * can keep each other's dead track alive.
 */
#include "protocol/cluster/internal.h"
#include "protocol/coverage.h"

#include <math.h>

/*
 * A neighbour looks one of its own scans ahead, and no scan is longer than this. Cancelling too
 * early would cost the handover; waiting costs a few records.
 */
#define LEAST_LOOK_AHEAD_S 20.0

enum {
    LOOK_AHEAD_STEPS = 8
};

bool track_is_ours(const struct cluster *cluster, const struct track *track)
{
    return track->misses < cluster->core->settings->max_misses;
}

static uint8_t ca_of(const struct track *track)
{
    if (track->has.ca)
        return track->ca;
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
        const struct shared_track *shared = track->attachments[SERVICE_CLUSTER];
        if (shared && shared->drn == drn)
            return false;
    }
    return true;
}

static uint16_t drn_of(struct cluster *cluster, struct track *track)
{
    struct shared_track *shared = track->attachments[SERVICE_CLUSTER];

    /* The track's own 0 counts as taken. */
    for (unsigned tries = 0; shared->drn == 0 && tries <= UINT16_MAX; tries++)
        if (drn_is_free(cluster->core, track->address, ++cluster->last_drn))
            shared->drn = cluster->last_drn;
    return shared->drn;
}

void track_data_send(struct share *share)
{
    struct track *track = share->track;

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
        .capability = {ca_of(track), track->has.capability && track->capability.ii_only},
        .track_status.coasted = track->misses > 0,
    };

    /* A stop that is still being repeated would end this flow at the other end. */
    stop_end(share->node, track->address);
    node_send(share->node, &message);
    acquisition_plan_repeat(share);
}

void track_data_cancel(struct node *node, uint32_t address, struct drn drn)
{
    if (!node->is_controller)
        node_send_address(node, CAT017_CANCEL_TRACK_DATA, address, drn);
}

struct track *track_matching(const struct core *core, uint32_t address, struct motion motion)
{
    struct track *nearest = NULL;
    double least_nm = INFINITY;

    for (struct track *track = track_by_address(core, address); track;
         track = track_next_by_address(track)) {
        /* Either velocity may be poor, so each is given its turn to bridge the time between. */
        if (!track_is_near(track, motion) &&
            !track_is_near(track, motion_at(motion, track->motion.at)))
            continue;
        if (!track->duplicated)
            return track;

        double distance_nm =
            ground_distance_nm(motion_at(track->motion, motion.at).position, motion.position);
        if (distance_nm < least_nm) {
            least_nm = distance_nm;
            nearest = track;
        }
    }
    return nearest;
}

/* Seconds until the aircraft is in our map; INFINITY unless it is there or about to be. */
static double entry_delay_s(const struct cluster *cluster, struct motion motion)
{
    const struct core *core = cluster->core;
    const struct coverage *map = core->state.maps.surveillance;
    double look_ahead_s = fmax(LEAST_LOOK_AHEAD_S, scans_s(cluster, 2));

    for (int step = 0; step <= LOOK_AHEAD_STEPS; step++) {
        double delay_s = look_ahead_s * step / LOOK_AHEAD_STEPS;
        struct monotonic then = monotonic_after(core->air_clock.now, delay_s);
        if (coverage_contains(map, motion_at(motion, then).position))
            return delay_s;
    }
    return INFINITY;
}

static struct track_data read_data(const struct core *core, const struct cat017_message *message)
{
    return (struct track_data){
        .address = message->address,
        .drn = {message->has.drn, message->drn},
        .motion.position = {message->position.latitude_deg, message->position.longitude_deg,
                            message->level.flight_level * METRES_PER_FLIGHT_LEVEL},
        .motion.velocity = message->velocity,
        .motion.at = core_air_time(core, time_of_day_from(message->time_of_day_s)),
        .measured = !(message->has.track_status && message->track_status.coasted),
    };
}

void track_data_receive(struct node *node, const struct cat017_message *message)
{
    struct cluster *cluster = node->cluster;

    if (fabs(message->position.latitude_deg) > 90) {
        peer_drop(cluster->core, &node->peer, DROP_INVALID, "I017/045: latitude %.1f",
                  message->position.latitude_deg);
        return;
    }

    struct track_data data = read_data(cluster->core, message);
    struct track *track = track_matching(cluster->core, data.address, data.motion);
    if (track && track->misses > 0) {
        support_receive_data(node, track, &data);
        return;
    }

    double delay_s = track ? INFINITY : entry_delay_s(cluster, data.motion);
    if (isfinite(delay_s)) {
        /* A repeat of our stop would end this data, and the node does not offer it twice. */
        stop_end(node, data.address);
        roll_call_start(node, &data, delay_s + support_hold_s(cluster), false);
        return;
    }
    roll_call_end(node, data.address, data.drn);
    track_data_cancel(node, data.address, data.drn);
}
