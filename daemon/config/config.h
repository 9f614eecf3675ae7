/*
 * A config file, read and checked: the settings of every part. Nothing is opened but the file, its
 * includes, its maps and a recording of traffic. A config never changes; a reload builds another.
 *
 * The keys stand in the tables of daemon/config/keys_*.c.
 */
#ifndef DAEMON_CONFIG_CONFIG_H
#define DAEMON_CONFIG_CONFIG_H

#include "daemon/config/document.h"
#include "daemon/monitor/settings.h"
#include "protocol/core/settings.h"
#include "protocol/sensor.h"

#include <stdio.h>

#define CONFIG_ERROR_SIZE DOCUMENT_MESSAGE_SIZE

enum sensor_type {
    SENSOR_TYPE_SIM,
    SENSOR_TYPE_RADAR,
    SENSOR_TYPE_SURFACE,
    SENSOR_TYPE_PLUGIN,
    SENSOR_TYPE_COUNT
};

/* "sim", "radar", "surface", "plugin" and NULL. */
extern const char *const sensor_type_names[SENSOR_TYPE_COUNT + 1];

struct sensor_config {
    enum sensor_type type;
    const char *path;          /* of a plug-in; absolute */
    struct place path_place;   /* for an error in loading it */
    struct sensor_setup setup; /* complete, with `built_in` or `options` */
};

/* It owns all that it points to. */
struct config {
    struct station_settings station;
    const struct sensor_config *sensor; /* NULL for a controller */
    const struct links_settings *links; /* never NULL */
    struct monitor_settings monitor;

    /* Each is a whole line without its end: "FILE:LINE: warning: KEY: ...". */
    const char *const *warnings;
    size_t warning_count;

    /* Private. */
    const struct value *root;
    struct document document;
};

/* NULL if it is refused, with "FILE:LINE: KEY: ..." in `error`, or "FILE: ..." if it is unread. */
struct config *config_load(const char *path, char *error, size_t error_size);

/* The same for `text`, as if it were the file at `path`. */
struct config *config_from_text(const char *path, const char *text, char *error, size_t error_size);

/* The general form of both. What is NULL comes from the file system. */
struct config_source {
    const char *path;
    const void *octets; /* the file's, in any encoding */
    size_t size;
    char *(*read_file)(const char *path, size_t max_size); /* as text_file_read() */
    bool is_reload; /* the running sensor stays, so its traffic is not read again */
};

struct config *config_from_source(const struct config_source *source, char *error,
                                  size_t error_size);

/*
 * A reload that needs no restart leaves `sensor` equal, but a running sensor still points into the
 * config that it was opened with: keep that one until the sensor has stopped. NULL does nothing.
 */
void config_free(struct config *config);

/* Writes a config that reads the same from any folder. Equal configs give the same text. */
void config_print(const struct config *config, FILE *out);

/* Whether a key differs that a reload cannot change. `names` lists them, with commas between. */
bool config_needs_restart(const struct config *running, const struct config *next, char *names,
                          size_t names_size);

#endif
