#include "protocol/tracks/table.h"

#include "protocol/base/digest.h"

#include <math.h>
#include <stdlib.h>

/* A search covers three cells each way, which is more than an aircraft flies while it coasts. */
#define CELL_NM 8.0

static size_t bucket_of(uint32_t value)
{
    return digest_bucket(value, TRACK_BUCKET_BITS);
}

void track_table_init(struct track_table *table, const struct track_observer *observer)
{
    table->observer = observer;
    TAILQ_INIT(&table->all);
    table->noise = plot_noise_initial();
}

struct track *track_create(struct core *core)
{
    struct track_table *table = core->tracks;
    struct track *track =
        table->count < core->settings->max_tracks ? calloc(1, sizeof *track) : NULL;

    if (!track || !table->observer->created(track)) {
        free(track);
        table->refused++;
        return NULL;
    }
    track->core = core;
    track->serial = ++table->last_serial;
    TAILQ_INSERT_TAIL(&table->all, track, in_all);
    table->count++;
    return track;
}

/* ---- By number ---- */

struct track *track_by_number(const struct core *core, unsigned number)
{
    return number < TRACK_NUMBERS ? core->tracks->by_number[number] : NULL;
}

static void set_number(struct track *track, uint16_t number)
{
    struct track_table *table = track->core->tracks;

    track->has.number = true;
    track->number = number;
    table->by_number[number] = track;
    table->numbered += number != 0;
}

/* Our own numbers go round from 1, so that an ended track's is the last to be used again. */
void track_take_number(struct track *track, const struct target_report *report)
{
    struct track_table *table = track->core->tracks;

    if (report->has.track_number && report->track_number < TRACK_NUMBERS &&
        !table->by_number[report->track_number]) {
        set_number(track, report->track_number);
    } else if (table->numbered < TRACK_NUMBERS - 1) {
        do
            table->last_number = table->last_number % (TRACK_NUMBERS - 1) + 1;
        while (table->by_number[table->last_number]);
        set_number(track, table->last_number);
    }
}

/* ---- By the sensor's key ---- */

struct track *track_by_key(const struct core *core, uint32_t key)
{
    struct track *track;

    LIST_FOREACH(track, &core->tracks->by_key[bucket_of(key)], by_key)
        if (track->key == key)
            return track;
    return NULL;
}

void track_set_key(struct track *track, uint32_t key)
{
    if (track->key)
        LIST_REMOVE(track, by_key);
    track->key = key;
    if (key)
        LIST_INSERT_HEAD(&track->core->tracks->by_key[bucket_of(key)], track, by_key);
}

/* ---- By address ---- */

static struct track *with_address(struct track *track, uint32_t address)
{
    while (track && track->address != address)
        track = LIST_NEXT(track, by_address);
    return track;
}

struct track *track_by_address(const struct core *core, uint32_t address)
{
    return with_address(LIST_FIRST(&core->tracks->by_address[bucket_of(address)]), address);
}

struct track *track_next_by_address(const struct track *track)
{
    return with_address(LIST_NEXT(track, by_address), track->address);
}

void track_set_address(struct track *track, uint32_t address)
{
    struct track *twin = track_by_address(track->core, address);

    track->has.address = true;
    track->address = address;
    if (twin) {
        twin->duplicated = track->duplicated = true;
        LIST_INSERT_AFTER(twin, track, by_address);
    } else {
        LIST_INSERT_HEAD(&track->core->tracks->by_address[bucket_of(address)], track, by_address);
    }
}

static void forget_address(struct track *track)
{
    LIST_REMOVE(track, by_address);

    struct track *twin = track_by_address(track->core, track->address);
    if (twin)
        twin->duplicated = track_next_by_address(twin);
}

/* ---- By place ---- */

static size_t cell_bucket(struct polar_position place, int east_by, int north_by)
{
    double theta = to_radians(place.theta_deg);
    long east = lround(place.rho_nm * sin(theta) / CELL_NM) + east_by;
    long north = lround(place.rho_nm * cos(theta) / CELL_NM) + north_by;

    /* The grid wraps at 64 cells, so neighbours never share a bucket. */
    return (size_t)(east & 63) << 6 | (size_t)(north & 63);
}

static void forget_place(struct track *track)
{
    if (track->is_in_cell)
        LIST_REMOVE(track, by_cell);
    track->is_in_cell = false;
}

void track_index_by_place(struct track *track)
{
    forget_place(track);
    if (track->key)
        return;
    LIST_INSERT_HEAD(&track->core->tracks->by_cell[cell_bucket(track->polar, 0, 0)], track,
                     by_cell);
    track->is_in_cell = true;
}

void tracks_visit_around(const struct core *core, struct polar_position place,
                         void (*visit)(void *context, struct track *track), void *context)
{
    struct track *track;

    for (int east = -1; east <= 1; east++)
        for (int north = -1; north <= 1; north++)
            LIST_FOREACH(track, &core->tracks->by_cell[cell_bucket(place, east, north)], by_cell)
                visit(context, track);
}

/* ---- The table ---- */

void track_free(struct track *track)
{
    struct track_table *table = track->core->tracks;

    timer_stop(&track->overdue);
    track_set_key(track, 0);
    forget_place(track);
    if (track->has.address)
        forget_address(track);
    if (track->has.number) {
        table->by_number[track->number] = NULL;
        table->numbered -= track->number != 0;
    }
    TAILQ_REMOVE(&table->all, track, in_all);
    table->count--;
    table->observer->freed(track);
    filter_finish(&track->filter);
    free(track);
}

void track_table_finish(struct track_table *table)
{
    for (struct track *track = TAILQ_FIRST(&table->all), *next; track; track = next) {
        next = TAILQ_NEXT(track, in_all);
        track_free(track);
    }
}

void track_table_report_metrics(const struct core *core, struct metric_sink *sink)
{
    const struct track_table *table = core->tracks;

    metric_gauge(sink, "modesd_tracks", "Tracks in the table.", (double)table->count);
    metric_counter(sink, "modesd_detections_total", "Routine detections from the sensor.",
                   table->detections);
    metric_counter(sink, "modesd_misses_total", "Passes in which a track was not detected.",
                   table->misses);
    metric_counter(sink, "modesd_tracks_refused_total",
                   "Detections that went out as plots because the track table was full.",
                   table->refused);
    metric_counter(sink, "modesd_stray_plots_total",
                   "Detections that went out as plots because their track could not be there.",
                   table->strays);
}
