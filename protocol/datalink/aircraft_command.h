/* Aircraft_command: a GDLP stops or enables an aircraft's flows, and selects its reports' items. */
#ifndef PROTOCOL_DATALINK_AIRCRAFT_COMMAND_H
#define PROTOCOL_DATALINK_AIRCRAFT_COMMAND_H

#include "protocol/datalink/state.h"

/* Carries out a valid command, and answers it with an Aircraft_report. */
void aircraft_command_receive(struct user *user, const struct cat018_message *message);

/* Closes the channels of a user whose requests are gone, and enables the flows that it stopped. */
void aircraft_command_forget_user(struct user *user);

#endif
