#include "protocol/cluster/handover/change_over.h"

#include <math.h>

/* Keeps a node that flaps, or cancels a lot, from making us walk the tracks for each message. */
#define LEAST_PERIODS_BETWEEN_LISTS 0.25

enum {
    /* Unanswered in a row, after all their tries. A lossy link does that to one now and then. */
    SILENT_SEGMENTS = 2
};

static void go_on(struct timer *timer);

static struct clock *link_clock(const struct change_over *exchange)
{
    return &exchange->node->local->core->link_clock;
}

static struct monotonic after_periods(const struct change_over *exchange, double periods)
{
    return monotonic_after(link_clock(exchange)->now, periods_s(exchange->node->local, periods));
}

static void go_on_soon(struct change_over *exchange)
{
    struct clock *clock = link_clock(exchange);

    timer_start(&exchange->timer, clock, fmax(0, -clock_since(clock, exchange->not_before)), go_on);
}

static void rest(struct change_over *exchange)
{
    const struct local_node *local = exchange->node->local;

    if (exchange->owes_final || exchange->is_hastened)
        go_on_soon(exchange);
    else if (exchange->has_requests)
        timer_start(&exchange->timer, link_clock(exchange), periods_s(local, 1), go_on);
    else
        timer_start(&exchange->timer, &local->core->air_clock, scans_s(local, 1), go_on);
}

static void settle_segment(struct change_over *exchange)
{
    exchange->tries = 0;
    exchange->owes_final = exchange->segment.type == CAT017_CHANGE_OVER;
    rest(exchange);
}

static void give_up_segment(struct change_over *exchange)
{
    struct node *node = exchange->node;

    if (exchange->segment.type == CAT017_CHANGE_OVER_FINAL)
        node->local->counters.change_overs_unanswered++;
    if (++exchange->unanswered == SILENT_SEGMENTS)
        peer_fault(node->local->core, &node->peer, "no answer to the change-over");
    exchange->handlers->unanswered(exchange);
    settle_segment(exchange);
}

static void send_segment(struct timer *timer)
{
    struct change_over *exchange = CONTAINER_OF(timer, struct change_over, timer);
    struct node *node = exchange->node;
    struct clock *clock = link_clock(exchange);

    /* A member that has stopped answering gets each list once. */
    if (exchange->tries >=
        (exchange->unanswered >= SILENT_SEGMENTS ? 1 : node->local->settings->change_over_tries)) {
        give_up_segment(exchange);
        return;
    }
    double queued_s = link_pace_backlog_s(&node->pace, clock->now);

    node_send(node, &exchange->segment);
    if (exchange->tries++ == 0)
        exchange->pace_mark = node->pace.sent;

    /* On the slowest link, a long list and its reply take more than a period. */
    double own_s = link_pace_backlog_s(&node->pace, clock->now) - queued_s;
    timer_start(timer, clock, fmax(periods_s(node->local, 1), queued_s + 2 * own_s), send_segment);
}

static void go_on(struct timer *timer)
{
    struct change_over *exchange = CONTAINER_OF(timer, struct change_over, timer);

    if (!exchange->begun) {
        exchange->handlers->begin(exchange);
        exchange->owes_final = exchange->node->settings->change_over;
    }
    exchange->begun = true;
    exchange->segment =
        (struct cat017_message){.has.addresses = true, .type = CAT017_CHANGE_OVER_FINAL};
    exchange->has_requests = exchange->handlers->fill(exchange);
    exchange->is_hastened = false;

    bool has_list = exchange->segment.address_count > 0 || exchange->owes_final;
    if ((has_list || exchange->has_requests) && exchange->segment.type == CAT017_CHANGE_OVER_FINAL)
        exchange->not_before = after_periods(exchange, LEAST_PERIODS_BETWEEN_LISTS);
    if (has_list)
        send_segment(timer);
    else
        rest(exchange);
}

void change_over_start(struct change_over *exchange, struct node *node,
                       const struct change_over_handlers *handlers)
{
    change_over_stop(exchange);
    exchange->node = node;
    exchange->handlers = handlers;
    go_on_soon(exchange);
}

void change_over_stop(struct change_over *exchange)
{
    timer_stop(&exchange->timer);
    *exchange = (struct change_over){.node = exchange->node, .not_before = exchange->not_before};
}

void change_over_hasten(struct change_over *exchange)
{
    exchange->is_hastened = true;
    if (exchange->begun && exchange->tries == 0)
        go_on_soon(exchange);
}

bool change_over_skip_pause(struct change_over *exchange)
{
    if (exchange->unanswered > 0 || exchange->tries > 0)
        return false;
    exchange->not_before = (struct monotonic){-INFINITY};
    return true;
}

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

bool change_over_receive_reply(struct change_over *exchange, const struct cat017_message *reply)
{
    exchange->unanswered = 0;
    if (!answers_segment(exchange, reply))
        return false;
    link_pace_acknowledge(&exchange->node->pace, exchange->pace_mark);
    return true;
}

void change_over_answered(struct change_over *exchange)
{
    /* A reply to an earlier try may still come, and must not pass for that to the next segment. */
    if (exchange->tries > 1)
        exchange->not_before = after_periods(exchange, 1);
    settle_segment(exchange);
}
