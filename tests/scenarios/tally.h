/* Runs drawn scenarios, adds up their gaps by cause, and holds the sum against the targets. */
#ifndef TESTS_SCENARIOS_TALLY_H
#define TESTS_SCENARIOS_TALLY_H

#include "tests/scenarios/drawing.h"

#include <jansson.h>

enum {
    TALLY_MAX_CAUSES = 32,
    TALLY_HANDOVERS_PER_MISS = 10000, /* in lossy scenarios */
};

struct cause_tally {
    char name[64];
    uint64_t gaps, over_three_scans, handovers_missed;
};

/* Starts as all zeros. It has no pointers, so that processes can share it. */
struct tally {
    uint64_t scenarios, handovers;
    uint64_t faulty_scenarios; /* those with an unexcused miss or, if clean, long gap */
    uint64_t broken_scenarios; /* those that gave no results */
    struct cause_tally causes[TALLY_MAX_CAUSES];
    size_t cause_count;
};

/*
 * Runs the scenario from files, as `modesctl simulate` would, and adds it to `tally`. Prints a line
 * for each fault, or why it could not be run. Returns whether there was neither.
 */
bool tally_run(struct tally *tally, const struct drawing *drawing, FILE *out);

/* The same for results that are at hand. */
bool tally_results(struct tally *tally, const struct drawing *drawing, const json_t *results,
                   FILE *out);

void tally_add(struct tally *sum, const struct tally *part);

/*
 * Leaving out the excused causes, clean scenarios must have no missed handover and no gap over
 * three scans. Lossy ones may miss one handover in TALLY_HANDOVERS_PER_MISS.
 */
bool tally_meets_target(const struct tally *tally, enum drawing_kind kind);

void tally_print(const struct tally *tally, enum drawing_kind kind, FILE *out);

#endif
