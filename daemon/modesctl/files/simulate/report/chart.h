/*
 * A piece of the earth as SVG, in the azimuthal equidistant projection. That has no seam at the
 * date line or at a pole.
 */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_CHART_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_CHART_H

#include "protocol/geo/coverage.h"

#include <stdio.h>

#define CHART_WIDTH 1000.0

/* From the top left corner, in the units of CHART_WIDTH. */
struct chart_point {
    double x, y;
};

struct chart {
    struct position centre;
    double west_nm, east_nm, south_nm, north_nm; /* the edges, east and north of the centre */
    double units_per_nm, height;                 /* once it is framed */
};

/* Start a chart with only its centre, include all that it must show, and then frame it. */
void chart_include(struct chart *chart, struct position position);
void chart_include_map(struct chart *chart, const struct coverage *map);
void chart_frame(struct chart *chart);

struct chart_point chart_place(const struct chart *chart, struct position position);

struct chart_extremes {
    struct chart_point top, bottom;
};

/* Writes a ring as the data of a path. */
struct chart_extremes chart_write_ring(FILE *page, const struct chart *chart,
                                       const struct coverage_ring *ring);

/* Writes two attributes, such as x and y, that put a mark on `point` at any size of the chart. */
void chart_write_place(FILE *page, const struct chart *chart, const char *x, const char *y,
                       struct chart_point point);

/* Opens an element whose content is in the chart's units. */
void chart_open_layer(FILE *page, const struct chart *chart);

/* Meridians and parallels; and a bar of a round length. */
void chart_write_graticule(FILE *page, const struct chart *chart);
void chart_write_scale(FILE *page, const struct chart *chart);

/* The first of 1, 2 or 5 times a power of ten that is not under `least`, which is above 0. */
double chart_round_step(double least);

#endif
