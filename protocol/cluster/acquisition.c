/*
 * Acquisition, at the sending end. A track is offered to a member for as long as the member lacks
 * it and it is in or near that member's map. A cancellation only stops the data: it takes a check
 * to show whether the member has the aircraft.
 */
#include "protocol/cluster/internal.h"

#include <math.h>

/* A repeat any sooner would likely be lost for the same reason. */
#define LEAST_REPEAT_DELAY_S 1.0

/* Between offers of an aircraft that is merely near. The member asks if it needs more. */
#define NEAR_OFFER_INTERVAL_S 40.0

/* ---- Sending at the link's pace ---- */

static void send_record(struct share *share)
{
    struct node *node = share->node;

    if (!track_is_fit_to_send(node->cluster, share->track))
        return;
    size_t octets = track_data_send(share);

    link_pace_spend(&node->pace, node->cluster->core->link_clock.now, octets);
    if (!share->offer.has_gone_out)
        share->offer.pace_mark = node->pace.sent;
    share->offer.has_gone_out = true;
}

static void dequeue(struct share *share)
{
    if (share->offer.is_queued)
        TAILQ_REMOVE(&share->node->offers, share, offer.in_queue);
    share->offer.is_queued = false;
}

static void pace_allows(struct timer *timer)
{
    acquisition_resume(CONTAINER_OF(timer, struct node, pace_timer));
}

void acquisition_resume(struct node *node)
{
    struct clock *clock = &node->cluster->core->link_clock;
    struct share *share, *last = NULL;
    double wait_s;

    while ((share = TAILQ_FIRST(&node->offers))) {
        wait_s = link_pace_wait_s(&node->pace, clock->now);
        if (wait_s > 0)
            break;
        dequeue(share);
        send_record(share);
        last = share;
    }
    if (!share) {
        timer_stop(&node->pace_timer);
        return;
    }
    timer_start(&node->pace_timer, clock, wait_s, pace_allows);
    change_over_sound_link(last ? last : share);
}

/* An aircraft that the member has not heard of at all goes ahead of the others. */
static void enqueue(struct share *share)
{
    struct node *node = share->node;

    if (share->offer.is_queued)
        return;
    share->offer.is_queued = true;
    if (share->offer.has_gone_out)
        TAILQ_INSERT_TAIL(&node->offers, share, offer.in_queue);
    else
        TAILQ_INSERT_HEAD(&node->offers, share, offer.in_queue);
    acquisition_resume(node);
}

static void repeat_record(struct timer *timer)
{
    struct share *share = CONTAINER_OF(timer, struct share, offer.repeat);

    share->offer.repeats_left--;
    acquisition_send(share);
}

/* Each lost record costs a scan. Where scans are short, the next update serves as the repeat. */
void acquisition_send(struct share *share)
{
    struct cluster *cluster = share->node->cluster;
    double delay_s = fmax(LEAST_REPEAT_DELAY_S, periods_s(cluster, 1));

    if (share->offer.repeats_left > 0 && delay_s < scans_s(cluster, 0.5))
        timer_start(&share->offer.repeat, &cluster->core->link_clock, delay_s, repeat_record);
    enqueue(share);
}

/* ---- Offers ---- */

void acquisition_close(struct share *share)
{
    dequeue(share);
    timer_stop(&share->offer.repeat);
    flow_close(share, FLOW_ACQUISITION);
}

void acquisition_end(struct share *share, enum acquisition_end end)
{
    struct cluster *cluster = share->node->cluster;

    if (!share->open[FLOW_ACQUISITION])
        return;
    acquisition_close(share);
    share->offer.ended_at = cluster->core->air_clock.now;
    cluster->counters.acquisitions[end]++;
}

/* A member that has just told us that it lacks the aircraft gains nothing from our guess. */
static bool is_offer_due(const struct share *share)
{
    const struct cluster *cluster = share->node->cluster;
    double rested_s = clock_since(&cluster->core->air_clock, share->offer.ended_at);

    return share->holding == HOLDING_LACKS && !share->open[FLOW_ACQUISITION] && !share->declined &&
           track_is_fit_to_send(cluster, share->track) &&
           (share->zone > ZONE_NEAR ||
            (share->zone == ZONE_NEAR && rested_s >= NEAR_OFFER_INTERVAL_S));
}

static void open_offer(struct share *share)
{
    const struct cluster *cluster = share->node->cluster;

    flow_open(share, FLOW_ACQUISITION);
    share->offer.has_gone_out = false;
    share->offer.repeats_left = cluster->settings->acquisition_repeats;
    /* Half a scan short, so that the number of records does not hang on the beam's jitter. */
    share->offer.until = monotonic_after(
        share->track->own.at, scans_s(cluster, cluster->settings->acquisition_scans - 0.5));
    share->handover.is_open = true;
}

void acquisition_offer_now(struct share *share)
{
    if (!is_offer_due(share))
        return;
    open_offer(share);
    acquisition_send(share);
}

void acquisition_enter_zone(struct share *share, enum zone zone)
{
    enum zone last = share->zone;

    if (zone == last)
        return;
    share->zone = zone;
    if (zone == ZONE_FAR || (zone == ZONE_NEAR && last > ZONE_NEAR)) {
        acquisition_end(share, ACQUISITION_LEFT);
        share->handover = (struct handover){0};
    }
    holding_zone_changed(share, last);
}

void acquisition_follow(struct cluster *cluster, struct track *track)
{
    for (size_t i = 0; i < cluster->node_count; i++) {
        struct node *node = cluster->nodes[i];
        if (!node_is_member(node) || !node->change_over.begun)
            continue;

        enum zone zone = map_copy_zone(node, track);
        struct share *share = zone == ZONE_FAR ? share_find(node, track) : share_get(node, track);
        if (!share)
            continue;

        acquisition_enter_zone(share, zone);
        if (share->open[FLOW_ACQUISITION] &&
            monotonic_between(share->offer.until, track->own.at) > 0)
            holding_offer_expired(share);
        if (is_offer_due(share))
            open_offer(share);
    }
}
