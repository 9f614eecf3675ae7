/* The results of several seeds of one scenario, summed up under the names of a single run's. */
#ifndef DAEMON_SIMULATION_RESULTS_SUM_H
#define DAEMON_SIMULATION_RESULTS_SUM_H

#include <jansson.h>
#include <stdbool.h>

/* Starts as all zeros. */
struct results_sum {
    json_t *total;
    json_t *worst_run; /* the whole results of the worst seed */
};

/*
 * Adds what simulation_results() gave, and may keep references into it. Among equals, what was
 * added first comes first. False without memory, after which the sum can only be released.
 */
bool results_sum_add(struct results_sum *sum, json_t *run);

void results_sum_release(struct results_sum *sum);

/* More missed handovers make a run worse; failing that, a longer gap, and then more gaps. */
bool results_are_worse(const json_t *run, const json_t *other);

/* The member `key` of any object in the results; 0 if it is no number. */
double results_number(const json_t *object, const char *key);

#endif
