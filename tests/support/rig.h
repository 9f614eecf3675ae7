/* One station and its sensor in simulated time, with all that it sends kept for the test. */
#ifndef TESTS_SUPPORT_RIG_H
#define TESTS_SUPPORT_RIG_H

#include "daemon/simulation/virtual_station.h"
#include "protocol/core/core.h"

#include <sys/queue.h>

/* A block that the station has sent. */
struct sent {
    bool is_output;
    enum output output;
    enum protocol protocol;
    uint16_t peer;
    struct route route; /* zeros for the peer's configured address */
    struct instant at;
    STAILQ_ENTRY(sent) link;
    size_t size;
    uint8_t block[];
};

struct rig {
    struct virtual_station virtual;
    struct station *station;
    const struct core *core;
    struct instant now; /* change `utc` to step the time of day */
    unsigned hang_ups;
    char last_log[256];     /* RIG_LOG=1 in the environment prints every line */
    char last_warning[256]; /* of those that are never held back */
    /* Private. */
    struct station_host host;
    STAILQ_HEAD(, sent) sent;
    struct sent *taken;
};

/* 20/1 at 50 N 8 E and 100 m, on II 5, with `map` for all three maps, and no protocol or output. */
struct station_settings rig_settings(const struct coverage *map);

/* Keeps all pointers. `driver` may be NULL. Peers are admitted, but not from RIG_FOREIGN_PORT. */
struct rig *rig_start(const struct station_settings *settings, const struct sensor_driver *driver,
                      const void *sensor_settings, double time_of_day_s);
void rig_finish(struct rig *rig);

enum {
    RIG_FOREIGN_PORT = 666
};

void rig_run(struct rig *rig, double seconds);
void rig_receive(struct rig *rig, enum protocol protocol, const struct route *route,
                 const uint8_t *block, size_t size);

/* The oldest block not yet taken, valid until the next call; or NULL. */
const struct sent *rig_take(struct rig *rig);
void rig_discard(struct rig *rig);

/* Fills in the structure of the block's category. Its one record must keep the encoding rules. */
void rig_decode(const struct sent *sent, void *message);

/* The sum of a metric's samples, or of those with this label value if it is not NULL. */
double rig_metric(const struct rig *rig, const char *name, const char *label_value);

#endif
