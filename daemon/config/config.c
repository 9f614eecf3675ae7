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
    {"station", KEY_GROUP, "Who and where the station is, with the code and maps of state 0. A "
     "controller needs only its id.", .required = true, .keys = station_keys},
    {"sensor", KEY_GROUP, "What sees the aircraft. Without it, and with a cluster section, the "
     "daemon is a cluster controller.", .restart = true, .keys = sensor_keys},
    {"cluster", KEY_GROUP, "Coordination with other stations, over CAT017.", .keys = cluster_keys},
    {"datalink", KEY_GROUP, "The data link function, over CAT018.", .keys = datalink_keys},
    {"directed", KEY_GROUP, "Directed interrogation, over CAT007.", .keys = directed_keys},
    {"surveillance", KEY_GROUP, "Target reports and service messages, as CAT048 and CAT034.",
     .keys = surveillance_keys},
    {"surface", KEY_GROUP, "Reports around a tower, as CAT014.", .keys = surface_keys},
    {"links", KEY_GROUP, "Limits on all links.", .preset = "", .keys = links_keys},
    {"tls", KEY_GROUP, "The PEM files of tls:// links, on which both ends show a certificate.",
     .keys = tls_keys},
    {"control", KEY_GROUP, "The control socket.", .keys = control_keys},
    {"http", KEY_GROUP, "Monitoring over HTTP, which has no authentication.", .keys = http_keys},
    {"record", KEY_GROUP, "A capture of all traffic, both ways.", .keys = record_keys},
    {"log", KEY_GROUP, "The log.", .preset = "", .keys = log_keys},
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
