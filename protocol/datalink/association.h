/* A user's association: opening and ending it from either side, keep-alive and T3. */
#ifndef PROTOCOL_DATALINK_ASSOCIATION_H
#define PROTOCOL_DATALINK_ASSOCIATION_H

#include "protocol/datalink/state.h"

/* NULL without memory. */
struct user *user_create(struct datalink *datalink, const struct datalink_user_settings *settings);

/* Sends the user nothing. */
void user_destroy(struct user *user);

/* Adopts the present timers and this role. Another role ends the association. */
void user_reconfigure(struct user *user, enum datalink_role role);

/*
 * Deals with the messages that open, keep and end an association, and with all that come outside
 * one. Returns true for any other: it is the caller's to carry out.
 */
bool association_receive(struct user *user, const struct route *route,
                         const struct cat018_message *message);

/* Answers the Associate_req of someone who is not a user. */
void association_refuse(struct datalink *datalink, const struct route *route, uint16_t stranger);

void association_link_up(struct user *user, const struct route *route);
void association_link_down(struct user *user, const struct route *route, const char *cause);

/* End the association, if there is one, with Release_req or with Abort_req. */
void association_release(struct user *user, const char *cause);
void association_abort(struct user *user, const char *cause);

/* Tells the users if the code in force is not `previous`. */
void association_code_changed(struct datalink *datalink, struct interrogator_code previous);

/* I018/004 has no room for an SI code, which goes out as 0. */
uint8_t ii_code_of(struct interrogator_code code);

#endif
