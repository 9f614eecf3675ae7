#include "protocol/cluster/handover/offers.h"

#include "protocol/cluster/handover/checks.h"
#include "protocol/cluster/handover/sending.h"

#include <math.h>

/* A repeat any sooner would likely be lost for the same reason. */
#define LEAST_REPEAT_DELAY_S 1.0

/* Between offers of an aircraft that is merely near. The member asks if it needs more. */
#define NEAR_OFFER_INTERVAL_S 40.0

/* ---- Sending at the link's pace ---- */

static void send_record(struct share *share)
{
    struct neighbour *neighbour = share->neighbour;

    if (!track_is_fit_to_send(neighbour->node.local, share->track))
        return;
    size_t octets = track_data_send(share);

    link_pace_spend(&neighbour->node.pace, neighbour->node.local->core->link_clock.now, octets);
    if (!share->offer.has_gone_out)
        share->offer.pace_mark = neighbour->node.pace.sent;
    share->offer.has_gone_out = true;
}

static void dequeue(struct share *share)
{
    if (share->offer.is_queued)
        TAILQ_REMOVE(&share->neighbour->offers, share, offer.in_queue);
    share->offer.is_queued = false;
}

static void pace_allows(struct timer *timer)
{
    offers_resume(CONTAINER_OF(timer, struct neighbour, pace_timer));
}

void offers_resume(struct neighbour *neighbour)
{
    struct clock *clock = &neighbour->node.local->core->link_clock;
    struct share *share, *last = NULL;
    double wait_s;

    while ((share = TAILQ_FIRST(&neighbour->offers))) {
        wait_s = link_pace_wait_s(&neighbour->node.pace, clock->now);
        if (wait_s > 0)
            break;
        dequeue(share);
        send_record(share);
        last = share;
    }
    if (!share) {
        timer_stop(&neighbour->pace_timer);
        return;
    }
    timer_start(&neighbour->pace_timer, clock, wait_s, pace_allows);
    check_to_probe_link(last ? last : share);
}

/* An aircraft that the member has not heard of at all goes ahead of the others. */
static void enqueue(struct share *share)
{
    struct neighbour *neighbour = share->neighbour;

    if (share->offer.is_queued)
        return;
    share->offer.is_queued = true;
    if (share->offer.has_gone_out)
        TAILQ_INSERT_TAIL(&neighbour->offers, share, offer.in_queue);
    else
        TAILQ_INSERT_HEAD(&neighbour->offers, share, offer.in_queue);
    offers_resume(neighbour);
}

static void repeat_record(struct timer *timer)
{
    struct share *share = CONTAINER_OF(timer, struct share, offer.repeat);

    share->offer.repeats_left--;
    offer_send(share);
}

/* Each lost record costs a scan. Where scans are short, the next update serves as the repeat. */
void offer_send(struct share *share)
{
    struct local_node *local = local_of(share);
    double delay_s = fmax(LEAST_REPEAT_DELAY_S, periods_s(local, 1));

    if (share->offer.repeats_left > 0 && delay_s < scans_s(local, 0.5))
        timer_start(&share->offer.repeat, &local->core->link_clock, delay_s, repeat_record);
    enqueue(share);
}

/* ---- Offers ---- */

void offer_close(struct share *share)
{
    dequeue(share);
    timer_stop(&share->offer.repeat);
    flow_close(share, FLOW_ACQUISITION);
}

void offer_end(struct share *share, enum acquisition_end end)
{
    struct local_node *local = local_of(share);

    if (!share->open[FLOW_ACQUISITION])
        return;
    offer_close(share);
    share->offer.ended_at = local->core->air_clock.now;
    local->counters.acquisitions[end]++;
}

/* A member that has just told us that it lacks the aircraft gains nothing from our guess. */
static bool is_offer_due(const struct share *share)
{
    const struct local_node *local = local_of(share);
    double rested_s = clock_since(&local->core->air_clock, share->offer.ended_at);

    return share->holding == HOLDING_LACKS && !share->open[FLOW_ACQUISITION] && !share->declined &&
           track_is_fit_to_send(local, share->track) &&
           (share->zone > ZONE_NEAR ||
            (share->zone == ZONE_NEAR && rested_s >= NEAR_OFFER_INTERVAL_S));
}

bool offer_open(struct share *share)
{
    const struct local_node *local = local_of(share);

    if (!is_offer_due(share))
        return false;
    flow_open(share, FLOW_ACQUISITION);
    share->offer.has_gone_out = false;
    share->offer.repeats_left = local->settings->acquisition_repeats;
    /* Half a scan short, so that the number of records does not hang on the beam's jitter. */
    share->offer.until = monotonic_after(share->track->own.at,
                                         scans_s(local, local->settings->acquisition_scans - 0.5));
    share->stay.is_offered = true;
    return true;
}

void offer_now(struct share *share)
{
    if (offer_open(share))
        offer_send(share);
}
