/* The answers to a request, from Acknowledge or Reject to Completed. */
#ifndef PROTOCOL_DIRECTED_EXCHANGE_H
#define PROTOCOL_DIRECTED_EXCHANGE_H

#include "protocol/directed/request.h"

/* Acknowledges or rejects a message of one of the four request types. */
void exchange_begin(struct client *client, const struct route *route,
                    const struct cat007_message *message);

/* Ends a request before its time, with Finished and Completed, and frees it. */
void exchange_cut_short(struct request *request);

/* The same, when its connection is closing. The client may still be reading. */
void exchange_abandon(struct request *request);

/* Frees a request, and sends nothing. */
void exchange_discard(struct request *request);

#endif
