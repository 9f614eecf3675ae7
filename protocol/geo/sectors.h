/* The sectors of the antenna's turn, and windows in range and azimuth. */
#ifndef PROTOCOL_GEO_SECTORS_H
#define PROTOCOL_GEO_SECTORS_H

#include "protocol/sensor.h"

#define SECTOR_DEG (360.0 / SENSOR_SECTORS)

unsigned sector_of(double theta_deg);

bool window_contains(const struct polar_window *window, struct polar_position position);

/* The same for an azimuth, at any range. */
bool window_spans(const struct polar_window *window, double theta_deg);

/* Degrees from the window's start to its end. Equal ends make a full turn. */
double window_span_deg(const struct polar_window *window);

/* Whether two windows share more than an edge or a corner. */
bool windows_overlap(const struct polar_window *a, const struct polar_window *b);

/* How many sectors the window touches. */
unsigned window_sectors(const struct polar_window *window);

#endif
