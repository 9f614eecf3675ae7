/* What a map of polygons is made of: rings, each with a floor and a ceiling. */
#ifndef PROTOCOL_GEO_COVERAGE_RING_H
#define PROTOCOL_GEO_COVERAGE_RING_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Compared with a position's height_m. Either may be infinite. */
struct coverage_heights {
    double floor_m, ceiling_m;
};

#define COVERAGE_ALL_HEIGHTS ((struct coverage_heights){-INFINITY, INFINITY})

/* Allows a millimetre, since FL 245 and 24,500 ft round to different numbers of metres. */
static inline bool heights_meet(struct coverage_heights a, struct coverage_heights b)
{
    return !(b.ceiling_m < a.floor_m - 1e-3 || b.floor_m > a.ceiling_m + 1e-3);
}

struct coverage_point {
    double latitude_deg, longitude_deg;
};

/* A closed line, in either winding. The last point is joined to the first. */
struct coverage_ring {
    const struct coverage_point *points;
    size_t point_count;
    bool is_hole; /* in the last ring before it that is not one, whose heights it shares */
    struct coverage_heights heights;
};

#endif
