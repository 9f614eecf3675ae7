/* Directed interrogations: who answers which mode, and what each answer tells. */
#ifndef DAEMON_SENSORS_SIM_INTERROGATION_H
#define DAEMON_SENSORS_SIM_INTERROGATION_H

#include "daemon/sensors/sim/state.h"

extern const uint32_t sim_modes, sim_usual_modes;

/* Counts what a directed job sends whether or not anyone is there. */
void interrogation_begin(const struct sim *sim, struct job *job);

/* Puts the job's questions to the flight, and keeps any answer in the sensor's `replies`. */
void interrogation_reach(struct pass *pass, struct job *job);

#endif
