#include "daemon/config/config.h"

#include "daemon/config/keys/cluster.h"
#include "daemon/config/keys/datalink.h"
#include "daemon/config/keys/directed.h"
#include "daemon/config/keys/links.h"
#include "daemon/config/keys/monitor.h"
#include "daemon/config/keys/outputs.h"
#include "daemon/config/keys/sensor.h"
#include "daemon/config/keys/station.h"
#include "daemon/config/parsing/schema.h"

#include <stdlib.h>
#include <string.h>

/* clang-format off */
const struct key config_keys[] = {
    {"station", KEY_GROUP,
     "This section names the station, and gives its site and the code and maps that it uses when "
     "it stands alone (state 0). A station needs range_nm, unless maps gives all three "
     "maps. A cluster controller needs only its id.",
     .required = true, .keys = station_keys},
    {"sensor", KEY_GROUP,
     "This section chooses and sets up the sensor that sees the aircraft. With a cluster section "
     "and no sensor section, the daemon is a cluster controller.",
     .restart = true, .keys = sensor_keys},
    {"cluster", KEY_GROUP,
     "This section turns on coordination with other stations over CAT017, so that they can share "
     "an interrogator code and hand aircraft over.",
     .keys = cluster_keys},
    {"datalink", KEY_GROUP,
     "This section turns on the data link over CAT018, by which users read aircraft's registers "
     "and exchange packets with them.",
     .keys = datalink_keys},
    {"directed", KEY_GROUP,
     "This section turns on directed interrogation over CAT007, by which clients ask the station "
     "to interrogate a target or a part of the sky.",
     .keys = directed_keys},
    {"surveillance", KEY_GROUP,
     "This section sends the station's target reports as CAT048, and its north and sector "
     "messages as CAT034.",
     .keys = surveillance_keys},
    {"surface", KEY_GROUP,
     "This section sends reports of the targets around a tower as CAT014, and gives the tower's "
     "position.",
     .keys = surface_keys},
    {"links", KEY_GROUP,
     "This section sets the limits that all network links share.",
     .default_text = "", .keys = links_keys},
    {"tls", KEY_GROUP,
     "This section names the PEM files for tls:// links, on which both ends must show a "
     "certificate.",
     .keys = tls_keys},
    {"control", KEY_GROUP,
     "This section opens the control socket, through which modesctl queries and commands the "
     "daemon.",
     .keys = control_keys},
    {"http", KEY_GROUP,
     "This section serves the metrics, the health check and the status page over HTTP. It has no "
     "authentication, so keep it on a trusted network.",
     .keys = http_keys},
    {"record", KEY_GROUP,
     "This section records the ASTERIX that the station sends and receives in pcap files.",
     .keys = record_keys},
    {"log", KEY_GROUP,
     "This section sets how much the daemon logs.",
     .default_text = "", .keys = log_keys},
    {0},
};
/* clang-format on */

/* These sections need a sensor. */
static bool read_station_sections(struct document *document, const struct value *root,
                                  struct station_settings *station)
{
    static const struct {
        const char *name;
        bool (*read)(struct document *, const struct value *, struct station_settings *);
    } sections[] = {
        {"datalink", datalink_read},
        {"directed", directed_read},
        {"surveillance", surveillance_read},
        {"surface", surface_read},
    };

    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        const struct value *group = value_get(root, sections[i].name);

        if (group && station->controller)
            return value_fail(document, group,
                              "needs a sensor section; without one this is a cluster controller");
        if (group && !sections[i].read(document, group, station))
            return false;
    }
    return true;
}

static bool read_sections(struct config *config)
{
    struct document *document = &config->document;
    struct station_settings *station = &config->station;
    const struct value *root = config->root, *sensor = value_get(root, "sensor");
    const struct value *plugin = value_get(sensor, "path");

    station->controller = !sensor;
    if (plugin)
        config->plugin_place = plugin->place;
    monitor_read(root, &config->monitor);
    return (value_get(root, "cluster") || value_require(document, root, "sensor")) &&
           station_read(document, value_get(root, "station"), station) &&
           cluster_read(document, root, station) &&
           read_station_sections(document, root, station) &&
           (!sensor || (config->sensor = sensor_read(document, sensor, station))) &&
           (config->links = links_read(document, root, station));
}

struct config *config_from_source(const struct config_source *source, char *error,
                                  size_t error_size)
{
    struct config *config = calloc(1, sizeof *config);

    if (!config) {
        snprintf(error, error_size, "%s: out of memory", source->path);
        return NULL;
    }
    struct document *document = &config->document;

    document->read_file = source->read_file;
    document->skips_recordings = source->is_reload;
    config->root = source->octets ? schema_read_text(document, config_keys, source->path,
                                                     source->octets, source->size)
                                  : schema_read_file(document, config_keys, source->path);
    if (!config->root || !read_sections(config)) {
        snprintf(error, error_size, "%s", document->error);
        config_free(config);
        return NULL;
    }
    config->warnings = document->warnings;
    config->warning_count = document->warning_count;
    return config;
}

struct config *config_load(const char *path, char *error, size_t error_size)
{
    return config_from_source(&(struct config_source){.path = path}, error, error_size);
}

struct config *config_from_text(const char *path, const char *text, char *error, size_t error_size)
{
    struct config_source source = {.path = path, .octets = text, .size = strlen(text)};

    return config_from_source(&source, error, error_size);
}

void config_free(struct config *config)
{
    if (config)
        document_release(&config->document);
    free(config);
}

void config_print(const struct config *config, FILE *out)
{
    value_print(config->root, out);
}

/* A surface sensor was given the tower when it was opened. */
static bool sensor_tower_moved(const struct config *running, const struct config *next)
{
    const struct value *before = value_get(value_get(running->root, "surface"), "tower");
    const struct value *after = value_get(value_get(next->root, "surface"), "tower");

    return running->sensor && running->sensor->type == SENSOR_TYPE_SURFACE && (before || after) &&
           !values_equal(before, after);
}

bool config_needs_restart(const struct config *running, const struct config *next, char *names,
                          size_t names_size)
{
    value_restart_changes(running->root, next->root, names, names_size);

    size_t length = strlen(names);

    if (sensor_tower_moved(running, next))
        snprintf(names + length, names_size - length, "%ssurface.tower", length ? ", " : "");
    return names[0] != '\0';
}
