/*
 * A config file, read and checked: the settings of every part. Nothing is opened but the file, its
 * includes, its maps and a recording of traffic. A config never changes; a reload builds another.
 *
 * The keys stand in the tables of daemon/config/keys/. All that their readers allocate belongs to
 * the document, which daemon/config/parsing/ builds.
 */
#ifndef DAEMON_CONFIG_CONFIG_H
#define DAEMON_CONFIG_CONFIG_H

#include "daemon/config/parsing/document.h"
#include "daemon/config/parsing/key.h"
#include "daemon/monitor/settings.h"
#include "daemon/sensors/settings.h"
#include "protocol/core/settings.h"

#include <stdio.h>

#define CONFIG_ERROR_SIZE DOCUMENT_MESSAGE_SIZE

/* It owns all that it points to. */
struct config {
    struct station_settings station;
    const struct sensor_config *sensor; /* NULL for a controller */
    struct place plugin_place;          /* of sensor.path, for an error in loading it */
    const struct links_settings *links; /* never NULL */
    struct monitor_settings monitor;

    /* Each is a whole line without its end: "FILE:LINE: warning: KEY: ...". */
    const char *const *warnings;
    size_t warning_count;

    /* Private. */
    const struct value *root;
    struct document document;
};

/* The root table. */
extern const struct key config_keys[];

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
