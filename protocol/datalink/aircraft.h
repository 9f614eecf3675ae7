/* Look-ups of the aircraft in the data link map, which map.c keeps. */
#ifndef PROTOCOL_DATALINK_AIRCRAFT_H
#define PROTOCOL_DATALINK_AIRCRAFT_H

#include "protocol/datalink/state.h"

/* NULL if no aircraft with this address is in the map. */
struct aircraft *aircraft_find(const struct datalink *datalink, uint32_t address);

/* Whether the transponder is known to be below this level. */
bool aircraft_below_level(const struct aircraft *aircraft, unsigned level);

#endif
