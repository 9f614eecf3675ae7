#include "tests/daemon/sensors/sim/sim_host.h"

#include "protocol/base/clock.h"
#include "protocol/geo/geodesy.h"
#include "protocol/geo/sectors.h"

#include <check.h>
#include <stdlib.h>

static struct sim_host *sim_host_of(struct sensor_host *interface)
{
    return CONTAINER_OF(interface, struct sim_host, interface);
}

static void keep_event(struct sensor_host *interface, const struct sensor_event *event)
{
    struct sim_host *host = sim_host_of(interface);

    if (event->kind == SENSOR_EVENT_SECTOR && !host->keeps_sectors)
        return;
    if (host->event_count == host->event_room) {
        host->event_room = 2 * host->event_room + 4;
        host->events = reallocarray(host->events, host->event_room, sizeof *host->events);
        ck_assert_ptr_nonnull(host->events);
    }
    struct kept_event *kept = &host->events[host->event_count++];

    *kept = (struct kept_event){.kind = event->kind, .at_s = host->now_s};
    if (event->kind == SENSOR_EVENT_REPORT || event->kind == SENSOR_EVENT_REPLY) {
        kept->report = *event->report;
        kept->job = event->job;
    } else if (event->kind == SENSOR_EVENT_OUTCOME) {
        kept->outcome = *event->outcome;
        kept->job = event->outcome->job;
    } else if (event->kind == SENSOR_EVENT_SECTOR) {
        kept->sector = event->sector.number;
    }
}

static struct sensor_time read_clock(struct sensor_host *interface)
{
    double now_s = sim_host_of(interface)->now_s;

    return (struct sensor_time){now_s, time_of_day_from(SIM_HOST_START_OF_DAY_S + now_s).s};
}

static void set_timer(struct sensor_host *interface, unsigned timer, double monotonic_s)
{
    (void)timer;
    sim_host_of(interface)->timer_s = monotonic_s;
}

static bool covers(const struct sensor_map *map, double latitude_deg, double longitude_deg,
                   double height_m)
{
    return coverage_contains((const struct coverage *)map,
                             (struct position){latitude_deg, longitude_deg, height_m});
}

struct sim_host *sim_host_open(struct sim_settings settings, uint8_t sic)
{
    struct sim_host *host = malloc(sizeof *host);
    struct coverage *map = coverage_from_radius(SIM_HOST_SITE, SIM_HOST_RANGE_NM);
    const struct sensor_map *its_map = (const struct sensor_map *)map;
    char error[64];

    ck_assert_ptr_nonnull(host);
    *host = (struct sim_host){
        .interface = {.emit = keep_event,
                      .now = read_clock,
                      .set_timer = set_timer,
                      .covers = covers},
        .settings = settings,
        .setup = {20, sic, SIM_HOST_SITE.latitude_deg, SIM_HOST_SITE.longitude_deg,
                  SIM_HOST_SITE.height_m, .built_in = &host->settings},
        .state = {.code = 5, .surveillance = its_map, .lockout = its_map},
        .map = map,
    };
    host->sensor = sim_driver.open(&host->interface, &host->setup, &host->can, error, sizeof error);
    ck_assert_ptr_nonnull(host->sensor);
    sim_driver.set_state(host->sensor, &host->state);
    return host;
}

struct sim_host *sim_host_with(const struct sim_aircraft *aircraft)
{
    return sim_host_open((struct sim_settings){.aircraft = aircraft, .aircraft_count = 1}, 1);
}

void sim_host_close(struct sim_host *host)
{
    sim_driver.close(host->sensor);
    coverage_free(host->map);
    free(host->events);
    free(host);
}

void sim_host_run(struct sim_host *host, double seconds)
{
    double until_s = host->now_s + seconds;

    host->event_count = 0;
    while (host->timer_s <= until_s) {
        host->now_s = fmax(host->now_s, host->timer_s);
        host->timer_s = INFINITY;
        sim_driver.on_timer(host->sensor, 0);
    }
    host->now_s = until_s;
}

size_t sim_host_count(const struct sim_host *host, enum sensor_event_kind kind)
{
    size_t count = 0;

    for (size_t i = 0; i < host->event_count; i++)
        count += host->events[i].kind == kind;
    return count;
}

const struct kept_event *sim_host_only(const struct sim_host *host, enum sensor_event_kind kind)
{
    const struct kept_event *kept = host->events;

    ck_assert_uint_eq(sim_host_count(host, kind), 1);
    while (kept->kind != kind)
        kept++;
    return kept;
}

const struct sensor_outcome *sim_host_outcome(const struct sim_host *host, uint64_t job)
{
    for (size_t i = 0; i < host->event_count; i++)
        if (host->events[i].kind == SENSOR_EVENT_OUTCOME && host->events[i].job == job)
            return &host->events[i].outcome;
    ck_abort_msg("job %u has no outcome", (unsigned)job);
}

uint64_t sim_host_submit(struct sim_host *host, struct sensor_job job)
{
    job.id = ++host->last_job;
    if (job.kind != SENSOR_JOB_BROADCAST)
        job.sector = sector_of(job.target.position.theta_deg);
    ck_assert(sim_driver.submit(host->sensor, &job));
    return job.id;
}

const struct sensor_report *sim_host_scan(struct sim_host *host)
{
    sim_host_run(host, SIM_DEFAULT_SCAN_PERIOD_S);
    return &sim_host_only(host, SENSOR_EVENT_REPORT)->report;
}

struct sensor_target sim_host_target(const struct sim_host *host)
{
    const struct sensor_report *report = &sim_host_only(host, SENSOR_EVENT_REPORT)->report;

    return (struct sensor_target){report->key, report->target.has.address, report->target.address,
                                  report->target.position};
}

struct sim_aircraft aircraft_at(double rho_nm, double theta_deg)
{
    struct site site = site_at(SIM_HOST_SITE);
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

bool flight_locked_out(const struct flight *flight, bool si, uint8_t code, double at_s)
{
    return transponder_locked_out(&flight->transponder, (struct lockout){.si = si, .code = code},
                                  at_s);
}
