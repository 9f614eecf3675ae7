/* What a flight's transponder holds in its registers. */
#ifndef DAEMON_SENSORS_SIM_REGISTERS_H
#define DAEMON_SENSORS_SIM_REGISTERS_H

#include "daemon/sensors/sim/flight.h"

/* How long a transponder announces a broadcast, and keeps an advisory that has ended. */
#define ANNOUNCEMENT_S 18.0

/* Fixed or recorded contents if the plan has them, else what agrees with the flight, else zeros. */
void register_read(const struct flight *flight, const struct flight_state *state, uint8_t bds,
                   uint8_t data[MODE_S_REGISTER_SIZE]);

/* Item 230, as it was recorded, or else as it follows from register 10. */
struct transponder_capability flight_capability(const struct flight *flight, double at_s);

bool capability_on_ground(struct transponder_capability capability);

/* The latest advisory that began by `at_s` and had not ended by `since_s`; or NULL. */
const struct sim_advisory *flight_advisory(const struct flight *flight, double since_s,
                                           double at_s);

#endif
