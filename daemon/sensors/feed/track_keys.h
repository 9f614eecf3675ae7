/*
 * Turns a source's track numbers into keys for the station. A source uses a number again, and one
 * that sends plots may give all the same number; a key stands for one aircraft only.
 */
#ifndef DAEMON_SENSORS_FEED_TRACK_KEYS_H
#define DAEMON_SENSORS_FEED_TRACK_KEYS_H

#include "codec/target_report.h"

/* Start with all zeros. */
struct track_keys {
    uint32_t last_key;
    struct numbered_target {
        uint32_t key; /* 0 while the number is free */
        bool has_address;
        uint32_t address;
        struct polar_position position;
        double detected_s;
    } by_number[1 << 12];
};

/* 0 if the report has no number, or is a miss of a target that has never been detected. */
uint32_t track_key(struct track_keys *keys, const struct target_report *report, double at_s,
                   double period_s);

#endif
