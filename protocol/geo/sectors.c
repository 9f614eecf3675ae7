#include "protocol/geo/sectors.h"

#include "protocol/geo/geodesy.h"

#include <math.h>

unsigned sector_of(double theta_deg)
{
    return (unsigned)(degrees_normal(theta_deg) / SECTOR_DEG) % SENSOR_SECTORS;
}

double window_span_deg(const struct polar_window *window)
{
    double span_deg = degrees_normal(window->theta_end_deg - window->theta_start_deg);

    return span_deg > 0 ? span_deg : 360;
}

bool window_spans(const struct polar_window *window, double theta_deg)
{
    return degrees_normal(theta_deg - window->theta_start_deg) <= window_span_deg(window);
}

bool window_contains(const struct polar_window *window, struct polar_position position)
{
    return position.rho_nm >= window->rho_start_nm && position.rho_nm <= window->rho_end_nm &&
           window_spans(window, position.theta_deg);
}

/* Whether `b` begins inside `a`, or where `a` does. */
static bool begins_within(const struct polar_window *a, const struct polar_window *b)
{
    return degrees_normal(b->theta_start_deg - a->theta_start_deg) < window_span_deg(a);
}

bool windows_overlap(const struct polar_window *a, const struct polar_window *b)
{
    bool shares_ranges = a->rho_start_nm == b->rho_start_nm ||
                         (a->rho_start_nm < b->rho_end_nm && b->rho_start_nm < a->rho_end_nm);

    return shares_ranges && (begins_within(a, b) || begins_within(b, a));
}

unsigned window_sectors(const struct polar_window *window)
{
    double from_deg = fmod(degrees_normal(window->theta_start_deg), SECTOR_DEG);

    return (unsigned)fmin((from_deg + window_span_deg(window)) / SECTOR_DEG + 1, SENSOR_SECTORS);
}
