/*
 * How far a neighbour's clock is ahead of ours, judged by when its track data arrives.
 *
 * Data is never younger than its arrival, and much of it is sent as soon as it is measured. So the
 * offset is the greatest lead of a record's time over its arrival, once some records agree on
 * it. A link's delay cannot be told from a clock that is behind.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_CLOCK_OFFSET_H
#define PROTOCOL_CLUSTER_HANDOVER_CLOCK_OFFSET_H

#include "protocol/base/clock.h"

#include <stddef.h>

/* A greater offset is not corrected, as it cannot be told from data that is too old to use. */
#define CLOCK_OFFSET_LIMIT_S 120.0

enum {
    CLOCK_OFFSET_SAMPLES = 16
};

/* Starts as all zeros. */
struct clock_offset {
    bool is_known;
    double ahead_s;   /* 0 until it is known */
    bool is_reported; /* a warning has said that it is off */
    /* Private. */
    struct {
        double lead_s;
        struct monotonic at;
    } samples[CLOCK_OFFSET_SAMPLES];
    size_t count; /* that have ever been taken */
};

/* A record has come whose time is `lead_s` later than our clock's. */
void clock_offset_sample(struct clock_offset *offset, double lead_s, struct monotonic now);

/* Our own clock has stepped. */
void clock_offset_step(struct clock_offset *offset, double step_s);

/* How old such a record is, or a negative number if its time is impossible. */
double clock_offset_age_s(const struct clock_offset *offset, double lead_s);

#endif
