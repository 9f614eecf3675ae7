/* How much of a window in range and azimuth lies in a coverage map. */
#ifndef PROTOCOL_GEO_COVERAGE_WINDOW_H
#define PROTOCOL_GEO_COVERAGE_WINDOW_H

#include "protocol/geo/coverage.h"

/*
 * The window's ranges are over the ground from `site`, and a place counts if the map holds it at
 * any height. A map of ranges is taken to be round the site. Edges that lie within one step of
 * I007/420 count as flush. Polygons are followed to within 0.01 NM.
 */
enum coverage_part coverage_of_window(const struct coverage *map, struct position site,
                                      struct polar_window window);

#endif
