#include "daemon/sensors/sim/radio.h"

#include "daemon/base/random.h"

#include <math.h>

/* Refraction makes the earth look a third larger than it is. */
#define RADIO_EARTH_RADIUS_M (6371000.0 * 4 / 3)
#define HIGHEST_ELEVATION_DEG 50.0

/* Above the sea, which is all the terrain there is. */
#define LOWEST_ANTENNA_M 10.0
#define LOWEST_TRANSPONDER_M 3.0

static double horizon_m(double height_m)
{
    return sqrt(2 * RADIO_EARTH_RADIUS_M * height_m);
}

bool radio_has_path(double antenna_height_m, double slant_range_nm, double height_m)
{
    double range_m = slant_range_nm * METRES_PER_NM;

    return slant_range_nm < SIM_RANGE_NM &&
           height_m - antenna_height_m <= range_m * sin(to_radians(HIGHEST_ELEVATION_DEG)) &&
           range_m <= horizon_m(fmax(antenna_height_m, LOWEST_ANTENNA_M)) +
                          horizon_m(fmax(height_m, LOWEST_TRANSPONDER_M));
}

/* Time is cut into stretches as long as a fade, at other moments for each path. */
bool radio_fades(const struct sim_settings *settings, uint16_t id, const struct flight *flight,
                 double at_s)
{
    if (settings->fade_share == 0)
        return false;
    struct random sensor = {(uint64_t)id << 32 | settings->seed};
    struct random path = {random_next(&sensor) ^ (uint64_t)flight->generation << 32 ^
                          flight->place};
    double stretch = at_s / settings->scan_period_s / settings->fade_scans;

    stretch += random_between(&path, 0, 1);
    return random_chance(&(struct random){random_next(&path) + (uint64_t)stretch},
                         settings->fade_share);
}

enum reach roll_call_reach(struct polar_position aim, double radius_nm, double beam_width_deg,
                           struct polar_position truth)
{
    double off_deg = fabs(degrees_turn(aim.theta_deg, truth.theta_deg)) - beam_width_deg / 2;

    if (off_deg > 0 && radius_nm < aim.rho_nm && off_deg > to_degrees(asin(radius_nm / aim.rho_nm)))
        return REACH_OFF_BEAM;
    return fabs(truth.rho_nm - aim.rho_nm) <= radius_nm + SIM_RANGE_WINDOW_NM ? REACH_REPLY
                                                                              : REACH_TRANSPONDER;
}
