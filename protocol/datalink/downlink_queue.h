/* The way of a downlink packet from the station to the GDLPs, and the places where it waits. */
#ifndef PROTOCOL_DATALINK_DOWNLINK_QUEUE_H
#define PROTOCOL_DATALINK_DOWNLINK_QUEUE_H

#include "protocol/datalink/state.h"

/* Whether a packet from this aircraft would go to some GDLP at once. */
bool downlink_queue_anyone_ready(const struct aircraft *aircraft);

/* Sends a packet that has just been read to each GDLP, or holds or keeps it. */
void downlink_queue_distribute(struct datalink *datalink, uint32_t address,
                               const struct sensor_outcome *outcome);

/* Sends the held packets whatever the flow, or keeps them if the association has ended. */
void downlink_queue_send_held(struct channel *channel);

/* Takes back a Downlink_packet that a connection ended without writing. */
void downlink_queue_take_back(struct user *user, const struct cat018_message *message);

/* Sends the kept packets to a user that has just associated. */
void downlink_queue_send_kept(struct user *user);

/* Discards them, and counts them as expired. */
void downlink_queue_discard_kept(struct user *user);

#endif
