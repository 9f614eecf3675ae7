#include "daemon/sensors/check/referee.h"

#include "daemon/base/now.h"
#include "protocol/geo/sectors.h"
#include "protocol/station/station.h"

#include <math.h>

/* Posted events may be waiting, and the count of sectors then lags behind the beam. */
#define SOONEST_OVERDUE_S 1.0

enum {
    SAME_PASS_SECTORS = 4, /* two events on one target that are closer are of one pass */
    /* A sensor with a thread may get a job just too late for the beam, and take a scan more. */
    OVERDUE_SECTORS = SENSOR_SECTORS + 8,
};

static const char *name_of(const struct job_record *job)
{
    static const char *const names[] = {
        [SENSOR_JOB_ACQUIRE] = "an acquisition", [SENSOR_JOB_READ] = "a read",
        [SENSOR_JOB_UPLINK] = "an uplink",       [SENSOR_JOB_DOWNLINK] = "a downlink",
        [SENSOR_JOB_BROADCAST] = "a broadcast",  [SENSOR_JOB_INTERROGATE] = "an interrogation",
    };

    return names[job->kind];
}

static bool is_this_pass(const struct referee *referee, unsigned long then)
{
    return then && referee->sectors - then < SAME_PASS_SECTORS;
}

static struct pass_record *pass_of(struct referee *referee, uint32_t key)
{
    struct pass_record *pass = &referee->passes[key % REFEREE_PASSES];

    if (pass->key != key)
        *pass = (struct pass_record){.key = key};
    return pass;
}

/* ---- Jobs ---- */

static struct job_record *record_of(struct referee *referee, uint64_t id)
{
    struct job_record *job = &referee->jobs[id % REFEREE_JOBS];

    return id && job->id == id ? job : NULL;
}

static void close_job(struct referee *referee, struct job_record *job, enum job_stage stage)
{
    job->stage = stage;
    job->ended_at = referee->sectors;
    referee->open_jobs--;
}

static void give_up_on(struct referee *referee, struct job_record *job)
{
    rule_broken(referee->findings, RULE_JOBS, "%s had no outcome after a whole scan", name_of(job));
    close_job(referee, job, JOB_OVERDUE);
}

void referee_job_given(struct referee *referee, struct sensor_job *job, uint64_t uplink_before)
{
    job->id = ++referee->last_job;

    struct job_record *record = &referee->jobs[job->id % REFEREE_JOBS];
    if (record->id && record->stage == JOB_OPEN)
        give_up_on(referee, record);
    *record = (struct job_record){.id = job->id,
                                  .kind = job->kind,
                                  .key = job->target.key,
                                  .uplink_before = uplink_before,
                                  .given_at = referee->sectors,
                                  .given_when = monotonic_now()};
    referee->open_jobs++;
    referee->findings->jobs++;
}

void referee_job_void(struct referee *referee, uint64_t id, enum job_stage stage)
{
    close_job(referee, record_of(referee, id), stage);
}

static void find_overdue_jobs(struct referee *referee)
{
    for (struct job_record *job = referee->jobs; job < referee->jobs + REFEREE_JOBS; job++)
        if (job->id && job->stage == JOB_OPEN &&
            referee->sectors - job->given_at > OVERDUE_SECTORS &&
            monotonic_between(job->given_when, monotonic_now()) > SOONEST_OVERDUE_S)
            give_up_on(referee, job);
}

/* The job that a reply or an outcome is for, if it may still have one. */
static struct job_record *answered_job(struct referee *referee, uint64_t id, const char *answer)
{
    static const char *const objections[] = {
        [JOB_ENDED] = "had had its outcome",
        [JOB_OVERDUE] = "was overdue",
        [JOB_REFUSED] = "submit had refused",
        [JOB_WITHDRAWN] = "had been withdrawn",
    };
    struct job_record *job = record_of(referee, id);

    rule_tried(referee->findings, RULE_JOBS);
    if (!job) {
        rule_broken(referee->findings, RULE_JOBS, "%s came for a job that was never given", answer);
        return NULL;
    }
    if (job->stage != JOB_OPEN) {
        rule_broken(referee->findings, RULE_JOBS, "%s came for %s that %s", answer, name_of(job),
                    objections[job->stage]);
        return NULL;
    }
    return job;
}

static void note_answer(struct referee *referee, const struct job_record *job)
{
    if (job->key)
        pass_of(referee, job->key)->answered_at = referee->sectors;
}

static void judge_reply(struct referee *referee, uint64_t id)
{
    const struct job_record *job = answered_job(referee, id, "a reply");

    if (!job)
        return;
    note_answer(referee, job);
    if (job->kind != SENSOR_JOB_INTERROGATE)
        rule_broken(referee->findings, RULE_JOBS, "a reply came for %s, which is no directed job",
                    name_of(job));
}

static void judge_uplink(struct referee *referee, const struct job_record *job)
{
    const struct job_record *before = record_of(referee, job->uplink_before);

    if (!before)
        return;
    rule_tried(referee->findings, RULE_UPLINKS);
    if (job->result == SENSOR_NOT_TRIED)
        return;
    if (before->stage == JOB_OPEN)
        rule_broken(referee->findings, RULE_UPLINKS, "an uplink overtook the one before it");
    else if (before->stage == JOB_ENDED && before->result != SENSOR_DONE &&
             is_this_pass(referee, before->ended_at))
        rule_broken(referee->findings, RULE_UPLINKS,
                    "an uplink was tried although the one before it was not delivered");
}

static void judge_outcome(struct referee *referee, const struct sensor_outcome *outcome)
{
    struct job_record *job = answered_job(referee, outcome->job, "an outcome");

    if (!job)
        return;
    job->result = outcome->result;
    close_job(referee, job, JOB_ENDED);
    if (job->result != SENSOR_NOT_TRIED)
        note_answer(referee, job);
    if (job->kind == SENSOR_JOB_UPLINK)
        judge_uplink(referee, job);
    else if (job->kind == SENSOR_JOB_DOWNLINK && outcome->result == SENSOR_DONE &&
             outcome->downlink.packet.size > SENSOR_PACKET_MAX)
        rule_broken(referee->findings, RULE_VALUES, "a downlink packet of %u octets",
                    outcome->downlink.packet.size);
}

/* ---- Surveillance ---- */

static void judge_sector(struct referee *referee, const struct sensor_event *event)
{
    unsigned number = event->sector.number;

    rule_tried(referee->findings, RULE_SECTORS);
    if (!referee->can.rotates)
        rule_broken(referee->findings, RULE_SECTORS, "a sector came, but it does not rotate");
    else if (referee->sectors && number != (referee->sector + 1) % SENSOR_SECTORS)
        rule_broken(referee->findings, RULE_SECTORS, "sector %u came after sector %u", number,
                    referee->sector);
    if (event->sector.scan_period_s > 0)
        referee->can.scan_period_s = event->sector.scan_period_s;
    referee->sector = number;
    referee->sectors++;
    referee->findings->sectors++;
    find_overdue_jobs(referee);
}

/* Half a sector is allowed on each side. A sensor that listens cannot help its feed's delay. */
static void judge_azimuth(struct referee *referee, double theta_deg)
{
    double off_centre_deg = remainder(theta_deg - (referee->sector + 0.5) * SECTOR_DEG, 360);

    if (referee->can.interrogates && referee->sectors && fabs(off_centre_deg) > SECTOR_DEG)
        rule_broken(referee->findings, RULE_SECTORS,
                    "a report at %.1f degrees came while the beam was in sector %u", theta_deg,
                    referee->sector);
}

static void judge_pass(struct referee *referee, struct pass_record *pass)
{
    if (is_this_pass(referee, pass->reported_at))
        rule_broken(referee->findings, RULE_VALUES, "key %u had two routine reports in one pass",
                    pass->key);
    else if (is_this_pass(referee, pass->answered_at))
        rule_broken(referee->findings, RULE_JOBS,
                    "the routine report of key %u came after a reply or outcome of that pass",
                    pass->key);
    pass->reported_at = referee->sectors;
}

static void judge_report(struct referee *referee, const struct sensor_report *report)
{
    const struct target_report *target = &report->target;
    bool is_detection = target->descriptor.type != DETECTION_NONE;

    referee->findings->reports++;
    if (is_detection && target->has.position)
        judge_azimuth(referee, target->position.theta_deg);
    else if (is_detection)
        rule_broken(referee->findings, RULE_VALUES, "a detection without a position");
    if (report->key && referee->can.rotates)
        judge_pass(referee, pass_of(referee, report->key));
}

bool referee_event(struct referee *referee, const struct sensor_event *event)
{
    const char *fault = station_check_event(event);

    if (fault)
        rule_broken(referee->findings, RULE_VALUES, "%s", fault);
    else if (event->kind == SENSOR_EVENT_SECTOR)
        judge_sector(referee, event);
    else if (event->kind == SENSOR_EVENT_REPORT)
        judge_report(referee, event->report);
    else if (event->kind == SENSOR_EVENT_REPLY)
        judge_reply(referee, event->job);
    else if (event->kind == SENSOR_EVENT_OUTCOME)
        judge_outcome(referee, event->outcome);
    else if (event->kind == SENSOR_EVENT_PERIOD)
        referee->can.scan_period_s = event->scan_period_s;
    return !fault;
}
