/* A sensor that does nothing by itself: the test makes its events, and looks at its jobs. */
#ifndef TESTS_PROTOCOL_MOCK_SENSOR_H
#define TESTS_PROTOCOL_MOCK_SENSOR_H

#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "tests/support/rig.h"

#define MOCK_SCAN_S 4.0
#define MOCK_SECTOR_S (MOCK_SCAN_S / SENSOR_SECTORS)

enum {
    MOCK_JOBS = 256
};

struct mock_sensor {
    struct rig *rig;
    struct station_settings settings; /* with the surveillance outputs on */
    struct coverage *map;
    struct sensor_capabilities can;
    bool refuses_jobs, keeps_jobs;
    struct sensor_job jobs[MOCK_JOBS];
    size_t job_count, withdrawals;
    uint32_t last_released;
    struct sensor_state state;
    unsigned sector;
};

extern struct mock_sensor mock;
extern const struct sensor_capabilities mock_interrogator, mock_listener;

void mock_start(struct sensor_capabilities can, double time_of_day_s);
void mock_finish(void);

void mock_emit(struct sensor_event event);
void mock_report(const struct sensor_report *report);
void mock_outcome(size_t job_index, enum sensor_result result);

/* Turns the antenna on by this many sectors, taking their time. */
void mock_turn(unsigned sectors);

/* A detection made now at FL 100; without Mode S if `address` is 0. */
struct sensor_report mock_target(uint32_t key, uint32_t address, double rho_nm, double theta_deg);

/* The next of that category that the station has sent, passing over the rest. */
bool mock_take_cat048(struct target_report *report);
bool mock_take_cat034(struct cat034_message *message);

#endif
