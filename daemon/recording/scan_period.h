/*
 * Works out how long one source takes for a scan. It goes by the best that the feed offers:
 *
 *  1. the rotation period that CAT034 states;
 *  2. the time between north markers, or between messages for the same sector;
 *  3. the time between reports of the same target;
 *  4. how fast the azimuth of the reports advances, which needs only part of a scan.
 */
#ifndef DAEMON_RECORDING_SCAN_PERIOD_H
#define DAEMON_RECORDING_SCAN_PERIOD_H

#include "daemon/recording/record_facts.h"

enum {
    SCAN_PERIOD_SUBJECTS = 128,
    SCAN_PERIOD_INTERVALS = 15,
};

struct sighting {
    uint32_t subject;
    float azimuth_deg;
    struct time_of_day time;
};

/* The latest few. */
struct intervals {
    uint64_t count;
    double s[SCAN_PERIOD_INTERVALS];
};

/* All zeros is the state before the first record. */
struct scan_period {
    double stated_s;
    struct intervals of_sectors, of_targets;
    struct sighting sightings[SCAN_PERIOD_SUBJECTS]; /* a sample, by hash */
    bool has_previous;
    struct sighting previous;
    double swept_deg, swept_s;
};

void scan_period_observe(struct scan_period *period, const struct record_facts *facts);

/* Seconds; 0 while there is too little to go by. */
double scan_period_estimate(const struct scan_period *period);

#endif
