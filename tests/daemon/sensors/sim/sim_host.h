/* A host for the simulated sensor, which has no station and keeps every event. */
#ifndef TESTS_DAEMON_SENSORS_SIM_SIM_HOST_H
#define TESTS_DAEMON_SENSORS_SIM_SIM_HOST_H

#include "codec/base.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/geo/coverage.h"

#define SIM_HOST_SITE ((struct position){50, 8, 100})
#define SIM_HOST_RANGE_NM 200
#define SIM_HOST_START_OF_DAY_S 36000

struct kept_event {
    enum sensor_event_kind kind;
    double at_s; /* when it was told */
    uint64_t job;
    unsigned sector;
    struct sensor_outcome outcome;
    struct sensor_report report;
};

struct sim_host {
    struct sensor_host interface;
    struct sim_settings settings;
    struct sensor_setup setup;
    struct sensor_capabilities can;
    struct sensor_state state; /* II 5, with `map` for both maps */
    struct coverage *map;
    void *sensor;
    double now_s, timer_s;
    uint64_t last_job;
    bool keeps_sectors;
    struct kept_event *events; /* in the last sim_host_run() */
    size_t event_count, event_room;
};

/* Opens a sensor at SIM_HOST_SITE. With `settings.sky` the caller keeps the sky. */
struct sim_host *sim_host_open(struct sim_settings settings, uint8_t sic);

/* The same with default settings and one aircraft, which is kept. */
struct sim_host *sim_host_with(const struct sim_aircraft *aircraft);
void sim_host_close(struct sim_host *host);

/* Runs on for `seconds`, forgetting the earlier events. */
void sim_host_run(struct sim_host *host, double seconds);

size_t sim_host_count(const struct sim_host *host, enum sensor_event_kind kind);

/* The only event of that kind; and the outcome of a job. Both must be there. */
const struct kept_event *sim_host_only(const struct sim_host *host, enum sensor_event_kind kind);
const struct sensor_outcome *sim_host_outcome(const struct sim_host *host, uint64_t job);

/* Fills in the id, and the sector unless it is a broadcast. Returns the id. */
uint64_t sim_host_submit(struct sim_host *host, struct sensor_job job);

/* Runs for one default scan, in which there must be one routine report. */
const struct sensor_report *sim_host_scan(struct sim_host *host);

/* The target of the only report so far. */
struct sensor_target sim_host_target(const struct sim_host *host);

/* An aircraft 3C6586, TEST42, code 1234, that hovers at FL 350 there. */
struct sim_aircraft aircraft_at(double rho_nm, double theta_deg);

/* Its contents in item 250; NULL if it is not there. */
const uint8_t *reported_register(const struct sensor_report *report, uint8_t bds);

/* Whether the flight ignores all-calls with this code. */
bool flight_locked_out(const struct flight *flight, bool si, uint8_t code, double at_s);

#endif
