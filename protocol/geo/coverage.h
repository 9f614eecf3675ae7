/*
 * Coverage maps: the volume in which a station watches, locks out or offers data link.
 *
 * A map never changes once it is built. Its border belongs to it, and so do its floor and ceiling.
 * Every function but the constructors takes NULL for the map that contains nothing.
 */
#ifndef PROTOCOL_GEO_COVERAGE_H
#define PROTOCOL_GEO_COVERAGE_H

#include "protocol/geo/coverage_ring.h"
#include "protocol/geo/geodesy.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COVERAGE_MAX_SECTORS 360
#define COVERAGE_MAX_RINGS 2000
#define COVERAGE_MAX_POINTS 200000

struct coverage;

/* Clockwise from `from_deg` up to `to_deg`, so it may span north. Equal ends make a full turn. */
struct coverage_sector {
    double from_deg, to_deg;
    double range_nm;
};

struct coverage_circle {
    struct position centre;
    double radius_nm;
};

/* Where an area lies. The last is the union of the first two. */
enum coverage_part {
    COVERAGE_INSIDE = 1,
    COVERAGE_OUTSIDE = 2,
    COVERAGE_PARTLY = 3,
};

/* All heights within a ground range of `centre`. NULL without memory. */
struct coverage *coverage_from_radius(struct position centre, double range_nm);

/*
 * A ground range for each sector, and `range_nm` in all other directions. Where sectors overlap,
 * the first counts. NULL without memory, or with too many sectors.
 */
struct coverage *coverage_from_sectors(struct position centre, double range_nm,
                                       const struct coverage_sector *sectors, size_t sector_count,
                                       struct coverage_heights heights);

/*
 * The union of polygons, each a ring followed by its holes; the rings are copied. An edge is
 * straight in latitude and longitude, as in GeoJSON, and takes the shorter way round the earth.
 * NULL without memory, with no ring, with a ring of under 3 points, or beyond the limits.
 */
struct coverage *coverage_from_rings(const struct coverage_ring *rings, size_t ring_count);

void coverage_free(struct coverage *map);

/* Takes constant time, and is exact at the edges. */
bool coverage_contains(const struct coverage *map, struct position position);

/*
 * Whether the map comes within `radius_nm` over the ground and `vertical_m`, which may be infinite,
 * in height. The radius is held to about 1%, away from the poles.
 */
bool coverage_is_near(const struct coverage *map, struct position position, double radius_nm,
                      double vertical_m);

/* Where a window of ground ranges round the map's centre lies; 0 if the map is one of polygons. */
unsigned coverage_of_ranges(const struct coverage *map, const struct polar_window *window);

/*
 * The outline, for drawing; arcs have a point every 2 degrees. It lives as long as the map.
 * Longitudes run on across the date line, so they may lie beyond 180 degrees.
 */
const struct coverage_ring *coverage_outline(const struct coverage *map, size_t *ring_count);

/* A circle on the ground that holds the whole map; not always the smallest. */
struct coverage_circle coverage_bounds(const struct coverage *map);

/* Equal for maps that were built from the same figures. 0 for NULL. */
uint64_t coverage_digest(const struct coverage *map);

/*
 * Whether a point was found that is in `map` and not in `other`; if so it is stored in `where`.
 * The search follows both outlines, and can overlook a sliver. It is slow: not for each message.
 */
bool coverage_reaches_beyond(const struct coverage *map, const struct coverage *other,
                             struct position *where);

#endif
