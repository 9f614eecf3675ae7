/* What a track adds to the target reports that go out. */
#ifndef PROTOCOL_TRACKS_REPORTS_H
#define PROTOCOL_TRACKS_REPORTS_H

#include "protocol/tracks/track.h"

/* Adds number, status, velocity, calculated position and the warning of a duplicated address. */
void track_add_items(const struct track *track, struct target_report *report);

/* A track's last report: TRE, and no position or velocity. */
void track_describe_end(const struct track *track, struct target_report *report);

#endif
