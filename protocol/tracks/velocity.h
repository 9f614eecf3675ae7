/*
 * Which velocity a track believes.
 *
 * It is the sensor's own, else the aircraft's from register 50, else the filter's. The first two
 * count only while they are plausible.
 */
#ifndef PROTOCOL_TRACKS_VELOCITY_H
#define PROTOCOL_TRACKS_VELOCITY_H

#include "protocol/tracks/track.h"

/*
 * Sets the velocity and rate of turn in `track->measured`, for a new plot. A velocity that is not
 * believed is taken out of the report.
 */
void velocity_update(struct track *track, struct target_report *report,
                     const struct track_plot *plot);

/* Forgets the earlier plots, and takes this one as the first. */
void velocity_restart(struct track *track, const struct track_plot *plot);

#endif
