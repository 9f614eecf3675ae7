/*
 * Runs many seeds side by side, on all the cores that the process may use.
 *
 * Each seed has a process of its own. So no seed can affect another, and one that crashes can be
 * named. These processes die with their parent.
 */
#ifndef DAEMON_SIMULATION_SEEDS_H
#define DAEMON_SIMULATION_SEEDS_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    SEEDS_MAX = 100000,
    SEEDS_ERROR_SIZE = 128,
};

struct seed_range {
    uint32_t first, count; /* 1 to SEEDS_MAX */
};

struct seed_callbacks {
    void *context;
    /* In the seed's process. It keeps `share_done` between 0 and 1. NULL without memory. */
    json_t *(*run)(void *context, uint32_t seed, _Atomic float *share_done);
    /* Lends each seed's results, in the order of the seeds. False without memory. */
    bool (*take)(void *context, json_t *results);
    /* Several times a second. */
    void (*progress)(void *context, uint32_t finished, double share_done);
};

/* Stops at the first failure, and describes it in `error`. No process is left either way. */
bool seeds_run(struct seed_range range, const struct seed_callbacks *callbacks,
               char error[SEEDS_ERROR_SIZE]);

#endif
