/*
 * A station's settings. The caller owns the settings and all that they point to, and keeps them
 * until the station is destroyed or has been given others.
 */
#ifndef PROTOCOL_CORE_SETTINGS_H
#define PROTOCOL_CORE_SETTINGS_H

#include "protocol/geo/geodesy.h"

#include <stdbool.h>
#include <stdint.h>

struct coverage;

struct interrogator_code {
    bool si; /* an SI code (1 to 63), not an II code (0 to 15) */
    uint8_t number;
};

struct coverage_maps {
    const struct coverage *surveillance, *lockout, *datalink;
};

struct surface_settings {
    struct position tower;
    bool publish; /* there are outputs */
};

struct station_settings {
    uint16_t id;
    bool controller; /* a cluster controller, which has no sensor, site, code or maps */
    struct position site;
    struct interrogator_code code; /* of state 0, as the maps are */
    struct coverage_maps maps;
    unsigned max_tracks;
    unsigned max_misses; /* in a row, which end a track */

    /* A protocol or output whose settings are NULL is off. */
    const struct cluster_settings *cluster;
    const struct datalink_settings *datalink;
    const struct directed_settings *directed;
    const struct surface_settings *surface;
    bool surveillance; /* there are outputs for CAT048 and CAT034 */
};

#endif
