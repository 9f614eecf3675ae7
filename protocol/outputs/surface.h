/* The output for a surface fusion server: the plots and tracks near the tower, as CAT014. */
#ifndef PROTOCOL_OUTPUTS_SURFACE_H
#define PROTOCOL_OUTPUTS_SURFACE_H

#include "protocol/core/event_handlers.h"

extern const struct event_handlers surface_handlers;

#endif
