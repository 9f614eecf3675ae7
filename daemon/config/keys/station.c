#include "daemon/config/keys/station.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/maps.h"

/* clang-format off */
const struct key code_keys[] = {
    {"ii_code", KEY_INTEGER, "The interrogator identifier. A station needs this or si_code.",
     .min = 0, .max = 15},
    {"si_code", KEY_INTEGER, "The surveillance identifier, in place of ii_code.",
     .min = 1, .max = 63},
    {0},
};

#define STATION(member) FIELD(struct station_settings, member)
const struct key station_keys[] = {
    {"id", KEY_TEXT, "The station's name on the wire.", .required = true, .restart = true,
     .format = &node_format, STATION(id)},
    {"latitude", KEY_NUMBER, "Of the antenna. Required, except of a controller.", .restart = true,
     LATITUDE_RANGE, STATION(site.latitude_deg)},
    {"longitude", KEY_NUMBER, "Of the antenna, and required likewise.", .restart = true,
     LONGITUDE_RANGE, STATION(site.longitude_deg)},
    {"height_m", KEY_NUMBER, "Of the antenna.", .preset = "0", .restart = true, HEIGHT_RANGE,
     STATION(site.height_m)},
    {.type = KEY_SPLICE, .keys = coverage_keys},
    {.type = KEY_SPLICE, .keys = code_keys},
    {"max_tracks", KEY_INTEGER, "Further aircraft are not tracked.", .preset = "16384",
     .min = 1, .max = 65536, STATION(max_tracks)},
    {"max_misses", KEY_INTEGER, "So many misses in a row end a track.", .preset = "3",
     .min = 1, .max = 20, STATION(max_misses)},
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
