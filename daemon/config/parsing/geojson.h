/*
 * Coverage maps from GeoJSON (RFC 7946), as QGIS and geojson.io write it.
 *
 * The map is the union of every Polygon and MultiPolygon, on its own or within features and
 * collections. Points and lines are passed over. A feature's properties may give a floor and
 * a ceiling, each with its unit: floor_ft, ceiling_fl, ceiling_m.
 */
#ifndef DAEMON_CONFIG_PARSING_GEOJSON_H
#define DAEMON_CONFIG_PARSING_GEOJSON_H

#include "protocol/geo/coverage.h"

#define GEOJSON_MAX_SIZE (32 << 20)
#define GEOJSON_ERROR_SIZE 400

/*
 * `text` is clean (text_file.h). No polygon reaches beyond `limits`. On failure returns NULL, and
 * `error` names the cause and the line or feature.
 */
struct coverage *geojson_read(const char *text, struct coverage_heights limits,
                              char error[GEOJSON_ERROR_SIZE]);

#endif
