/* What the files of the station's core call in each other. Services have no use for it. */
#ifndef PROTOCOL_CORE_CORE_PRIVATE_H
#define PROTOCOL_CORE_CORE_PRIVATE_H

#include "protocol/beam/beam.h"
#include "protocol/beam/cost.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"
#include "protocol/tracks/reports.h"
#include "protocol/tracks/table.h"

struct station {
    struct core core;
    struct peer_table peers;
    struct track_table tracks;
    struct beam beam;
};

/* A sensor's time that is further than this from the station's is not believed. */
#define STRAY_TIME_S 30.0

/* A track's gate: room for two radars' errors, widening with the time since it was measured. */
#define GATE_NM 2.0
#define MANOEUVRE_NM_S 0.05

/* ---- core.c ---- */

/* Moves the clocks on, and runs the timers that are due. */
void core_advance(struct core *core, struct instant now);
struct monotonic core_deadline(const struct core *core);
void core_set_time_of_day(struct core *core, struct time_of_day time);

/* Also lifts a replay's horizon. */
void core_set_air_speed(struct core *core, double speed);

/* A sensor's time on the air clock. A stray one counts as now. */
struct monotonic core_event_time(const struct core *core, struct time_of_day time);

/*
 * For an air timer that waits for the sensor. If it has expired late, the whole process has been
 * held up, and what it waits for may be unread: it is started again briefly, and true is returned.
 */
bool core_give_grace(struct core *core, struct timer *timer);

/* ---- sensor_events.c ---- */

void sensor_status_init(struct core *core);
void sensor_tell_state(struct core *core);
void sensor_release(struct core *core, uint32_t key);
void sensor_report_metrics(const struct core *core, struct metric_sink *sink);

/* ---- track.c: the table and its indexes ---- */

void track_table_init(struct track_table *table);
void track_table_report(const struct core *core, struct metric_sink *sink);

/* NULL if the table is full. */
struct track *track_create(struct core *core);
void track_free(struct track *track);

struct track *track_by_key(const struct core *core, uint32_t key);
void track_set_key(struct track *track, uint32_t key);
void track_set_address(struct track *track, uint32_t address);

/* Takes the report's number if that is free, else another if there is one. */
void track_take_number(struct track *track, const struct target_report *report);

/* Only tracks without a key are filed by place. Call this when the key or `polar` has changed. */
void track_file_by_place(struct track *track);
void tracks_visit_around(const struct core *core, struct polar_position place,
                         void (*visit)(void *context, struct track *track), void *context);

/* ---- track_association.c ---- */

/* The track that a report made at `at` belongs to, or NULL. */
struct track *associate_detection(const struct core *core, const struct sensor_report *report,
                                  struct monotonic at);
struct track *associate_miss(const struct core *core, const struct sensor_report *report);
struct track *associate_reply(const struct core *core, const struct sensor_report *report,
                              struct monotonic at);

/* ---- track_motion.c ---- */

/* The track, which may be NULL, supplies the height if the report has none that can be believed. */
struct track_plot track_plot_of(const struct core *core, const struct track *track,
                                const struct target_report *report, struct monotonic at);

/* Whether the track's aircraft can have flown there. */
bool track_can_reach(const struct track *track, const struct track_plot *plot);

/* Whether any aircraft can have made both plots, in different passes. */
bool track_plots_match(const struct core *core, const struct track_plot *first,
                       const struct track_plot *second);

/* Brings `measured` up to date. A velocity that is not believed is taken out of the report. */
void track_measure(struct track *track, struct target_report *report,
                   const struct track_plot *plot);

/* Forgets how the track has moved, and takes this plot as its first. */
void track_start_from(struct track *track, const struct track_plot *plot);

/* ---- tracking.c: a track's life ---- */

void tracking_report(struct core *core, const struct sensor_report *report);
void tracking_reply(struct core *core, uint64_t job, const struct sensor_report *report);
void tracking_end_all(struct core *core);
void tracking_scan_period_changed(struct core *core);

/* ---- track_report.c ---- */

/* Keeps what the aircraft has said in a detection. */
void track_absorb(struct track *track, const struct sensor_report *report);

/* Adds what the track knows of the aircraft, where the report lacks it. */
void track_add_identity(const struct track *track, struct target_report *report);

/* The report of a miss. */
void track_describe_miss(const struct track *track, struct target_report *report);

bool status_is_on_ground(enum flight_status status);

/* ---- beam.c and the files beside it ---- */

void beam_init(struct beam *beam);
void beam_finish(struct beam *beam);
void beam_report_metrics(const struct core *core, struct metric_sink *sink);

void beam_sector_entered(struct core *core);
/* False if there is no such job. */
bool beam_outcome(struct core *core, const struct sensor_outcome *outcome);
void beam_reply(struct core *core, uint64_t job, const struct track *track,
                const struct target_report *report);
void beam_sensor_down(struct core *core);
void beam_scan_period_changed(struct core *core);

/* Before and after the services hear of an update, and after they have heard of the end. */
void beam_track_moved(struct core *core, struct track *track);
void beam_reported(struct core *core, const struct track *track,
                   const struct target_report *report); /* no track for a plot */
void beam_track_ended(struct core *core, struct track *track);

#endif
