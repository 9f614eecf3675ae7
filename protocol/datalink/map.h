/* An aircraft's entry into the data link map, its passes there, and its exit. */
#ifndef PROTOCOL_DATALINK_MAP_H
#define PROTOCOL_DATALINK_MAP_H

#include "protocol/datalink/state.h"

/* Lets the track enter or leave the map as its position says. Returns NULL if it is outside. */
struct aircraft *map_place_track(struct datalink *datalink, struct track *track);

/* Takes in a detection or a miss. */
void map_update_aircraft(struct aircraft *aircraft, const struct target_report *report);

/* Ends its requests, tells the users and frees it. */
void map_remove_aircraft(struct aircraft *aircraft);

#endif
