#include "daemon/simulation/judge.h"

#include <stdlib.h>

/* How the flight in one place of the sky has fared in the last passes. */
struct flight_record {
    uint32_t generation;
    unsigned waited; /* passes, for a handover */
    struct gap gap;  /* open if it has any scans */
    unsigned passes_by_cause[GAP_CAUSES];
};

static void close_gap(struct judge *judge, struct flight_record *record)
{
    if (record->gap.scans == 0)
        return;
    score_add_gap(&judge->score, &record->gap);
    *record = (struct flight_record){.generation = record->generation};
}

/* One holder that could have handed the flight over leaves no excuse. */
static enum gap_cause blame_holders(const struct judge *judge, const struct sim_pass *pass,
                                    struct gap *gap)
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
        cause = judge->excuse ? judge->excuse(judge, lockout) : GAP_LOCKED_OUT;
        if (cause == GAP_LOCKED_OUT)
            break;
    }
    return cause;
}

static enum gap_cause cause_of(const struct judge *judge, const struct sim_pass *pass,
                               struct gap *gap)
{
    if (pass->failure == SIM_REPLY_LOST)
        return GAP_REPLY_LOST;
    if (pass->failure == SIM_MEASURED_OUTSIDE)
        return GAP_MEASURED_OUTSIDE;

    enum gap_cause cause = GAP_OWN_LOCKOUT;
    if (pass->locked_by_another)
        cause = blame_holders(judge, pass, gap);
    else if (pass->asker.si == judge->own_code.si && pass->asker.code == judge->own_code.number)
        cause = GAP_OWN_LOCKOUT_ON_OWN_CODE;

    /* Without the holder's data, a roll-call can only be aimed by guessing. */
    bool has_excuse = !pass->tracked && (cause == GAP_DEAD_STATION || cause == GAP_CUT_LINK);
    return pass->failure == SIM_OFF_TARGET && !has_excuse ? GAP_OFF_TARGET : cause;
}

static void extend_gap(const struct judge *judge, struct flight_record *record,
                       const struct sim_pass *pass)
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
    gap->duration_s = ++gap->scans * judge->scan_period_s;

    enum gap_cause cause = cause_of(judge, pass, gap);
    if (++record->passes_by_cause[cause] > record->passes_by_cause[gap->cause])
        gap->cause = cause;
}

static void judge_pass(void *context, const struct sim_pass *pass)
{
    struct judge *judge = context;
    struct flight_record *record = &judge->records[pass->flight->place];
    bool detected = pass->failure == SIM_DETECTED;
    bool waits = pass->locked_by_another && !pass->tracked;

    if (record->generation != pass->flight->generation) {
        close_gap(judge, record);
        record->generation = pass->flight->generation;
    }
    /* It came into the map before the first of those passes, so this one is too late. */
    if (pass->is_due && record->waited == HANDOVER_SCANS && !record->gap.is_missed_handover) {
        record->gap.is_missed_handover = true;
        if (judge->missed)
            judge->missed(judge, pass->flight);
    }
    judge->score.detections += detected;
    if (detected && waits && pass->announced && record->waited < HANDOVER_SCANS) {
        judge->score.handovers++;
        judge->score.handovers_late += record->waited > 0;
    }
    if (detected || !pass->is_due) {
        close_gap(judge, record);
        return;
    }
    extend_gap(judge, record, pass);
    /* A flight that has answered was handed over well enough, wherever its plot fell. */
    record->waited = waits && pass->failure != SIM_MEASURED_OUTSIDE ? record->waited + 1 : 0;
}

bool judge_init(struct judge *judge, const struct sky *sky, struct interrogator_code own_code,
                double scan_period_s)
{
    *judge = (struct judge){
        .witness = {judge_pass, judge},
        .own_code = own_code,
        .scan_period_s = scan_period_s,
        .records = calloc(sky_size(sky) + 1, sizeof(struct flight_record)),
        .place_count = sky_size(sky),
    };
    return judge->records;
}

void judge_finish(struct judge *judge)
{
    free(judge->records);
}

void judge_interrupt(struct judge *judge)
{
    for (size_t place = 0; place < judge->place_count; place++)
        close_gap(judge, &judge->records[place]);
}

struct score judge_score(const struct judge *judge)
{
    struct score score = judge->score;

    for (size_t place = 0; place < judge->place_count; place++)
        if (judge->records[place].gap.scans > 0)
            score_add_gap(&score, &judge->records[place].gap);
    return score;
}
