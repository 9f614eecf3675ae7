/* Uplink packets, and the station's Data_XOFF and Data_XON. */
#ifndef PROTOCOL_DATALINK_UPLINK_H
#define PROTOCOL_DATALINK_UPLINK_H

#include "protocol/datalink/request.h"

extern const struct request_service uplink_service;

/* UC, the capability or the track has changed: holds, frees or ends the packets that wait. */
void uplinks_aircraft_changed(struct aircraft *aircraft);

/* The aircraft is leaving. A packet that is with the sensor outlives the channel. */
void uplinks_aircraft_leaving(struct channel *channel);

#endif
