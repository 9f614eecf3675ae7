/* What a simulation has shown so far. */
#ifndef DAEMON_SIMULATION_RESULTS_H
#define DAEMON_SIMULATION_RESULTS_H

#include "daemon/simulation/simulation.h"

#include <jansson.h>

/* The same for the same scenario and seed. The caller owns it. NULL without memory. */
json_t *simulation_results(const struct simulation *simulation);

#endif
