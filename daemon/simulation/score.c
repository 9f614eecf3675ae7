#include "daemon/simulation/score.h"

const char *gap_cause_name(enum gap_cause cause)
{
    static const char *const names[GAP_CAUSES] = {
        [GAP_REPLY_LOST] = "reply lost",
        [GAP_MEASURED_OUTSIDE] = "measured outside the map",
        [GAP_OFF_TARGET] = "roll-call off target",
        [GAP_LOCKED_OUT] = "locked out",
        [GAP_DEAD_STATION] = "dead station",
        [GAP_CUT_LINK] = "cut link",
        [GAP_OWN_LOCKOUT] = "own lockout",
        [GAP_OWN_LOCKOUT_ON_OWN_CODE] = "own lockout on own code",
    };

    return names[cause];
}

static bool is_worse(const struct gap *gap, const struct gap *other)
{
    return gap->duration_s != other->duration_s ? gap->duration_s > other->duration_s
                                                : gap->at_s < other->at_s;
}

static void rank_gap(struct score *score, const struct gap *gap)
{
    size_t place = score->worst_count;

    for (; place > 0 && is_worse(gap, &score->worst[place - 1]); place--)
        if (place < WORST_GAPS)
            score->worst[place] = score->worst[place - 1];
    if (place < WORST_GAPS)
        score->worst[place] = *gap;
    score->worst_count += score->worst_count < WORST_GAPS;
    if (gap->scans > score->longest_gap_scans)
        score->longest_gap_scans = gap->scans;
}

void score_add_gap(struct score *score, const struct gap *gap)
{
    score->gaps++;
    score->handovers_missed += gap->is_missed_handover;
    score->histogram[(gap->scans < GAP_HISTOGRAM_BINS ? gap->scans : GAP_HISTOGRAM_BINS) - 1]++;
    score->causes[gap->cause].gaps++;
    score->causes[gap->cause].over_three_scans += gap->scans > HANDOVER_SCANS;
    score->causes[gap->cause].handovers_missed += gap->is_missed_handover;
    rank_gap(score, gap);
}

void score_add(struct score *sum, const struct score *part)
{
    sum->handovers += part->handovers;
    sum->handovers_late += part->handovers_late;
    sum->handovers_missed += part->handovers_missed;
    sum->detections += part->detections;
    sum->gaps += part->gaps;
    for (size_t bin = 0; bin < GAP_HISTOGRAM_BINS; bin++)
        sum->histogram[bin] += part->histogram[bin];
    for (size_t cause = 0; cause < GAP_CAUSES; cause++) {
        sum->causes[cause].gaps += part->causes[cause].gaps;
        sum->causes[cause].over_three_scans += part->causes[cause].over_three_scans;
        sum->causes[cause].handovers_missed += part->causes[cause].handovers_missed;
    }
    for (size_t i = 0; i < part->worst_count; i++)
        rank_gap(sum, &part->worst[i]);
}
