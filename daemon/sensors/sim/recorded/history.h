/* What one transponder said in a recording: its codes, call signs, registers and advisories. */
#ifndef DAEMON_SENSORS_SIM_RECORDED_HISTORY_H
#define DAEMON_SENSORS_SIM_RECORDED_HISTORY_H

#include "daemon/sensors/sim/recorded/array.h"
#include "daemon/sensors/sim/settings.h"

/* All zeros is the state before the first report. */
struct history {
    bool has_velocity;
    struct polar_velocity velocity; /* the last that the radar gave */
    /* Private. */
    bool started, has_mode_a, has_mode_1, has_mode_2;
    double start_s; /* from which the readings count */
    uint8_t mode_1;
    uint16_t mode_2;
    unsigned transponder_level;
    ARRAY_OF(struct sim_status) statuses;
    ARRAY_OF(struct sim_reading) readings;
    ARRAY_OF(struct sim_callsign_change) callsigns;
    ARRAY_OF(struct sim_broadcast) broadcasts;
    ARRAY_OF(struct sim_advisory) advisories;
};

/* Reports come in order of time. False if memory runs out. */
bool history_add(struct history *history, const struct target_report *report, double at_s);

/* Moves it all to a plan that has its start. The plan then owns the lists. */
void history_hand_over(struct history *history, struct sim_aircraft *plan);

void history_release(struct history *history);

#endif
