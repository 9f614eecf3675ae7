#include "daemon/sensors/check/event_checker.h"

#include "daemon/base/now.h"
#include "protocol/geo/sectors.h"
#include "protocol/station/sensor_checks.h"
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

static bool is_this_pass(const struct event_checker *checker, unsigned long then)
{
    return then && checker->sectors - then < SAME_PASS_SECTORS;
}

static struct pass_record *pass_of(struct event_checker *checker, uint32_t key)
{
    struct pass_record *pass = &checker->passes[key % REMEMBERED_PASSES];

    if (pass->key != key)
        *pass = (struct pass_record){.key = key};
    return pass;
}

/* ---- Jobs ---- */

static struct job_record *record_of(struct event_checker *checker, uint64_t id)
{
    struct job_record *job = &checker->jobs[id % REMEMBERED_JOBS];

    return id && job->id == id ? job : NULL;
}

static void close_job(struct event_checker *checker, struct job_record *job, enum job_stage stage)
{
    job->stage = stage;
    job->ended_at = checker->sectors;
    checker->open_jobs--;
}

static void give_up_on(struct event_checker *checker, struct job_record *job)
{
    rule_broken(checker->findings, RULE_JOBS, "%s had no outcome after a whole scan", name_of(job));
    close_job(checker, job, JOB_OVERDUE);
}

void event_checker_job_given(struct event_checker *checker, struct sensor_job *job,
                             uint64_t uplink_before)
{
    job->id = ++checker->last_job;

    struct job_record *record = &checker->jobs[job->id % REMEMBERED_JOBS];
    if (record->id && record->stage == JOB_OPEN)
        give_up_on(checker, record);
    *record = (struct job_record){.id = job->id,
                                  .kind = job->kind,
                                  .key = job->target.key,
                                  .uplink_before = uplink_before,
                                  .given_at = checker->sectors,
                                  .given_when = monotonic_now()};
    checker->open_jobs++;
    checker->findings->jobs++;
}

void event_checker_job_void(struct event_checker *checker, uint64_t id, enum job_stage stage)
{
    close_job(checker, record_of(checker, id), stage);
}

static void find_overdue_jobs(struct event_checker *checker)
{
    for (struct job_record *job = checker->jobs; job < checker->jobs + REMEMBERED_JOBS; job++)
        if (job->id && job->stage == JOB_OPEN &&
            checker->sectors - job->given_at > OVERDUE_SECTORS &&
            monotonic_between(job->given_when, monotonic_now()) > SOONEST_OVERDUE_S)
            give_up_on(checker, job);
}

/* The job that a reply or an outcome is for, if it may still have one. */
static struct job_record *answered_job(struct event_checker *checker, uint64_t id,
                                       const char *answer)
{
    static const char *const objections[] = {
        [JOB_ENDED] = "had had its outcome",
        [JOB_OVERDUE] = "was overdue",
        [JOB_REFUSED] = "submit had refused",
        [JOB_WITHDRAWN] = "had been withdrawn",
    };
    struct job_record *job = record_of(checker, id);

    rule_tried(checker->findings, RULE_JOBS);
    if (!job) {
        rule_broken(checker->findings, RULE_JOBS, "%s came for a job that was never given", answer);
        return NULL;
    }
    if (job->stage != JOB_OPEN) {
        rule_broken(checker->findings, RULE_JOBS, "%s came for %s that %s", answer, name_of(job),
                    objections[job->stage]);
        return NULL;
    }
    return job;
}

static void note_answer(struct event_checker *checker, const struct job_record *job)
{
    if (job->key)
        pass_of(checker, job->key)->answered_at = checker->sectors;
}

static void check_reply(struct event_checker *checker, uint64_t id)
{
    const struct job_record *job = answered_job(checker, id, "a reply");

    if (!job)
        return;
    note_answer(checker, job);
    if (job->kind != SENSOR_JOB_INTERROGATE)
        rule_broken(checker->findings, RULE_JOBS, "a reply came for %s, which is no directed job",
                    name_of(job));
}

static void check_uplink(struct event_checker *checker, const struct job_record *job)
{
    const struct job_record *before = record_of(checker, job->uplink_before);

    if (!before)
        return;
    rule_tried(checker->findings, RULE_UPLINKS);
    if (job->result == SENSOR_NOT_TRIED)
        return;
    if (before->stage == JOB_OPEN)
        rule_broken(checker->findings, RULE_UPLINKS, "an uplink overtook the one before it");
    else if (before->stage == JOB_ENDED && before->result != SENSOR_DONE &&
             is_this_pass(checker, before->ended_at))
        rule_broken(checker->findings, RULE_UPLINKS,
                    "an uplink was tried although the one before it was not delivered");
}

static void check_outcome(struct event_checker *checker, const struct sensor_outcome *outcome)
{
    struct job_record *job = answered_job(checker, outcome->job, "an outcome");

    if (!job)
        return;
    job->result = outcome->result;
    close_job(checker, job, JOB_ENDED);
    if (job->result != SENSOR_NOT_TRIED)
        note_answer(checker, job);
    if (job->kind == SENSOR_JOB_UPLINK)
        check_uplink(checker, job);
    else if (job->kind == SENSOR_JOB_DOWNLINK && outcome->result == SENSOR_DONE &&
             outcome->downlink.packet.size > SENSOR_PACKET_MAX)
        rule_broken(checker->findings, RULE_VALUES, "a downlink packet of %u octets",
                    outcome->downlink.packet.size);
}

/* ---- Surveillance ---- */

static void check_sector(struct event_checker *checker, const struct sensor_event *event)
{
    unsigned number = event->sector.number;

    rule_tried(checker->findings, RULE_SECTORS);
    if (!checker->can.rotates)
        rule_broken(checker->findings, RULE_SECTORS, "a sector came, but it does not rotate");
    else if (checker->sectors && number != (checker->sector + 1) % SENSOR_SECTORS)
        rule_broken(checker->findings, RULE_SECTORS, "sector %u came after sector %u", number,
                    checker->sector);
    if (event->sector.scan_period_s > 0)
        checker->can.scan_period_s = event->sector.scan_period_s;
    checker->sector = number;
    checker->sectors++;
    checker->findings->sectors++;
    find_overdue_jobs(checker);
}

/* Half a sector is allowed on each side. A sensor that listens cannot help its feed's delay. */
static void check_azimuth(struct event_checker *checker, double theta_deg)
{
    double off_centre_deg = remainder(theta_deg - (checker->sector + 0.5) * SECTOR_DEG, 360);

    if (checker->can.interrogates && checker->sectors && fabs(off_centre_deg) > SECTOR_DEG)
        rule_broken(checker->findings, RULE_SECTORS,
                    "a report at %.1f degrees came while the beam was in sector %u", theta_deg,
                    checker->sector);
}

static void check_pass(struct event_checker *checker, struct pass_record *pass)
{
    if (is_this_pass(checker, pass->reported_at))
        rule_broken(checker->findings, RULE_VALUES, "key %u had two routine reports in one pass",
                    pass->key);
    else if (is_this_pass(checker, pass->answered_at))
        rule_broken(checker->findings, RULE_JOBS,
                    "the routine report of key %u came after a reply or outcome of that pass",
                    pass->key);
    pass->reported_at = checker->sectors;
}

static void check_report(struct event_checker *checker, const struct sensor_report *report)
{
    const struct target_report *target = &report->target;
    bool is_detection = target->descriptor.type != DETECTION_NONE;

    checker->findings->reports++;
    if (is_detection && target->has.position)
        check_azimuth(checker, target->position.theta_deg);
    else if (is_detection)
        rule_broken(checker->findings, RULE_VALUES, "a detection without a position");
    if (report->key && checker->can.rotates)
        check_pass(checker, pass_of(checker, report->key));
}

bool event_checker_take(struct event_checker *checker, const struct sensor_event *event)
{
    const char *fault = station_check_event(event);

    if (fault)
        rule_broken(checker->findings, RULE_VALUES, "%s", fault);
    else if (event->kind == SENSOR_EVENT_SECTOR)
        check_sector(checker, event);
    else if (event->kind == SENSOR_EVENT_REPORT)
        check_report(checker, event->report);
    else if (event->kind == SENSOR_EVENT_REPLY)
        check_reply(checker, event->job);
    else if (event->kind == SENSOR_EVENT_OUTCOME)
        check_outcome(checker, event->outcome);
    else if (event->kind == SENSOR_EVENT_PERIOD)
        checker->can.scan_period_s = event->scan_period_s;
    return !fault;
}
