/*
 * Draws a whole scenario from a seed, as the files that `modesctl simulate` reads. The cluster's
 * settings stay at their defaults. The two kinds of one seed differ only in loss and noise.
 */
#ifndef TESTS_SCENARIOS_DRAWING_H
#define TESTS_SCENARIOS_DRAWING_H

#include "tests/scenarios/layout.h"

#define DRAWING_SCENARIO_FILE "scenario.conf"

enum drawing_kind {
    DRAWING_CLEAN, /* nothing is lost by chance, and nothing is noisy */
    DRAWING_LOSSY, /* 5% of datagrams and 2% of replies are lost, and plots are noisy */
    DRAWING_KINDS,
};

extern const char *const drawing_kind_names[DRAWING_KINDS];

struct drawn_file {
    char name[32];
    char *text;
    size_t size;
};

struct drawing {
    enum drawing_kind kind;
    uint32_t seed;
    struct drawn_file files[1 + 3 * LAYOUT_MAX_STATIONS]; /* the scenario, and then its maps */
    size_t file_count;
};

/* Ends the program without memory. */
void drawing_make(struct drawing *drawing, enum drawing_kind kind, uint32_t seed);
void drawing_release(struct drawing *drawing);

#endif
