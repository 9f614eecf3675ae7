/*
 * Configs and maps. The input is a config; what follows a line "%%" is every file that it names.
 * An input that starts with "{" is read as GeoJSON alone. No real file is opened.
 */
#include "daemon/config/config.h"

#include "daemon/base/text_file.h"
#include "daemon/config/parsing/geojson.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATOR "\n%%\n"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const uint8_t *named_file;
static size_t named_file_size;

static char *read_named_file(const char *path, size_t max_size)
{
    (void)path;
    if (!named_file || named_file_size > max_size) {
        errno = ENOENT;
        return NULL;
    }
    return text_from_octets(named_file, named_file_size);
}

static void require(bool holds, const char *what, const char *detail)
{
    if (holds)
        return;
    fprintf(stderr, "%s: %s\n", what, detail);
    abort();
}

static void try_map(const struct coverage *map)
{
    size_t ring_count;
    const struct coverage_ring *rings = coverage_outline(map, &ring_count);

    coverage_contains(map, coverage_bounds(map).centre);
    for (size_t i = 0; i < ring_count; i++)
        coverage_contains(map, (struct position){rings[i].points[0].latitude_deg,
                                                 rings[i].points[0].longitude_deg, 0});
}

static void fuzz_geojson(const uint8_t *data, size_t size)
{
    char error[GEOJSON_ERROR_SIZE] = "";
    char *text = text_from_octets(data, size);

    if (!text)
        return;
    struct coverage *map = geojson_read(text, COVERAGE_ALL_HEIGHTS, error);

    require(map || *error, "refused without a reason", text);
    if (map)
        try_map(map);
    coverage_free(map);
    free(text);
}

static struct config *read_config(const void *octets, size_t size, char error[CONFIG_ERROR_SIZE])
{
    struct config_source source = {
        .path = "/fuzz.conf", .octets = octets, .size = size, .read_file = read_named_file};

    return config_from_source(&source, error, CONFIG_ERROR_SIZE);
}

static char *printed(const struct config *config)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    config_print(config, out);
    fclose(out);
    return text;
}

/* What --check prints must be valid, need no restart, and print as itself. */
static void check_printing(const struct config *config)
{
    char error[CONFIG_ERROR_SIZE];
    char *text = printed(config);
    struct config *again = read_config(text, strlen(text), error);

    require(again, error, text);
    require(!config_needs_restart(config, again, error, sizeof error), error, text);

    char *text_again = printed(again);

    require(strcmp(text, text_again) == 0, text, text_again);
    free(text_again);
    config_free(again);
    free(text);
}

static void fuzz_config(const uint8_t *data, size_t size)
{
    const uint8_t *separator = memmem(data, size, SEPARATOR, strlen(SEPARATOR));
    char error[CONFIG_ERROR_SIZE] = "";

    named_file = separator ? separator + strlen(SEPARATOR) : NULL;
    named_file_size = separator ? size - (size_t)(named_file - data) : 0;

    struct config *config = read_config(data, separator ? (size_t)(separator - data) : size, error);

    if (config) {
        try_map(config->station.maps.surveillance);
        check_printing(config);
    } else {
        require(*error == '/' && !strchr(error, '\n'), "not one line that names a file", error);
    }
    config_free(config);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0 && data[0] == '{')
        fuzz_geojson(data, size);
    else if (size > 0)
        fuzz_config(data, size);
    return 0;
}
