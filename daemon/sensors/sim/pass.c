#include "daemon/sensors/sim/pass.h"

#include "daemon/sensors/sim/detection.h"
#include "daemon/sensors/sim/interrogation.h"
#include "daemon/sensors/sim/observer.h"
#include "daemon/sensors/sim/registers.h"
#include "daemon/sensors/sim/replies.h"
#include "protocol/beam/cost.h"

#include <string.h>

enum {
    SEGMENT_TRIES = 2 /* within one pass */
};

/* ---- Jobs ---- */

/* A packet counts only when it is whole, so a transfer that breaks off has had no effect. */
static bool transfer(const struct pass *pass, unsigned segments)
{
    for (unsigned segment = 0; segment < segments; segment++)
        for (unsigned tries = 1; !reply_arrives(pass); tries++)
            if (tries == SEGMENT_TRIES)
                return false;
    return true;
}

static bool read_register(struct pass *pass, struct job *job)
{
    if (!reply_arrives(pass))
        return false;
    register_read(pass->flight, &pass->contact->state, job->order.read.bds, job->outcome.data);
    if (job->order.read.publish && pass->detected)
        reply_add_register(pass, &pass->routine, job->order.read.bds);
    return true;
}

static bool send_uplink(struct pass *pass, const struct job *job)
{
    struct reception reception = {.at_s = pass->at_s, .packet = *job->order.uplink};

    return transfer(pass, uplink_segments(reception.packet.size)) &&
           transponder_receive(&pass->flight->transponder, &reception);
}

static bool extract_downlink(struct pass *pass, struct job *job)
{
    const struct sim_downlink *downlink = transponder_downlink(&pass->flight->transponder);

    if (!downlink || !transfer(pass, downlink_segments(downlink->packet.size)))
        return false;
    job->outcome.downlink.packet = downlink->packet;
    job->outcome.downlink.invalid_lv = downlink->invalid_lv;
    transponder_close_out(&pass->flight->transponder);
    pass->downlinks_taken++;
    return true;
}

static bool use_data_link(struct pass *pass, struct job *job)
{
    if (!pass->detectable || !pass_has_level(pass, LEVEL_COMM_A_B) ||
        !job_is_on_target(pass, &job->order))
        return false;
    if (job->order.kind == SENSOR_JOB_READ)
        return read_register(pass, job);
    if (job->order.kind == SENSOR_JOB_UPLINK)
        return send_uplink(pass, job);
    return extract_downlink(pass, job);
}

static void run_own_job(struct pass *pass, struct job *job)
{
    enum sensor_job_kind kind = job->order.kind;

    job->outcome.time_of_day_s = sim_time_of_day(pass->sim, pass->at_s);
    if (kind == SENSOR_JOB_INTERROGATE) {
        interrogation_begin(pass->sim, job);
        interrogation_reach(pass, job);
    } else if (kind != SENSOR_JOB_UPLINK || !pass->uplink_failed) {
        bool done = kind == SENSOR_JOB_ACQUIRE
                        ? pass->detected && job_is_on_target(pass, &job->order)
                        : use_data_link(pass, job);

        job->outcome.result = done ? SENSOR_DONE : SENSOR_NO_REPLY;
        pass->uplink_failed |= kind == SENSOR_JOB_UPLINK && !done;
    }
}

static void run_sector_job(struct pass *pass, struct job *job)
{
    if (job->order.kind == SENSOR_JOB_INTERROGATE) {
        interrogation_reach(pass, job);
    } else if (job->order.kind == SENSOR_JOB_BROADCAST && pass->detectable) {
        struct reception reception = {
            pass->at_s, true, job->order.broadcast.prefix, {.size = MODE_S_REGISTER_SIZE}};

        memcpy(reception.packet.octets, job->order.broadcast.message, MODE_S_REGISTER_SIZE);
        transponder_receive(&pass->flight->transponder, &reception);
    }
}

/* ---- Telling the station ---- */

static void emit_routine_report(struct pass *pass)
{
    struct sensor_report *report = &pass->routine;
    struct target_report *target = &report->target;
    struct sensor_event event = {.kind = SENSOR_EVENT_REPORT, .report = report};

    report->key = pass->contact->key;
    target->has.descriptor = target->has.time = target->descriptor.simulated = true;
    target->time_of_day_s = sim_time_of_day(pass->sim, pass->at_s);
    if (pass->detected) {
        /* The station has yet to hear of those that this pass has extracted. */
        size_t waiting = pass->flight->transponder.downlink_count + pass->downlinks_taken;

        report->downlinks_waiting = waiting < UINT8_MAX ? (uint8_t)waiting : UINT8_MAX;
    }
    pass->sim->host->emit(pass->sim->host, &event);
}

static void emit_replies(struct sim *sim)
{
    for (size_t i = 0; i < sim->reply_count; i++) {
        struct directed_reply *reply = &sim->replies[i];
        struct sensor_event event = {
            .kind = SENSOR_EVENT_REPLY, .report = &reply->report, .job = reply->job};

        sim->host->emit(sim->host, &event);
    }
    sim->reply_count = 0;
}

void show_jobs_to_observer(const struct sim *sim, const struct job_list *jobs)
{
    const struct sim_observer *observer = sim->settings.observer;
    const struct job *job;

    if (observer && observer->job_ended)
        TAILQ_FOREACH(job, jobs, in_list)
            observer->job_ended(observer->context, &job->order, &job->outcome);
}

void end_jobs(struct sim *sim, struct job_list *jobs)
{
    struct job *job;

    while ((job = TAILQ_FIRST(jobs))) {
        struct sensor_event event = {.kind = SENSOR_EVENT_OUTCOME, .outcome = &job->outcome};

        sim->host->emit(sim->host, &event);
        job_free(&sim->jobs, job);
    }
}

void pass_over(struct sim *sim, struct contact *contact)
{
    struct pass pass = {
        .sim = sim,
        .contact = contact,
        .flight = contact_flight(&sim->antenna, contact),
        .at_s = contact->state.at_s,
    };
    struct job_list jobs;
    struct job *job;

    detection_prepare(&pass);
    if (pass.detectable)
        transponder_announce(&pass.flight->transponder, pass.at_s);
    jobs_begin(&contact->jobs, &jobs);
    detection_run(&pass, &jobs);
    TAILQ_FOREACH(job, &jobs, in_list)
        run_own_job(&pass, job);
    TAILQ_FOREACH(job, &sim->sweeping, in_list)
        run_sector_job(&pass, job);

    show_jobs_to_observer(sim, &jobs);
    if (contact->key)
        emit_routine_report(&pass);
    emit_replies(sim);
    end_jobs(sim, &jobs);
}
