/* The tables of a simulation's results, or of a sum of them, as text and page both show them. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_TABLES_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_TABLES_H

#include "daemon/modesctl/base/table.h"
#include "daemon/simulation/score.h"

#include <stdbool.h>

enum results_topic {
    TOPIC_NODES,
    TOPIC_EVENTS,
    TOPIC_NODE_GAPS,
    TOPIC_GAP_CAUSES,
    TOPIC_WORST_GAPS,
    TOPIC_WORST_SEEDS,
};

struct results_table {
    struct column columns[TABLE_MAX_COLUMNS]; /* only those that the rows have */
    size_t column_count;
    json_t *rows; /* the caller's; NULL without memory */
};

struct results_table results_table(const json_t *results, enum results_topic topic);

struct gap_bin {
    char scans[8];
    json_int_t count;
    double length; /* of its bar, up to 1. It is logarithmic, since the rare gaps matter most. */
};

/* Fills in all bins, and returns how many there are up to the last that is not empty. */
size_t results_gap_bins(const json_t *results, struct gap_bin bins[GAP_HISTOGRAM_BINS]);

#endif
