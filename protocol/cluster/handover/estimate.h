/* Where an aircraft may be, going by track data that is old, inexact or of uncertain time. */
#ifndef PROTOCOL_CLUSTER_HANDOVER_ESTIMATE_H
#define PROTOCOL_CLUSTER_HANDOVER_ESTIMATE_H

#include "protocol/geo/coverage.h"
#include "protocol/tracks/motion.h"

struct estimate {
    struct motion motion;
    struct monotonic measured_at; /* before the motion's time, if that is coasted */
    double lateness_s;            /* the motion's true time may be later by up to this */
    bool has_level;               /* without one, the aircraft may be at any height */
};

/* All within `radius_nm` and `vertical_m` of the line between two points of a track. */
struct region {
    struct position ahead, behind;
    double radius_nm, vertical_m;
};

enum {
    REGION_MAX_AIMS = 48
};

/* Seconds from `from` until it flies into the map; INFINITY if not within `look_ahead_s`. */
double estimate_entry_s(const struct estimate *estimate, const struct coverage *map,
                        struct monotonic from, double look_ahead_s);

/* Allows for two radars' errors, and for any turn, climb or descent of an airliner. */
struct region estimate_region(const struct estimate *estimate, struct monotonic at);

bool region_touches(const struct region *region, const struct coverage *map);

/*
 * Where to aim roll-calls so that they cover the region, or as much of its middle as they can.
 * After passes in vain they cover more, and in other places. Returns how many there are.
 */
size_t region_aims(const struct region *region, const struct site *site, unsigned vain_passes,
                   struct polar_position aims[REGION_MAX_AIMS]);

#endif
