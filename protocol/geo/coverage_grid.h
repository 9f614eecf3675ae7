/* The index behind maps of polygons. Only coverage.c uses it. */
#ifndef PROTOCOL_GEO_COVERAGE_GRID_H
#define PROTOCOL_GEO_COVERAGE_GRID_H

#include "protocol/geo/coverage_ring.h"
#include "protocol/geo/geodesy.h"

struct coverage_grid;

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
