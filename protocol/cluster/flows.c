/* What each update, cancellation and stop does to the flows of an aircraft. */
#include "protocol/cluster/internal.h"

static void close_sending(struct share *share, enum acquisition_end end)
{
    acquisition_end(share, end);
    flow_close(share, FLOW_SUPPORT);
}

/* True if a stop is due. It has no DRN, so it waits for the last track of its address. */
static bool stop_sending(struct share *share)
{
    if (!share_is_sending(share))
        return false;
    close_sending(share, ACQUISITION_STOPPED);
    /* The member may lose the aircraft now, so offer it if we find it again. */
    share->offered = false;
    return !share_has_twin(share, FLOW_ACQUISITION) && !share_has_twin(share, FLOW_SUPPORT);
}

void flows_track_updated(struct cluster *cluster, struct track *track)
{
    if (!track->has.address || !cluster->agreed)
        return;

    if (track->misses == 0)
        roll_calls_answered(cluster, track);
    support_follow(cluster, track);
    acquisition_follow(cluster, track);
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        if (!track_is_ours(cluster, track) && stop_sending(share))
            stop_send(share->node, track->address);
        if (share_is_sending(share))
            track_data_send(share);
    }
}

/*
 * A member that has not said stop may still hold the aircraft, locked out, and it takes our
 * cancellation to mean that all is well. So we look for the aircraft ourselves for a while.
 */
static void keep_looking(const struct share *share)
{
    struct cluster *cluster = share->node->cluster;
    struct track_data last = {
        .address = share->track->address,
        .drn = share->their_drn,
        .motion = share->track->motion,
    };

    roll_call_start(share->node, &last, scans_s(cluster, cluster->settings->acquisition_scans),
                    true);
}

void flows_track_ended(struct track *track)
{
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        if (support_cancel(share))
            keep_looking(share);
        if (stop_sending(share))
            stop_send(share->node, track->address);
    }
    shares_drop_track(track);
}

/* Ends the flows whose records carry this DRN, or with NULL all. False if there was none. */
static bool cancel_sending(struct node *node, uint32_t address, const struct drn *drn)
{
    bool found = false;

    for (struct track *track = track_by_address(node->cluster->core, address); track;
         track = track_next_by_address(track)) {
        struct share *share = share_find(node, track);

        if (share && share_is_sending(share) && (!drn || drn_equal(share->our_drn, *drn))) {
            close_sending(share, ACQUISITION_CANCELLED);
            found = true;
        }
    }
    return found;
}

/* A cancellation without a DRN may answer a record from before the address was duplicated. */
void flows_receive_cancel(struct node *node, uint32_t address, struct drn drn)
{
    if (!cancel_sending(node, address, &drn) && !drn.present)
        cancel_sending(node, address, NULL);
}

static void take_stop(struct share *share)
{
    close_sending(share, ACQUISITION_STOPPED);
    if (!share->open[FLOW_REQUEST])
        return;
    flow_close(share, FLOW_REQUEST);
    share->declined = true;
    /* It lacks an aircraft in its map, so offer it when we see it again. */
    share->offered = false;
}

void flows_receive_stop(struct node *node, uint32_t address)
{
    node_send_address(node, CAT017_TRACK_DATA_STOP_ACK, address, NO_DRN);
    roll_calls_end_address(node, address);
    for (struct track *track = track_by_address(node->cluster->core, address); track;
         track = track_next_by_address(track)) {
        struct share *share = share_find(node, track);
        if (share)
            take_stop(share);
    }
}

void flows_take_leave(struct node *node)
{
    struct share *share;

    TAILQ_FOREACH(share, &node->shares, in_node) {
        support_cancel(share);
        if (stop_sending(share))
            node_send_address(node, CAT017_TRACK_DATA_STOP, share->track->address, NO_DRN);
    }
    roll_calls_take_leave(node);
}

void flows_drop_node(struct node *node)
{
    change_over_stop(node);
    shares_drop_node(node);
    roll_calls_drop(node);
    stops_drop(node);
}
