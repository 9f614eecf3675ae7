/*
 * Acquisition, at the sending end: a track is offered to a member once for each stay in its map,
 * and again whenever the member turns out to lack it.
 */
#include "protocol/cluster/internal.h"
#include "protocol/coverage.h"

#include <math.h>

/* A repeat any sooner would likely be lost for the same reason. */
#define LEAST_REPEAT_DELAY_S 1.0

struct share *acquisition_offer(struct node *node, struct track *track)
{
    struct cluster *cluster = node->cluster;
    struct share *share = share_get(node, track);
    if (!share)
        return NULL;

    share->offered = true;
    if (share->open[FLOW_ACQUISITION])
        return NULL;
    flow_open(share, FLOW_ACQUISITION);
    share->repeats_left = cluster->settings->acquisition_repeats;
    /* Half a scan short, so that the number of records does not hang on the beam's jitter. */
    share->offer_until = monotonic_after(
        track->own.at, scans_s(cluster, cluster->settings->acquisition_scans - 0.5));
    return share;
}

/* Sending plans a repeat, but a record goes only twice. */
static void repeat_record(struct timer *timer)
{
    struct share *share = CONTAINER_OF(timer, struct share, repeat);

    track_data_send(share);
    timer_stop(timer);
    share->repeats_left--;
}

/* Each lost record costs a scan. Where scans are short, the next update serves as the repeat. */
void acquisition_plan_repeat(struct share *share)
{
    struct cluster *cluster = share->node->cluster;
    double delay_s = fmax(LEAST_REPEAT_DELAY_S, periods_s(cluster, 1));

    if (share->open[FLOW_ACQUISITION] && share->repeats_left > 0 && delay_s < scans_s(cluster, 0.5))
        timer_start(&share->repeat, &cluster->core->link_clock, delay_s, repeat_record);
}

void acquisition_end(struct share *share, enum acquisition_end end)
{
    struct cluster_counters *counters = &share->node->cluster->counters;
    const struct shared_track *shared = share->track->attachments[SERVICE_CLUSTER];
    bool came_from_there = shared->handed_in && shared->handed_in_by == share->node->peer.id;

    if (!share->open[FLOW_ACQUISITION])
        return;
    flow_close(share, FLOW_ACQUISITION);
    counters->acquisitions[end]++;
    if (end == ACQUISITION_CANCELLED && !came_from_there)
        counters->handovers_given++;
}

static void follow_in_map(struct node *node, struct track *track, struct share *share)
{
    if (share && share->open[FLOW_ACQUISITION]) {
        share->offered = true;
        if (monotonic_between(share->offer_until, track->own.at) > 0)
            acquisition_end(share, ACQUISITION_EXPIRED);
        return;
    }
    if (!node->change_over.begun || !track_is_ours(node->cluster, track))
        return;
    /* A member that has just told us that it lacks the aircraft gains nothing from our guess. */
    if (!share || !(share->offered || share->declined))
        acquisition_offer(node, track);
}

void acquisition_follow(struct cluster *cluster, struct track *track)
{
    struct monotonic next_scan = monotonic_after(track->own.at, scans_s(cluster, 1));
    struct position ahead = motion_at(track->own, next_scan).position;

    for (size_t i = 0; i < cluster->node_count; i++) {
        struct node *node = cluster->nodes[i];
        if (!node_is_member(node))
            continue;

        struct share *share = share_find(node, track);
        if (coverage_contains(node->map, track->own.position) ||
            coverage_contains(node->map, ahead)) {
            follow_in_map(node, track, share);
        } else if (share) {
            share->offered = false;
            acquisition_end(share, ACQUISITION_LEFT);
        }
    }
}
