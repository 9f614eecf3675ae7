/* Checks a user's request or cancellation, and hands it to its service. */
#ifndef PROTOCOL_DATALINK_DISPATCH_H
#define PROTOCOL_DATALINK_DISPATCH_H

#include "protocol/datalink/request.h"

extern const struct request_service *const request_services[REQUEST_KINDS];

bool is_request_or_cancel(enum cat018_type type);

/* Carries out a request or a cancellation, valid or not, and answers it. */
void dispatch_request(struct user *user, const struct cat018_message *message);

/* Frees all the user's requests, and sends it nothing. */
void dispatch_drop_all(struct user *user);

#endif
