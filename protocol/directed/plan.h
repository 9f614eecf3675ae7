/* From a request's items to work for the beam. */
#ifndef PROTOCOL_DIRECTED_PLAN_H
#define PROTOCOL_DIRECTED_PLAN_H

#include "protocol/directed/request.h"

/*
 * Fills in what `request` aims at, and its work, from a message that has the items of its type.
 * Returns NULL, or why the request cannot be carried out.
 */
const char *plan_request(const struct core *core, const struct cat007_message *message,
                         struct request *request);

/* Notes whether a part of the request's window is outside the surveillance map now in force. */
void plan_check_map(const struct core *core, struct request *request);

#endif
