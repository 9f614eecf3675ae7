/* Where a report puts its aircraft, and whether a track's aircraft can have got there. */
#ifndef PROTOCOL_TRACKS_PLAUSIBILITY_H
#define PROTOCOL_TRACKS_PLAUSIBILITY_H

#include "protocol/tracks/track.h"

#define M_S_PER_KT (METRES_PER_NM / KNOTS_PER_NM_S)

/* A speed above the ordinary must be confirmed. Nothing flies faster than the simulator may. */
#define ORDINARY_M_S (800 * M_S_PER_KT)
#define FASTEST_M_S (4100 * M_S_PER_KT)

#define STANDARD_TURN_RAD_S (3 * M_PI / 180)

/* Noise is allowed for up to so many standard deviations. */
#define DEVIATIONS 4.0

/* The track, which may be NULL, supplies the height if the report has none that can be believed. */
struct track_plot track_plot_of(const struct core *core, const struct track *track,
                                const struct target_report *report, struct monotonic at);

/* A garbled level is believed only while there is no other. `track` may be NULL. */
bool track_believes_level(const struct track *track, const struct target_report *report,
                          struct monotonic at);

/* The track's rate of climb, or 0 if its last level is too old by `at`. */
double track_climb_m_s(const struct track *track, struct monotonic at);

/* How far apart the sensor's noise can put two plots of this place. */
double plot_error_m(const struct core *core, const struct track_plot *plot);

/* Whether the track's aircraft can have flown there. */
bool track_can_reach(const struct track *track, const struct track_plot *plot);

/* Whether any aircraft can have made both plots, in different passes. */
bool track_plots_match(const struct core *core, const struct track_plot *first,
                       const struct track_plot *second);

#endif
