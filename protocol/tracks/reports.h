/* What a track adds to the target reports that go out. */
#ifndef PROTOCOL_TRACKS_REPORTS_H
#define PROTOCOL_TRACKS_REPORTS_H

#include "protocol/tracks/track.h"

/* Adds what the track knows of the aircraft, where the report lacks it. */
void track_add_identity(const struct track *track, struct target_report *report);

/* Adds number, status, velocity, calculated position and the warning of a duplicated address. */
void track_add_items(const struct track *track, struct target_report *report);

/* The report of a miss: TYP 0, and the coasted position. */
void track_describe_miss(const struct track *track, struct target_report *report);

/* A track's last report: TRE, and no position or velocity. */
void track_describe_end(const struct track *track, struct target_report *report);

#endif
