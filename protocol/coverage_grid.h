/* The index behind maps of polygons. Only coverage.c uses it. */
#ifndef PROTOCOL_COVERAGE_GRID_H
#define PROTOCOL_COVERAGE_GRID_H

#include "protocol/coverage.h"

struct coverage_grid;

/* Allows a millimetre, since FL 245 and 24,500 ft round to different numbers of metres. */
static inline bool heights_contain(struct coverage_heights heights, double height_m)
{
    return !(height_m < heights.floor_m - 1e-3 || height_m > heights.ceiling_m + 1e-3);
}

/*
 * The rings lie in a plane, with no jump at the date line, and must outlive the grid. NULL without
 * memory, or if the index would pass its size limit.
 */
struct coverage_grid *coverage_grid_new(const struct coverage_ring *rings, size_t ring_count);

void coverage_grid_free(struct coverage_grid *grid);

bool coverage_grid_contains(const struct coverage_grid *grid, struct position position);

#endif
