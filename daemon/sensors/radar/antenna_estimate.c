#include "daemon/sensors/radar/antenna_estimate.h"

#include "protocol/geo/geodesy.h"
#include "protocol/geo/sectors.h"
#include "protocol/sensor.h"

#include <math.h>

#define SILENT_SCANS 3.0
#define MARKER_SCANS 2.5    /* for which a marker outranks the reports */
#define PULL_LIMIT 0.05     /* of the time elapsed, so that wild azimuths cannot spin the antenna */
#define FIRST_LATENCY 0.06  /* of a scan, until reports have shown it */
#define LATENCY_LIMIT 0.5   /* of a scan */
#define LATENCY_DECAY 0.998 /* a sector */

void antenna_hear(struct antenna_estimate *antenna, double now_s)
{
    antenna->heard_s = now_s;
}

static void start(struct antenna_estimate *antenna, struct bearing bearing)
{
    double sectors = degrees_normal(bearing.azimuth_deg) / SECTOR_DEG;

    antenna->turning = true;
    antenna->next_sector = (unsigned)sectors % SENSOR_SECTORS;
    antenna->next_s = bearing.at_s - fmod(sectors, 1) * antenna->period_s / SENSOR_SECTORS;
    antenna->pulled_s = bearing.at_s;
    antenna->passed_s = -INFINITY;
    antenna->latency_s = fmax(antenna->latency_s, FIRST_LATENCY * antenna->period_s);
}

/* How much sooner the antenna is at the bearing than the flywheel. */
static double lead_s(const struct antenna_estimate *antenna, struct bearing bearing)
{
    double expected_deg = antenna->next_sector * SECTOR_DEG +
                          (bearing.at_s - antenna->next_s) * 360 / antenna->period_s;

    return degrees_turn(expected_deg, bearing.azimuth_deg) / 360 * antenna->period_s;
}

static void pull(struct antenna_estimate *antenna, struct bearing bearing, double now_s)
{
    double limit_s = PULL_LIMIT * fmax(now_s - antenna->pulled_s, 0);

    antenna->next_s -= fmax(-limit_s, fmin(limit_s, lead_s(antenna, bearing)));
    antenna->pulled_s = now_s;
}

void antenna_observe(struct antenna_estimate *antenna, struct bearing bearing, double now_s)
{
    if (antenna->period_s <= 0)
        return;
    if (!antenna->turning)
        start(antenna, bearing);
    if (bearing.is_marker) {
        antenna->next_s -= lead_s(antenna, bearing);
        antenna->has_marker = true;
        antenna->marker_s = now_s;
        return;
    }
    if (!antenna->has_marker || now_s - antenna->marker_s > MARKER_SCANS * antenna->period_s)
        pull(antenna, bearing, now_s);
    antenna->latency_s =
        fmin(fmax(antenna->latency_s, now_s - bearing.at_s), LATENCY_LIMIT * antenna->period_s);
}

void antenna_stop(struct antenna_estimate *antenna)
{
    antenna->turning = antenna->has_marker = false;
}

double antenna_deadline_s(const struct antenna_estimate *antenna)
{
    return antenna->turning ? antenna->next_s + antenna->latency_s : INFINITY;
}

struct sector_entry antenna_pass(struct antenna_estimate *antenna, double now_s)
{
    const struct sector_entry entry = {antenna->next_sector, antenna->next_s,
                                       antenna->heard_s < antenna->passed_s};

    antenna->passed_s = now_s;
    antenna->next_sector = (antenna->next_sector + 1) % SENSOR_SECTORS;
    antenna->next_s += antenna->period_s / SENSOR_SECTORS;
    antenna->latency_s *= LATENCY_DECAY;
    if (now_s - antenna->heard_s > SILENT_SCANS * antenna->period_s)
        antenna_stop(antenna);
    return entry;
}
