#include "tests/requests/directed_checks.h"

#include "tests/requests/ledger.h"
#include "tests/requests/waits.h"

#include <math.h>

/* What a window covers, by a walk through it that shares nothing with the station's geometry. */
struct window_extent {
    uint32_t sectors; /* with a part where the map has a range */
    bool has_blank_part;
};

static struct window_extent extent_of(const struct polar_window *window)
{
    const double step_deg = 360.0 / 1024;
    double span_deg = 360 - fmod(360 + window->theta_start_deg - window->theta_end_deg, 360);
    struct window_extent extent = {0};

    for (unsigned step = 0; step * step_deg < span_deg; step++) {
        double theta_deg = fmod(window->theta_start_deg + (step + 0.5) * step_deg, 360);

        if (theta_deg > BLANK_FROM_DEG && theta_deg < BLANK_TO_DEG)
            extent.has_blank_part = true;
        else
            extent.sectors |= 1U << (unsigned)(theta_deg * SENSOR_SECTORS / 360);
    }
    return extent;
}

static bool was_sent_in_full(const struct directed_entry *directed)
{
    if (!directed->sectors_sent || directed->was_thinned)
        return false;
    if (directed->type != CAT007_WINDOW_REQUEST)
        return true;
    struct window_extent extent = extent_of(&directed->window);

    return !extent.has_blank_part && !(extent.sectors & ~directed->sectors_sent);
}

static void check_flags(struct trial *trial, struct entry *entry,
                        const struct cat007_result *result)
{
    struct directed_entry *directed = &entry->directed;

    directed->is_denied = result->truncation.not_executed;
    if (result->truncation.activated_throughout)
        reach(trial, EVENT_IN_FULL);
    if (result->truncation.truncated)
        reach(trial, EVENT_TRUNCATED);
    if (result->truncation.not_executed)
        reach(trial, EVENT_NOT_EXECUTED);
    expect(trial, CHECK_CARRIED_OUT, entry,
           !result->truncation.activated_throughout || was_sent_in_full(directed),
           "carried out in full, and sent in sectors %08X", directed->sectors_sent);
    expect(trial, CHECK_CARRIED_OUT, entry,
           result->truncation.activated ? directed->sectors_sent && !directed->is_denied
                                        : !directed_was_on_air(directed),
           "N is %d and A is %d, and it was sent in sectors %08X", result->truncation.not_executed,
           result->truncation.activated, directed->sectors_sent);
}

static void check_count(struct trial *trial, const struct entry *entry, const char *name,
                        unsigned stated, unsigned sent)
{
    expect(trial, CHECK_COUNTS, entry, stated == (sent < UINT8_MAX ? sent : UINT8_MAX),
           "%u %s interrogations are stated, and %u were sent", stated, name, sent);
}

static void check_finished(struct trial *trial, struct entry *entry,
                           const struct cat007_result *result)
{
    const struct directed_entry *directed = &entry->directed;

    waits_check_directed_end(trial, entry);
    check_flags(trial, entry, result);
    check_count(trial, entry, "all-call", result->all_call_count, directed->all_calls);
    check_count(trial, entry, "Mark X", result->mark_x_count, directed->mark_x);
    check_count(trial, entry, "selective", result->selective_count, directed->roll_calls);
    expect(trial, CHECK_COUNTS, entry,
           (result->lockout == CAT007_LOCKOUT_OVERRIDDEN) ==
               (directed->lockout_override && directed->all_calls > 0),
           "LO is %u", result->lockout);
}

/* A reply without Mode S is known by its code, if it has one. */
static void check_target(struct trial *trial, const struct entry *entry,
                         const struct target_report *target)
{
    const struct aircraft_truth *aircraft =
        target->has.address ? trial_aircraft(trial, target->address) : entry->aircraft;
    double stated_s = trial_time_s(trial, target->time_of_day_s);

    reach(trial, EVENT_TARGET);
    expect(trial, CHECK_TARGET, entry,
           entry->directed.sectors_sent && stated_s >= entry->asked_s - WIRE_TIME_S,
           "a target of %.2f s, when nothing had been sent", stated_s);
    expect(trial, CHECK_TARGET, entry, !entry->aircraft || aircraft == entry->aircraft,
           "the target is %06X", target->address);
    expect(trial, CHECK_TARGET, entry, !aircraft || aircraft->audible_s >= stated_s - WIRE_TIME_S,
           "%06X could not answer at %.2f s", target->address, stated_s);
}

static void check_first_answer(struct trial *trial, struct entry *entry,
                               const struct cat007_message *answer)
{
    struct directed_entry *directed = &entry->directed;

    directed->is_accepted = answer->type == CAT007_ACKNOWLEDGE;
    directed->is_denied = !directed->is_accepted;
    entry->state = directed->is_accepted ? ENTRY_OPEN : ENTRY_ENDED;
    if (directed->type == CAT007_WINDOW_REQUEST && !extent_of(&directed->window).sectors) {
        reach(trial, EVENT_BLANK_WINDOW);
        expect(trial, CHECK_CARRIED_OUT, entry, !directed->is_accepted,
               "accepted, where the map has no range");
    }
    if (!directed->is_accepted && answer->target.warnings[0] == WARNING_TOO_MANY_REQUESTS) {
        reach(trial, EVENT_TOO_MANY);
        waits_check_share(trial, entry);
    }
}

void check_directed_message(struct trial *trial, unsigned client,
                            const struct cat007_message *message)
{
    static const enum entry_state awaited_in[] = {[CAT007_ACKNOWLEDGE] = ENTRY_UNANSWERED,
                                                  [CAT007_REJECT] = ENTRY_UNANSWERED,
                                                  [CAT007_FINISHED] = ENTRY_OPEN,
                                                  [CAT007_TARGET_REPORT] = ENTRY_FINISHING,
                                                  [CAT007_COMPLETED] = ENTRY_FINISHING};
    struct entry *entry = ledger_addressee(trial, ENTRY_DIRECTED, client, message->request.number);

    if (!entry)
        return;
    expect(trial, CHECK_ONE_END, entry, entry->state == awaited_in[message->type],
           "message type %u is out of turn", message->type);
    if (message->type == CAT007_FINISHED) {
        entry->state = ENTRY_FINISHING;
        check_finished(trial, entry, &message->result);
    } else if (message->type == CAT007_TARGET_REPORT) {
        check_target(trial, entry, &message->target);
    } else if (message->type == CAT007_COMPLETED) {
        entry->state = ENTRY_ENDED;
    } else {
        check_first_answer(trial, entry, message);
    }
}
