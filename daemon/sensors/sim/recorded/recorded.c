#include "daemon/sensors/sim/recorded/recorded.h"

#include "codec/base.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "codec/categories/list.h"
#include "daemon/recording/recording.h"
#include "daemon/recording/survey.h"
#include "daemon/sensors/feed/playlist.h"
#include "daemon/sensors/sim/recorded/array.h"
#include "daemon/sensors/sim/recorded/trails.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

/* A report may be this far ahead of those that follow it, without being a stray. */
#define DISORDER_S 3.0
#define LONGEST_RECORDING_S (366 * SECONDS_PER_DAY)

enum {
    WARNINGS_OF_A_KIND = 5,
    LISTED_SOURCES = 24,
    SOURCE_LIST_SIZE = (LISTED_SOURCES + 1) * (NODE_TEXT_SIZE + 2),
};

struct loader {
    struct recorded_request request; /* its source and site are filled in as they are found */
    bool names_source;
    char error[RECORDED_MESSAGE_SIZE];

    uint64_t blocks, reports, own_reports, damages, steps_back;
    bool has_reports_of[UINT16_MAX + 1];
    size_t source_count;

    struct elapsed_time elapsed;
    struct duplicates duplicates;
    struct playlist playlist;
    bool has_own_times, started;
    struct time_of_day latest; /* the furthest time so far */
    double latest_s;           /* the same, from the start */

    struct trails *trails;
    ARRAY_OF(struct sim_aircraft) flights;
};

/* The first error stands. */
PRINTF_LIKE(2) static void fail(struct loader *loader, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (!loader->error[0])
        vsnprintf(loader->error, sizeof loader->error, format, arguments);
    va_end(arguments);
}

PRINTF_LIKE(2) static void warn(const struct loader *loader, const char *format, ...)
{
    char message[RECORDED_MESSAGE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    loader->request.warn(loader->request.context, message);
}

/* ---- Flights ---- */

static void keep_flight(void *context, struct trail *trail)
{
    struct loader *loader = context;
    struct sim_aircraft plan = {0};

    if (!loader->request.has_site) {
        fail(loader, "its CAT034 does not say where the radar is: give latitude and longitude");
    } else if (loader->flights.count == SIM_MAX_AIRCRAFT) {
        fail(loader, "it holds more than %d flights: use a part of it", SIM_MAX_AIRCRAFT);
    } else if (!trail_to_flight(trail, loader->request.site, &plan) ||
               !ARRAY_ADD(loader->flights, plan)) {
        trail_free_flight(&plan);
        fail(loader, "out of memory");
    }
}

static int by_start(const void *one, const void *other)
{
    const struct sim_aircraft *a = one, *b = other;

    if (a->start_s != b->start_s)
        return a->start_s < b->start_s ? -1 : 1;
    return (a->address > b->address) - (a->address < b->address);
}

/* ---- One radar's records, in the order of the file ---- */

static void play_report(struct loader *loader, const struct asterix_block *block, double at_s)
{
    struct asterix_reader reader;
    struct asterix_record record;
    struct cat048_report report;

    if (!asterix_open(&reader, block, NULL) || !asterix_next(&reader, &record))
        return;
    cat048_decode(&record, &report);
    if (!trails_add(loader->trails, &report.target, at_s))
        fail(loader, "out of memory");
}

/* A step forwards is time in which nothing was recorded. One back takes no time. */
static void follow_step(struct loader *loader, struct time_of_day time)
{
    double step_s = time_of_day_between(loader->latest, time);

    if (step_s < 0 && ++loader->steps_back <= WARNINGS_OF_A_KIND)
        warn(loader, "%.0f s from the start, its time steps back by %.0f s: the step is left out",
             loader->latest_s, -step_s);
    loader->latest_s += fmax(step_s, 0);
    loader->latest = time;
    if (loader->latest_s > LONGEST_RECORDING_S)
        fail(loader, "its times span more than a year");
}

static void play_first(struct loader *loader)
{
    const struct playlist_entry *entry = STAILQ_FIRST(&loader->playlist.entries);

    if (!loader->started)
        loader->started = playlist_start(&loader->playlist, &loader->latest);
    struct playlist_timing timing = playlist_timing(&loader->playlist, loader->latest);

    if (timing.is_step) {
        follow_step(loader, entry->time);
    } else if (timing.wait_s > 0) {
        loader->latest_s += timing.wait_s;
        loader->latest = entry->time;
    }
    double ahead_s = time_of_day_between(loader->latest, entry->time);
    double at_s = loader->latest_s + ahead_s;

    if (entry->block.category == 48 && ahead_s <= DISORDER_S && ahead_s >= -TIME_STEP_S &&
        at_s >= -DISORDER_S)
        play_report(loader, &entry->block, at_s);
    playlist_drop_first(&loader->playlist);
}

/* A radar that has not been told its site sends zeros. */
static void take_site(struct recorded_request *request, const struct asterix_record *record)
{
    struct cat034_message message;

    cat034_decode(record, &message);
    request->site = (struct position){message.site.latitude_deg, message.site.longitude_deg,
                                      message.site.height_m};
    request->has_site = message.has.site && fabs(message.site.latitude_deg) <= 90 &&
                        (message.site.latitude_deg != 0 || message.site.longitude_deg != 0);
}

/* As in a replay, the recorder's clock serves only a radar that gives no times. */
static void take(struct loader *loader, const struct asterix_record *record,
                 const struct record_facts *facts, double recorded_s)
{
    struct time_of_day time = facts->has.time ? facts->time : time_of_day_from(recorded_s);

    loader->own_reports += facts->is_report;
    if (!facts->is_report && !loader->request.has_site)
        take_site(&loader->request, record);
    if (!facts->has.time && (recorded_s < 0 || loader->has_own_times))
        return;
    loader->has_own_times = facts->has.time;
    elapsed_time_add(&loader->elapsed, time);
    if (facts->has.time &&
        duplicates_check(&loader->duplicates, record, loader->elapsed.s, DUPLICATES_WINDOW_S))
        return;
    if (!playlist_add(&loader->playlist, facts->category, record, &time))
        fail(loader, "out of memory");
    if (!playlist_is_short(&loader->playlist))
        play_first(loader);
}

/* ---- The file ---- */

static bool is_ambiguous(const struct loader *loader)
{
    return !loader->names_source && loader->source_count > 1;
}

/* A record that names no source passes, unless the request names one. */
static bool is_wanted(const struct loader *loader, const struct record_facts *facts)
{
    if (!loader->trails || loader->error[0] || is_ambiguous(loader))
        return false;
    return facts->has.source ? facts->source == loader->request.source : !loader->names_source;
}

static void count_report(struct loader *loader, const struct record_facts *facts)
{
    loader->reports++;
    if (!facts->has.source || loader->has_reports_of[facts->source])
        return;
    loader->has_reports_of[facts->source] = true;
    if (!loader->source_count++ && !loader->names_source)
        loader->request.source = facts->source;
}

static void on_block(void *context, const struct recording_block *block)
{
    struct loader *loader = context;
    const struct asterix_block whole = {block->octets[0], block->octets, block->size};
    struct asterix_reader reader;
    struct asterix_record record;
    struct record_facts facts;

    loader->blocks++;
    if (whole.category != 48 && whole.category != 34)
        return;
    facts.has.source = false;
    asterix_open(&reader, &whole, NULL);
    while (asterix_next(&reader, &record)) {
        if (!record.item_count)
            continue;
        record_facts(&facts, whole.category, &record, loader->latest);
        if (facts.is_report)
            count_report(loader, &facts);
        if (is_wanted(loader, &facts))
            take(loader, &record, &facts, block->recorded_s);
    }
}

static void on_damage(void *context, const struct recording_damage *damage)
{
    struct loader *loader = context;
    char place[RECORDING_PLACE_SIZE];

    if (loader->trails && ++loader->damages <= WARNINGS_OF_A_KIND)
        warn(loader, "%s: damage is skipped: %s", recording_place_text(&damage->place, place),
             damage->cause);
}

/* Without `trails`, this only looks for the first radar that reports. */
static void read_file(struct loader *loader)
{
    const struct recording_sink sink = {on_block, on_damage, NULL, loader};
    struct recording *recording = recording_open(loader->request.descriptor, &sink);
    enum recording_status status = RECORDING_MORE;

    if (!recording)
        fail(loader, "out of memory");
    lseek(loader->request.descriptor, 0, SEEK_SET);
    while (status == RECORDING_MORE && !loader->error[0] && (loader->trails || !loader->reports))
        status = recording_read(recording);
    if (status == RECORDING_FAILED && !loader->blocks)
        fail(loader, "%s", recording_error(recording));
    else if (status == RECORDING_FAILED && loader->trails)
        warn(loader, "the rest is skipped: %s", recording_error(recording));
    recording_close(recording);
}

static const char *list_sources(const struct loader *loader, char list[SOURCE_LIST_SIZE])
{
    size_t listed = 0;
    char name[NODE_TEXT_SIZE];
    char *end = list;

    for (unsigned source = 0; source <= UINT16_MAX && listed <= LISTED_SOURCES; source++) {
        if (!loader->has_reports_of[source])
            continue;
        end = stpcpy(end, listed++ ? ", " : "");
        end = stpcpy(end, listed > LISTED_SOURCES ? "..." : text_from_node((uint16_t)source, name));
    }
    return listed ? list : "only reports that name no source";
}

static void check_source(struct loader *loader)
{
    char list[SOURCE_LIST_SIZE], name[NODE_TEXT_SIZE];

    if (!loader->reports)
        fail(loader, "it holds no CAT048");
    else if (is_ambiguous(loader))
        fail(loader, "it holds several radars: source must choose among %s",
             list_sources(loader, list));
    else if (!loader->own_reports)
        fail(loader, "it holds no CAT048 of source %s, but %s%s",
             text_from_node(loader->request.source, name), loader->source_count ? "of " : "",
             list_sources(loader, list));
    else if (!loader->started && !loader->playlist.count)
        fail(loader, "its reports have no times");
}

static void load(struct loader *loader)
{
    read_file(loader);
    loader->trails = trails_create(keep_flight, loader);
    if (!loader->trails) {
        fail(loader, "out of memory");
        return;
    }
    read_file(loader);
    check_source(loader);
    while (loader->playlist.count)
        play_first(loader);
    trails_end_all(loader->trails);
    trails_free(loader->trails);
    if (loader->flights.items)
        qsort(loader->flights.items, loader->flights.count, sizeof *loader->flights.items,
              by_start);
    else
        fail(loader,
             "it holds no flight: its %" PRIu64 " reports follow no transponder for %d scans",
             loader->own_reports, TRAIL_LEAST_PLOTS);
    if (loader->damages > WARNINGS_OF_A_KIND)
        warn(loader, "damage is skipped in %" PRIu64 " more places, which modesctl decode lists",
             loader->damages - WARNINGS_OF_A_KIND);
}

struct recorded_traffic *recorded_load(const struct recorded_request *request,
                                       char error[RECORDED_MESSAGE_SIZE])
{
    struct recorded_traffic *traffic = calloc(1, sizeof *traffic);
    struct loader *loader = calloc(1, sizeof *loader);

    if (!traffic || !loader) {
        snprintf(error, RECORDED_MESSAGE_SIZE, "out of memory");
        free(traffic);
        free(loader);
        return NULL;
    }
    loader->request = *request;
    loader->names_source = request->has_source;
    playlist_init(&loader->playlist);
    load(loader);
    traffic->flights = ARRAY_TAKE(loader->flights, traffic->count);
    traffic->length_s = loader->latest_s;
    memcpy(error, loader->error, RECORDED_MESSAGE_SIZE);
    free(loader);
    if (!error[0])
        return traffic;
    recorded_free(traffic);
    return NULL;
}

void recorded_free(struct recorded_traffic *traffic)
{
    if (!traffic)
        return;
    for (size_t i = 0; i < traffic->count; i++)
        trail_free_flight(&traffic->flights[i]);
    free(traffic->flights);
    free(traffic);
}
