/* A sensor that does nothing by itself: the test makes its events, and looks at its jobs. */
#ifndef TESTS_PROTOCOL_PUPPET_H
#define TESTS_PROTOCOL_PUPPET_H

#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "tests/support/rig.h"

#define PUPPET_SCAN_S 4.0
#define PUPPET_SECTOR_S (PUPPET_SCAN_S / SENSOR_SECTORS)

enum {
    PUPPET_JOBS = 256
};

struct puppet {
    struct rig *rig;
    struct station_settings settings; /* with the surveillance outputs on */
    struct coverage *map;
    struct sensor_capabilities can;
    bool refuses_jobs, keeps_jobs;
    struct sensor_job jobs[PUPPET_JOBS];
    size_t job_count, withdrawals;
    uint32_t last_released;
    struct sensor_state state;
    unsigned sector;
};

extern struct puppet puppet;
extern const struct sensor_capabilities puppet_interrogator, puppet_listener;

void puppet_start(struct sensor_capabilities can, double time_of_day_s);
void puppet_finish(void);

void puppet_emit(struct sensor_event event);
void puppet_report(const struct sensor_report *report);
void puppet_outcome(size_t job_index, enum sensor_result result);

/* Turns the antenna on by this many sectors, taking their time. */
void puppet_turn(unsigned sectors);

/* A detection made now at FL 100; without Mode S if `address` is 0. */
struct sensor_report puppet_target(uint32_t key, uint32_t address, double rho_nm, double theta_deg);

/* The next of that category that the station has sent, passing over the rest. */
bool puppet_take_cat048(struct target_report *report);
bool puppet_take_cat034(struct cat034_message *message);

#endif
