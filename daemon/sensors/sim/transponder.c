#include "daemon/sensors/sim/transponder.h"

#include <stdlib.h>

enum {
    UPLINK_ELM_MAX_OCTETS = 152,
    ELM_SEGMENT_OCTETS = 10,
};

struct queued_downlink {
    struct sim_downlink downlink;
    TAILQ_ENTRY(queued_downlink) link;
};

unsigned transponder_level(const struct sim_aircraft *plan)
{
    if (plan->without_mode_s)
        return 0;
    return plan->transponder_level ? plan->transponder_level : SIM_DEFAULT_TRANSPONDER_LEVEL;
}

void transponder_init(struct transponder *transponder, const struct sim_aircraft *plan)
{
    *transponder = (struct transponder){.plan = plan};
    TAILQ_INIT(&transponder->downlinks);
}

void transponder_finish(struct transponder *transponder)
{
    struct queued_downlink *queued = TAILQ_FIRST(&transponder->downlinks);

    while (queued) {
        struct queued_downlink *next = TAILQ_NEXT(queued, link);

        free(queued);
        queued = next;
    }
    free(transponder->receptions);
    free(transponder->lockouts);
}

/* ---- Lockout ---- */

static bool same_code(const struct lockout *a, const struct lockout *b)
{
    return a->si == b->si && a->code == b->code;
}

void transponder_lock_out(struct transponder *transponder, struct lockout lockout)
{
    for (size_t i = 0; i < transponder->lockout_count; i++) {
        struct lockout *held = &transponder->lockouts[i];

        if (same_code(held, &lockout) && held->by == lockout.by) {
            *held = lockout;
            return;
        }
    }
    struct lockout *grown =
        reallocarray(transponder->lockouts, transponder->lockout_count + 1, sizeof *grown);

    if (!grown)
        return;
    grown[transponder->lockout_count++] = lockout;
    transponder->lockouts = grown;
}

static bool lockout_in_force(const struct transponder *transponder, const struct lockout *asker,
                             double at_s, bool own_counts)
{
    for (size_t i = 0; i < transponder->lockout_count; i++) {
        const struct lockout *held = &transponder->lockouts[i];

        if (same_code(held, asker) && at_s < held->until_s && (own_counts || held->by != asker->by))
            return true;
    }
    return false;
}

bool transponder_locked_out(const struct transponder *transponder, struct lockout asker,
                            double at_s)
{
    return transponder->plan->locked_out || lockout_in_force(transponder, &asker, at_s, true);
}

bool transponder_locked_by_another(const struct transponder *transponder, struct lockout asker,
                                   double at_s)
{
    return transponder->plan->locked_out || lockout_in_force(transponder, &asker, at_s, false);
}

/* ---- Packets ---- */

static bool can_receive(const struct transponder *transponder, size_t octets)
{
    unsigned needed = octets > COMM_A_B_MAX_OCTETS ? LEVEL_UPLINK_ELM : LEVEL_COMM_A_B;

    return octets <= UPLINK_ELM_MAX_OCTETS && transponder_level(transponder->plan) >= needed;
}

static bool can_send(const struct transponder *transponder, size_t octets)
{
    unsigned needed = octets > COMM_A_B_MAX_OCTETS ? LEVEL_DOWNLINK_ELM : LEVEL_COMM_A_B;

    return transponder_level(transponder->plan) >= needed;
}

unsigned downlink_segments(size_t octets)
{
    size_t segment = octets > COMM_A_B_MAX_OCTETS ? ELM_SEGMENT_OCTETS : MODE_S_REGISTER_SIZE;

    return (unsigned)((octets + segment - 1) / segment);
}

/* The queue is in order of time, whatever the order of the script. */
static bool queue_downlink(struct transponder *transponder, const struct sim_downlink *downlink)
{
    struct queued_downlink *queued = malloc(sizeof *queued);
    struct queued_downlink *earlier = TAILQ_LAST(&transponder->downlinks, downlink_queue);

    if (!queued)
        return false;
    queued->downlink = *downlink;
    while (earlier && earlier->downlink.at_s > downlink->at_s)
        earlier = TAILQ_PREV(earlier, downlink_queue, link);
    if (earlier)
        TAILQ_INSERT_AFTER(&transponder->downlinks, earlier, queued, link);
    else
        TAILQ_INSERT_HEAD(&transponder->downlinks, queued, link);
    transponder->downlink_count++;
    return true;
}

static void keep(struct transponder *transponder, const struct reception *reception)
{
    if (transponder->reception_count == transponder->reception_room) {
        size_t room = 2 * transponder->reception_room + 8;
        struct reception *grown = reallocarray(transponder->receptions, room, sizeof *grown);

        if (!grown)
            return;
        transponder->receptions = grown;
        transponder->reception_room = room;
    }
    transponder->receptions[transponder->reception_count++] = *reception;
}

static bool echo(struct transponder *transponder, const struct reception *reception)
{
    struct sim_downlink downlink = {.at_s = reception->at_s, .packet = reception->packet};

    if (!can_send(transponder, downlink.packet.size))
        return true;
    return transponder->downlink_count < TRANSPONDER_MAX_DOWNLINKS &&
           queue_downlink(transponder, &downlink);
}

bool transponder_receive(struct transponder *transponder, const struct reception *reception)
{
    if (!can_receive(transponder, reception->packet.size))
        return false;
    if (transponder->plan->echo && !reception->is_broadcast && !echo(transponder, reception))
        return false;
    if (transponder->keeps_receptions)
        keep(transponder, reception);
    return true;
}

size_t transponder_announce(struct transponder *transponder, double at_s)
{
    const struct sim_aircraft *plan = transponder->plan;

    if (at_s <= transponder->script_run_s)
        return transponder->downlink_count;
    for (size_t i = 0; i < plan->downlink_count; i++) {
        const struct sim_downlink *downlink = &plan->downlinks[i];

        if (downlink->at_s >= transponder->script_run_s && downlink->at_s < at_s &&
            can_send(transponder, downlink->packet.size))
            queue_downlink(transponder, downlink);
    }
    transponder->script_run_s = at_s;
    return transponder->downlink_count;
}

const struct sim_downlink *transponder_downlink(const struct transponder *transponder)
{
    const struct queued_downlink *oldest = TAILQ_FIRST(&transponder->downlinks);

    return oldest ? &oldest->downlink : NULL;
}

void transponder_close_out(struct transponder *transponder)
{
    struct queued_downlink *oldest = TAILQ_FIRST(&transponder->downlinks);

    TAILQ_REMOVE(&transponder->downlinks, oldest, link);
    transponder->downlink_count--;
    free(oldest);
}
