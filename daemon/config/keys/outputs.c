#include "daemon/config/keys/outputs.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/links.h"

/* clang-format off */
const struct key surveillance_keys[] = {
    {.type = KEY_SPLICE, .keys = output_keys},
    {0},
};

static const struct key tower_keys[] = {
    {"latitude", KEY_NUMBER,
     "This gives the latitude of the tower, in degrees north.",
     .required = true, LATITUDE_RANGE, FIELD(struct position, latitude_deg)},
    {"longitude", KEY_NUMBER,
     "This gives the longitude of the tower, in degrees east.",
     .required = true, LONGITUDE_RANGE, FIELD(struct position, longitude_deg)},
    {"height_m", KEY_NUMBER,
     "This gives the height of the tower.",
     .default_text = "0", HEIGHT_RANGE, FIELD(struct position, height_m)},
    {0},
};

const struct key surface_keys[] = {
    {"tower", KEY_GROUP,
     "This gives the origin of the positions in CAT014, both sent and received. With a "
     "\"surface\" sensor, a change needs a restart.",
     .required = true, .keys = tower_keys, FIELDS_IN(struct surface_settings, tower)},
    {.type = KEY_SPLICE, .keys = output_keys},
    {0},
};
/* clang-format on */

bool surface_read(struct document *document, const struct value *group,
                  struct station_settings *station)
{
    struct surface_settings *surface = value_store_new(document, group, sizeof *surface);

    if (!surface)
        return false;
    surface->publish = value_get(group, "outputs");
    station->surface = surface;
    return true;
}

bool surveillance_read(struct document *document, const struct value *group,
                       struct station_settings *station)
{
    (void)document;
    station->surveillance = value_get(group, "outputs");
    return true;
}
