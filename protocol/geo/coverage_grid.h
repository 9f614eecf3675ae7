/* The index behind maps of polygons. Only coverage.c uses it. */
#ifndef PROTOCOL_GEO_COVERAGE_GRID_H
#define PROTOCOL_GEO_COVERAGE_GRID_H

#include "protocol/geo/coverage.h"

struct coverage_grid;

/* Allows a millimetre, since FL 245 and 24,500 ft round to different numbers of metres. */
static inline bool heights_meet(struct coverage_heights a, struct coverage_heights b)
{
    return !(b.ceiling_m < a.floor_m - 1e-3 || b.floor_m > a.ceiling_m + 1e-3);
}

/*
 * The rings lie in a plane, with no jump at the date line, and must outlive the grid. NULL without
 * memory, or if the index would pass its size limit.
 */
struct coverage_grid *coverage_grid_new(const struct coverage_ring *rings, size_t ring_count);

void coverage_grid_free(struct coverage_grid *grid);

/* Whether it holds the position's place at any of these heights. */
bool coverage_grid_contains(const struct coverage_grid *grid, struct position position,
                            struct coverage_heights heights);

/* Whether an edge at any of these heights touches the ellipse of these half-axes round the place.
 */
bool coverage_grid_has_edge_within(const struct coverage_grid *grid, struct position position,
                                   struct coverage_point reach, struct coverage_heights heights);

#endif
