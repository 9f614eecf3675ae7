#include "daemon/sensors/sim/interrogation.h"

#include "codec/bds.h"
#include "daemon/sensors/sim/detection.h"
#include "daemon/sensors/sim/registers.h"
#include "daemon/sensors/sim/replies.h"
#include "protocol/geo/sectors.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* A transponder without Mode S takes all of these for Mode 3/A, or for Mode C. */
    HEARD_AS_3A = SENSOR_MODE_3A | SENSOR_MODE_3A_S | SENSOR_MODE_3A_ONLY | SENSOR_MODE_COMBINED_3A,
    HEARD_AS_C = SENSOR_MODE_C | SENSOR_MODE_C_S | SENSOR_MODE_C_ONLY | SENSOR_MODE_COMBINED_C,
    MARK_X = SENSOR_MODE_1 | SENSOR_MODE_2 | HEARD_AS_3A | HEARD_AS_C,
    INTERMODE_ALL_CALLS = SENSOR_MODE_3A_S | SENSOR_MODE_C_S,
    UF11_ALL_CALLS = SENSOR_MODE_S_ALL_CALL | SENSOR_MODE_COMBINED_3A | SENSOR_MODE_COMBINED_C,
    ROLL_CALLS = SENSOR_MODE_ROLL_CALL_A | SENSOR_MODE_ROLL_CALL_C,
};

/* LO of I007/450. */
enum {
    LOCKOUT_NONE,
    LOCKOUT_USED,
    LOCKOUT_OVERRIDDEN,
};

const uint32_t sim_modes = MARK_X | UF11_ALL_CALLS | ROLL_CALLS;
const uint32_t sim_usual_modes =
    SENSOR_MODE_3A_ONLY | SENSOR_MODE_C_ONLY | SENSOR_MODE_S_ALL_CALL | ROLL_CALLS;

static unsigned count_modes(const struct sensor_interrogation *asked, uint32_t modes)
{
    return (unsigned)__builtin_popcount(asked->modes & modes);
}

static unsigned times_sent(const struct sensor_interrogation *asked, uint32_t modes)
{
    return count_modes(asked, modes) * (asked->repeats ? asked->repeats : 1);
}

static unsigned roll_calls_each(const struct sensor_interrogation *asked)
{
    return count_modes(asked, ROLL_CALLS) + asked->register_count;
}

void interrogation_begin(const struct sim *sim, struct job *job)
{
    const struct sensor_interrogation *asked = &job->order.interrogation;
    struct sensor_tally *tally = &job->outcome.tally;

    job->outcome.result = SENSOR_DONE;
    /* An intermode all-call is one interrogation, and a combined mode is two. */
    tally->mark_x = times_sent(asked, MARK_X & ~INTERMODE_ALL_CALLS);
    tally->all_calls = times_sent(asked, UF11_ALL_CALLS | INTERMODE_ALL_CALLS);
    if (job->order.target.has_address)
        tally->roll_calls = roll_calls_each(asked);
    if (tally->all_calls && asked->lockout_override)
        tally->lockout = LOCKOUT_OVERRIDDEN;
    else if (tally->all_calls && sim->state.lockout)
        tally->lockout = LOCKOUT_USED;
}

/* Whether any of these modes, each answered with `probability`, brings a reply. */
static bool answers(struct pass *pass, const struct sensor_interrogation *asked, uint32_t modes,
                    double probability)
{
    for (unsigned left = times_sent(asked, modes); left > 0; left--)
        if (random_chance(&pass->sim->random, probability) && reply_arrives(pass))
            return true;
    return false;
}

static void ask_mark_x(struct pass *pass, const struct sensor_interrogation *asked,
                       struct sensor_report *report)
{
    const struct sim_aircraft *plan = pass->flight->plan;
    struct target_report *target = &report->target;

    target->has.mode_1 = plan->has_mode_1 && answers(pass, asked, SENSOR_MODE_1, 1);
    target->mode_1.code = plan->mode_1;
    target->has.mode_2 = plan->has_mode_2 && answers(pass, asked, SENSOR_MODE_2, 1);
    target->mode_2.code = plan->mode_2;
    if (answers(pass, asked, plan->without_mode_s ? HEARD_AS_3A : SENSOR_MODE_3A, 1))
        reply_add_code(pass, report);
    if (answers(pass, asked, plan->without_mode_s ? HEARD_AS_C : SENSOR_MODE_C, 1))
        reply_add_level(pass, report, false);
    if (target->has.mode_1 || target->has.mode_2 || target->has.mode_3a || target->has.level)
        target->descriptor.type = DETECTION_SSR;
}

static void ask_all_call(struct pass *pass, const struct sensor_interrogation *asked,
                         struct sensor_report *report)
{
    if (pass_locked_out(pass) && !asked->lockout_override)
        return;
    if (answers(pass, asked, INTERMODE_ALL_CALLS, 1) ||
        answers(pass, asked, UF11_ALL_CALLS, ldexp(1, -asked->reply_probability))) {
        report->target.descriptor.type = DETECTION_ALL_CALL;
        reply_add_all_call(pass, report);
    }
}

static void ask_roll_calls(struct pass *pass, const struct sensor_interrogation *asked,
                           struct sensor_report *report)
{
    bool answered = false;

    if ((asked->modes & SENSOR_MODE_ROLL_CALL_A) && reply_arrives(pass)) {
        reply_add_code(pass, report);
        answered = true;
    }
    if ((asked->modes & SENSOR_MODE_ROLL_CALL_C) && reply_arrives(pass)) {
        reply_add_level(pass, report, true);
        answered = true;
    }
    for (size_t i = 0; i < asked->register_count; i++) {
        if (!pass_has_level(pass, LEVEL_COMM_A_B) || !reply_arrives(pass))
            continue;
        reply_add_register(pass, report, asked->registers[i]);
        if (pass->detected)
            reply_add_register(pass, &pass->routine, asked->registers[i]);
        answered = true;
    }
    if (answered)
        report->target.descriptor.type = DETECTION_ROLL_CALL;
}

/* A roll-call needs the address: from the job, from the track, or from this job's all-call. */
static void ask_mode_s(struct pass *pass, struct job *job, struct sensor_report *report)
{
    const struct sensor_interrogation *asked = &job->order.interrogation;
    const enum detection_type *type = &report->target.descriptor.type;
    bool tracked = pass->contact->key;

    ask_all_call(pass, asked, report);
    if (job->order.target.has_address) {
        ask_roll_calls(pass, asked, report);
    } else if (tracked || *type == DETECTION_ALL_CALL) {
        job->outcome.tally.roll_calls += roll_calls_each(asked);
        ask_roll_calls(pass, asked, report);
    }
    if (*type < DETECTION_ALL_CALL)
        return;
    reply_add_address(pass, report);
    /* A roll-call reply announces an advisory, which routine surveillance would have read. */
    if (*type == DETECTION_ROLL_CALL && !pass->detected && !report->target.has.advisory &&
        pass_has_level(pass, LEVEL_COMM_A_B) &&
        flight_advisory(pass->flight, pass->at_s, pass->at_s)) {
        reply_add_register(pass, report, BDS_ADVISORY);
        job->outcome.tally.roll_calls++;
    }
    if (tracked && pass_has_level(pass, LEVEL_COMM_A_B))
        reply_add_callsign(pass, report);
    else if (!tracked && *type == DETECTION_ALL_CALL) /* nothing has been extracted yet */
        report->target.capability = (struct transponder_capability){
            .status = report->target.capability.status,
        };
}

static bool is_aimed_at(const struct pass *pass, const struct sensor_job *order)
{
    const struct sensor_target *target = &order->target;
    const struct sim_aircraft *plan = pass->flight->plan;

    if (target->has_address && (plan->without_mode_s || plan->address != target->address))
        return false;
    if (order->interrogation.has_window)
        return window_contains(&order->interrogation.window, pass->plot.polar);
    return job_is_on_target(pass, order);
}

/* The place for one more reply; NULL without memory. */
static struct directed_reply *next_reply(struct sim *sim)
{
    if (sim->reply_count == sim->reply_room) {
        size_t room = 2 * sim->reply_room + 1;
        struct directed_reply *grown = reallocarray(sim->replies, room, sizeof *grown);

        if (!grown)
            return NULL;
        sim->replies = grown;
        sim->reply_room = room;
    }
    return &sim->replies[sim->reply_count];
}

void interrogation_reach(struct pass *pass, struct job *job)
{
    if (!pass->detectable || !is_aimed_at(pass, &job->order))
        return;
    struct directed_reply *reply = next_reply(pass->sim);

    if (!reply)
        return;
    *reply = (struct directed_reply){.job = job->order.id, .report.key = pass->contact->key};
    struct target_report *target = &reply->report.target;

    ask_mark_x(pass, &job->order.interrogation, &reply->report);
    if (pass_has_level(pass, 1))
        ask_mode_s(pass, job, &reply->report);
    if (target->descriptor.type == DETECTION_NONE)
        return;
    target->has.descriptor = target->has.time = target->descriptor.simulated = true;
    target->time_of_day_s = sim_time_of_day(pass->sim, pass->at_s);
    reply_add_plot(pass, &reply->report);
    pass->sim->reply_count++;
}
