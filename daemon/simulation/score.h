/* What became of the flights at one station, or at several: handovers, and gaps in detection. */
#ifndef DAEMON_SIMULATION_SCORE_H
#define DAEMON_SIMULATION_SCORE_H

#include "protocol/geo/geodesy.h"

#include <stddef.h>

enum {
    HANDOVER_SCANS = 3,      /* within which a station is to have a flight */
    GAP_HISTOGRAM_BINS = 16, /* the last one holds all that are longer too */
    WORST_GAPS = 20,
};

enum gap_cause {
    GAP_REPLY_LOST,
    GAP_MEASURED_OUTSIDE,
    GAP_OFF_TARGET,
    GAP_LOCKED_OUT,
    GAP_DEAD_STATION,
    GAP_CUT_LINK,
    GAP_OWN_LOCKOUT,
    GAP_OWN_LOCKOUT_ON_OWN_CODE,
    GAP_CAUSES
};

const char *gap_cause_name(enum gap_cause cause);

/* Passes in a row in which a station could have detected a flight in its map, and did not. */
struct gap {
    uint16_t station;
    bool has_address, has_holder;
    uint32_t address;
    uint16_t holder;          /* of a lockout, other than the station itself */
    double at_s;              /* of the first of those passes, */
    struct position position; /* and where the flight was */
    unsigned scans;
    double duration_s;
    enum gap_cause cause; /* of most of them */
    bool is_missed_handover;
};

/* Starts as all zeros. */
struct score {
    uint64_t handovers, handovers_late, handovers_missed;
    uint64_t detections;

    uint64_t gaps;
    unsigned longest_gap_scans;
    uint64_t histogram[GAP_HISTOGRAM_BINS]; /* from gaps of one scan up */
    struct {
        uint64_t gaps, over_three_scans, handovers_missed;
    } causes[GAP_CAUSES];
    struct gap worst[WORST_GAPS]; /* longest first */
    size_t worst_count;
};

void score_add_gap(struct score *score, const struct gap *gap);
void score_add(struct score *sum, const struct score *part);

#endif
