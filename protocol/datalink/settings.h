/* What the data link function is told. Each limit is per user, so none can starve another. */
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
    uint16_t id;             /* id: each user's differs */
    enum datalink_role role; /* role: default "local" */
};

struct datalink_settings {
    const struct datalink_user_settings *users; /* datalink.users: up to DATALINK_MAX_USERS */
    size_t user_count;

    /* datalink.keep_alive_s without sending, then Keep_alive: default 5, from 0.1 to 3600 */
    double keep_alive_s;
    /* datalink.t3_s without receiving, then Abort_req: default 15, from 0.1 to 86400 */
    double t3_s;
    /* datalink.delivery_s for an uplink packet to be delivered: default 60, from 0.1 to 86400 */
    double delivery_s;

    /* datalink.max_gicbs open: default 65536, from 1 to 1000000 */
    unsigned max_gicbs;
    /* datalink.max_gicbs_per_aircraft open: default 256, from 1 to 4096 */
    unsigned max_gicbs_per_aircraft;
    /* datalink.max_uplinks waiting: default 16384, from 1 to 1000000 */
    unsigned max_uplinks;
    /* datalink.max_uplinks_per_aircraft waiting: default 64, from 2 to 4096 */
    unsigned max_uplinks_per_aircraft;
    /* datalink.max_broadcasts open: default 64, from 1 to 1024 */
    unsigned max_broadcasts;
    /* datalink.max_held_downlinks behind the user's Data_XOFF: default 4096, from 1 to 1000000 */
    unsigned max_held_downlinks;
};

#define DATALINK_DEFAULT_SETTINGS                               \
    ((struct datalink_settings){.keep_alive_s = 5,              \
                                .t3_s = 15,                     \
                                .delivery_s = 60,               \
                                .max_gicbs = 65536,             \
                                .max_gicbs_per_aircraft = 256,  \
                                .max_uplinks = 16384,           \
                                .max_uplinks_per_aircraft = 64, \
                                .max_broadcasts = 64,           \
                                .max_held_downlinks = 4096})

#endif
