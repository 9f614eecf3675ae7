/* An aircraft's entry into the data link map, its passes there, gaps in its track, and its exit. */
#ifndef PROTOCOL_DATALINK_MAP_H
#define PROTOCOL_DATALINK_MAP_H

#include "protocol/datalink/state.h"

/* Takes in a detection or a miss. */
void map_track_updated(struct datalink *datalink, struct track *track,
                       const struct target_report *report);

/* The track's aircraft, if it has one, stays in the map for a while. */
void map_track_ended(struct track *track);

/* The map may be another: lets all aircraft enter or leave it at once. */
void map_changed(struct datalink *datalink);

/* Ends its requests, tells the users and frees it. */
void map_remove_aircraft(struct aircraft *aircraft);

#endif
