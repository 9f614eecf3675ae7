/* What aircraft send of their own accord: packets, under DC and Data_XOFF, and broadcasts. */
#ifndef PROTOCOL_DATALINK_DOWNLINK_H
#define PROTOCOL_DATALINK_DOWNLINK_H

#include "protocol/datalink/state.h"

/* Passes on the broadcasts in a routine report, and fetches the packets that it announces. */
void downlinks_update(struct aircraft *aircraft, const struct target_report *report);

/* DC has changed. */
void downlinks_flow_changed(struct aircraft *aircraft);

/* A user's Data_XOFF or Data_XON. */
void downlinks_flow_control(struct user *user, const struct cat018_message *message);

/* The aircraft is leaving. A packet that the sensor is reading still reaches the users. */
void downlinks_aircraft_leaving(struct aircraft *aircraft);

/* Gives up the reads for aircraft that have left. */
void downlinks_cancel_late_reads(struct datalink *datalink);

#endif
