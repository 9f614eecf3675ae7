#include "protocol/cluster/clock_offset.h"

#include <math.h>

/* Records that come together may all be equally old, so they make one sample. */
#define BURST_S 0.2
#define SAMPLE_LIFE_S 60.0

/* Fresh records differ by a sector of the slowest antenna, and by the link's jitter. */
#define AGREEMENT_S 0.75

#define OLDEST_DATA_S 65.0
/* A clock may step so far forward, and its data is still used while the estimate catches up. */
#define FURTHEST_FUTURE_S 20.0
/* Before any estimate, a record of the slowest antenna may have the greatest offset too. */
#define SLOWEST_SCAN_S 20.0

enum {
    AGREEING_SAMPLES = 3
};

/* The lead of a sample that still counts, or -INFINITY. */
static double lead_of(const struct clock_offset *offset, size_t index, struct monotonic now)
{
    bool counts =
        index < offset->count && monotonic_between(offset->samples[index].at, now) <= SAMPLE_LIFE_S;

    return counts ? offset->samples[index].lead_s : -INFINITY;
}

/* The greatest lead below `limit_s`, and how many samples agree with it. */
static double greatest_lead_s(const struct clock_offset *offset, double limit_s,
                              struct monotonic now, unsigned *agreeing)
{
    double greatest_s = -INFINITY;

    for (size_t i = 0; i < CLOCK_OFFSET_SAMPLES; i++) {
        double lead_s = lead_of(offset, i, now);

        if (lead_s < limit_s && lead_s > greatest_s)
            greatest_s = lead_s;
    }
    *agreeing = 0;
    for (size_t i = 0; i < CLOCK_OFFSET_SAMPLES; i++)
        *agreeing += fabs(lead_of(offset, i, now) - greatest_s) <= AGREEMENT_S;
    return greatest_s;
}

/* A lone lead beyond the estimate is a stray. One within it shows that the lesser ones are old. */
static void estimate(struct clock_offset *offset, struct monotonic now)
{
    double lead_s = INFINITY;
    unsigned agreeing;

    do
        lead_s = greatest_lead_s(offset, lead_s, now, &agreeing);
    while (agreeing < AGREEING_SAMPLES && lead_s > fmax(offset->ahead_s, 0) + AGREEMENT_S);
    if (agreeing < AGREEING_SAMPLES)
        return;
    offset->ahead_s = lead_s;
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
    bool is_corrected = offset->is_known && fabs(offset->ahead_s) <= CLOCK_OFFSET_LIMIT_S + 1;
    double age_s = (is_corrected ? offset->ahead_s : 0) - lead_s;
    bool is_possible = is_corrected ? age_s <= OLDEST_DATA_S && age_s >= -FURTHEST_FUTURE_S
                                    : age_s <= CLOCK_OFFSET_LIMIT_S + SLOWEST_SCAN_S &&
                                          age_s >= -CLOCK_OFFSET_LIMIT_S - 1;

    return is_possible ? fmax(age_s, 0) : -1;
}
