/* Holds each wait to the bound that docs/tracks.md gives, and each client to its share. */
#ifndef TESTS_REQUESTS_WAITS_H
#define TESTS_REQUESTS_WAITS_H

#include "tests/requests/trial.h"

/* The beam has detected the aircraft, and is about to do its jobs. */
void waits_count_pass(struct trial *trial, struct aircraft_truth *aircraft);

/* Call it once a scan. */
void waits_count_scan(struct trial *trial);

/* The sensor has had this job. That ends a wait, whether or not the aircraft answered. */
void waits_note_turn(struct trial *trial, const struct sensor_job *job);

/* A GICB is served with a reading of `read_s`. */
void waits_check_period(struct trial *trial, const struct entry *entry, double read_s);

/* The first interrogation of a directed request has been sent; and its Finished has come. */
void waits_check_directed_start(struct trial *trial, const struct entry *entry);
void waits_check_directed_end(struct trial *trial, const struct entry *entry);

/* A directed request is refused as one too many. */
void waits_check_share(struct trial *trial, const struct entry *refused);

#endif
