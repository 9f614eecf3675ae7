#include "protocol/cluster/handover/holding.h"

#include "protocol/cluster/handover/checks.h"
#include "protocol/cluster/handover/offers.h"

#include <math.h>

/* Before an aircraft is offered again to a member that has said nothing at all. */
#define EXPIRED_OFFER_REST_S 10.0

static const char *const outcome_words[HANDOVER_OUTCOMES] = {
    [HANDOVER_TAKEN] = "taken",
    [HANDOVER_REFUSED] = "refused: it has cancelled, and does not have the aircraft",
    [HANDOVER_EXPIRED] = "expired: it has not taken the aircraft",
    [HANDOVER_UNCONFIRMED] = "not confirmed: it has cancelled, and answers no check",
};

/* Offers go on after any outcome but the first, so each counts once for a stay in the map. */
static void count_outcome(struct share *share, enum handover_outcome outcome)
{
    const struct shared_track *shared = share->track->attachments[PROTOCOL_CLUSTER];
    struct neighbour *neighbour = share->neighbour;
    bool came_from_there = shared->handed_in && shared->handed_in_by == neighbour->node.peer.id;

    if (!share->stay.is_offered || share->stay.has_had[outcome] ||
        (outcome == HANDOVER_TAKEN ? came_from_there : share->zone < ZONE_APPROACHING))
        return;
    share->stay.has_had[outcome] = true;
    neighbour->node.local->counters.handovers[outcome]++;
    node_log(&neighbour->node, outcome == HANDOVER_TAKEN ? SEVERITY_INFO : SEVERITY_NOTICE,
             "handover of %06X %s", (unsigned)share->track->address, outcome_words[outcome]);
}

static void set_lacking(struct share *share)
{
    share->holding = HOLDING_LACKS;
    share->check = (struct check){.due = {INFINITY}};
    share->stay.was_expected = false;
}

/* ---- What the member says ---- */

static void confirm(struct share *share, bool is_sure)
{
    if (share->holding != HOLDING_CONFIRMED)
        share->check.interval_scans = 0;
    offer_end(share, ACQUISITION_CANCELLED);
    if (is_sure) {
        count_outcome(share, HANDOVER_TAKEN);
        share->stay = (struct stay){0};
    }
    share->holding = HOLDING_CONFIRMED;
    check_later(share);
}

/* A reply does not name its list, and may be to an earlier one. So it takes two to count. */
void holding_confirmed(struct share *share)
{
    confirm(share, share->holding == HOLDING_CONFIRMED);
}

void holding_learn(struct neighbour *neighbour, struct track *track, const struct track_data *data)
{
    struct share *share = node_is_member(&neighbour->node) ? share_get(neighbour, track) : NULL;

    shared_track_keep_capability(neighbour->node.local, track, data);
    if (!share)
        return;
    if (share->holding != HOLDING_CONFIRMED || share->check.is_asked || share->stay.is_offered)
        confirm(share, true);
    if (!data->measured)
        holding_recheck(share);
}

/* After a refusal the next offer waits for an update, or the two would chase each other. */
void holding_denied(struct share *share)
{
    enum holding before = share->holding;

    if (share->stay.was_expected) {
        count_outcome(share, HANDOVER_REFUSED);
        map_copy_note_refusal(&share->neighbour->map, share->track);
    }
    set_lacking(share);
    if (before == HOLDING_UNKNOWN || before == HOLDING_CONFIRMED)
        offer_now(share);
}

/* One that has cancelled may have the aircraft, so silence brings it no more data. */
void holding_unanswered(struct share *share)
{
    bool is_in_doubt = share->holding == HOLDING_IN_DOUBT;
    double rested_s = clock_since(&local_of(share)->core->air_clock, share->offer.ended_at);

    if (is_in_doubt && !check_is_by_request(share)) {
        share->check.has_had_no_reply = true;
        share->check.is_asked = false;
        change_over_hasten(&share->neighbour->change_over);
    } else if (share->holding == HOLDING_UNKNOWN || share->holding == HOLDING_LACKS ||
               (is_in_doubt && share->offer.has_expired && rested_s >= EXPIRED_OFFER_REST_S)) {
        holding_denied(share);
    } else {
        if (is_in_doubt && !share->offer.has_expired)
            count_outcome(share, HANDOVER_UNCONFIRMED);
        check_later(share);
    }
}

/* The member may drop the aircraft soon, and need not say so. */
void holding_recheck(struct share *share)
{
    if (share->holding == HOLDING_LACKS)
        return;
    share->check.interval_scans = 0;
    check_soon(share);
}

/* The check of an aircraft that is merely near can wait for the next list. */
static void doubt(struct share *share, enum acquisition_end end)
{
    offer_end(share, end);
    share->holding = HOLDING_IN_DOUBT;
    share->offer.has_expired = end == ACQUISITION_EXPIRED;
    if (share->zone > ZONE_NEAR)
        check_now(share);
    else
        share->check = (struct check){.due = local_of(share)->core->air_clock.now};
}

/* The end of support is a reason to look again, unless a check by request is what has ended. */
void holding_data_ended(struct share *share, enum acquisition_end end)
{
    if (share->holding == HOLDING_CONFIRMED) {
        if (end == ACQUISITION_STOPPED)
            holding_recheck(share);
        else if (!check_is_by_request(share))
            check_soon(share);
        return;
    }
    if (share->open[FLOW_ACQUISITION]) {
        share->stay.was_expected = map_copy_expects(&share->neighbour->map, share->track);
        if (share->offer.has_gone_out)
            link_pace_acknowledge(&share->neighbour->node.pace, share->offer.pace_mark);
    }
    if (share->holding != HOLDING_IN_DOUBT)
        doubt(share, end);
}

/* ---- What we see ---- */

void holding_offer_expired(struct share *share)
{
    count_outcome(share, HANDOVER_EXPIRED);
    doubt(share, ACQUISITION_EXPIRED);
}

/* A cancellation that no check has explained may have meant only "not yet". */
void holding_zone_changed(struct share *share, enum zone last)
{
    if (share->zone == ZONE_FAR || (share->zone > last && share->holding == HOLDING_IN_DOUBT))
        set_lacking(share);
    else
        holding_recheck(share);
}
