/* A coverage map in a few figures, from which smaller maps and wrong copies are easily made. */
#ifndef TESTS_SCENARIOS_MAP_SHAPE_H
#define TESTS_SCENARIOS_MAP_SHAPE_H

#include "protocol/geo/geodesy.h"

#include <stdio.h>

enum {
    MAP_SHAPE_MAX_NOTCHES = 3
};

/* Directions in which a map ends early. */
struct notch {
    double azimuth_deg, width_deg; /* the azimuth is that of its middle */
    double range_nm;
};

struct hole {
    double azimuth_deg, range_nm; /* of its centre */
    double radius_nm;             /* 0: there is none */
};

/* Notches and the hole lie within the range, and clear of each other. */
struct map_shape {
    struct position site;
    double range_nm;
    double floor_ft, ceiling_ft; /* 0: there is none */
    struct notch notches[MAP_SHAPE_MAX_NOTCHES];
    size_t notch_count;
    struct hole hole;
};

struct position position_towards(struct position from, double azimuth_deg, double range_nm);

/* Writes the map as the group `key`. A map with a hole refers to `file`, which the next writes. */
void map_shape_print(const struct map_shape *shape, const char *key, const char *file, FILE *out);
void map_shape_print_geojson(const struct map_shape *shape, FILE *out);

#endif
