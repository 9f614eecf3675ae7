/*
 * The sky: the flights that any number of simulated sensors look at, and the truth about them.
 *
 * It has a fixed number of places, the scripted flights first and in their order, and then the
 * recorded ones. A generated flight that has left hands its place to a new one, so memory does not
 * grow. Its times are seconds from its start.
 */
#ifndef DAEMON_SENSORS_SIM_SKY_H
#define DAEMON_SENSORS_SIM_SKY_H

#include "daemon/sensors/sim/flight.h"
#include "daemon/sensors/sim/traffic.h"

/* Keeps `aircraft` and the recorded flights. NULL without memory. */
struct sky *sky_create(const struct sim_traffic *traffic, const struct sim_aircraft *aircraft,
                       size_t aircraft_count);

/* Close its sensors first. */
void sky_free(struct sky *sky);

/*
 * Only the first call of each counts. A sensor makes both, with the time of its opening and with
 * its surveillance map; to have it otherwise, call them first. `area` is not kept.
 */
void sky_start(struct sky *sky, double monotonic_s);
void sky_populate(struct sky *sky, const struct sky_area *area);

bool sky_is_populated(const struct sky *sky);

/* The sky's time at a monotonic time of the host's. */
double sky_time(const struct sky *sky, double monotonic_s);

size_t sky_size(const struct sky *sky);
struct flight *sky_flight(const struct sky *sky, size_t place);

/* The first flight with this Mode S address, and then each other one; NULL after the last. */
struct flight *sky_find(const struct sky *sky, uint32_t address);
struct flight *sky_find_next(const struct flight *flight);

/* Replaces the flight if it is a generated one that has ended by `at_s`. */
void sky_renew(struct sky *sky, struct flight *flight, double at_s);

/* How many flights there have been, the present ones included. */
uint64_t sky_flights_flown(const struct sky *sky);

/* From now on each transponder keeps all that it receives, in `receptions`. For tests. */
void sky_keep_receptions(struct sky *sky);

#endif
