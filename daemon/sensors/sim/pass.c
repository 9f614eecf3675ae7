/* One pass of the beam: routine surveillance, then the jobs, then the events that tell of both. */
#include "daemon/sensors/sim/pass.h"

#include "codec/bds.h"
#include "daemon/sensors/sim/registers.h"
#include "protocol/beam.h"

#include <math.h>
#include <string.h>

enum {
    /* A key is a place in the sky, under a count of that place's acquisitions that is never 0. */
    KEY_PLACE_BITS = 17,
    KEY_ACQUISITIONS = (1 << (32 - KEY_PLACE_BITS)) - 1,

    SEGMENT_TRIES = 2, /* within one pass */
};

_Static_assert(2 * SIM_MAX_AIRCRAFT <= 1 << KEY_PLACE_BITS, "each place in the sky needs its keys");

struct contact *contact_with_key(const struct sim *sim, uint32_t key)
{
    size_t place = key & ((1U << KEY_PLACE_BITS) - 1);

    if (!key || place >= sky_size(sim->antenna.sky) || sim->antenna.contacts[place].key != key)
        return NULL;
    return &sim->antenna.contacts[place];
}

bool within_aim(struct polar_position aim, struct polar_position truth)
{
    double between = to_radians(aim.theta_deg - truth.theta_deg);

    return hypot(aim.rho_nm * cos(between) - truth.rho_nm, aim.rho_nm * sin(between)) <=
           SIM_ACQUIRE_NM;
}

static bool is_in(const struct pass *pass, const struct sensor_map *map)
{
    const struct position *position = &pass->contact->state.position;

    return map && pass->sim->host->covers(map, position->latitude_deg, position->longitude_deg,
                                          position->height_m);
}

/* ---- Routine surveillance ---- */

static bool acquires(const struct pass *pass, const struct job *job)
{
    return job->order.kind == SENSOR_JOB_ACQUIRE && pass_has_level(pass, 1) &&
           job->order.target.address == pass->flight->plan->address &&
           within_aim(job->order.target.position, pass->contact->polar);
}

static bool is_announced(const struct pass *pass, const struct job_list *jobs)
{
    const struct job *job;

    TAILQ_FOREACH(job, jobs, in_list)
        if (acquires(pass, job))
            return true;
    return false;
}

static void lock_out(const struct pass *pass)
{
    struct lockout lockout = sim_lockout(pass->sim);

    lockout.until_s = pass->contact->locked_until_s = pass->at_s + LOCKOUT_S;
    transponder_lock_out(&pass->flight->transponder, lockout);
}

static bool detect(struct pass *pass, bool announced)
{
    if (!pass->exposed || !pass_has_level(pass, 1))
        return reply_arrives(pass);
    /* A lost flight that we hold locked out is called until that lapses: no all-call finds it. */
    bool roll_called =
        announced || pass->contact->key || pass->at_s < pass->contact->locked_until_s;
    bool hears_all_call = !pass_locked_out(pass);
    bool detected = (roll_called || hears_all_call) && reply_arrives(pass);

    if (detected && hears_all_call)
        reply_add_all_call(pass, &pass->routine);
    /* A roll-call locks out even if its reply is lost. */
    if ((roll_called || detected) && is_in(pass, pass->sim->state.lockout))
        lock_out(pass);
    return detected;
}

/* What the transponder has announced since the last detection, and still announces. */
static void extract_announcements(struct pass *pass)
{
    const struct sim_aircraft *plan = pass->flight->plan;
    double detected_s = pass->contact->detected_s;
    double since_s = fmax(detected_s, pass->at_s - ANNOUNCEMENT_S);

    for (size_t i = 0; i < plan->broadcast_count; i++)
        if (plan->broadcasts[i].at_s > since_s && plan->broadcasts[i].at_s <= pass->at_s)
            reply_add_broadcast(&pass->routine, plan->broadcasts[i].message);
    for (size_t i = 0; i < plan->callsign_change_count; i++) {
        struct flight_state changed = {.at_s = plan->callsign_changes[i].at_s};
        uint8_t message[MODE_S_REGISTER_SIZE];

        if (changed.at_s <= detected_s || changed.at_s > pass->at_s)
            continue;
        reply_add_register(pass, &pass->routine, BDS_IDENTIFICATION);
        register_read(pass->flight, &changed, BDS_IDENTIFICATION, message);
        if (changed.at_s > since_s)
            reply_add_broadcast(&pass->routine, message);
    }
    if (flight_advisory(pass->flight, since_s, pass->at_s))
        reply_add_register(pass, &pass->routine, BDS_ADVISORY);
}

static void extract_usual_registers(struct pass *pass, bool acquired)
{
    if (acquired) {
        reply_add_register(pass, &pass->routine, BDS_DATA_LINK_CAPABILITY);
        reply_add_register(pass, &pass->routine, BDS_GICB_CAPABILITY);
        reply_add_register(pass, &pass->routine, BDS_IDENTIFICATION);
    } else {
        reply_add_callsign(pass, &pass->routine);
    }
    reply_add_register(pass, &pass->routine, BDS_VERTICAL_INTENTION);
    reply_add_register(pass, &pass->routine, BDS_TRACK_AND_TURN);
    reply_add_register(pass, &pass->routine, BDS_HEADING_AND_SPEED);
    extract_announcements(pass);
}

static void report_detection(struct pass *pass)
{
    struct contact *contact = pass->contact;
    bool has_mode_s = pass_has_level(pass, 1), acquired = !contact->key;

    if (acquired) {
        contact->acquisitions = contact->acquisitions % KEY_ACQUISITIONS + 1;
        contact->key =
            (uint32_t)contact->acquisitions << KEY_PLACE_BITS | (uint32_t)pass->flight->place;
    }
    pass->routine.target.descriptor.type = has_mode_s ? DETECTION_ROLL_CALL : DETECTION_SSR;
    reply_add_plot(pass, &pass->routine);
    reply_add_code(pass, &pass->routine);
    reply_add_level(pass, &pass->routine, has_mode_s);
    if (has_mode_s)
        reply_add_address(pass, &pass->routine);
    if (pass_has_level(pass, LEVEL_COMM_A_B))
        extract_usual_registers(pass, acquired);
    contact->detected_s = pass->at_s;
}

static void survey(struct pass *pass, const struct job_list *jobs)
{
    const struct sim_witness *witness = pass->sim->settings.witness;
    bool tracked = pass->contact->key, announced = is_announced(pass, jobs);

    pass->detected = detect(pass, announced);
    if (pass->detected)
        report_detection(pass);
    if (!witness || contact_is_gone(&pass->sim->antenna, pass->contact))
        return;
    struct sim_pass truth = {
        .flight = pass->flight,
        .at_s = pass->at_s,
        .exposed = pass->exposed,
        .locked_by_another = transponder_locked_by_another(&pass->flight->transponder,
                                                           sim_lockout(pass->sim), pass->at_s),
        .detected = pass->detected,
        .acquired = pass->detected && !tracked,
        .announced = announced,
    };

    witness->passed(witness->context, &truth);
}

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
    if (!pass->exposed || !pass_has_level(pass, LEVEL_COMM_A_B))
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
        bool done = kind == SENSOR_JOB_ACQUIRE ? pass->detected : use_data_link(pass, job);

        job->outcome.result = done ? SENSOR_DONE : SENSOR_NO_REPLY;
        pass->uplink_failed |= kind == SENSOR_JOB_UPLINK && !done;
    }
}

static void run_sector_job(struct pass *pass, struct job *job)
{
    if (job->order.kind == SENSOR_JOB_INTERROGATE) {
        interrogation_reach(pass, job);
    } else if (job->order.kind == SENSOR_JOB_BROADCAST && pass->exposed) {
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

    pass.exposed = !contact_is_gone(&sim->antenna, contact) &&
                   flight_replies(pass.flight, pass.at_s) && contact->polar.rho_nm < SIM_RANGE_NM &&
                   is_in(&pass, sim->state.surveillance);
    if (pass.exposed)
        transponder_announce(&pass.flight->transponder, pass.at_s);
    jobs_begin(&contact->jobs, &jobs);
    survey(&pass, &jobs);
    TAILQ_FOREACH(job, &jobs, in_list)
        run_own_job(&pass, job);
    TAILQ_FOREACH(job, &sim->sweeping, in_list)
        run_sector_job(&pass, job);

    if (contact->key)
        emit_routine_report(&pass);
    emit_replies(sim);
    end_jobs(sim, &jobs);
}
