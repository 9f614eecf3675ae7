/* The keys of a sky's `traffic`, and the reading of its recording. */
#include "daemon/config/keys/traffic.h"

#include "daemon/config/keys/formats.h"
#include "daemon/sensors/sim/recorded/recorded.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_STAND_IN_SIZE ((size_t)1 << 20)

/* clang-format off */
#define TRAFFIC(member) FIELD(struct sim_traffic, member)
const struct key traffic_keys[] = {
    {"count", KEY_INTEGER,
     "This sets how many flights are generated. All are within range at the start, and each that "
     "leaves is replaced.",
     .default_text = "0", .min = 0, .max = SIM_MAX_AIRCRAFT, TRAFFIC(count)},
    {"seed", KEY_INTEGER,
     "This seeds the generator of flights. The same seed gives the same flights.",
     .default_text = "0", .min = 0, .max = INT32_MAX, TRAFFIC(seed)},
    {"mode_ac_share", KEY_NUMBER,
     "This sets the share of the generated flights that have only Mode A/C, and no Mode S.",
     .default_text = "0", .min = 0, .max = 1, TRAFFIC(mode_ac_share)},
    {"echo", KEY_BOOLEAN,
     "This says whether each generated or recorded flight sends each uplinked packet back down.",
     .default_text = "false", TRAFFIC(echo)},
    {"recording", KEY_PATH,
     "This names a CAT048 recording whose aircraft are flown, with their real paths, levels, "
     "codes, call signs and registers. Time 0 is the recording's start.",
     .required = false},
    {"source", KEY_TEXT,
     "This chooses the radar whose aircraft are flown, where the recording holds several.",
     .format = &node_format},
    {"latitude", KEY_NUMBER,
     "This gives the latitude of the recorded radar, in degrees north. It is required with a "
     "recording, unless that radar's CAT034 gives its site.",
     LATITUDE_RANGE},
    {"longitude", KEY_NUMBER,
     "This gives the longitude of the recorded radar, in degrees east. It is required with "
     "latitude.",
     LONGITUDE_RANGE},
    {"height_m", KEY_NUMBER,
     "This gives the height of the recorded radar. With a latitude but without this key, the "
     "height is 0.",
     HEIGHT_RANGE},
    {0},
};
/* clang-format on */

struct named_file {
    struct document *document;
    const struct value *path;
};

static void warn_of_file(void *context, const char *message)
{
    const struct named_file *file = context;

    value_warn(file->document, file->path, "%s: %s", file->path->text, message);
}

/* A document that has a stand-in for its files opens no real one. */
static int open_stand_in(const struct document *document, const char *path)
{
    char *text = document_read_file(document, path, MAX_STAND_IN_SIZE);
    int descriptor = text ? memfd_create("recording", MFD_CLOEXEC) : -1;

    if (descriptor >= 0)
        dprintf(descriptor, "%s", text);
    free(text);
    return descriptor;
}

/* Fails the document and returns -1, unless it is a regular file. A pipe might never end. */
static int open_recording(struct document *document, const struct value *path)
{
    int descriptor = document->read_file
                         ? open_stand_in(document, path->text)
                         : open(path->text, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    struct stat file;
    bool is_open = descriptor >= 0 && fstat(descriptor, &file) == 0;

    if (is_open && S_ISREG(file.st_mode))
        return descriptor;
    value_fail(document, path, "%s: %s", path->text,
               is_open ? "not a regular file" : strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

static void release_recorded(void *recorded)
{
    recorded_free(recorded);
}

static bool read_recording(struct document *document, const struct value *group,
                           struct sim_traffic *traffic)
{
    struct named_file file = {document, value_get(group, "recording")};
    struct recorded_request request = {
        .descriptor = open_recording(document, file.path),
        .has_source = value_get(group, "source"),
        .source = (uint16_t)value_number(group, "source"),
        .has_site = value_get(group, "latitude"),
        .site = {value_number(group, "latitude"), value_number(group, "longitude"),
                 value_number(group, "height_m")},
        .warn = warn_of_file,
        .context = &file,
    };
    char error[RECORDED_MESSAGE_SIZE];

    if (request.descriptor < 0)
        return false;
    struct recorded_traffic *recorded = recorded_load(&request, error);

    close(request.descriptor);
    if (!recorded)
        return value_fail(document, file.path, "%s: %s", file.path->text, error);
    for (size_t i = 0; i < recorded->count; i++)
        recorded->flights[i].echo = traffic->echo;
    traffic->recorded = recorded->flights;
    traffic->recorded_count = recorded->count;
    traffic->recording_s = recorded->length_s;
    return document_own(document, recorded, release_recorded);
}

bool traffic_read(struct document *document, const struct value *group, struct sim_traffic *traffic)
{
    bool has_site = value_get(group, "latitude") || value_get(group, "longitude") ||
                    value_get(group, "height_m");

    if (!has_site && !value_get(group, "source") && !value_get(group, "recording"))
        return true;
    return value_require(document, group, "recording") &&
           (!has_site || (value_require(document, group, "latitude") &&
                          value_require(document, group, "longitude"))) &&
           (document->skips_recordings || read_recording(document, group, traffic));
}
