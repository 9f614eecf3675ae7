/* Knows a record that has come before, as when a radar is sent on two multicast groups. */
#ifndef DAEMON_RECORDING_DUPLICATES_H
#define DAEMON_RECORDING_DUPLICATES_H

#include "daemon/recording/record_facts.h"

enum {
    DUPLICATES_SETS = 8192,
    DUPLICATES_WAYS = 4,
};

/* Remembers records by a 64-bit hash; the oldest of a set makes room. Start with all zeros. */
struct duplicates {
    struct seen_record {
        uint64_t hash;
        double at_s;
    } seen[DUPLICATES_SETS][DUPLICATES_WAYS];
};

/* Whether the same octets came within `window_s` before `now_s`. If not, they are remembered. */
bool duplicates_check(struct duplicates *duplicates, const struct asterix_record *record,
                      double now_s, double window_s);

/*
 * How far a source's times have run on, leaving out steps and strays: the clock by which to look
 * for duplicates in a recording. Start with all zeros.
 */
struct elapsed_time {
    double s;
    struct time_of_day latest;
};

#define DUPLICATES_WINDOW_S 10.0

void elapsed_time_add(struct elapsed_time *elapsed, struct time_of_day time);

#endif
