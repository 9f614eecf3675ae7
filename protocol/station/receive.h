/* The way in: from octets to typed messages, past the checks of who sent them and to whom. */
#ifndef PROTOCOL_STATION_RECEIVE_H
#define PROTOCOL_STATION_RECEIVE_H

#include "protocol/core/core.h"

/* Delivers each record to its protocol, or counts it as dropped. The octets may be from anyone. */
void receive_blocks(struct core *core, enum protocol protocol, const struct route *route,
                    const uint8_t *octets, size_t size);

/* Gives the data link back the records of a block that it has sent, and that was never written. */
void receive_unsent_block(struct core *core, const uint8_t *octets, size_t size);

#endif
