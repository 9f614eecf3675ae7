/*
 * Change-over: finding out which of our aircraft a member lacks.
 *
 * A reply does not say which segment it answers, so replies are counted, and a list that is short
 * of any is sent again whole. Lists are built from a timer, never while a message is handled.
 */
#include "protocol/cluster/internal.h"
#include "protocol/coverage.h"

#include <math.h>

enum {
    /* Records of one exchange that do not wait for their update. More could overrun the link. */
    BURST_RECORDS = 512,
    /* A member that answers in part is alive, and gets this many times the tries. */
    PARTIAL_ANSWER_FACTOR = 2,
};

/* Keeps a node that flaps from making us walk the tracks for each of its NIMs. */
#define LEAST_PERIODS_BETWEEN_LISTS 0.25

static void begin_exchange(struct timer *timer);

static struct node *node_of(struct timer *timer)
{
    return CONTAINER_OF(timer, struct node, change_over.timer);
}

static bool is_in_map(const struct node *node, const struct track *track)
{
    return track->has.address && track_is_ours(node->cluster, track) &&
           coverage_contains(node->map, track->own.position);
}

/* A duplicated address is listed once. */
static bool is_listed(const struct node *node, const struct track *track)
{
    if (!track->duplicated)
        return is_in_map(node, track);

    const struct track *first = track_by_address(node->cluster->core, track->address);
    while (first && !is_in_map(node, first))
        first = track_next_by_address(first);
    return first == track;
}

static void offer(struct node *node, struct track *track)
{
    struct share *share = acquisition_offer(node, track);

    if (share && node->change_over.burst > 0) {
        node->change_over.burst--;
        track_data_send(share);
    }
}

static void offer_all(struct node *node)
{
    struct track *track;

    if (node->change_over.offered_all)
        return;
    node->change_over.offered_all = true;
    TAILQ_FOREACH(track, &node->cluster->core->tracks.all, in_all)
        if (is_in_map(node, track))
            offer(node, track);
}

/*
 * The first exchange decides on the tracks that are in the map now, so their next update must not
 * take them for newcomers. No exchange can decide on a duplicated address, since the member may
 * have the other aircraft, so each one has those offered again.
 */
static void claim_tracks(struct node *node)
{
    struct track *track;

    TAILQ_FOREACH(track, &node->cluster->core->tracks.all, in_all) {
        struct share *share = is_in_map(node, track) ? share_get(node, track) : NULL;
        if (share && (track->duplicated || !node->change_over.begun))
            share->offered = !track->duplicated;
    }
}

static void send_list(struct node *node)
{
    struct change_over *exchange = &node->change_over;
    struct cat017_message segment = {.has.addresses = true, .type = CAT017_CHANGE_OVER};
    const struct track *track;

    exchange->segments_due = 0;
    exchange->final_due = true;
    TAILQ_FOREACH(track, &node->cluster->core->tracks.all, in_all) {
        if (!is_listed(node, track))
            continue;
        if (segment.address_count == ASTERIX_MAX_REPEATS) {
            node_send(node, &segment);
            exchange->segments_due++;
            segment.address_count = 0;
        }
        segment.addresses[segment.address_count++] = track->address;
    }
    segment.type = CAT017_CHANGE_OVER_FINAL;
    node_send(node, &segment);
}

static void end_exchange(struct node *node)
{
    struct cluster *cluster = node->cluster;
    struct change_over *exchange = &node->change_over;

    exchange->tries = 0;
    if (exchange->repeat_soon)
        timer_start(&exchange->timer, &cluster->core->link_clock,
                    periods_s(cluster, cluster->settings->silence_periods), begin_exchange);
    else
        timer_start(&exchange->timer, &cluster->core->air_clock,
                    scans_s(cluster, cluster->settings->change_over_scans), begin_exchange);
    exchange->repeat_soon = false;
}

static void try_list(struct timer *timer)
{
    struct node *node = node_of(timer);
    struct cluster *cluster = node->cluster;
    struct change_over *exchange = &node->change_over;
    unsigned factor = exchange->answered ? PARTIAL_ANSWER_FACTOR : 1;

    if (exchange->tries < cluster->settings->change_over_tries * factor) {
        exchange->tries++;
        timer_start(timer, &cluster->core->link_clock, periods_s(cluster, 1), try_list);
        send_list(node);
        return;
    }
    if (!exchange->answered) {
        cluster->counters.change_overs_unanswered++;
        peer_fault(cluster->core, &node->peer, "no answer to the change-over");
        offer_all(node);
    }
    end_exchange(node);
}

static void begin_exchange(struct timer *timer)
{
    struct node *node = node_of(timer);
    struct change_over *exchange = &node->change_over;

    exchange->not_before = monotonic_after(node->cluster->core->link_clock.now,
                                           periods_s(node->cluster, LEAST_PERIODS_BETWEEN_LISTS));
    exchange->burst = BURST_RECORDS;
    exchange->answered = false;
    if (!exchange->begun || node->settings->change_over)
        claim_tracks(node);
    exchange->begun = true;
    if (node->settings->change_over) {
        try_list(timer);
        return;
    }
    /* The timer runs on, in case a reload turns the exchange on. */
    offer_all(node);
    exchange->offered_all = !exchange->repeat_soon;
    end_exchange(node);
}

void change_over_start(struct node *node, bool repeat_soon)
{
    struct change_over *exchange = &node->change_over;
    struct clock *clock = &node->cluster->core->link_clock;

    change_over_stop(node);
    exchange->repeat_soon = repeat_soon;
    timer_start(&exchange->timer, clock, fmax(0, -clock_since(clock, exchange->not_before)),
                begin_exchange);
}

void change_over_stop(struct node *node)
{
    timer_stop(&node->change_over.timer);
    node->change_over = (struct change_over){.not_before = node->change_over.not_before};
}

/*
 * The member lists an address that we track, but not in its map: it may mean another aircraft.
 * Its answer to a request is then treated like any unasked data.
 */
static void ask_about_namesake(struct node *node, const struct track *first)
{
    for (const struct track *track = first; track; track = track_next_by_address(track))
        if (coverage_contains(node->map, track->motion.position))
            return;
    node_send_address(node, CAT017_TRACK_DATA_REQUEST, first->address, NO_DRN);
}

void change_over_receive_list(struct node *node, const struct cat017_message *segment)
{
    struct cat017_message reply = {
        .has.addresses = true,
        .type = segment->type == CAT017_CHANGE_OVER ? CAT017_CHANGE_OVER_REPLY
                                                    : CAT017_CHANGE_OVER_FINAL_REPLY,
    };

    for (size_t i = 0; i < segment->address_count; i++)
        if (!track_by_address(node->cluster->core, segment->addresses[i]))
            reply.addresses[reply.address_count++] = segment->addresses[i];
    node_send(node, &reply);
    for (size_t i = 0; i < segment->address_count && node_is_member(node); i++) {
        const struct track *track = track_by_address(node->cluster->core, segment->addresses[i]);
        if (track)
            ask_about_namesake(node, track);
    }
}

static void count_reply(struct node *node, enum cat017_type type)
{
    struct change_over *exchange = &node->change_over;

    exchange->answered = true;
    if (type == CAT017_CHANGE_OVER_FINAL_REPLY)
        exchange->final_due = false;
    else if (exchange->segments_due > 0)
        exchange->segments_due--;
    if (!exchange->final_due && exchange->segments_due == 0)
        end_exchange(node);
}

/* A late reply still says what the member lacks. */
void change_over_receive_reply(struct node *node, const struct cat017_message *reply)
{
    for (size_t i = 0; i < reply->address_count; i++) {
        struct track *track = track_by_address(node->cluster->core, reply->addresses[i]);
        for (; track; track = track_next_by_address(track))
            if (is_in_map(node, track))
                offer(node, track);
    }
    if (node->change_over.tries > 0)
        count_reply(node, reply->type);
}
