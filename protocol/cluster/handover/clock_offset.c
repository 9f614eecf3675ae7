#include "protocol/cluster/handover/clock_offset.h"

#include <math.h>

/* Records that come together may all be equally old, so they make one sample. */
#define BURST_S 0.2
#define SAMPLE_LIFE_S 100.0

/* Fresh records differ by a sector of the slowest antenna, and by the link's jitter. */
#define AGREEMENT_S 0.75

/* After a change-over, old records can be all that comes for so long. */
#define BACKLOG_S 2.9

#define OLDEST_DATA_S 65.0
/* A clock may step so far forward, and its data is still used while the estimate catches up. */
#define FURTHEST_FUTURE_S 20.0
/* A record that answers a request can be as old as a scan. */
#define SLOWEST_SCAN_S 15.0

enum {
    AGREEING_SAMPLES = 2 /* and one more for a lead that old records could have */
};

/* The lead of a sample that still counts, or -INFINITY. */
static double lead_of(const struct clock_offset *offset, size_t index, struct monotonic now)
{
    bool counts =
        index < offset->count && monotonic_between(offset->samples[index].at, now) <= SAMPLE_LIFE_S;

    return counts ? offset->samples[index].lead_s : -INFINITY;
}

/* Samples that agree on a lead. */
struct agreement {
    double lead_s;
    unsigned count;
    double first_s, last_s; /* when they were taken */
};

/* On the greatest lead below `limit_s`. */
static struct agreement greatest_lead(const struct clock_offset *offset, double limit_s,
                                      struct monotonic now)
{
    struct agreement found = {.lead_s = -INFINITY, .first_s = INFINITY, .last_s = -INFINITY};

    for (size_t i = 0; i < CLOCK_OFFSET_SAMPLES; i++) {
        double lead_s = lead_of(offset, i, now);

        if (lead_s < limit_s && lead_s > found.lead_s)
            found.lead_s = lead_s;
    }
    for (size_t i = 0; i < CLOCK_OFFSET_SAMPLES; i++) {
        if (!(fabs(lead_of(offset, i, now) - found.lead_s) <= AGREEMENT_S))
            continue;
        found.count++;
        found.first_s = fmin(found.first_s, offset->samples[i].at.s);
        found.last_s = fmax(found.last_s, offset->samples[i].at.s);
    }
    return found;
}

/* A lone lead beyond the estimate is a stray. One within it shows that the lesser ones are old. */
static void estimate(struct clock_offset *offset, struct monotonic now)
{
    struct agreement found = {.lead_s = INFINITY};

    do
        found = greatest_lead(offset, found.lead_s, now);
    while (found.count < AGREEING_SAMPLES && found.lead_s > fmax(offset->ahead_s, 0) + AGREEMENT_S);

    double fall_s = offset->ahead_s - found.lead_s;
    bool may_be_old = fall_s > AGREEMENT_S && fall_s < SLOWEST_SCAN_S;

    if (found.count < AGREEING_SAMPLES + (unsigned)may_be_old ||
        (may_be_old && found.last_s - found.first_s < BACKLOG_S))
        return;
    offset->ahead_s = found.lead_s;
    offset->is_known = true;
}

void clock_offset_sample(struct clock_offset *offset, double lead_s, struct monotonic now)
{
    size_t last = (offset->count - 1) % CLOCK_OFFSET_SAMPLES;

    if (offset->count > 0 && monotonic_between(offset->samples[last].at, now) < BURST_S) {
        if (lead_s <= offset->samples[last].lead_s)
            return;
        offset->samples[last].lead_s = lead_s;
    } else {
        size_t next = offset->count++ % CLOCK_OFFSET_SAMPLES;

        offset->samples[next].lead_s = lead_s;
        offset->samples[next].at = now;
    }
    estimate(offset, now);
}

void clock_offset_step(struct clock_offset *offset, double step_s)
{
    for (size_t i = 0; i < CLOCK_OFFSET_SAMPLES; i++)
        offset->samples[i].lead_s -= step_s;
    if (offset->is_known)
        offset->ahead_s -= step_s;
}

double clock_offset_age_s(const struct clock_offset *offset, double lead_s)
{
    double age_s = offset->ahead_s - lead_s;

    if (!offset->is_known || fabs(offset->ahead_s) > CLOCK_OFFSET_LIMIT_S + 1)
        return lead_s >= -CLOCK_OFFSET_LIMIT_S - SLOWEST_SCAN_S &&
                       lead_s <= CLOCK_OFFSET_LIMIT_S + 1
                   ? fmax(-lead_s, 0)
                   : -1;
    if (age_s <= OLDEST_DATA_S && age_s >= -FURTHEST_FUTURE_S)
        return fmax(age_s, 0);
    /* The clock may have been put right, and the estimate takes a while to follow. */
    return lead_s >= -SLOWEST_SCAN_S && lead_s <= AGREEMENT_S ? fmax(-lead_s, 0) : -1;
}
