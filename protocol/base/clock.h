/*
 * Time and timers. Nothing here reads a clock: a clock stands still until it is advanced.
 *
 * Monotonic time and time of day are different types, so that they cannot be mixed. Durations are
 * plain seconds.
 */
#ifndef PROTOCOL_BASE_CLOCK_H
#define PROTOCOL_BASE_CLOCK_H

#include <stdbool.h>

#define SECONDS_PER_DAY 86400.0

/* A timer may expire this much early, so that rounding cannot leave it a hair short of due. */
#define TIMER_SLACK_S 1e-6

/* Seconds from an arbitrary start. It never steps. INFINITY means never. */
struct monotonic {
    double s;
};

/* UTC seconds since midnight, from 0 up to 86,400. It may step. */
struct time_of_day {
    double s;
};

/* The present, as the caller's two clocks read it. */
struct instant {
    struct monotonic monotonic;
    struct time_of_day utc;
};

static inline struct monotonic monotonic_after(struct monotonic time, double seconds)
{
    return (struct monotonic){time.s + seconds};
}

static inline double monotonic_between(struct monotonic from, struct monotonic to)
{
    return to.s - from.s;
}

/* Any number of seconds, taken modulo a day. */
struct time_of_day time_of_day_from(double seconds);

/* The shorter way round the day: from -43,200 up to 43,200. */
double time_of_day_between(struct time_of_day from, struct time_of_day to);

/* Lives inside its owner, which finds itself with CONTAINER_OF. All zeros is a stopped timer. */
struct timer {
    void (*expired)(struct timer *timer);
    struct monotonic deadline;
    /* Private: a pairing heap, so that starting a timer allocates nothing. */
    struct clock *clock;
    unsigned long long order;
    struct timer *child, *sibling, *previous;
};

struct clock {
    struct monotonic now;
    /* Private. */
    struct timer *first;
    unsigned long long started;
};

/* Starts or restarts `timer`. Timers with the same deadline expire in the order they started. */
void timer_start(struct timer *timer, struct clock *clock, double delay_s,
                 void (*expired)(struct timer *timer));

/* Does nothing to a stopped timer. A timer must be stopped before its owner is freed. */
void timer_stop(struct timer *timer);

static inline bool timer_running(const struct timer *timer)
{
    return timer->clock;
}

/* Seconds from `then` to the clock's present. */
static inline double clock_since(const struct clock *clock, struct monotonic then)
{
    return monotonic_between(then, clock->now);
}

struct monotonic clock_deadline(const struct clock *clock);

/* Calls each timer that is due at `clock->now`, earliest first. It is stopped when called. */
void clock_expire(struct clock *clock);

#endif
