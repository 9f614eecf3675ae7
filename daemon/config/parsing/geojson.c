#include "daemon/config/parsing/geojson.h"

#include "codec/base.h"

#include <ctype.h>
#include <jansson.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* A map that was panned across the date line gives longitudes of the next lap. */
#define MAX_LONGITUDE_DEG 720

struct reader {
    char *error;
    size_t feature; /* counted from 1; 0 outside any */
    struct coverage_heights limits;
    size_t ring_count, point_count;
    struct coverage_ring *rings;
    struct coverage_point *points;
};

PRINTF_LIKE(2) static bool fail(struct reader *reader, const char *format, ...)
{
    int length = reader->feature ? sprintf(reader->error, "feature %zu: ", reader->feature) : 0;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reader->error + length, GEOJSON_ERROR_SIZE - (size_t)length, format, arguments);
    va_end(arguments);
    return false;
}

static bool read_point(struct reader *reader, const json_t *position)
{
    const json_t *longitude = json_array_get(position, 0), *latitude = json_array_get(position, 1);
    struct coverage_point point = {json_number_value(latitude), json_number_value(longitude)};

    if (!json_is_number(longitude) || !json_is_number(latitude))
        return fail(reader, "coordinates: a position must be two numbers, [longitude, latitude]");
    if (fabs(point.latitude_deg) > 90 || fabs(point.longitude_deg) > MAX_LONGITUDE_DEG)
        return fail(reader,
                    "coordinates: [%.10g, %.10g] is not [longitude, latitude] in degrees; "
                    "export the layer in WGS 84 (EPSG:4326)",
                    point.longitude_deg, point.latitude_deg);
    if (reader->point_count == COVERAGE_MAX_POINTS)
        return fail(reader, "more than %d points; simplify the map", COVERAGE_MAX_POINTS);
    reader->points[reader->point_count++] = point;
    return true;
}

static bool read_ring(struct reader *reader, const json_t *positions, struct coverage_ring ring)
{
    ring.points = &reader->points[reader->point_count];
    ring.point_count = json_array_size(positions);
    for (size_t i = 0; i < ring.point_count; i++)
        if (!read_point(reader, json_array_get(positions, i)))
            return false;
    if (ring.point_count > 1 &&
        ring.points->latitude_deg == ring.points[ring.point_count - 1].latitude_deg &&
        ring.points->longitude_deg == ring.points[ring.point_count - 1].longitude_deg) {
        ring.point_count--;
        reader->point_count--;
    }
    if (ring.point_count < 3)
        return fail(reader, "coordinates: a ring needs at least 3 corners");
    if (reader->ring_count == COVERAGE_MAX_RINGS)
        return fail(reader, "more than %d rings; simplify the map", COVERAGE_MAX_RINGS);
    reader->rings[reader->ring_count++] = ring;
    return true;
}

static bool read_polygon(struct reader *reader, const json_t *rings,
                         struct coverage_heights heights)
{
    if (!json_is_array(rings))
        return fail(reader, "coordinates: a polygon must be an array of rings");
    for (size_t i = 0; i < json_array_size(rings); i++)
        if (!read_ring(reader, json_array_get(rings, i),
                       (struct coverage_ring){.is_hole = i > 0, .heights = heights}))
            return false;
    return true;
}

static bool is_blank(const json_t *value)
{
    return json_is_null(value) || (json_is_string(value) && json_string_length(value) == 0);
}

/* A column of text, which is what geojson.io's table makes, holds numbers as strings. */
static bool read_figure(const json_t *value, double *figure)
{
    char *end;

    *figure = json_number_value(value);
    if (!json_is_string(value))
        return json_is_number(value);
    *figure = strtod(json_string_value(value), &end);
    return end != json_string_value(value) && end[strspn(end, " ")] == '\0' && isfinite(*figure);
}

/* Metres in the unit that `suffix` names, or 0. */
static double unit_m(const char *suffix)
{
    if (strcasecmp(suffix, "_ft") == 0)
        return METRES_PER_FOOT;
    if (strcasecmp(suffix, "_fl") == 0)
        return METRES_PER_FLIGHT_LEVEL;
    return strcasecmp(suffix, "_m") == 0;
}

/* Reads the "floor" or the "ceiling", if there is one. */
static bool read_height(struct reader *reader, json_t *properties, const char *which,
                        double *height_m)
{
    const char *name, *found = NULL;
    json_t *value;
    double figure;

    json_object_foreach(properties, name, value) {
        if (strncasecmp(name, which, strlen(which)) != 0 || is_blank(value))
            continue;
        double factor = unit_m(name + strlen(which));

        if (factor == 0)
            return fail(reader, "%.40s: the unit is not clear; name it %s_ft, %s_fl or %s_m", name,
                        which, which, which);
        if (found)
            return fail(reader, "give %s or %s, not both", found, name);
        if (!read_figure(value, &figure))
            return fail(reader, "%s: expected a plain number", name);
        *height_m = figure * factor;
        found = name;
    }
    return true;
}

static bool read_object(struct reader *reader, const json_t *object,
                        struct coverage_heights heights);

static bool read_feature(struct reader *reader, const json_t *feature)
{
    json_t *properties = json_object_get(feature, "properties");
    const json_t *geometry = json_object_get(feature, "geometry");
    struct coverage_heights heights = COVERAGE_ALL_HEIGHTS;

    reader->feature++;
    if (!read_height(reader, properties, "floor", &heights.floor_m) ||
        !read_height(reader, properties, "ceiling", &heights.ceiling_m))
        return false;
    if (heights.floor_m > heights.ceiling_m)
        return fail(reader, "the floor is above the ceiling");
    heights.floor_m = fmax(heights.floor_m, reader->limits.floor_m);
    heights.ceiling_m = fmin(heights.ceiling_m, reader->limits.ceiling_m);
    return json_is_null(geometry) || read_object(reader, geometry, heights);
}

static bool read_each(struct reader *reader, const json_t *object, const char *member,
                      bool (*read)(struct reader *, const json_t *, struct coverage_heights),
                      struct coverage_heights heights)
{
    const json_t *array = json_object_get(object, member);

    if (!json_is_array(array))
        return fail(reader, "%s: expected an array", member);
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!read(reader, json_array_get(array, i), heights))
            return false;
    return true;
}

/* Before RFC 7946 a file could name its coordinate system, and QGIS still does. */
static bool check_crs(struct reader *reader, const json_t *object)
{
    /* WGS 84, and ETRS89 and NAD83, which are within two metres of it. */
    static const char *const usable[] = {"CRS84", "CRS84h", "4326", "4979", "4258", "4269"};
    const json_t *crs = json_object_get(json_object_get(object, "crs"), "properties");
    const char *name = json_string_value(json_object_get(crs, "name"));

    if (!name)
        return true;
    const char *code = name + strlen(name);

    while (code > name && isalnum((unsigned char)code[-1]))
        code--;
    for (size_t i = 0; i < COUNT_OF(usable); i++)
        if (strcasecmp(code, usable[i]) == 0)
            return true;
    return fail(reader, "crs: the map is in %.80s; export the layer in WGS 84 (EPSG:4326)", name);
}

static bool read_object(struct reader *reader, const json_t *object,
                        struct coverage_heights heights)
{
    static const char *const without_area[] = {"Point", "MultiPoint", "LineString",
                                               "MultiLineString"};
    const char *type = json_string_value(json_object_get(object, "type"));

    if (!type)
        return fail(reader, "expected a GeoJSON object with a \"type\"");
    if (!check_crs(reader, object))
        return false;
    if (strcasecmp(type, "FeatureCollection") == 0)
        return read_each(reader, object, "features", read_object, heights);
    if (strcasecmp(type, "Feature") == 0)
        return read_feature(reader, object);
    if (strcasecmp(type, "GeometryCollection") == 0)
        return read_each(reader, object, "geometries", read_object, heights);
    if (strcasecmp(type, "MultiPolygon") == 0)
        return read_each(reader, object, "coordinates", read_polygon, heights);
    if (strcasecmp(type, "Polygon") == 0)
        return read_polygon(reader, json_object_get(object, "coordinates"), heights);
    for (size_t i = 0; i < COUNT_OF(without_area); i++)
        if (strcasecmp(type, without_area[i]) == 0)
            return true;
    return fail(reader, "type: \"%.40s\" is not a GeoJSON type", type);
}

static struct coverage *read_map(struct reader *reader, const json_t *root)
{
    if (!read_object(reader, root, reader->limits))
        return NULL;
    reader->feature = 0;
    if (reader->ring_count == 0) {
        fail(reader, "there is no Polygon or MultiPolygon in it; points and lines have no area");
        return NULL;
    }
    struct coverage *map = coverage_from_rings(reader->rings, reader->ring_count);

    if (!map)
        fail(reader, "too intricate for the memory that a map may take; simplify the map");
    return map;
}

struct coverage *geojson_read(const char *text, struct coverage_heights limits,
                              char error[GEOJSON_ERROR_SIZE])
{
    struct reader reader = {
        .error = error,
        .limits = limits,
        .rings = malloc(COVERAGE_MAX_RINGS * sizeof *reader.rings),
        .points = malloc(COVERAGE_MAX_POINTS * sizeof *reader.points),
    };
    json_error_t problem;
    json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &problem);
    struct coverage *map = NULL;

    if (!root)
        fail(&reader, "line %d: not valid JSON: %s", problem.line, problem.text);
    else if (!reader.rings || !reader.points)
        fail(&reader, "out of memory");
    else
        map = read_map(&reader, root);
    json_decref(root);
    free(reader.rings);
    free(reader.points);
    return map;
}
