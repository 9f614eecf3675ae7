/* What each update, cancellation and stop does to the flows of an aircraft. */
#include "protocol/cluster/internal.h"

/* True if a stop is due. It has no DRN, so it waits for the last track of its address. */
static bool stop_sending(struct share *share)
{
    if (!share_is_sending(share))
        return false;
    acquisition_end(share, ACQUISITION_STOPPED);
    flow_close(share, FLOW_SUPPORT);
    return !share_has_twin(share, FLOW_ACQUISITION) && !share_has_twin(share, FLOW_SUPPORT);
}

void flows_track_updated(struct cluster *cluster, struct track *track)
{
    if (!track->has.address)
        return;

    if (track->misses == 0)
        searches_answered(cluster, track);
    support_follow(cluster, track);
    acquisition_follow(cluster, track);
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        if (!track_is_ours(cluster, track) && stop_sending(share))
            stop_send(share->node, track->address);
        if (share->open[FLOW_SUPPORT] && track_is_fit_to_send(cluster, track))
            track_data_send(share);
        else if (share->open[FLOW_ACQUISITION])
            acquisition_send(share);
    }
}

void flows_track_ended(struct track *track)
{
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        if (support_cancel(share) || share->zone != ZONE_FAR)
            search_for_lost(share);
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
            holding_data_ended(share, ACQUISITION_CANCELLED);
            flow_close(share, FLOW_SUPPORT);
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
    acquisition_resume(node);
}

/* Only as the answer to a request does a stop say for sure that the node lacks the aircraft. */
static void take_stop(struct share *share)
{
    bool was_asked = share->open[FLOW_REQUEST] || share->check.requests > 0;

    share->declined |= share->open[FLOW_REQUEST];
    flow_close(share, FLOW_REQUEST);
    if (was_asked) {
        acquisition_end(share, ACQUISITION_STOPPED);
        holding_denied(share);
    } else if (share_is_sending(share) || share->holding == HOLDING_CONFIRMED) {
        holding_data_ended(share, ACQUISITION_STOPPED);
    }
    flow_close(share, FLOW_SUPPORT);
}

void flows_receive_stop(struct node *node, uint32_t address)
{
    node_send_address(node, CAT017_TRACK_DATA_STOP_ACK, address, NO_DRN);
    searches_stop_address(node, address);
    shares_visit_address(node, address, take_stop);
}

void flows_take_leave(struct node *node)
{
    struct share *share;

    TAILQ_FOREACH(share, &node->shares, in_node) {
        support_cancel(share);
        if (stop_sending(share))
            node_send_address(node, CAT017_TRACK_DATA_STOP, share->track->address, NO_DRN);
    }
    searches_take_leave(node);
}

void flows_drop_node(struct node *node)
{
    change_over_stop(node);
    shares_drop_node(node);
    timer_stop(&node->pace_timer);
    searches_end_flows(node);
    stops_drop(node);
}
