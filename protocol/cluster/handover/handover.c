#include "protocol/cluster/handover/handover.h"

#include "protocol/cluster/handover/acquisition.h"
#include "protocol/cluster/handover/checks.h"
#include "protocol/cluster/handover/holding.h"
#include "protocol/cluster/handover/lists.h"
#include "protocol/cluster/handover/matching.h"
#include "protocol/cluster/handover/offers.h"
#include "protocol/cluster/handover/search_rules.h"
#include "protocol/cluster/handover/sending.h"
#include "protocol/cluster/handover/support.h"

#include <stdlib.h>

static struct searches *searches_of(const struct neighbour *neighbour)
{
    return &CONTAINER_OF(neighbour->all, struct handover, neighbours)->searches;
}

static void drop_share(struct share *share)
{
    offer_close(share);
    share_free(share);
}

static void drop_track(struct track *track)
{
    for (struct share *share = share_first(track), *next; share; share = next) {
        next = share_next(share);
        drop_share(share);
    }
    free(track->attachments[PROTOCOL_CLUSTER]);
    track->attachments[PROTOCOL_CLUSTER] = NULL;
}

/* ---- Our tracks ---- */

/* True if a stop is due. It has no DRN, so it waits for the last track of its address. */
static bool stop_sending(struct share *share)
{
    if (!share_is_sending(share))
        return false;
    offer_end(share, ACQUISITION_STOPPED);
    flow_close(share, FLOW_SUPPORT);
    return !duplicate_has_flow(share, FLOW_ACQUISITION) && !duplicate_has_flow(share, FLOW_SUPPORT);
}

void handover_track_updated(struct handover *handover, struct track *track)
{
    struct local_node *local = handover->neighbours.local;

    if (!track->has.address)
        return;

    if (track->misses == 0)
        searches_answered(&handover->searches, track);
    support_follow(local, track);
    acquisition_follow(local, track);
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        if (!track_is_recent(local, track) && stop_sending(share))
            stop_send(&share->neighbour->all->stops, &share->neighbour->node, track->address);
        if (share->open[FLOW_SUPPORT] && track_is_fit_to_send(local, track))
            track_data_send(share);
        else if (share->open[FLOW_ACQUISITION])
            offer_send(share);
    }
}

void handover_track_ended(struct handover *handover, struct track *track)
{
    for (struct share *share = share_first(track); share; share = share_next(share)) {
        if (support_cancel(share) || share->zone != ZONE_FAR)
            search_for_lost(&handover->searches, share);
        if (stop_sending(share))
            stop_send(&share->neighbour->all->stops, &share->neighbour->node, track->address);
    }
    drop_track(track);
}

/* ---- Messages ---- */

/* The data is of none of these tracks, so the member's lists may say "has" of another aircraft. */
static void note_duplicate(struct neighbour *neighbour, const struct track *match,
                           const struct track_data *data)
{
    for (const struct track *track = track_by_address(neighbour->node.local->core, data->address);
         track; track = track_next_by_address(track)) {
        struct share *share = track == match ? NULL : share_find(neighbour, track);
        if (!share)
            continue;

        share->check.has_had_duplicate = share->check.requests > 0;
        if (check_is_by_request(share) ||
            !(data->drn.present || track_data_has_other_identity(track, data)))
            continue;
        share->has_duplicate = true;
        if (share->holding == HOLDING_CONFIRMED)
            check_now(share);
    }
}

static void receive_data(struct neighbour *neighbour, const struct cat017_message *message)
{
    struct track_data data;

    if (!track_data_read(&neighbour->node, &neighbour->clock, message, &data))
        return;
    if (data.measured && !neighbour->node.is_controller)
        map_copy_note_measurement(&neighbour->map, &data.estimate);

    struct track *track = track_matching(neighbour->node.local->core, &data);
    if (track)
        holding_learn(neighbour, track, &data);
    note_duplicate(neighbour, track, &data);
    if (!track) {
        search_for_new(searches_of(neighbour), &neighbour->node, &data);
    } else if (track->misses > 0) {
        bool wants_more = support_receive_data(neighbour, track, &data);

        if (data.measured)
            search_for_missed(searches_of(neighbour), &neighbour->node, &data, wants_more);
    } else {
        track_data_cancel(&neighbour->node, data.address, data.drn);
        search_beside(searches_of(neighbour), &neighbour->node, track, &data);
    }
}

/* Ends the flows whose records carry this DRN, or with NULL all. False if there was none. */
static bool cancel_sending(struct neighbour *neighbour, uint32_t address, const struct drn *drn)
{
    bool found = false;

    for (struct track *track = track_by_address(neighbour->node.local->core, address); track;
         track = track_next_by_address(track)) {
        struct share *share = share_find(neighbour, track);

        if (share && share_is_sending(share) && (!drn || drn_equal(share->our_drn, *drn))) {
            holding_data_ended(share, ACQUISITION_CANCELLED);
            flow_close(share, FLOW_SUPPORT);
            found = true;
        }
    }
    return found;
}

/* A cancellation without a DRN may answer a record from before the address was duplicated. */
static void receive_cancel(struct neighbour *neighbour, uint32_t address, struct drn drn)
{
    if (!cancel_sending(neighbour, address, &drn) && !drn.present)
        cancel_sending(neighbour, address, NULL);
    offers_resume(neighbour);
}

/* Only as the answer to a request does a stop say for sure that the node lacks the aircraft. */
static void take_stop(struct share *share)
{
    bool was_asked = share->open[FLOW_REQUEST] || share->check.requests > 0;

    share->declined |= share->open[FLOW_REQUEST];
    flow_close(share, FLOW_REQUEST);
    if (was_asked) {
        offer_end(share, ACQUISITION_STOPPED);
        holding_denied(share);
    } else if (share_is_sending(share) || share->holding == HOLDING_CONFIRMED) {
        holding_data_ended(share, ACQUISITION_STOPPED);
    }
    flow_close(share, FLOW_SUPPORT);
}

static void receive_stop(struct neighbour *neighbour, uint32_t address)
{
    node_send_address(&neighbour->node, CAT017_TRACK_DATA_STOP_ACK, address, NO_DRN);
    searches_stop_address(searches_of(neighbour), &neighbour->node, address);
    shares_visit_address(neighbour, address, take_stop);
}

void handover_receive(struct neighbour *neighbour, const struct cat017_message *message)
{
    switch (message->type) {
    case CAT017_NETWORK_INFORMATION:
        /* Its first NIMs after a restart may have found no connection. */
        if (neighbour->link_was_lost && node_is_member(&neighbour->node))
            lists_start(neighbour);
        neighbour->link_was_lost = false;
        break;
    case CAT017_TRACK_DATA:
        receive_data(neighbour, message);
        break;
    case CAT017_TRACK_DATA_REQUEST:
        support_receive_request(neighbour, message->address);
        break;
    case CAT017_TRACK_DATA_STOP:
        receive_stop(neighbour, message->address);
        break;
    case CAT017_CANCEL_TRACK_DATA:
        receive_cancel(neighbour, message->address, (struct drn){message->has.drn, message->drn});
        break;
    case CAT017_TRACK_DATA_STOP_ACK:
        stop_forget(&neighbour->all->stops, &neighbour->node, message->address);
        break;
    case CAT017_CHANGE_OVER:
    case CAT017_CHANGE_OVER_FINAL:
        lists_answer(searches_of(neighbour), neighbour, message);
        break;
    case CAT017_CHANGE_OVER_REPLY:
    case CAT017_CHANGE_OVER_FINAL_REPLY:
        lists_receive_reply(neighbour, message);
        break;
    case CAT017_MOVE:
    case CAT017_MOVE_ACK:
        break;
    }
}

/* ---- Neighbours that come and go ---- */

/* A new map can bring a member other aircraft, just as a new agreement can. */
void handover_node_reviewed(struct node *node, const struct coverage *map, bool is_new_agreement)
{
    bool has_new_map = map_copy_replace(&neighbour_of(node)->map, map);

    if (node_is_member(node) && !local_is_controller(node->local) &&
        (is_new_agreement || has_new_map))
        lists_start(neighbour_of(node));
}

void handover_node_left(struct node *node)
{
    struct neighbour *neighbour = neighbour_of(node);

    change_over_stop(&neighbour->change_over);
    for (struct share *share = TAILQ_FIRST(&neighbour->shares), *next; share; share = next) {
        next = TAILQ_NEXT(share, in_neighbour);
        drop_share(share);
    }
    timer_stop(&neighbour->pace_timer);
    searches_end_flows(searches_of(neighbour), node);
    stops_drop(&neighbour->all->stops, node);
}

void handover_take_leave(struct neighbour *neighbour)
{
    struct share *share;

    TAILQ_FOREACH(share, &neighbour->shares, in_neighbour) {
        support_cancel(share);
        if (stop_sending(share))
            node_send_address(&neighbour->node, CAT017_TRACK_DATA_STOP, share->track->address,
                              NO_DRN);
    }
    searches_take_leave(searches_of(neighbour), &neighbour->node);
}

void handover_add(struct handover *handover, struct neighbour *neighbour)
{
    neighbour->all = &handover->neighbours;
    neighbour->map.node = &neighbour->node;
    TAILQ_INIT(&neighbour->shares);
    TAILQ_INIT(&neighbour->offers);
}

void handover_remove(struct neighbour *neighbour)
{
    handover_node_left(&neighbour->node);
    searches_drop(searches_of(neighbour), &neighbour->node);
}

static void forget_data(struct share *share)
{
    share->has_data = false;
}

static void stop_sent(struct node *node, uint32_t address)
{
    shares_visit_address(neighbour_of(node), address, forget_data);
}

void handover_init(struct handover *handover, struct local_node *local)
{
    handover->neighbours.local = local;
    handover->neighbours.stops.sent = stop_sent;
    address_table_init(&handover->neighbours.stops.table);
    address_table_init(&handover->searches.table);
}

void handover_destroy(struct handover *handover)
{
    struct track *track;

    TAILQ_FOREACH(track, &handover->neighbours.local->core->tracks->all, in_all)
        drop_track(track);
}
