/*
 * Support: data for a track that one station misses and another still sees.
 *
 * We neither ask for it nor take it outside our own map. There the sensor will never see the
 * aircraft again, and the track would live for as long as the neighbour's.
 */
#include "protocol/cluster/internal.h"
#include "protocol/geo/coverage.h"

#include <math.h>

/* Two antennas are never in step, so a single scan without data means nothing. */
#define SCANS_UNTIL_DATA_IS_OVERDUE 1.5

double support_hold_s(const struct cluster *cluster)
{
    return fmax(scans_s(cluster, cluster->settings->support_scans), cluster->settings->support_s);
}

/* Without a level, the aircraft may be at any height. */
static bool is_in_map(const struct coverage *map, const struct track *track,
                      struct position position)
{
    return coverage_is_near(map, position, 0, track->has.level ? 0 : INFINITY);
}

static bool is_in_own_map(const struct cluster *cluster, const struct track *track,
                          struct position position)
{
    return is_in_map(cluster->core->state.maps.surveillance, track, position);
}

static void open_request(struct share *share)
{
    if (share->open[FLOW_REQUEST])
        return;
    flow_open(share, FLOW_REQUEST);
    share->has_data = false;
    share->their_drn = NO_DRN;
}

static void request(struct share *share)
{
    const struct cluster *cluster = share->node->cluster;

    if (!share->open[FLOW_REQUEST] && !node_has_room(share->node))
        return;
    open_request(share);
    if (share->has_data && clock_since(&cluster->core->air_clock, share->data_at) <
                               scans_s(cluster, SCANS_UNTIL_DATA_IS_OVERDUE))
        return;
    node_send_address(share->node, CAT017_TRACK_DATA_REQUEST, share->track->address, NO_DRN);
}

bool support_cancel(struct share *share)
{
    if (!share->open[FLOW_REQUEST])
        return false;

    flow_close(share, FLOW_REQUEST);
    /* Without a DRN it would end the data for our other track of this address too. */
    if (share->their_drn.present || !share_has_twin(share, FLOW_REQUEST))
        track_data_cancel(share->node, share->track->address, share->their_drn);
    return true;
}

static void request_from_members(struct cluster *cluster, struct track *track)
{
    for (size_t i = 0; i < cluster->node_count; i++) {
        struct node *node = cluster->nodes[i];
        if (!node_is_member(node) || !is_in_map(node->map.coverage, track, track->motion.position))
            continue;

        struct share *share = share_get(node, track);
        if (share && !share->declined)
            request(share);
    }
}

/* A request is for an address, so it covers a track that forms with that address later. */
static void join_twins(struct cluster *cluster, struct track *newcomer)
{
    const struct track *twin = track_by_address(cluster->core, newcomer->address);

    for (; twin; twin = track_next_by_address(twin))
        for (const struct share *served = share_first(twin); served; served = share_next(served)) {
            struct share *share =
                served->open[FLOW_SUPPORT] ? share_get(served->node, newcomer) : NULL;
            if (share)
                flow_open(share, FLOW_SUPPORT);
        }
}

void support_follow(struct cluster *cluster, struct track *track)
{
    bool missed = track->misses > 0;

    if (track->duplicated && !missed && !share_first(track))
        join_twins(cluster, track);
    if (missed && is_in_own_map(cluster, track, track->motion.position)) {
        request_from_members(cluster, track);
        return;
    }
    if (track->supported)
        track_support(track, track->motion, 0);
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        support_cancel(share);
        share->declined &= missed;
    }
}

void support_receive_request(struct node *node, uint32_t address)
{
    struct cluster *cluster = node->cluster;
    bool served = false;

    for (struct track *track = track_by_address(cluster->core, address); track;
         track = track_next_by_address(track)) {
        struct share *share = share_get(node, track);
        if (!share)
            continue;
        if (!track_is_ours(cluster, track)) {
            holding_shaken(share);
            continue;
        }
        flow_open(share, FLOW_SUPPORT);
        if (track_is_fit_to_send(cluster, track))
            track_data_send(share);
        served = true;
    }
    if (!served)
        stop_send(node, address);
}

/* Data that we had not asked for serves as well, and is cancelled in the same way. */
void support_receive_data(struct node *node, struct track *track, const struct track_data *data)
{
    struct cluster *cluster = node->cluster;
    struct monotonic now = cluster->core->air_clock.now;
    struct share *share = share_get(node, track);
    if (!share)
        return;

    struct motion motion = data->estimate.motion;
    if (!data->estimate.has_level)
        motion.position.height_m = track->motion.position.height_m;
    share->declined = !is_in_own_map(cluster, track, motion_at(motion, now).position);
    if (data->measured)
        search_for_missed(node, data, !share->declined);
    if (share->declined) {
        flow_close(share, FLOW_REQUEST);
        track_data_cancel(node, data->address, data->drn);
        return;
    }
    open_request(share);
    share->has_data = true;
    share->data_at = now;
    share->their_drn = data->drn;
    if (data->measured)
        track_support(track, motion, support_hold_s(cluster));
}
