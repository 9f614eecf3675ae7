#include "daemon/recording/scan_period.h"

#include "protocol/geo/geodesy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SHORTEST_S 0.2
#define LONGEST_S 30.0
#define SAME_TARGET_DEG 20.0 /* further apart are two aircraft, or one that is overhead */
#define SAME_PERIOD 0.1      /* intervals that differ by less than this share are averaged */
#define SWEEP_STEP_S 0.5     /* over a longer gap the antenna may have turned unseen */
#define SWEEP_NEEDED_DEG 60.0
/* A faster sweep is more likely a batch of reports that were stamped as they were sent. */
#define SWEEP_SHORTEST_S 2.0

static bool is_plausible(double period_s)
{
    return period_s >= SHORTEST_S && period_s <= LONGEST_S;
}

static void observe_subject(struct scan_period *period, struct sighting now, bool is_report)
{
    struct sighting *last =
        &period->sightings[(now.subject * 2654435761U >> 16) % SCAN_PERIOD_SUBJECTS];
    double interval_s = time_of_day_between(last->time, now.time);

    if (last->subject != now.subject) {
        /* In a full sky, a sample must be left alone until its target comes again. */
        if (!last->subject || fabs(interval_s) > LONGEST_S || !is_report)
            *last = now;
        return;
    }
    double moved_deg = degrees_turn(last->azimuth_deg, now.azimuth_deg);
    struct intervals *intervals = is_report ? &period->of_targets : &period->of_sectors;

    if (fabs(interval_s) <= LONGEST_S &&
        (fabs(moved_deg) > SAME_TARGET_DEG || fabs(interval_s) < SHORTEST_S))
        return;
    if (is_plausible(interval_s))
        intervals->s[intervals->count++ % SCAN_PERIOD_INTERVALS] =
            interval_s * 360 / (360 + moved_deg);
    *last = now;
}

static void observe_sweep(struct scan_period *period, struct sighting now)
{
    double step_s = time_of_day_between(period->previous.time, now.time);

    if (period->has_previous && fabs(step_s) <= SWEEP_STEP_S) {
        period->swept_s += step_s;
        period->swept_deg += degrees_turn(period->previous.azimuth_deg, now.azimuth_deg);
    }
    period->previous = now;
    period->has_previous = true;
}

void scan_period_observe(struct scan_period *period, const struct record_facts *facts)
{
    if (facts->has.period && is_plausible(facts->period_s))
        period->stated_s = facts->period_s;
    if (!facts->has.time)
        return;
    const struct sighting now = {facts->has.subject ? facts->subject : 0,
                                 facts->has.azimuth ? (float)facts->azimuth_deg : 0, facts->time};

    if (facts->has.subject)
        observe_subject(period, now, facts->is_report);
    if (facts->has.azimuth)
        observe_sweep(period, now);
}

static int compare_seconds(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A miss makes an interval longer, never shorter, so the typical one is below the median. */
static double typical(const struct intervals *intervals)
{
    size_t count =
        intervals->count < SCAN_PERIOD_INTERVALS ? intervals->count : SCAN_PERIOD_INTERVALS;
    double sorted[SCAN_PERIOD_INTERVALS];
    double sum = 0, alike = 0;

    memcpy(sorted, intervals->s, sizeof sorted);
    qsort(sorted, count, sizeof *sorted, compare_seconds);
    for (size_t i = 0; i < count; i++) {
        if (fabs(sorted[i] / sorted[(count - 1) / 3] - 1) < SAME_PERIOD) {
            sum += sorted[i];
            alike++;
        }
    }
    return sum / alike;
}

double scan_period_estimate(const struct scan_period *period)
{
    if (period->stated_s > 0)
        return period->stated_s;
    if (period->of_sectors.count)
        return typical(&period->of_sectors);
    if (period->of_targets.count)
        return typical(&period->of_targets);
    if (period->swept_deg < SWEEP_NEEDED_DEG)
        return 0;
    double period_s = period->swept_s * 360 / period->swept_deg;

    return is_plausible(period_s) && period_s >= SWEEP_SHORTEST_S ? period_s : 0;
}
