/*
 * Asking a member which of our aircraft it lacks: all of them after a new agreement, and from then
 * on those whose check is due.
 *
 * A reply does not say which segment it answers, so only one is under way at a time. A list cannot
 * tell two aircraft with one address apart, and some members take no lists. Then a request serves:
 * the member answers with its track data, or with a stop.
 *
 * Lists are built from a timer, never while a message is handled.
 */
#include "protocol/cluster/internal.h"

#include <math.h>

/* Keeps a node that flaps, or cancels a lot, from making us walk the tracks for each message. */
#define LEAST_PERIODS_BETWEEN_LISTS 0.25

enum {
    /* Unanswered in a row, after all their tries. A lossy link does that to one now and then. */
    SILENT_SEGMENTS = 2
};

static void go_on(struct timer *timer);

static struct node *node_of(struct timer *timer)
{
    return CONTAINER_OF(timer, struct node, change_over.timer);
}

static struct clock *link_clock(const struct node *node)
{
    return &node->cluster->core->link_clock;
}

static void go_on_soon(struct node *node)
{
    struct change_over *exchange = &node->change_over;

    timer_start(&exchange->timer, link_clock(node),
                fmax(0, -clock_since(link_clock(node), exchange->not_before)), go_on);
}

/* ---- Choosing what to ask ---- */

/* Tracks that are in the map now may be old to the member too, so it is asked before any offer. */
static void review_tracks(struct node *node)
{
    struct track *track;
    struct share *known;

    /* The member may have forgotten the aircraft that are near. */
    TAILQ_FOREACH(known, &node->shares, in_node)
        known->offer.ended_at.s = -INFINITY;
    TAILQ_FOREACH(track, &node->cluster->core->tracks->all, in_all) {
        bool is_inside = track->has.address && map_copy_zone(node, track) == ZONE_INSIDE;
        struct share *share = is_inside ? share_get(node, track) : NULL;
        if (!share)
            continue;

        bool is_new = share->zone == ZONE_FAR;
        acquisition_enter_zone(share, ZONE_INSIDE);
        if (is_new || !node->settings->change_over)
            share->holding = HOLDING_UNKNOWN;
        if (share->holding == HOLDING_UNKNOWN && holding_is_checked_by_request(share))
            holding_denied(share);
        else
            share->check = (struct check){.due = node->cluster->core->air_clock.now};
    }
}

static bool is_due(const struct share *share)
{
    const struct cluster *cluster = share->node->cluster;

    return clock_since(&cluster->core->air_clock, share->check.due) >= 0 &&
           share->zone != ZONE_FAR && track_is_ours(cluster, share->track);
}

/* Returns whether it has to be looked at again in a period. */
static bool check_by_request(struct share *share)
{
    struct node *node = share->node;
    struct check *check = &share->check;
    const struct clock *clock = link_clock(node);

    if (check->requests > 0 &&
        clock_since(clock, check->requested_at) + TIMER_SLACK_S < periods_s(node->cluster, 1))
        return true;
    if (check->has_had_namesake) {
        holding_denied(share);
        return false;
    }
    if (check->requests >= node->cluster->settings->change_over_tries) {
        holding_unanswered(share);
        return false;
    }
    if (!node_has_room(node))
        return true;
    check->is_asked = true;
    check->requests++;
    check->requested_at = clock->now;
    node_send_address(node, CAT017_TRACK_DATA_REQUEST, share->track->address, NO_DRN);
    return true;
}

/* Those that are listed go to the end, so that the next segment's walk begins with the others. */
static void fill_segment(struct node *node)
{
    struct change_over *exchange = &node->change_over;
    struct cat017_message *segment = &exchange->segment;
    struct share *end = TAILQ_LAST(&node->shares, share_list), *next;

    *segment = (struct cat017_message){.has.addresses = true, .type = CAT017_CHANGE_OVER_FINAL};
    exchange->has_requests = false;
    for (struct share *share = TAILQ_FIRST(&node->shares); share; share = next) {
        next = share == end ? NULL : TAILQ_NEXT(share, in_node);
        if (!is_due(share))
            continue;
        if (holding_is_checked_by_request(share)) {
            exchange->has_requests |= check_by_request(share);
            continue;
        }
        if (segment->address_count == ASTERIX_MAX_REPEATS) {
            segment->type = CAT017_CHANGE_OVER;
            return;
        }
        share->check.is_asked = true;
        segment->addresses[segment->address_count++] = share->track->address;
        TAILQ_REMOVE(&node->shares, share, in_node);
        TAILQ_INSERT_TAIL(&node->shares, share, in_node);
    }
}

/* ---- One segment ---- */

/* Gives the verdict to each track of the segment that has not had one since it was sent. */
static void settle_segment(struct node *node, void (*verdict)(struct share *share))
{
    struct change_over *exchange = &node->change_over;
    const struct cat017_message *segment = &exchange->segment;

    for (size_t i = 0; i < segment->address_count; i++) {
        const struct track *track = track_by_address(node->cluster->core, segment->addresses[i]);
        struct share *share = track && !track->duplicated ? share_find(node, track) : NULL;

        if (share && share->check.is_asked)
            verdict(share);
    }
    exchange->tries = 0;
    exchange->owes_final = segment->type == CAT017_CHANGE_OVER;
}

static void rest(struct node *node)
{
    struct change_over *exchange = &node->change_over;
    struct cluster *cluster = node->cluster;

    if (exchange->owes_final || exchange->is_hastened)
        go_on_soon(node);
    else if (exchange->has_requests)
        timer_start(&exchange->timer, link_clock(node), periods_s(cluster, 1), go_on);
    else
        timer_start(&exchange->timer, &cluster->core->air_clock, scans_s(cluster, 1), go_on);
}

static void give_up_segment(struct node *node)
{
    struct change_over *exchange = &node->change_over;

    if (exchange->segment.type == CAT017_CHANGE_OVER_FINAL)
        node->cluster->counters.change_overs_unanswered++;
    if (++exchange->unanswered == SILENT_SEGMENTS)
        peer_fault(node->cluster->core, &node->peer, "no answer to the change-over");
    settle_segment(node, holding_unanswered);
    rest(node);
}

static void send_segment(struct timer *timer)
{
    struct node *node = node_of(timer);
    struct change_over *exchange = &node->change_over;
    struct clock *clock = link_clock(node);

    /* A member that has stopped answering gets each list once. */
    if (exchange->tries >= (exchange->unanswered >= SILENT_SEGMENTS
                                ? 1
                                : node->cluster->settings->change_over_tries)) {
        give_up_segment(node);
        return;
    }
    double queued_s = link_pace_backlog_s(&node->pace, clock->now);

    node_send(node, &exchange->segment);
    if (exchange->tries++ == 0)
        exchange->pace_mark = node->pace.sent;

    /* On the slowest link, a long list and its reply take more than a period. */
    double own_s = link_pace_backlog_s(&node->pace, clock->now) - queued_s;
    timer_start(timer, clock, fmax(periods_s(node->cluster, 1), queued_s + 2 * own_s),
                send_segment);
}

static void go_on(struct timer *timer)
{
    struct node *node = node_of(timer);
    struct change_over *exchange = &node->change_over;

    if (!exchange->begun) {
        review_tracks(node);
        exchange->owes_final = node->settings->change_over;
    }
    exchange->begun = true;
    fill_segment(node);
    exchange->is_hastened = false;

    bool has_list = exchange->segment.address_count > 0 || exchange->owes_final;
    if ((has_list || exchange->has_requests) && exchange->segment.type == CAT017_CHANGE_OVER_FINAL)
        exchange->not_before = monotonic_after(
            link_clock(node)->now, periods_s(node->cluster, LEAST_PERIODS_BETWEEN_LISTS));
    if (has_list)
        send_segment(timer);
    else
        rest(node);
}

void change_over_start(struct node *node)
{
    change_over_stop(node);
    go_on_soon(node);
}

void change_over_stop(struct node *node)
{
    timer_stop(&node->change_over.timer);
    node->change_over = (struct change_over){.not_before = node->change_over.not_before};
}

void change_over_hasten(struct node *node)
{
    struct change_over *exchange = &node->change_over;

    exchange->is_hastened = true;
    if (exchange->begun && exchange->tries == 0)
        go_on_soon(node);
}

void change_over_sound_link(struct share *share)
{
    struct change_over *exchange = &share->node->change_over;

    if (exchange->unanswered > 0 || exchange->tries > 0 || holding_is_checked_by_request(share))
        return;
    exchange->not_before = link_clock(share->node)->now;
    holding_check_now(share);
}

/* ---- The member's reply ---- */

static bool segment_has(const struct cat017_message *segment, uint32_t address)
{
    for (size_t i = 0; i < segment->address_count; i++)
        if (segment->addresses[i] == address)
            return true;
    return false;
}

static bool answers_segment(const struct change_over *exchange, const struct cat017_message *reply)
{
    bool fits = exchange->tries > 0 && (reply->type == CAT017_CHANGE_OVER_REPLY) ==
                                           (exchange->segment.type == CAT017_CHANGE_OVER);

    for (size_t i = 0; i < reply->address_count && fits; i++)
        fits = segment_has(&exchange->segment, reply->addresses[i]);
    return fits;
}

/* A late reply still says what the member lacks, but not what it has. */
void change_over_receive_reply(struct node *node, const struct cat017_message *reply)
{
    struct change_over *exchange = &node->change_over;
    bool is_awaited = answers_segment(exchange, reply);

    exchange->unanswered = 0;
    if (is_awaited)
        link_pace_acknowledge(&node->pace, exchange->pace_mark);
    for (size_t i = 0; i < reply->address_count; i++)
        shares_visit_address(node, reply->addresses[i], holding_denied);
    if (!is_awaited)
        return;

    /* A reply to an earlier try may still come, and must not pass for that to the next segment. */
    if (exchange->tries > 1)
        exchange->not_before = monotonic_after(link_clock(node)->now, periods_s(node->cluster, 1));
    settle_segment(node, holding_confirmed);
    rest(node);
    acquisition_resume(node);
}

/* ---- The member's list ---- */

/*
 * The member lists an address that we track, but not in its map. It may mean another aircraft, or
 * see further than our copy of its map says. Its answer to a request shows which.
 */
static void ask_for_position(struct node *node, const struct track *first)
{
    for (const struct track *track = first; track; track = track_next_by_address(track))
        if (map_copy_explains(node, track))
            return;
    if (node_has_room(node))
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
        if (search_lacks_address(node, segment->addresses[i]))
            reply.addresses[reply.address_count++] = segment->addresses[i];
    node_send(node, &reply);
    for (size_t i = 0; i < segment->address_count && node_is_member(node); i++) {
        const struct track *track = track_by_address(node->cluster->core, segment->addresses[i]);
        if (track)
            ask_for_position(node, track);
    }
}
