/* Directed interrogation (CAT007), as the station sees it. */
#ifndef PROTOCOL_DIRECTED_DIRECTED_H
#define PROTOCOL_DIRECTED_DIRECTED_H

#include "protocol/core/event_handlers.h"

extern const struct event_handlers directed_handlers;

#endif
