/* The settings of the data link. Each limit is per user, so none can starve another. */
#ifndef PROTOCOL_DATALINK_SETTINGS_H
#define PROTOCOL_DATALINK_SETTINGS_H

#include <stddef.h>
#include <stdint.h>

enum {
    DATALINK_MAX_USERS = 256
};

enum datalink_role {
    DATALINK_ROLE_GDLP,  /* "gdlp": may change the flows, and is sent downlink packets */
    DATALINK_ROLE_LOCAL, /* "local" */
};

struct datalink_user_settings {
    uint16_t id; /* each user's differs */
    enum datalink_role role;
};

struct datalink_settings {
    const struct datalink_user_settings *users; /* up to DATALINK_MAX_USERS */
    size_t user_count;

    double keep_alive_s;     /* without sending, then Keep_alive */
    double t3_s;             /* without receiving, then Abort_req */
    double delivery_s;       /* for an uplink packet to be delivered */
    double keep_downlinks_s; /* for a GDLP to associate again */

    unsigned max_gicbs, max_gicbs_per_aircraft;
    unsigned max_uplinks, max_uplinks_per_aircraft;
    unsigned max_broadcasts;
    unsigned max_held_downlinks; /* behind a stopped flow, or between associations */
};

#define DATALINK_DEFAULT_SETTINGS                               \
    ((struct datalink_settings){.keep_alive_s = 5,              \
                                .t3_s = 15,                     \
                                .delivery_s = 60,               \
                                .keep_downlinks_s = 60,         \
                                .max_gicbs = 65536,             \
                                .max_gicbs_per_aircraft = 256,  \
                                .max_uplinks = 16384,           \
                                .max_uplinks_per_aircraft = 64, \
                                .max_broadcasts = 64,           \
                                .max_held_downlinks = 4096})

#endif
