/* The station is heard before each event, so that nothing it says is borne out by a later one. */
#include "tests/requests/air.h"

#include "protocol/geo/coverage.h"
#include "tests/requests/hearing.h"
#include "tests/requests/ledger.h"
#include "tests/requests/waits.h"

#include <math.h>
#include <string.h>

enum {
    FULL_REPEATS = 4,
    /* The modes that each count of I007/450 is for. A combined mode is two interrogations. */
    COMBINED = CAT007_MODE_CM3A | CAT007_MODE_CMC,
    ALL_CALLS = CAT007_MODE_MS | CAT007_MODE_M3S | CAT007_MODE_MCS | COMBINED,
    MARK_X = CAT007_MODE_M1 | CAT007_MODE_M2 | CAT007_MODE_M3A | CAT007_MODE_MC | CAT007_MODE_M3O |
             CAT007_MODE_MCO | COMBINED,
};

static void passed(void *context, const struct pass_truth *pass)
{
    struct trial *trial = context;
    struct aircraft_truth *aircraft = &trial->aircraft[pass->flight->place];
    double at_s = pass->state->at_s;

    hear_station(trial);
    aircraft->state = *pass->state;
    if (pass->is_due)
        aircraft->audible_s = at_s;
    if (pass->result != SIM_DETECTED) {
        if (pass->tracked)
            reach(trial, EVENT_FADE);
        aircraft->steady_since_s = INFINITY;
        return;
    }
    if (!pass->tracked || isinf(aircraft->steady_since_s) ||
        !coverage_contains(trial->settings->station.maps.datalink, pass->state->position))
        aircraft->steady_since_s = at_s;
    aircraft->detected_s = at_s;
    waits_count_pass(trial, aircraft);
}

static void note_read(struct trial *trial, struct aircraft_truth *aircraft, uint8_t bds,
                      const struct sensor_outcome *outcome)
{
    if (outcome->result == SENSOR_DONE) {
        aircraft->readings[bds].at_s = trial_time_s(trial, outcome->time_of_day_s);
        memcpy(aircraft->readings[bds].data, outcome->data, MODE_S_REGISTER_SIZE);
    }
}

static void note_downlink(struct trial *trial, const struct aircraft_truth *aircraft,
                          const struct sensor_outcome *outcome)
{
    if (outcome->result == SENSOR_DONE && trial->downlink_count < MAX_DOWNLINKS)
        trial->downlinks[trial->downlink_count++] = (struct taken_downlink){
            .aircraft = aircraft, .packet = outcome->downlink.packet, .at_s = trial_now_s(trial)};
}

static void note_broadcast(struct trial *trial, const struct sensor_job *job)
{
    struct entry *entry = ledger_read_number(trial, job->broadcast.message);

    entry->broadcast.sectors_sent |= 1U << job->sector;
    expect(trial, CHECK_BROADCAST, entry, entry->broadcast.properties.sectors >> job->sector & 1,
           "it was sent in sector %u", job->sector);
}

static unsigned times_sent(const struct sensor_interrogation *sent, uint32_t modes)
{
    return (unsigned)__builtin_popcount(sent->modes & modes) * sent->repeats;
}

/* Only the simulator knows how many aircraft it has roll-called. */
static void note_interrogation(struct trial *trial, const struct sensor_job *job,
                               const struct sensor_outcome *outcome)
{
    const struct sensor_interrogation *sent = &job->interrogation;

    FOR_EACH_ENTRY(entry, trial) {
        struct directed_entry *directed = &entry->directed;

        if (entry->kind != ENTRY_DIRECTED || directed->modes != sent->modes)
            continue;
        if (!directed->sectors_sent)
            waits_check_directed_start(trial, entry);
        directed->sectors_sent |= 1U << job->sector;
        directed->was_thinned |=
            times_sent(sent, ALL_CALLS | MARK_X) > 0 && sent->repeats < FULL_REPEATS;
        directed->all_calls += times_sent(sent, ALL_CALLS);
        directed->mark_x += times_sent(sent, MARK_X);
        directed->roll_calls += outcome->tally.roll_calls;
        expect(trial, CHECK_CARRIED_OUT, entry,
               !directed->is_denied || !directed_was_on_air(directed),
               "it was sent, after its client was told that it was not");
    }
}

static void job_ended(void *context, const struct sensor_job *job,
                      const struct sensor_outcome *outcome)
{
    struct trial *trial = context;
    struct aircraft_truth *aircraft = trial_aircraft(trial, job->target.address);

    hear_station(trial);
    waits_note_turn(trial, job);
    if (job->kind == SENSOR_JOB_READ)
        note_read(trial, aircraft, job->read.bds, outcome);
    else if (job->kind == SENSOR_JOB_DOWNLINK)
        note_downlink(trial, aircraft, outcome);
    else if (job->kind == SENSOR_JOB_UPLINK && outcome->result == SENSOR_NO_REPLY)
        reach(trial, EVENT_RETRIED);
    else if (job->kind == SENSOR_JOB_BROADCAST && outcome->result == SENSOR_DONE)
        note_broadcast(trial, job);
    else if (job->kind == SENSOR_JOB_INTERROGATE && outcome->result == SENSOR_DONE)
        note_interrogation(trial, job, outcome);
}

struct sim_observer air_observer(struct trial *trial)
{
    return (struct sim_observer){.passed = passed, .job_ended = job_ended, .context = trial};
}
