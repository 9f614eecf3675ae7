/* The table of the aircraft in the data link map. map.c decides who is in it. */
#ifndef PROTOCOL_DATALINK_AIRCRAFT_H
#define PROTOCOL_DATALINK_AIRCRAFT_H

#include "protocol/datalink/state.h"

/* Adds an aircraft that has no track yet. NULL without memory. */
struct aircraft *aircraft_create(struct datalink *datalink, uint32_t address);

/* Frees an aircraft that has no track and no channels left. */
void aircraft_free(struct aircraft *aircraft);

/* NULL if no aircraft with this address is in the map. */
struct aircraft *aircraft_find(const struct datalink *datalink, uint32_t address);

/* Whether a track that is not the aircraft's own has its address. */
bool aircraft_is_duplicated(const struct aircraft *aircraft);

#endif
