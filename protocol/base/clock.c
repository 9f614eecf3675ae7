#include "protocol/base/clock.h"

#include <math.h>
#include <stddef.h>

struct time_of_day time_of_day_from(double seconds)
{
    if (seconds >= 0 && seconds < SECONDS_PER_DAY)
        return (struct time_of_day){seconds};
    double wrapped = seconds - floor(seconds / SECONDS_PER_DAY) * SECONDS_PER_DAY;
    return (struct time_of_day){wrapped >= 0 && wrapped < SECONDS_PER_DAY ? wrapped : 0};
}

double time_of_day_between(struct time_of_day from, struct time_of_day to)
{
    return time_of_day_from(to.s - from.s + SECONDS_PER_DAY / 2).s - SECONDS_PER_DAY / 2;
}

static bool is_earlier(const struct timer *a, const struct timer *b)
{
    return a->deadline.s != b->deadline.s ? a->deadline.s < b->deadline.s : a->order < b->order;
}

/* Joins two heaps, either of which may be empty. */
static struct timer *meld(struct timer *a, struct timer *b)
{
    if (!a || !b)
        return a ? a : b;
    struct timer *root = is_earlier(a, b) ? a : b;
    struct timer *other = root == a ? b : a;

    other->sibling = root->child;
    other->previous = root;
    if (root->child)
        root->child->previous = other;
    root->child = other;
    return root;
}

static struct timer *take_first(struct timer **siblings)
{
    struct timer *first = *siblings;

    if (first) {
        *siblings = first->sibling;
        first->sibling = first->previous = NULL;
    }
    return first;
}

/* Joins siblings into one heap: in pairs from the left, then the pairs from the right. */
static struct timer *meld_siblings(struct timer *siblings)
{
    struct timer *pairs = NULL, *heap = NULL;

    while (siblings) {
        struct timer *left = take_first(&siblings);
        struct timer *pair = meld(left, take_first(&siblings));
        pair->sibling = pairs;
        pairs = pair;
    }
    while (pairs)
        heap = meld(heap, take_first(&pairs));
    return heap;
}

void timer_stop(struct timer *timer)
{
    struct clock *clock = timer->clock;

    if (!clock)
        return;
    if (!timer->previous)
        clock->first = NULL;
    else if (timer->previous->child == timer)
        timer->previous->child = timer->sibling;
    else
        timer->previous->sibling = timer->sibling;
    if (timer->sibling)
        timer->sibling->previous = timer->previous;
    clock->first = meld(clock->first, meld_siblings(timer->child));
    timer->child = timer->sibling = timer->previous = NULL;
    timer->clock = NULL;
}

void timer_start(struct timer *timer, struct clock *clock, double delay_s,
                 void (*expired)(struct timer *timer))
{
    timer_stop(timer);
    timer->expired = expired;
    /* A timer that is woken a hair early and waits for the rest must not be due again at once. */
    timer->deadline =
        monotonic_after(clock->now, delay_s > 0 ? fmax(delay_s, 2 * TIMER_SLACK_S) : delay_s);
    timer->clock = clock;
    timer->order = clock->started++;
    clock->first = meld(clock->first, timer);
}

struct monotonic clock_deadline(const struct clock *clock)
{
    return clock->first ? clock->first->deadline : (struct monotonic){INFINITY};
}

void clock_expire(struct clock *clock)
{
    while (clock->first && clock->first->deadline.s <= clock->now.s + TIMER_SLACK_S) {
        struct timer *timer = clock->first;

        timer_stop(timer);
        timer->expired(timer);
    }
}
