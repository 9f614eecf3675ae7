/* Sending CAT018 messages to the users, and checking theirs. */
#ifndef PROTOCOL_DATALINK_MESSAGE_H
#define PROTOCOL_DATALINK_MESSAGE_H

#include "protocol/datalink/state.h"

#define RESULT(cause, diag) ((struct cat018_result){CAT018_CAUSE_##cause, CAT018_DIAG_##diag})
#define ACCEPTED RESULT(ACCEPTED, NONE)
#define REJECTED(diag) RESULT(REJECTED, diag)
#define CANCELLED(diag) RESULT(CANCELLED, diag)
#define FINISHED RESULT(FINISHED, NONE)

/* Fills in the source and destination, and sends the message, unless the association is over. */
void message_send(struct user *user, struct cat018_message *message);

/* Sends it to each user that is associated. */
void message_send_to_all(struct datalink *datalink, struct cat018_message *message);

/* Sends it by this route, in an association or not. */
void message_send_by(struct user *user, const struct route *route, struct cat018_message *message);

/* The same for someone who is not a user. */
void message_send_to_stranger(const struct datalink *datalink, const struct route *route,
                              uint16_t stranger, struct cat018_message *message);

/* Whether it has the items of its type. If not, it has been counted as dropped. */
bool message_is_valid(struct user *user, const struct cat018_message *message);

#endif
