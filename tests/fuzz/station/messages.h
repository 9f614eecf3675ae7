/*
 * Blocks made from a script. Each is a valid message from a configured peer, with values near
 * those that the station knows, unless the script goes on to damage it.
 */
#ifndef TESTS_FUZZ_STATION_MESSAGES_H
#define TESTS_FUZZ_STATION_MESSAGES_H

#include "codec/asterix.h"
#include "protocol/core/core.h"
#include "tests/fuzz/station/script.h"

struct block {
    uint16_t source; /* of a protocol's message, before any damage */
    size_t size;
    uint8_t octets[ASTERIX_MAX_TYPED_BLOCK];
};

/* One of the protocol's peers; not all of them are in every config. */
uint16_t take_peer(struct script *script, enum protocol protocol);

void take_message(struct script *script, const struct core *core, enum protocol protocol,
                  struct block *block);

/* CAT048 or CAT034; or CAT014. */
void take_radar_message(struct script *script, const struct core *core, struct block *block);
void take_surface_report(struct script *script, const struct core *core, struct block *block);

#endif
