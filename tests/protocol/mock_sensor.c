#include "tests/protocol/mock_sensor.h"

#include "protocol/geo/coverage.h"

#include <check.h>

struct mock_sensor mock;

const struct sensor_capabilities mock_interrogator = {
    .interrogates = true,
    .rotates = true,
    .packets = true,
    .broadcasts = true,
    .scan_period_s = MOCK_SCAN_S,
    .sector_budget = 8,
    .target_budget = 4,
};

const struct sensor_capabilities mock_listener = {.rotates = true, .scan_period_s = MOCK_SCAN_S};

static void *open_mock(struct sensor_host *host, const struct sensor_setup *setup,
                       struct sensor_capabilities *can, char *error, size_t error_size)
{
    (void)host;
    (void)setup;
    (void)error;
    (void)error_size;
    *can = mock.can;
    return &mock;
}

static void close_mock(void *sensor)
{
    (void)sensor;
}

static void set_state(void *sensor, const struct sensor_state *state)
{
    ((struct mock_sensor *)sensor)->state = *state;
}

static bool submit(void *sensor, const struct sensor_job *job)
{
    struct mock_sensor *self = sensor;

    if (self->refuses_jobs || self->job_count == MOCK_JOBS)
        return false;
    self->jobs[self->job_count++] = *job;
    return true;
}

static bool withdraw(void *sensor, uint64_t job)
{
    struct mock_sensor *self = sensor;

    (void)job;
    self->withdrawals++;
    return !self->keeps_jobs;
}

static void release(void *sensor, uint32_t key)
{
    ((struct mock_sensor *)sensor)->last_released = key;
}

static const struct sensor_driver driver = {
    .interface_version = SENSOR_INTERFACE_VERSION,
    .name = "mock",
    .open = open_mock,
    .close = close_mock,
    .set_state = set_state,
    .submit = submit,
    .withdraw = withdraw,
    .release = release,
};

void mock_start(struct sensor_capabilities can, double time_of_day_s)
{
    mock = (struct mock_sensor){.can = can, .sector = SENSOR_SECTORS - 1};
    mock.map = coverage_from_radius((struct position){50, 8, 0}, 200);
    mock.settings = rig_settings(mock.map);
    mock.settings.surveillance = true;
    mock.rig = rig_start(&mock.settings, &driver, NULL, time_of_day_s);
}

void mock_finish(void)
{
    rig_finish(mock.rig);
    coverage_free(mock.map);
}

void mock_emit(struct sensor_event event)
{
    station_sensor_event(mock.rig->station, mock.rig->now, &event);
}

void mock_report(const struct sensor_report *report)
{
    mock_emit((struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = report});
}

void mock_outcome(size_t job_index, enum sensor_result result)
{
    ck_assert_uint_lt(job_index, mock.job_count);

    struct sensor_outcome outcome = {
        .job = mock.jobs[job_index].id,
        .result = result,
        .time_of_day_s = mock.rig->now.utc.s,
        .tally.mark_x = mock.jobs[job_index].interrogation.repeats,
    };
    mock_emit((struct sensor_event){.kind = SENSOR_EVENT_OUTCOME, .outcome = &outcome});
}

void mock_turn(unsigned sectors)
{
    while (sectors-- > 0) {
        rig_run(mock.rig, MOCK_SECTOR_S);
        mock.sector = (mock.sector + 1) % SENSOR_SECTORS;
        mock_emit((struct sensor_event){
            .kind = SENSOR_EVENT_SECTOR,
            .sector = {.number = mock.sector, .time_of_day_s = mock.rig->core->time_of_day.s}});
    }
}

struct sensor_report mock_target(uint32_t key, uint32_t address, double rho_nm, double theta_deg)
{
    return (struct sensor_report){
        .key = key,
        .target = {
            .has = {.position = true, .level = true, .time = true, .address = address != 0},
            .position = {rho_nm, theta_deg},
            .level.flight_level = 100,
            .time_of_day_s = mock.rig->core->time_of_day.s,
            .address = address,
        }};
}

static bool take(unsigned category, void *message)
{
    for (const struct sent *sent; (sent = rig_take(mock.rig));) {
        if (sent->block[0] != category)
            continue;
        rig_decode(sent, message);
        return true;
    }
    return false;
}

bool mock_take_cat048(struct target_report *report)
{
    struct cat048_report message = {0};
    bool found = take(48, &message);

    *report = message.target;
    return found;
}

bool mock_take_cat034(struct cat034_message *message)
{
    return take(34, message);
}
