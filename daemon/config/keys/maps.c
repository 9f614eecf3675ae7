#include "daemon/config/keys/maps.h"

#include "daemon/base/text_file.h"
#include "daemon/config/parsing/geojson.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define MAX_MAP_FILES 256
#define HEIGHT_RANGE_FT .min = -2000, .max = 200000

/* A GeoJSON file that has been read. */
struct map_file {
    const char *path;
    struct coverage_heights heights;
    const struct coverage *map;
    struct map_file *next;
};

/* clang-format off */
static const struct key sector_keys[] = {
    {"from_deg", KEY_NUMBER,
     "This gives the azimuth at which the sector starts, clockwise from north.",
     .required = true, .min = 0, .max = 360, FIELD(struct coverage_sector, from_deg)},
    {"to_deg", KEY_NUMBER,
     "This gives the azimuth at which the sector ends, going clockwise. A sector may span north.",
     .required = true, .min = 0, .max = 360, FIELD(struct coverage_sector, to_deg)},
    {"range_nm", KEY_NUMBER,
     "This sets how far over the ground the map reaches within the sector.",
     .required = true, .min = 0, .max = MAX_RANGE_NM, FIELD(struct coverage_sector, range_nm)},
    {0},
};

static const struct key map_keys[] = {
    {"range_nm", KEY_NUMBER,
     "This sets how far over the ground the map reaches outside its sectors. With 0, it holds "
     "only its sectors. Without this key, the range_nm beside maps applies, or else that of the "
     "station or node.",
     .min = 0, .max = MAX_RANGE_NM},
    {"sectors", KEY_GROUP,
     "This lists the directions in which the map has a range of its own. The sectors must not "
     "overlap.",
     .list = COVERAGE_MAX_SECTORS, .distinct = true, .keys = sector_keys},
    {"file", KEY_PATH,
     "This names a GeoJSON file whose polygons make up the map, in place of range_nm and sectors.",
     .required = false},
    {"floor_ft", KEY_NUMBER,
     "This sets the lowest pressure altitude that the map holds. Without this key, the map has no "
     "floor of its own.",
     HEIGHT_RANGE_FT},
    {"ceiling_ft", KEY_NUMBER,
     "This sets the highest pressure altitude that the map holds. Without this key, the map has "
     "no ceiling of its own.",
     HEIGHT_RANGE_FT},
    {0},
};

static const struct key maps_keys[] = {
    {"surveillance", KEY_GROUP,
     "This gives the map within which the station tracks aircraft, and within which its "
     "neighbours hand aircraft over to it.",
     .default_text = "", .keys = map_keys},
    {"lockout", KEY_GROUP,
     "This gives the map within which the station locks aircraft out, so that they stop answering "
     "all-calls with its code.",
     .default_text = "", .keys = map_keys},
    {"datalink", KEY_GROUP,
     "This gives the map within which the station offers the data link to its users.",
     .default_text = "", .keys = map_keys},
    {0},
};

const struct key coverage_keys[] = {
    {"range_nm", KEY_NUMBER,
     "This makes each coverage map a circle of this radius around the antenna, except for those "
     "that maps gives.",
     .min = 0.1, .max = MAX_RANGE_NM},
    {"maps", KEY_GROUP,
     "This gives any of the three coverage maps a shape of its own.",
     .default_text = "", .keys = maps_keys},
    {0},
};
/* clang-format on */

static void release_map(void *map)
{
    coverage_free(map);
}

static const struct coverage *read_file(struct document *document, const struct value *file,
                                        struct coverage_heights heights)
{
    char problem[GEOJSON_ERROR_SIZE];
    size_t count = 0;

    for (const struct map_file *known = document->map_files; known; known = known->next, count++)
        if (strcmp(known->path, file->text) == 0 && known->heights.floor_m == heights.floor_m &&
            known->heights.ceiling_m == heights.ceiling_m)
            return known->map;
    if (count == MAX_MAP_FILES) {
        value_fail(document, file, "more than %d maps come from files", MAX_MAP_FILES);
        return NULL;
    }
    char *text = document_read_file(document, file->text, GEOJSON_MAX_SIZE);
    struct coverage *map = text ? geojson_read(text, heights, problem) : NULL;

    if (!map)
        value_fail(document, file, "%s: %s", file->text,
                   text ? problem : text_file_strerror(errno));
    free(text);

    struct map_file *known = document_alloc(document, 1, sizeof *known);

    if (!document_own(document, map, release_map) || !known)
        return NULL;
    *known = (struct map_file){file->text, heights, map, document->map_files};
    document->map_files = known;
    return map;
}

/* The sectors are sorted by their starts, so only neighbours can overlap. */
static bool check_sectors(struct document *document, const struct value *sectors)
{
    VALUE_FOREACH(sector, sectors) {
        const struct value *next = sector->next ? sector->next : value_first(sectors);
        double from_deg = value_number(sector, "from_deg"), to_deg = value_number(sector, "to_deg");
        double next_deg = value_number(next, "from_deg") + (sector->next ? 0 : 360);

        if (from_deg == to_deg)
            return value_fail(document, value_get(sector, "to_deg"),
                              "equals from_deg; a full turn is from 0 to 360");
        if (next != sector && to_deg + (to_deg < from_deg ? 360 : 0) > next_deg)
            return value_fail(document, sector, "overlaps the sector from %g degrees, on line %u",
                              value_number(next, "from_deg"), next->place.line);
    }
    return true;
}

/* The nearest `range_nm`: the map's own, the one beside `maps`, or the owner's. */
static const struct value *range_of(const struct value *owner, const struct value *map)
{
    if (value_get(map, "range_nm"))
        return map;
    return value_get(map->parent->parent, "range_nm") ? map->parent->parent : owner;
}

static const struct coverage *read_ranges(struct document *document, const struct value *owner,
                                          const struct value *group,
                                          struct coverage_heights heights)
{
    const struct value *list = value_get(group, "sectors");
    const struct value *ranged = range_of(owner, group);
    struct position centre = {value_number(owner, "latitude"), value_number(owner, "longitude"), 0};

    if (!value_require(document, owner, "latitude") ||
        !value_require(document, owner, "longitude") ||
        (!list && !value_require(document, ranged, "range_nm")) || !check_sectors(document, list))
        return NULL;
    struct coverage_sector *sectors = value_store_list(document, list, sizeof *sectors);

    if (!sectors)
        return NULL;
    return document_own(document,
                        coverage_from_sectors(centre, value_number(ranged, "range_nm"), sectors,
                                              value_count(list), heights),
                        release_map);
}

/* Leaves `map` alone if `group` is empty. */
static bool replace_map(struct document *document, const struct value *owner,
                        const struct value *group, const struct coverage **map)
{
    const struct value *floor = value_get(group, "floor_ft"), *file = value_get(group, "file");
    const struct value *ceiling = value_get(group, "ceiling_ft");
    struct coverage_heights heights = {floor ? floor->number * METRES_PER_FOOT : -INFINITY,
                                       ceiling ? ceiling->number * METRES_PER_FOOT : INFINITY};

    if (value_count(group) == 0)
        return true;
    if (heights.floor_m > heights.ceiling_m)
        return value_fail(document, floor, "is above ceiling_ft");
    if (!value_exclude(document, group, "file", "range_nm") ||
        !value_exclude(document, group, "file", "sectors"))
        return false;
    *map = file ? read_file(document, file, heights) : read_ranges(document, owner, group, heights);
    return *map != NULL;
}

static bool map_given(const struct value *group, const char *name)
{
    return value_count(value_get(value_get(group, "maps"), name)) > 0;
}

bool maps_given(const struct value *group)
{
    return value_get(group, "range_nm") || map_given(group, "surveillance") ||
           map_given(group, "lockout") || map_given(group, "datalink");
}

/* Such an aircraft answers nobody's all-calls, and nobody hands it over. */
static void warn_of_lockout(struct document *document, const struct value *group,
                            const struct coverage_maps *maps)
{
    const char *cause = map_given(group, "lockout") ? "lockout" : "surveillance";
    struct position where;

    if (map_given(group, cause) && maps->surveillance &&
        coverage_reaches_beyond(maps->lockout, maps->surveillance, &where))
        value_warn(document, value_get(value_get(group, "maps"), cause),
                   "the lockout map reaches beyond the surveillance map, as at latitude %.3f, "
                   "longitude %.3f, %.0f ft",
                   where.latitude_deg, where.longitude_deg, where.height_m / METRES_PER_FOOT);
}

static bool replace_maps(struct document *document, const struct value *owner,
                         const struct value *group, struct coverage_maps *maps)
{
    const struct value *given = value_get(group, "maps");

    if (value_get(group, "range_nm")) {
        const struct coverage *circle = read_ranges(document, owner, group, COVERAGE_ALL_HEIGHTS);

        if (!circle)
            return false;
        *maps = (struct coverage_maps){circle, circle, circle};
    }
    return replace_map(document, owner, value_get(given, "surveillance"), &maps->surveillance) &&
           replace_map(document, owner, value_get(given, "lockout"), &maps->lockout) &&
           replace_map(document, owner, value_get(given, "datalink"), &maps->datalink);
}

bool maps_replace(struct document *document, const struct value *owner, const struct value *group,
                  struct coverage_maps *maps)
{
    if (!replace_maps(document, owner, group, maps))
        return false;
    warn_of_lockout(document, group, maps);
    return true;
}

bool maps_read_surveillance(struct document *document, const struct value *owner,
                            const struct value *group, const struct coverage **map)
{
    struct coverage_maps maps = {0};
    bool is_valid = replace_maps(document, owner, group, &maps);

    *map = maps.surveillance;
    return is_valid;
}
