#include "daemon/config/keys/station.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/maps.h"

/* clang-format off */
const struct key code_keys[] = {
    {"ii_code", KEY_INTEGER,
     "This sets the interrogator identifier (II) code with which the station makes all-calls and "
     "locks aircraft out. A station needs either this key or si_code, and a state may replace "
     "that code.",
     .min = 0, .max = 15},
    {"si_code", KEY_INTEGER,
     "This sets a surveillance identifier (SI) code, which the station uses in place of an II "
     "code.",
     .min = 1, .max = 63},
    {0},
};

#define STATION(member) FIELD(struct station_settings, member)
const struct key station_keys[] = {
    {"id", KEY_TEXT,
     "This sets the system area code (SAC) and system identification code (SIC) by which the "
     "station names itself in its messages.",
     .required = true, .restart = true, .format = &node_format, STATION(id)},
    {"latitude", KEY_NUMBER,
     "This gives the latitude of the antenna, in degrees north. Only a cluster controller may "
     "leave it out.",
     .restart = true, LATITUDE_RANGE, STATION(site.latitude_deg)},
    {"longitude", KEY_NUMBER,
     "This gives the longitude of the antenna, in degrees east. Only a cluster controller may "
     "leave it out.",
     .restart = true, LONGITUDE_RANGE, STATION(site.longitude_deg)},
    {"height_m", KEY_NUMBER,
     "This gives the height of the antenna, from which slant ranges are measured.",
     .default_text = "0", .restart = true, HEIGHT_RANGE, STATION(site.height_m)},
    {.type = KEY_SPLICE, .keys = coverage_keys},
    {.type = KEY_SPLICE, .keys = code_keys},
    {"max_tracks", KEY_INTEGER,
     "This limits how many tracks the station keeps. It reports any further aircraft as plots "
     "without a track.",
     .default_text = "16384", .min = 1, .max = 65536, STATION(max_tracks)},
    {"max_misses", KEY_INTEGER,
     "This sets how many missed scans in a row end a track, unless a neighbour's data keeps it "
     "alive.",
     .default_text = "3", .min = 1, .max = 20, STATION(max_misses)},
    {0},
};
/* clang-format on */

bool code_read(struct document *document, const struct value *group, struct interrogator_code *code)
{
    const struct value *ii = value_get(group, "ii_code"), *si = value_get(group, "si_code");

    if (ii || si)
        *code = (struct interrogator_code){si != NULL, (uint8_t)(si ? si : ii)->number};
    return value_exclude(document, group, "ii_code", "si_code");
}

bool station_read(struct document *document, const struct value *group,
                  struct station_settings *station)
{
    value_store_keys(group, station_keys, station);
    if (station->controller) {
        const struct value *ii = value_get(group, "ii_code"), *si = value_get(group, "si_code");

        if (ii || si)
            value_warn(document, ii ? ii : si,
                       "has no effect: without a sensor section this is a cluster controller");
        return value_exclude(document, group, "ii_code", "si_code");
    }
    if (!value_require(document, group, "latitude") ||
        !value_require(document, group, "longitude") ||
        !maps_replace(document, group, group, &station->maps))
        return false;
    if (!station->maps.surveillance || !station->maps.lockout || !station->maps.datalink)
        return value_require(document, group, "range_nm");
    return value_require_one(document, group, "ii_code", "si_code") &&
           code_read(document, group, &station->code);
}
