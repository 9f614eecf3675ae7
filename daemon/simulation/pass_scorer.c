#include "daemon/simulation/pass_scorer.h"

#include <stdlib.h>

/* How the flight in one place of the sky has fared in the last passes. */
struct flight_record {
    uint32_t generation;
    unsigned waited; /* passes, for a handover */
    struct gap gap;  /* open if it has any scans */
    unsigned passes_by_cause[GAP_CAUSES];
};

static void close_gap(struct pass_scorer *scorer, struct flight_record *record)
{
    if (record->gap.scans == 0)
        return;
    score_add_gap(&scorer->score, &record->gap);
    *record = (struct flight_record){.generation = record->generation};
}

/* If any holder could have handed the flight over, the cause is the lockout itself. */
static enum gap_cause cause_among_holders(const struct pass_scorer *scorer,
                                          const struct pass_truth *pass, struct gap *gap)
{
    const struct transponder *transponder = &pass->flight->transponder;
    enum gap_cause cause = GAP_LOCKED_OUT;

    for (size_t i = 0; i < transponder->lockout_count; i++) {
        const struct lockout *lockout = &transponder->lockouts[i];

        if (lockout->by == pass->asker.by || lockout->si != pass->asker.si ||
            lockout->code != pass->asker.code || lockout->until_s <= pass->state->at_s)
            continue;
        gap->has_holder = true;
        gap->holder = lockout->by;
        cause = scorer->holder_fault ? scorer->holder_fault(scorer, lockout) : GAP_LOCKED_OUT;
        if (cause == GAP_LOCKED_OUT)
            break;
    }
    return cause;
}

static enum gap_cause cause_of(const struct pass_scorer *scorer, const struct pass_truth *pass,
                               struct gap *gap)
{
    if (pass->result == SIM_REPLY_LOST)
        return GAP_REPLY_LOST;
    if (pass->result == SIM_MEASURED_OUTSIDE)
        return GAP_MEASURED_OUTSIDE;

    enum gap_cause cause = GAP_OWN_LOCKOUT;
    if (pass->locked_by_another)
        cause = cause_among_holders(scorer, pass, gap);
    else if (pass->asker.si == scorer->own_code.si && pass->asker.code == scorer->own_code.number)
        cause = GAP_OWN_LOCKOUT_ON_OWN_CODE;

    /* Without the holder's data, a roll-call can only be aimed by guessing. */
    bool had_no_data = !pass->tracked && (cause == GAP_DEAD_STATION || cause == GAP_CUT_LINK);
    return pass->result == SIM_OFF_TARGET && !had_no_data ? GAP_OFF_TARGET : cause;
}

static void extend_gap(const struct pass_scorer *scorer, struct flight_record *record,
                       const struct pass_truth *pass)
{
    const struct sim_aircraft *plan = pass->flight->plan;
    struct gap *gap = &record->gap;

    if (gap->scans == 0)
        *gap = (struct gap){
            .station = pass->asker.by,
            .has_address = !plan->without_mode_s,
            .address = plan->address,
            .at_s = pass->state->at_s,
            .position = pass->state->position,
        };
    gap->duration_s = ++gap->scans * scorer->scan_period_s;

    enum gap_cause cause = cause_of(scorer, pass, gap);
    if (++record->passes_by_cause[cause] > record->passes_by_cause[gap->cause])
        gap->cause = cause;
}

static void score_pass(void *context, const struct pass_truth *pass)
{
    struct pass_scorer *scorer = context;
    struct flight_record *record = &scorer->records[pass->flight->place];
    bool detected = pass->result == SIM_DETECTED;
    bool waits = pass->locked_by_another && !pass->tracked;

    if (record->generation != pass->flight->generation) {
        close_gap(scorer, record);
        record->generation = pass->flight->generation;
    }
    /* It came into the map before the first of those passes, so this one is too late. */
    if (pass->is_due && record->waited == HANDOVER_SCANS && !record->gap.is_missed_handover) {
        record->gap.is_missed_handover = true;
        if (scorer->missed)
            scorer->missed(scorer, pass->flight);
    }
    scorer->score.detections += detected;
    if (detected && waits && pass->announced && record->waited < HANDOVER_SCANS) {
        scorer->score.handovers++;
        scorer->score.handovers_late += record->waited > 0;
    }
    if (detected || !pass->is_due) {
        close_gap(scorer, record);
        return;
    }
    extend_gap(scorer, record, pass);
    /* A flight that has answered was handed over well enough, wherever its plot fell. */
    record->waited = waits && pass->result != SIM_MEASURED_OUTSIDE ? record->waited + 1 : 0;
}

bool pass_scorer_init(struct pass_scorer *scorer, const struct sky *sky,
                      struct interrogator_code own_code, double scan_period_s)
{
    *scorer = (struct pass_scorer){
        .observer = {.passed = score_pass, .context = scorer},
        .own_code = own_code,
        .scan_period_s = scan_period_s,
        .records = calloc(sky_size(sky) + 1, sizeof(struct flight_record)),
        .place_count = sky_size(sky),
    };
    return scorer->records;
}

void pass_scorer_finish(struct pass_scorer *scorer)
{
    free(scorer->records);
}

void pass_scorer_interrupt(struct pass_scorer *scorer)
{
    for (size_t place = 0; place < scorer->place_count; place++)
        close_gap(scorer, &scorer->records[place]);
}

struct score pass_scorer_total(const struct pass_scorer *scorer)
{
    struct score score = scorer->score;

    for (size_t place = 0; place < scorer->place_count; place++)
        if (scorer->records[place].gap.scans > 0)
            score_add_gap(&score, &scorer->records[place].gap);
    return score;
}
