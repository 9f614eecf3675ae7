#include "protocol/cluster/handover/lists.h"

#include "protocol/cluster/handover/acquisition.h"
#include "protocol/cluster/handover/checks.h"
#include "protocol/cluster/handover/holding.h"
#include "protocol/cluster/handover/offers.h"
#include "protocol/cluster/handover/search_rules.h"
#include "protocol/cluster/handover/sending.h"

#include <math.h>

static struct neighbour *owner_of(struct change_over *exchange)
{
    return CONTAINER_OF(exchange, struct neighbour, change_over);
}

/* ---- Choosing what to ask ---- */

/* Tracks that are in the map now may be old to the member too, so it is asked before any offer. */
static void review_tracks(struct change_over *exchange)
{
    struct neighbour *neighbour = owner_of(exchange);
    struct track *track;
    struct share *known;

    /* The member may have forgotten the aircraft that are near. */
    TAILQ_FOREACH(known, &neighbour->shares, in_neighbour)
        known->offer.ended_at.s = -INFINITY;
    TAILQ_FOREACH(track, &neighbour->node.local->core->tracks->all, in_all) {
        bool is_inside = track->has.address && map_copy_zone(&neighbour->map, track) == ZONE_INSIDE;
        struct share *share = is_inside ? share_get(neighbour, track) : NULL;
        if (!share)
            continue;

        bool is_new = share->zone == ZONE_FAR;
        acquisition_enter_zone(share, ZONE_INSIDE);
        if (is_new || !neighbour->node.settings->change_over)
            share->holding = HOLDING_UNKNOWN;
        if (share->holding == HOLDING_UNKNOWN && check_is_by_request(share))
            holding_denied(share);
        else
            share->check = (struct check){.due = neighbour->node.local->core->air_clock.now};
    }
}

static bool is_due(const struct share *share)
{
    const struct local_node *local = local_of(share);

    return clock_since(&local->core->air_clock, share->check.due) >= 0 && share->zone != ZONE_FAR &&
           track_is_recent(local, share->track);
}

/* Returns whether it has to be looked at again in a period. */
static bool check_by_request(struct share *share)
{
    struct neighbour *neighbour = share->neighbour;
    struct check *check = &share->check;
    const struct clock *clock = &neighbour->node.local->core->link_clock;

    if (check->requests > 0 && clock_since(clock, check->requested_at) + TIMER_SLACK_S <
                                   periods_s(neighbour->node.local, 1))
        return true;
    if (check->has_had_duplicate) {
        holding_denied(share);
        return false;
    }
    if (check->requests >= neighbour->node.local->settings->change_over_tries) {
        holding_unanswered(share);
        return false;
    }
    if (!node_has_room(&neighbour->node))
        return true;
    check->is_asked = true;
    check->requests++;
    check->requested_at = clock->now;
    node_send_address(&neighbour->node, CAT017_TRACK_DATA_REQUEST, share->track->address, NO_DRN);
    return true;
}

/* Those that are listed go to the end, so that the next segment's walk begins with the others. */
static bool fill_segment(struct change_over *exchange)
{
    struct neighbour *neighbour = owner_of(exchange);
    struct cat017_message *segment = &exchange->segment;
    struct share *end = TAILQ_LAST(&neighbour->shares, share_list), *next;
    bool has_requests = false;

    for (struct share *share = TAILQ_FIRST(&neighbour->shares); share; share = next) {
        next = share == end ? NULL : TAILQ_NEXT(share, in_neighbour);
        if (!is_due(share))
            continue;
        if (check_is_by_request(share)) {
            has_requests |= check_by_request(share);
            continue;
        }
        if (segment->address_count == ASTERIX_MAX_REPEATS) {
            segment->type = CAT017_CHANGE_OVER;
            break;
        }
        share->check.is_asked = true;
        segment->addresses[segment->address_count++] = share->track->address;
        TAILQ_REMOVE(&neighbour->shares, share, in_neighbour);
        TAILQ_INSERT_TAIL(&neighbour->shares, share, in_neighbour);
    }
    return has_requests;
}

/* ---- The member's reply ---- */

/* Gives the verdict to each track of the segment that has not had one since it was sent. */
static void judge_segment(struct neighbour *neighbour, void (*verdict)(struct share *share))
{
    const struct cat017_message *segment = &neighbour->change_over.segment;

    for (size_t i = 0; i < segment->address_count; i++) {
        const struct track *track =
            track_by_address(neighbour->node.local->core, segment->addresses[i]);
        struct share *share = track && !track->duplicated ? share_find(neighbour, track) : NULL;

        if (share && share->check.is_asked)
            verdict(share);
    }
}

static void take_silence(struct change_over *exchange)
{
    judge_segment(owner_of(exchange), holding_unanswered);
}

void lists_start(struct neighbour *neighbour)
{
    static const struct change_over_handlers handlers = {review_tracks, fill_segment, take_silence};

    change_over_start(&neighbour->change_over, &neighbour->node, &handlers);
}

/* A late reply still says what the member lacks, but not what it has. */
void lists_receive_reply(struct neighbour *neighbour, const struct cat017_message *reply)
{
    bool is_awaited = change_over_receive_reply(&neighbour->change_over, reply);

    for (size_t i = 0; i < reply->address_count; i++)
        shares_visit_address(neighbour, reply->addresses[i], holding_denied);
    if (!is_awaited)
        return;
    judge_segment(neighbour, holding_confirmed);
    change_over_answered(&neighbour->change_over);
    offers_resume(neighbour);
}

/* ---- The member's list ---- */

/*
 * The member lists an address that we track, but not in its map. It may mean another aircraft, or
 * see further than our copy of its map says. Its answer to a request shows which.
 */
static void ask_for_position(struct neighbour *neighbour, const struct track *first)
{
    for (const struct track *track = first; track; track = track_next_by_address(track))
        if (map_copy_explains(&neighbour->map, track))
            return;
    if (node_has_room(&neighbour->node))
        node_send_address(&neighbour->node, CAT017_TRACK_DATA_REQUEST, first->address, NO_DRN);
}

void lists_answer(const struct searches *searches, struct neighbour *neighbour,
                  const struct cat017_message *segment)
{
    struct cat017_message reply = {
        .has.addresses = true,
        .type = segment->type == CAT017_CHANGE_OVER ? CAT017_CHANGE_OVER_REPLY
                                                    : CAT017_CHANGE_OVER_FINAL_REPLY,
    };

    for (size_t i = 0; i < segment->address_count; i++)
        if (search_lacks_address(searches, &neighbour->node, segment->addresses[i]))
            reply.addresses[reply.address_count++] = segment->addresses[i];
    node_send(&neighbour->node, &reply);
    for (size_t i = 0; i < segment->address_count && node_is_member(&neighbour->node); i++) {
        const struct track *track =
            track_by_address(neighbour->node.local->core, segment->addresses[i]);
        if (track)
            ask_for_position(neighbour, track);
    }
}
