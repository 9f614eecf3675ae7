/* The data link (CAT018), as the station sees it. */
#ifndef PROTOCOL_DATALINK_DATALINK_H
#define PROTOCOL_DATALINK_DATALINK_H

#include "protocol/core/event_handlers.h"

extern const struct event_handlers datalink_handlers;

#endif
