/* What a transponder's replies add to a report. */
#ifndef DAEMON_SENSORS_SIM_REPLIES_H
#define DAEMON_SENSORS_SIM_REPLIES_H

#include "daemon/sensors/sim/state.h"

/* Whether it measures without noise. */
bool sim_is_exact(const struct sim *sim);

double sim_time_of_day(const struct sim *sim, double at_s);

/* This sensor's name and code, as a transponder knows them. */
struct lockout sim_lockout(const struct sim *sim);

/* Draws whether one reply gets back. */
bool reply_arrives(const struct pass *pass);

/* Whether the transponder has Mode S and at least this level. */
bool pass_has_level(const struct pass *pass, unsigned level);
bool pass_locked_out(const struct pass *pass);

/* Each adds to a report what one kind of reply tells. */
void reply_add_plot(const struct pass *pass, struct sensor_report *report);
void reply_add_code(const struct pass *pass, struct sensor_report *report);
void reply_add_level(const struct pass *pass, struct sensor_report *report, bool by_mode_s);
void reply_add_address(const struct pass *pass, struct sensor_report *report);
void reply_add_all_call(const struct pass *pass, struct sensor_report *report);
void reply_add_callsign(const struct pass *pass, struct sensor_report *report);
void reply_add_register(const struct pass *pass, struct sensor_report *report, uint8_t bds);
void reply_add_broadcast(struct sensor_report *report, const uint8_t *message);

#endif
