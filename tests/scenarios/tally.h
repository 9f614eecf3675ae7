/* Adds up the gaps of drawn scenarios by cause, and holds the sum against the targets. */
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

/* Starts as all zeros, but for its kind. */
struct tally {
    enum drawing_kind kind;
    uint64_t scenarios, handovers;
    uint64_t faulty_scenarios; /* those with an unexcused miss or, if clean, long gap */
    uint64_t broken_scenarios; /* those that gave no results */
    struct cause_tally causes[TALLY_MAX_CAUSES];
    size_t cause_count;
};

/* Takes what drawing_run() gave, and prints a line for each fault in it. */
void tally_add(struct tally *tally, uint32_t seed, const json_t *results, FILE *out);

/*
 * Leaving out the excused causes, clean scenarios must have no missed handover and no gap over
 * three scans. Lossy ones may miss one handover in TALLY_HANDOVERS_PER_MISS.
 */
bool tally_meets_target(const struct tally *tally);

void tally_print(const struct tally *tally, FILE *out);

#endif
