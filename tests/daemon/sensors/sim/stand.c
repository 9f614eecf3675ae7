#include "tests/daemon/sensors/sim/stand.h"

#include "protocol/base/clock.h"
#include "protocol/geo/geodesy.h"
#include "protocol/geo/sectors.h"

#include <check.h>
#include <stdlib.h>

static struct stand *stand_of(struct sensor_host *host)
{
    return CONTAINER_OF(host, struct stand, host);
}

static void keep_event(struct sensor_host *host, const struct sensor_event *event)
{
    struct stand *stand = stand_of(host);

    if (event->kind == SENSOR_EVENT_SECTOR && !stand->keeps_sectors)
        return;
    if (stand->told_count == stand->told_room) {
        stand->told_room = 2 * stand->told_room + 4;
        stand->told = reallocarray(stand->told, stand->told_room, sizeof *stand->told);
        ck_assert_ptr_nonnull(stand->told);
    }
    struct told *told = &stand->told[stand->told_count++];

    *told = (struct told){.kind = event->kind, .at_s = stand->now_s};
    if (event->kind == SENSOR_EVENT_REPORT || event->kind == SENSOR_EVENT_REPLY) {
        told->report = *event->report;
        told->job = event->job;
    } else if (event->kind == SENSOR_EVENT_OUTCOME) {
        told->outcome = *event->outcome;
        told->job = event->outcome->job;
    } else if (event->kind == SENSOR_EVENT_SECTOR) {
        told->sector = event->sector.number;
    }
}

static struct sensor_time read_clock(struct sensor_host *host)
{
    double now_s = stand_of(host)->now_s;

    return (struct sensor_time){now_s, time_of_day_from(STAND_START_OF_DAY_S + now_s).s};
}

static void set_timer(struct sensor_host *host, unsigned timer, double monotonic_s)
{
    (void)timer;
    stand_of(host)->timer_s = monotonic_s;
}

static bool covers(const struct sensor_map *map, double latitude_deg, double longitude_deg,
                   double height_m)
{
    return coverage_contains((const struct coverage *)map,
                             (struct position){latitude_deg, longitude_deg, height_m});
}

struct stand *stand_open(struct sim_settings settings, uint8_t sic)
{
    struct stand *stand = malloc(sizeof *stand);
    struct coverage *map = coverage_from_radius(STAND_SITE, STAND_RANGE_NM);
    const struct sensor_map *its_map = (const struct sensor_map *)map;
    char error[64];

    ck_assert_ptr_nonnull(stand);
    *stand = (struct stand){
        .host = {.emit = keep_event, .now = read_clock, .set_timer = set_timer, .covers = covers},
        .settings = settings,
        .setup = {20, sic, STAND_SITE.latitude_deg, STAND_SITE.longitude_deg, STAND_SITE.height_m,
                  .built_in = &stand->settings},
        .state = {.code = 5, .surveillance = its_map, .lockout = its_map},
        .map = map,
    };
    stand->sensor = sim_driver.open(&stand->host, &stand->setup, &stand->can, error, sizeof error);
    ck_assert_ptr_nonnull(stand->sensor);
    sim_driver.set_state(stand->sensor, &stand->state);
    return stand;
}

struct stand *stand_with(const struct sim_aircraft *aircraft)
{
    return stand_open((struct sim_settings){.aircraft = aircraft, .aircraft_count = 1}, 1);
}

void stand_close(struct stand *stand)
{
    sim_driver.close(stand->sensor);
    coverage_free(stand->map);
    free(stand->told);
    free(stand);
}

void stand_run(struct stand *stand, double seconds)
{
    double until_s = stand->now_s + seconds;

    stand->told_count = 0;
    while (stand->timer_s <= until_s) {
        stand->now_s = fmax(stand->now_s, stand->timer_s);
        stand->timer_s = INFINITY;
        sim_driver.on_timer(stand->sensor, 0);
    }
    stand->now_s = until_s;
}

size_t stand_count(const struct stand *stand, enum sensor_event_kind kind)
{
    size_t count = 0;

    for (size_t i = 0; i < stand->told_count; i++)
        count += stand->told[i].kind == kind;
    return count;
}

const struct told *stand_only(const struct stand *stand, enum sensor_event_kind kind)
{
    const struct told *told = stand->told;

    ck_assert_uint_eq(stand_count(stand, kind), 1);
    while (told->kind != kind)
        told++;
    return told;
}

const struct sensor_outcome *stand_outcome(const struct stand *stand, uint64_t job)
{
    for (size_t i = 0; i < stand->told_count; i++)
        if (stand->told[i].kind == SENSOR_EVENT_OUTCOME && stand->told[i].job == job)
            return &stand->told[i].outcome;
    ck_abort_msg("job %u has no outcome", (unsigned)job);
}

uint64_t stand_submit(struct stand *stand, struct sensor_job job)
{
    job.id = ++stand->last_job;
    if (job.kind != SENSOR_JOB_BROADCAST)
        job.sector = sector_of(job.target.position.theta_deg);
    ck_assert(sim_driver.submit(stand->sensor, &job));
    return job.id;
}

const struct sensor_report *stand_scan(struct stand *stand)
{
    stand_run(stand, SIM_DEFAULT_SCAN_PERIOD_S);
    return &stand_only(stand, SENSOR_EVENT_REPORT)->report;
}

struct sensor_target stand_target(const struct stand *stand)
{
    const struct sensor_report *report = &stand_only(stand, SENSOR_EVENT_REPORT)->report;

    return (struct sensor_target){report->key, report->target.has.address, report->target.address,
                                  report->target.position};
}

struct sim_aircraft aircraft_at(double rho_nm, double theta_deg)
{
    struct site site = site_at(STAND_SITE);
    struct position position = site_from_polar(&site, (struct polar_position){rho_nm, theta_deg},
                                               350 * METRES_PER_FLIGHT_LEVEL);

    return (struct sim_aircraft){
        .address = 0x3C6586,
        .callsign = "TEST42",
        .mode_a = 01234,
        .latitude_deg = position.latitude_deg,
        .longitude_deg = position.longitude_deg,
        .flight_level = 350,
    };
}

const uint8_t *reported_register(const struct sensor_report *report, uint8_t bds)
{
    for (size_t i = 0; i < report->target.register_count; i++)
        if (report->target.registers[i].bds == bds)
            return report->target.registers[i].data;
    return NULL;
}
