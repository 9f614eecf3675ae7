/* The configs under which the fuzzed station runs. */
#ifndef TESTS_FUZZ_STATION_CONFIGS_H
#define TESTS_FUZZ_STATION_CONFIGS_H

#include "daemon/config/config.h"

#define NODE(sic) (20 << 8 | (sic))

enum {
    OWN_ID = NODE(1),
    CONTROLLER_ID = NODE(99),
    FIRST_ADDRESS = 0x3c0000, /* the scripted aircraft count up from it */
};

/* What only a restart can change. */
enum sensor_choice {
    EXACT_SIM,
    LOSSY_SIM,
    LIVE_RADAR,
    LIVE_SURFACE,
    NO_SENSOR,
    SENSOR_CHOICES
};

/* What a reload can: any set of these. */
enum variation {
    TIGHT_LIMITS = 1 << 0,
    OTHER_MAPS = 1 << 1,
    OTHER_PEERS = 1 << 2,
    NO_CLUSTER = 1 << 3,
    NO_DATALINK = 1 << 4,
    NO_DIRECTED = 1 << 5,
    NO_OUTPUTS = 1 << 6,
};

struct config *make_config(enum sensor_choice sensor, unsigned variations);

#endif
