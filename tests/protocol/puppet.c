#include "tests/protocol/puppet.h"

#include "protocol/geo/coverage.h"

#include <check.h>

struct puppet puppet;

const struct sensor_capabilities puppet_interrogator = {
    .interrogates = true,
    .rotates = true,
    .packets = true,
    .broadcasts = true,
    .scan_period_s = PUPPET_SCAN_S,
    .sector_budget = 8,
    .target_budget = 4,
};

const struct sensor_capabilities puppet_listener = {.rotates = true,
                                                    .scan_period_s = PUPPET_SCAN_S};

static void *open_puppet(struct sensor_host *host, const struct sensor_setup *setup,
                         struct sensor_capabilities *can, char *error, size_t error_size)
{
    (void)host;
    (void)setup;
    (void)error;
    (void)error_size;
    *can = puppet.can;
    return &puppet;
}

static void close_puppet(void *sensor)
{
    (void)sensor;
}

static void set_state(void *sensor, const struct sensor_state *state)
{
    ((struct puppet *)sensor)->state = *state;
}

static bool submit(void *sensor, const struct sensor_job *job)
{
    struct puppet *self = sensor;

    if (self->refuses_jobs || self->job_count == PUPPET_JOBS)
        return false;
    self->jobs[self->job_count++] = *job;
    return true;
}

static bool withdraw(void *sensor, uint64_t job)
{
    struct puppet *self = sensor;

    (void)job;
    self->withdrawals++;
    return !self->keeps_jobs;
}

static void release(void *sensor, uint32_t key)
{
    ((struct puppet *)sensor)->last_released = key;
}

static const struct sensor_driver driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "puppet",
    .open = open_puppet,
    .close = close_puppet,
    .set_state = set_state,
    .submit = submit,
    .withdraw = withdraw,
    .release = release,
};

void puppet_start(struct sensor_capabilities can, double time_of_day_s)
{
    puppet = (struct puppet){.can = can, .sector = SENSOR_SECTORS - 1};
    puppet.map = coverage_from_radius((struct position){50, 8, 0}, 200);
    puppet.settings = rig_settings(puppet.map);
    puppet.settings.surveillance = true;
    puppet.rig = rig_start(&puppet.settings, &driver, NULL, time_of_day_s);
}

void puppet_finish(void)
{
    rig_finish(puppet.rig);
    coverage_free(puppet.map);
}

void puppet_emit(struct sensor_event event)
{
    station_sensor_event(puppet.rig->station, puppet.rig->now, &event);
}

void puppet_report(const struct sensor_report *report)
{
    puppet_emit((struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = report});
}

void puppet_outcome(size_t job_index, enum sensor_result result)
{
    ck_assert_uint_lt(job_index, puppet.job_count);

    struct sensor_outcome outcome = {
        .job = puppet.jobs[job_index].id,
        .result = result,
        .time_of_day_s = puppet.rig->now.utc.s,
        .tally.mark_x = puppet.jobs[job_index].interrogation.repeats,
    };
    puppet_emit((struct sensor_event){.kind = SENSOR_EVENT_OUTCOME, .outcome = &outcome});
}

void puppet_turn(unsigned sectors)
{
    while (sectors-- > 0) {
        rig_run(puppet.rig, PUPPET_SECTOR_S);
        puppet.sector = (puppet.sector + 1) % SENSOR_SECTORS;
        puppet_emit((struct sensor_event){
            .kind = SENSOR_EVENT_SECTOR,
            .sector = {.number = puppet.sector, .time_of_day_s = puppet.rig->core->time_of_day.s}});
    }
}

struct sensor_report puppet_target(uint32_t key, uint32_t address, double rho_nm, double theta_deg)
{
    return (struct sensor_report){
        .key = key,
        .target = {
            .has = {.position = true, .level = true, .time = true, .address = address != 0},
            .position = {rho_nm, theta_deg},
            .level.flight_level = 100,
            .time_of_day_s = puppet.rig->core->time_of_day.s,
            .address = address,
        }};
}

static bool take(unsigned category, void *message)
{
    for (const struct sent *sent; (sent = rig_take(puppet.rig));) {
        if (sent->block[0] != category)
            continue;
        rig_decode(sent, message);
        return true;
    }
    return false;
}

bool puppet_take_cat048(struct target_report *report)
{
    struct cat048_report message = {0};
    bool found = take(48, &message);

    *report = message.target;
    return found;
}

bool puppet_take_cat034(struct cat034_message *message)
{
    return take(34, message);
}
