/*
 * Where a remote radar's antenna points, as far as its feed shows.
 *
 * A flywheel turns at the scan period. North and sector messages set its phase; where the feed has
 * none, the azimuths of the reports pull it along. A sector falls due a little after the beam has
 * entered it, once the reports of the sector before have had time to arrive.
 *
 * Times are on the feed's clock.
 */
#ifndef DAEMON_SENSORS_RADAR_ANTENNA_ESTIMATE_H
#define DAEMON_SENSORS_RADAR_ANTENNA_ESTIMATE_H

#include <stdbool.h>

/* Start with all zeros. It stands still until it has a period and an azimuth. */
struct antenna_estimate {
    double period_s;
    bool turning;
    unsigned next_sector;
    double next_s; /* when the beam enters that sector */

    /* Private. */
    bool has_marker;
    double marker_s, pulled_s, heard_s, passed_s;
    double latency_s;
};

struct bearing {
    bool is_marker; /* from a north or sector message, not a report */
    double azimuth_deg, at_s;
};

struct sector_entry {
    unsigned sector;
    double at_s;
    bool unheard; /* the radar has sent nothing since the sector before */
};

/* The radar has sent something. */
void antenna_hear(struct antenna_estimate *antenna, double now_s);

void antenna_observe(struct antenna_estimate *antenna, struct bearing bearing, double now_s);

/* Forgets the phase, so that the next bearing sets it. */
void antenna_stop(struct antenna_estimate *antenna);

/* When the next sector falls due; INFINITY while the antenna stands still. */
double antenna_deadline_s(const struct antenna_estimate *antenna);

/* Takes the sector that is due. Three scans after it last heard the radar, the antenna stops. */
struct sector_entry antenna_pass(struct antenna_estimate *antenna, double now_s);

#endif
