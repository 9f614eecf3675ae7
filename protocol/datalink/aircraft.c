/*
 * CAT018 knows an aircraft only by its address. Of several tracks with one address, the first to
 * enter stands for it, and the next enters once that one has left.
 */
#include "protocol/datalink/aircraft.h"

struct aircraft *aircraft_find(const struct datalink *datalink, uint32_t address)
{
    for (const struct track *track = track_by_address(datalink->core, address); track;
         track = track_next_by_address(track))
        if (track->attachments[PROTOCOL_DATALINK])
            return track->attachments[PROTOCOL_DATALINK];
    return NULL;
}

/* A radar sends COM 0 until it has read the capability, so a register is better proof of Comm-B. */
bool aircraft_below_level(const struct aircraft *aircraft, unsigned level)
{
    const struct track *track = aircraft->track;

    if (level <= 2 && track->has.comm_b)
        return false;
    return track->has.capability && track->capability.com + 1U < level;
}
