#include "protocol/beam/turns.h"

#include "protocol/beam/cost.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_LINEUP_SIZE = 64
};

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* ---- The lineup ---- */

void lineup_begin(struct lineup *lineup)
{
    lineup->count = 0;
    lineup->round++;
}

static bool grow(struct lineup *lineup)
{
    size_t size = lineup->size ? 2 * lineup->size : FIRST_LINEUP_SIZE;
    struct work **works = realloc(lineup->works, 2 * size * sizeof(struct work *));

    if (works) {
        lineup->works = works;
        lineup->by_seniority = works + size;
        lineup->size = size;
    }
    return works;
}

bool lineup_add(struct lineup *lineup, struct work *work)
{
    if (lineup->count == lineup->size && !grow(lineup))
        return false;
    lineup->works[lineup->count++] = work;
    /* A window that has begun does not wait: it moves on with the beam. */
    if (!work->waiting.due_since || work->progress.started)
        work->waiting = (struct work_waiting){.due_since = lineup->round};
    work->turn = (struct work_turn){.first = work};
    return true;
}

void lineup_finish(struct lineup *lineup)
{
    free(lineup->works);
}

/* ---- Orders ---- */

static int by_priority(const struct work *a, const struct work *b)
{
    if (a->rank != b->rank)
        return COMPARE(a->rank, b->rank);
    if (a->priority != b->priority)
        return COMPARE(b->priority, a->priority);
    return COMPARE(a->order, b->order);
}

static int by_age(const struct work *a, const struct work *b)
{
    int order = COMPARE(a->waiting.due_since, b->waiting.due_since);

    return order ? order : by_priority(a, b);
}

/* The earlier round first, and 0 last. */
static int by_round(uint64_t a, uint64_t b)
{
    return a && b ? COMPARE(a, b) : COMPARE(b, a);
}

static int by_passing_over(const struct work *a, const struct work *b)
{
    return by_round(a->waiting.passed_over_since, b->waiting.passed_over_since);
}

static int compare_priority(const void *left, const void *right)
{
    const struct work *a = *(struct work *const *)left, *b = *(struct work *const *)right;

    return a->turn.queue != b->turn.queue ? COMPARE(a->turn.queue, b->turn.queue)
                                          : by_priority(a, b);
}

static int compare_seniority(const void *left, const void *right)
{
    const struct work *a = *(struct work *const *)left, *b = *(struct work *const *)right;
    int order = by_passing_over(a, b);

    return order ? order : by_age(a, b);
}

static int compare_turns(const void *left, const void *right)
{
    const struct work *a = *(struct work *const *)left, *b = *(struct work *const *)right;

    if (a->turn.precedence != b->turn.precedence)
        return COMPARE(a->turn.precedence, b->turn.precedence);
    if (a->turn.cost_ahead != b->turn.cost_ahead)
        return COMPARE(a->turn.cost_ahead, b->turn.cost_ahead);
    return a->turn.cost_ahead == 0 && by_passing_over(a, b) ? by_passing_over(a, b)
                                                            : by_priority(a, b);
}

static int compare_turns_in_sector(const void *left, const void *right)
{
    const struct work *a = *(struct work *const *)left, *b = *(struct work *const *)right;
    int order = 0;

    if (a->turn.precedence == b->turn.precedence && a->turn.first == a && b->turn.first == b)
        order = by_round(a->waiting.next_in_sector_since, b->waiting.next_in_sector_since);
    return order ? order : compare_turns(left, right);
}

static void sort(struct work **works, size_t count, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(works, count, sizeof(struct work *), compare);
}

void lineup_by_priority(struct lineup *lineup)
{
    sort(lineup->works, lineup->count, compare_priority);
}

/* ---- One queue, whose `works` are in the order of priority ---- */

static void choose_heads(struct work **works, size_t count)
{
    const struct work *oldest = works[0];

    for (size_t i = 1; i < count; i++)
        if (by_age(works[i], oldest) < 0)
            oldest = works[i];
    for (size_t i = 0; i < count; i++) {
        works[i]->turn.is_head = i == 0 || works[i] == oldest;
        if (!works[i]->turn.is_head)
            works[i]->waiting.passed_over_since = 0;
    }
}

/* Merges the two orders. Each keeps work of equal priority in sequence, so the result does too. */
static void place_in_queue(struct work **works, struct work **seniors, size_t count)
{
    unsigned spent = 0, spent_on_seniors = 0;
    struct work *first = NULL;

    memcpy(seniors, works, count * sizeof(struct work *));
    sort(seniors, count, compare_seniority);
    for (size_t placed = 0; placed < count; placed++) {
        bool is_seniors_turn = first ? spent_on_seniors * (PRIORITY_PARTS + 1) <= spent
                                     : seniors[0]->waiting.passed_over_since != 0;
        struct work ***next = is_seniors_turn ? &seniors : &works;

        while ((**next)->turn.first)
            ++*next;

        struct work *work = **next;
        unsigned cost =
            job_cost(&work->job) ? job_cost(&work->job) : 1; /* so no two places are equal */
        first = first ? first : work;
        work->turn.first = first;
        work->turn.cost_ahead = spent;
        spent += cost;
        spent_on_seniors += is_seniors_turn ? cost : 0;
    }
}

/* ---- All queues ---- */

static void take_turns(struct lineup *lineup, bool for_each_aircraft, enum work_rank shared_from)
{
    struct work **works = lineup->works;

    for (size_t i = 0; i < lineup->count; i++) {
        struct work *work = works[i];
        uint64_t aircraft = for_each_aircraft && work->track ? work->track->serial + 1 : 0;

        work->turn = (struct work_turn){
            .queue = aircraft << 24 | (uint64_t)work->owner << 8 | work->job.kind,
            .precedence = (uint8_t)(work->rank < shared_from ? work->rank : shared_from),
            .is_head = work->turn.is_head,
        };
    }
    lineup_by_priority(lineup);
    for (size_t start = 0, end = 0; start < lineup->count; start = end) {
        while (end < lineup->count && works[end]->turn.queue == works[start]->turn.queue)
            end++;
        if (for_each_aircraft)
            choose_heads(works + start, end - start);
        place_in_queue(works + start, lineup->by_seniority, end - start);
    }
    sort(works, lineup->count, for_each_aircraft ? compare_turns : compare_turns_in_sector);
}

void lineup_for_aircraft(struct lineup *lineup)
{
    take_turns(lineup, true, RANK_ACQUISITION);
}

void lineup_for_sector(struct lineup *lineup, enum work_rank shared_from)
{
    take_turns(lineup, false, shared_from);
}
