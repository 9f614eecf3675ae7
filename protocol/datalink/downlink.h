/* What aircraft send of their own accord: packets, under DC and Data_XOFF, and broadcasts. */
#ifndef PROTOCOL_DATALINK_DOWNLINK_H
#define PROTOCOL_DATALINK_DOWNLINK_H

#include "protocol/datalink/datalink.h"

/* Passes on the broadcasts in a routine report, and fetches the packets that it announces. */
void downlinks_update(struct aircraft *aircraft, const struct target_report *report);

/* DC has changed. */
void downlinks_review(struct aircraft *aircraft);

/* A user's Data_XOFF or Data_XON. */
void downlinks_flow_control(struct user *user, const struct cat018_message *message);

/* Sends the held packets, or discards them if the association has ended. */
void downlinks_release(struct channel *channel);

/* The aircraft is leaving. A packet that the sensor is reading still reaches the users. */
void downlinks_abandon(struct aircraft *aircraft);

/* Gives up those last reads too. */
void downlinks_finish(struct datalink *datalink);

#endif
