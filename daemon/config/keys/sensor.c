#include "daemon/config/keys/sensor.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/links.h"
#include "daemon/config/keys/sim.h"
#include "daemon/sensors/radar/settings.h"
#include "daemon/sensors/sim/sky.h"
#include "daemon/sensors/surface/settings.h"

#include <string.h>

#define MAX_OPTIONS 4096

static const char *const sensor_type_names[] = {[SENSOR_TYPE_SIM] = "sim",
                                                [SENSOR_TYPE_RADAR] = "radar",
                                                [SENSOR_TYPE_SURFACE] = "surface",
                                                [SENSOR_TYPE_PLUGIN] = "plugin",
                                                NULL};

static const char *const tcp_role_names[] = {
    [FEED_TCP_AUTO] = "auto", [FEED_TCP_LISTEN] = "listen", [FEED_TCP_DIAL] = "dial", NULL};

/* clang-format off */
#define FEED(member) FIELD(struct feed_settings, member)
static const struct key feed_keys[] = {
    {"input", KEY_TEXT,
     "This gives the address at which a live feed arrives. The sensor needs either this key or "
     "recording.",
     .format = &plain_link_format, FEED(input)},
    {"second_input", KEY_TEXT,
     "This gives a second address at which the same live feed arrives, so that one path may fail. "
     "A record that comes twice counts once.",
     .format = &plain_link_format, FEED(second_input)},
    {"interface", KEY_TEXT,
     "This chooses the network interface on which the sensor joins a multicast group. Without "
     "this key, the routing table chooses.",
     .format = &interface_format, FEED(interface)},
    {"tcp_role", KEY_CHOICE,
     "This chooses whether the sensor listens on a TCP input or dials it. With \"auto\" it "
     "listens, but dials if the address is another host's or is taken.",
     .default_text = "auto", .choices = tcp_role_names, FEED(tcp_role)},
    {"recording", KEY_PATH,
     "This names a recording that the sensor replays in place of a live input.",
     FEED(recording)},
    {"speed", KEY_NUMBER,
     "This sets how many times faster than real time the recording is replayed.",
     .default_text = "1", .min = 0.01, .max = 1000, FEED(speed)},
    {0},
};

static const struct key radar_keys[] = {
    {"source", KEY_TEXT,
     "This chooses the radar to follow, where the feed holds several. Without this key, the "
     "sensor follows the first in a live feed, and refuses a recording that starts with several.",
     .format = &node_format, FIELD(struct radar_settings, source)},
    {"scan_period_s", KEY_NUMBER,
     "This gives the time that the radar's antenna takes for one turn. Without this key, the "
     "sensor works it out from the feed.",
     SCAN_PERIOD_RANGE, FIELD(struct radar_settings, scan_period_s)},
    {0},
};

static const struct key surface_sensor_keys[] = {
    {"sic", KEY_INTEGER,
     "This chooses the surface system to follow by its SIC, where the feed holds several.",
     .min = 0, .max = 255, FIELD(struct surface_sensor_settings, sic)},
    {"update_period_s", KEY_NUMBER,
     "This gives the time between two reports of one target. Without this key, the sensor works "
     "it out from the feed.",
     SCAN_PERIOD_RANGE, FIELD(struct surface_sensor_settings, update_period_s)},
    {0},
};

const struct key sensor_keys[] = {
    {"type", KEY_CHOICE,
     "This chooses the sensor: the simulator, a radar's CAT048 and CAT034, a surface system's "
     "CAT014, or a vendor's driver.",
     .required = true, .choices = sensor_type_names, FIELD(struct sensor_config, type)},
    {.type = KEY_SPLICE, .when = "sim", .keys = sim_keys},
    {.type = KEY_SPLICE, .when = "sim", .keys = sky_keys},
    {.type = KEY_SPLICE, .when = "radar, surface", .keys = feed_keys},
    {.type = KEY_SPLICE, .when = "radar", .keys = radar_keys},
    {.type = KEY_SPLICE, .when = "surface", .keys = surface_sensor_keys},
    {"path", KEY_PATH,
     "This names the shared object that holds the driver.",
     .when = "plugin", .required = true, FIELD(struct sensor_config, path)},
    {"options", KEY_ANY,
     "This holds the driver's own settings, in groups and lists of any shape. The driver gets "
     "each value as text, under a name such as \"beams.0.gain\".",
     .when = "plugin", .default_text = ""},
    {0},
};
/* clang-format on */

static bool read_feed(struct document *document, const struct value *group,
                      struct feed_settings *feed)
{
    value_store_keys(group, feed_keys, feed);
    if (!value_require_one(document, group, "input", "recording") ||
        !value_exclude(document, group, "second_input", "recording"))
        return false;
    if (feed->input && feed->speed != 1)
        value_warn(document, value_get(group, "speed"), "has no effect on a live input");
    return true;
}

static void release_sky(void *sky)
{
    sky_free(sky);
}

static const void *read_sim(struct document *document, const struct value *group)
{
    struct sim_settings *sim = document_alloc(document, 1, sizeof *sim);

    if (!sim || !sim_read(document, group, sim) || !sky_read(document, group, sim))
        return NULL;
    /* The flights go on while a failed sensor is closed. */
    sim->sky = document_own(document, sky_create(&sim->traffic, sim->aircraft, sim->aircraft_count),
                            release_sky);
    return sim->sky ? sim : NULL;
}

static const void *read_radar(struct document *document, const struct value *group)
{
    struct radar_settings *radar = document_alloc(document, 1, sizeof *radar);

    if (!radar || !read_feed(document, group, &radar->feed))
        return NULL;
    value_store_keys(group, radar_keys, radar);
    radar->has_source = value_get(group, "source");
    return radar;
}

static const void *read_surface(struct document *document, const struct value *group,
                                const struct station_settings *station)
{
    struct surface_sensor_settings *surface = document_alloc(document, 1, sizeof *surface);

    if (!surface || !read_feed(document, group, &surface->feed))
        return NULL;
    value_store_keys(group, surface_sensor_keys, surface);
    surface->has_sic = value_get(group, "sic");
    surface->tower = station->surface ? station->surface->tower : station->site;
    return surface;
}

static size_t count_options(const struct value *value)
{
    size_t count = value->text != NULL;

    VALUE_FOREACH(item, value)
        count += count_options(item);
    return count;
}

/* Adds each plain value within `container` at `*next`. */
static bool flatten_options(struct document *document, const struct value *container,
                            const char *prefix, struct sensor_option **next)
{
    VALUE_FOREACH(item, container) {
        const char *dot = item->text ? "" : ".";
        const char *name = item->name
                               ? document_format(document, "%s%s%s", prefix, item->name, dot)
                               : document_format(document, "%s%zu%s", prefix, item->index, dot);

        if (!name)
            return false;
        if (strlen(name) >= VALUE_NAME_SIZE)
            return value_fail(document, item, "the name is too long");
        if (item->text)
            *(*next)++ = (struct sensor_option){name, item->text};
        else if (!flatten_options(document, item, name, next))
            return false;
    }
    return true;
}

static bool read_options(struct document *document, const struct value *group,
                         struct sensor_setup *setup)
{
    setup->option_count = count_options(group);
    if (setup->option_count > MAX_OPTIONS)
        return value_fail(document, group, "%zu values are too many; the limit is %d",
                          setup->option_count, MAX_OPTIONS);
    struct sensor_option *next = document_alloc(document, setup->option_count, sizeof *next);

    setup->options = next;
    return next && flatten_options(document, group, "", &next);
}

const struct sensor_config *sensor_read(struct document *document, const struct value *group,
                                        const struct station_settings *station)
{
    struct sensor_config *sensor = document_alloc(document, 1, sizeof *sensor);

    if (!sensor)
        return NULL;
    value_store(group, sensor);
    sensor->setup = (struct sensor_setup){.sac = (uint8_t)(station->id >> 8),
                                          .sic = (uint8_t)station->id,
                                          .latitude_deg = station->site.latitude_deg,
                                          .longitude_deg = station->site.longitude_deg,
                                          .height_m = station->site.height_m};
    switch (sensor->type) {
    case SENSOR_TYPE_SIM:
        sensor->setup.built_in = read_sim(document, group);
        break;
    case SENSOR_TYPE_RADAR:
        sensor->setup.built_in = read_radar(document, group);
        break;
    case SENSOR_TYPE_SURFACE:
        sensor->setup.built_in = read_surface(document, group, station);
        break;
    case SENSOR_TYPE_PLUGIN:
        return read_options(document, value_get(group, "options"), &sensor->setup) ? sensor : NULL;
    }
    return sensor->setup.built_in ? sensor : NULL;
}
