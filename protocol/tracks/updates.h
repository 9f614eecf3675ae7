/*
 * A track's life: detections, misses and the end. The subscribers hear of each.
 *
 * A miss that the sensor leaves out is counted by a timer, and a plot that no aircraft can have
 * made is kept from the track. A track that is missed `max_misses` times in a row ends, unless a
 * neighbour supports it.
 */
#ifndef PROTOCOL_TRACKS_UPDATES_H
#define PROTOCOL_TRACKS_UPDATES_H

#include "protocol/tracks/track.h"

/* A routine detection or a miss. */
void tracks_take_report(struct core *core, const struct sensor_report *report);

/*
 * A reply to a directed interrogation, which changes no track. Completes the report, and returns
 * its track or NULL. A target that only this reply has found goes to the outputs as a plot.
 */
const struct track *tracks_take_reply(struct core *core, struct sensor_report *report);

void tracks_end_all(struct core *core);

/* Restarts the timers that count misses. */
void tracks_scan_period_changed(struct core *core);

#endif
