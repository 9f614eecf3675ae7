/* The surveillance outputs: CAT048 for every target, CAT034 for the antenna and the station. */
#ifndef PROTOCOL_OUTPUTS_SURVEILLANCE_H
#define PROTOCOL_OUTPUTS_SURVEILLANCE_H

#include "protocol/core/event_handlers.h"

extern const struct event_handlers surveillance_handlers;

#endif
