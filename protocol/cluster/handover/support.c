#include "protocol/cluster/handover/support.h"

#include "protocol/cluster/handover/holding.h"
#include "protocol/cluster/handover/sending.h"
#include "protocol/geo/coverage.h"

#include <math.h>

/* Two antennas are never in step, so a single scan without data means nothing. */
#define SCANS_UNTIL_DATA_IS_OVERDUE 1.5

double support_hold_s(const struct local_node *local)
{
    return fmax(scans_s(local, local->settings->support_scans), local->settings->support_s);
}

/* Without a level, the aircraft may be at any height. */
static bool is_in_map(const struct coverage *map, const struct track *track,
                      struct position position)
{
    return coverage_is_near(map, position, 0, track->has.level ? 0 : INFINITY);
}

static bool is_in_own_map(const struct local_node *local, const struct track *track,
                          struct position position)
{
    return is_in_map(local->core->state.maps.surveillance, track, position);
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
    const struct local_node *local = local_of(share);

    if (!share->open[FLOW_REQUEST] && !node_has_room(&share->neighbour->node))
        return;
    open_request(share);
    if (share->has_data && clock_since(&local->core->air_clock, share->data_at) <
                               scans_s(local, SCANS_UNTIL_DATA_IS_OVERDUE))
        return;
    node_send_address(&share->neighbour->node, CAT017_TRACK_DATA_REQUEST, share->track->address,
                      NO_DRN);
}

bool support_cancel(struct share *share)
{
    if (!share->open[FLOW_REQUEST])
        return false;

    flow_close(share, FLOW_REQUEST);
    /* Without a DRN it would end the data for our other track of this address too. */
    if (share->their_drn.present || !duplicate_has_flow(share, FLOW_REQUEST))
        track_data_cancel(&share->neighbour->node, share->track->address, share->their_drn);
    return true;
}

static void request_from_members(struct local_node *local, struct track *track)
{
    for (size_t i = 0; i < local->node_count; i++) {
        struct neighbour *neighbour = neighbour_of(local->nodes[i]);
        if (!node_is_member(&neighbour->node) ||
            !is_in_map(neighbour->map.coverage, track, track->motion.position))
            continue;

        struct share *share = share_get(neighbour, track);
        if (share && !share->declined)
            request(share);
    }
}

/* A request is for an address, so it covers a track that forms with that address later. */
static void join_duplicates(struct local_node *local, struct track *newcomer)
{
    const struct track *duplicate = track_by_address(local->core, newcomer->address);

    for (; duplicate; duplicate = track_next_by_address(duplicate))
        for (const struct share *served = share_first(duplicate); served;
             served = share_next(served)) {
            struct share *share =
                served->open[FLOW_SUPPORT] ? share_get(served->neighbour, newcomer) : NULL;
            if (share)
                flow_open(share, FLOW_SUPPORT);
        }
}

void support_follow(struct local_node *local, struct track *track)
{
    bool missed = track->misses > 0;

    if (track->duplicated && !missed && !share_first(track))
        join_duplicates(local, track);
    if (missed && is_in_own_map(local, track, track->motion.position)) {
        request_from_members(local, track);
        return;
    }
    if (track->supported)
        track_support(track, track->motion, 0);
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        support_cancel(share);
        share->declined &= missed;
    }
}

void support_receive_request(struct neighbour *neighbour, uint32_t address)
{
    struct local_node *local = neighbour->node.local;
    bool served = false;

    for (struct track *track = track_by_address(local->core, address); track;
         track = track_next_by_address(track)) {
        struct share *share = share_get(neighbour, track);
        if (!share)
            continue;
        if (!track_is_recent(local, track)) {
            holding_recheck(share);
            continue;
        }
        flow_open(share, FLOW_SUPPORT);
        if (track_is_fit_to_send(local, track))
            track_data_send(share);
        served = true;
    }
    if (!served)
        stop_send(&neighbour->all->stops, &neighbour->node, address);
}

/* Data that we had not asked for serves as well, and is cancelled in the same way. */
bool support_receive_data(struct neighbour *neighbour, struct track *track,
                          const struct track_data *data)
{
    struct local_node *local = neighbour->node.local;
    struct monotonic now = local->core->air_clock.now;
    struct share *share = share_get(neighbour, track);
    if (!share)
        return false;

    struct motion motion = data->estimate.motion;
    if (!data->estimate.has_level)
        motion.position.height_m = track->motion.position.height_m;
    share->declined = !is_in_own_map(local, track, motion_at(motion, now).position);
    if (share->declined) {
        flow_close(share, FLOW_REQUEST);
        track_data_cancel(&neighbour->node, data->address, data->drn);
        return false;
    }
    open_request(share);
    share->has_data = true;
    share->data_at = now;
    share->their_drn = data->drn;
    if (data->measured)
        track_support(track, motion, support_hold_s(local));
    return true;
}
