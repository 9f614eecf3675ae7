/*
 * Sorts a radar's reports into trails, each of which is one stay of one aircraft.
 *
 * A plot joins the best trail of its name that could have reached it, or else starts another. So a
 * false plot with a real address makes a trail of its own, and so does a second aircraft with that
 * address. Trails that are too short, or that only mirror a longer one, are dropped.
 */
#ifndef DAEMON_SENSORS_SIM_RECORDED_TRAILS_H
#define DAEMON_SENSORS_SIM_RECORDED_TRAILS_H

#include "daemon/sensors/sim/settings.h"
#include "protocol/geo/geodesy.h"

/* A longer gap ends a trail. This one takes an airliner through a radar's cone of silence. */
#define TRAIL_LONGEST_GAP_S 120.0

enum {
    TRAIL_LEAST_PLOTS = 3
};

struct trail;
struct trails;

/* `ended` is called with each trail that is an aircraft's. NULL without memory. */
struct trails *trails_create(void (*ended)(void *context, struct trail *trail), void *context);

/* All trails must have been ended. */
void trails_free(struct trails *trails);

/* Passes over what is no plot of an aircraft's transponder. False if memory runs out. */
bool trails_add(struct trails *trails, const struct target_report *report, double at_s);

void trails_end_all(struct trails *trails);

/* Fills a zeroed plan. False if memory runs out; the plan must be freed in either case. */
bool trail_to_flight(struct trail *trail, struct position site, struct sim_aircraft *plan);
void trail_free_flight(struct sim_aircraft *plan);

#endif
