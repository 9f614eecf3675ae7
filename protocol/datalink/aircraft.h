/* Aircraft in the data link map: entry, exit, channels and Aircraft_command. */
#ifndef PROTOCOL_DATALINK_AIRCRAFT_H
#define PROTOCOL_DATALINK_AIRCRAFT_H

#include "protocol/datalink/datalink.h"

/* NULL if no aircraft with this address is in the map. */
struct aircraft *aircraft_find(const struct datalink *datalink, uint32_t address);

/* Lets the track enter or leave the map as its position says. Returns NULL if it is outside. */
struct aircraft *aircraft_place(struct datalink *datalink, struct track *track);

/* Takes in a detection or a miss. */
void aircraft_update(struct aircraft *aircraft, const struct target_report *report);

/* Ends its requests, tells the users and frees it. */
void aircraft_exit(struct aircraft *aircraft);

/* Starts to report every aircraft to a user that has just associated. */
void aircraft_announce(struct user *user);

/* Closes the channels of a user whose requests are gone, and frees the flows that it stopped. */
void aircraft_forget_user(struct user *user);

void aircraft_command(struct user *user, const struct cat018_message *message);

/* Whether the transponder is known to be below this level. */
bool aircraft_below_level(const struct aircraft *aircraft, unsigned level);

struct channel *channel_find(const struct aircraft *aircraft, const struct user *user);

/* Finds or creates it. NULL without memory. */
struct channel *channel_open(struct aircraft *aircraft, struct user *user);

#endif
