/*
 * A filter that works out velocity and rate of turn from plots alone.
 *
 * It is an interacting multiple model filter: one Kalman filter expects straight flight, another a
 * turn, and each counts for as much as it has lately explained the plots. All is in metres, seconds
 * and radians, in the plane that touches the earth at the radar.
 */
#ifndef PROTOCOL_TRACKS_KALMAN_FILTER_H
#define PROTOCOL_TRACKS_KALMAN_FILTER_H

#include "protocol/tracks/plane.h"

#include <stdbool.h>

#define FASTEST_TURN_DEG_S 15.0

/* The variances of a sensor's plots, which the filters of all its tracks learn together. */
struct plot_noise {
    double range_m2, azimuth_rad2;
    unsigned plots;
};

struct filter_plot {
    struct plane_vector place;
    double slant_range_m;
};

/* It starts zeroed. */
struct track_filter {
    /* At the time of the last plot: */
    struct plane_vector place, velocity;
    double turn_rad_s;             /* clockwise */
    double velocity_deviation_m_s; /* the root of both axes' variances */
    /* Private. */
    double first_slant_range_m;
    bool is_running;
    struct filter_model *models; /* from the first update on, which most sensors never need */
};

/* That of a usual monopulse radar. */
struct plot_noise plot_noise_initial(void);

/* The standard deviation of the distance between two plots of one place. */
double plot_noise_between_m(const struct plot_noise *noise, struct filter_plot plot);

/* Starts afresh; `deviation_m_s` is the velocity's. */
void filter_start(struct track_filter *filter, struct filter_plot plot,
                  struct plane_vector velocity, double deviation_m_s);
void filter_finish(struct track_filter *filter);

/*
 * Moves on by `seconds` (above 0) and takes the plot. If neither noise nor a manoeuvre can explain
 * the plot, the filter only moves on, and false is returned. So it is if memory runs out.
 */
bool filter_update(struct track_filter *filter, struct plot_noise *noise, struct filter_plot plot,
                   double seconds);

#endif
