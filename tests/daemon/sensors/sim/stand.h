/* The simulated sensor on a test stand: a host without a station, which keeps every event. */
#ifndef TESTS_DAEMON_SENSORS_SIM_STAND_H
#define TESTS_DAEMON_SENSORS_SIM_STAND_H

#include "codec/base.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/geo/coverage.h"

#define STAND_SITE ((struct position){50, 8, 100})
#define STAND_RANGE_NM 200
#define STAND_START_OF_DAY_S 36000

struct told {
    enum sensor_event_kind kind;
    double at_s; /* when it was told */
    uint64_t job;
    unsigned sector;
    struct sensor_outcome outcome;
    struct sensor_report report;
};

struct stand {
    struct sensor_host host;
    struct sim_settings settings;
    struct sensor_setup setup;
    struct sensor_capabilities can;
    struct sensor_state state; /* II 5, with `map` for both maps */
    struct coverage *map;
    void *sensor;
    double now_s, timer_s;
    uint64_t last_job;
    bool keeps_sectors;
    struct told *told; /* in the last stand_run() */
    size_t told_count, told_room;
};

/* Opens a sensor at STAND_SITE. With `settings.sky` the caller keeps the sky. */
struct stand *stand_open(struct sim_settings settings, uint8_t sic);

/* The same with default settings and one aircraft, which is kept. */
struct stand *stand_with(const struct sim_aircraft *aircraft);
void stand_close(struct stand *stand);

/* Runs on for `seconds`, forgetting the earlier events. */
void stand_run(struct stand *stand, double seconds);

size_t stand_count(const struct stand *stand, enum sensor_event_kind kind);

/* The only event of that kind; and the outcome of a job. Both must be there. */
const struct told *stand_only(const struct stand *stand, enum sensor_event_kind kind);
const struct sensor_outcome *stand_outcome(const struct stand *stand, uint64_t job);

/* Fills in the id, and the sector unless it is a broadcast. Returns the id. */
uint64_t stand_submit(struct stand *stand, struct sensor_job job);

/* Runs for one default scan, in which there must be one routine report. */
const struct sensor_report *stand_scan(struct stand *stand);

/* The target of the only report so far. */
struct sensor_target stand_target(const struct stand *stand);

/* An aircraft 3C6586, TEST42, code 1234, that hovers at FL 350 there. */
struct sim_aircraft aircraft_at(double rho_nm, double theta_deg);

/* Its contents in item 250; NULL if it is not there. */
const uint8_t *reported_register(const struct sensor_report *report, uint8_t bds);

#endif
