/*
 * Which track a report belongs to.
 *
 * The sensor's key decides where there is one. Otherwise it is the nearest track that could be the
 * same aircraft: among those with the report's address, or, without Mode S, among those close by.
 */
#ifndef PROTOCOL_TRACKS_ASSOCIATION_H
#define PROTOCOL_TRACKS_ASSOCIATION_H

#include "protocol/tracks/track.h"

/* Each returns the track, or NULL. `at` is when the report was made. */
struct track *associate_detection(const struct core *core, const struct sensor_report *report,
                                  struct monotonic at);
struct track *associate_reply(const struct core *core, const struct sensor_report *report,
                              struct monotonic at);
struct track *associate_miss(const struct core *core, const struct sensor_report *report);

#endif
