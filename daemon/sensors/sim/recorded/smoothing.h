/* A smooth curve through noisy points in a plane. A complex number is north + i * east. */
#ifndef DAEMON_SENSORS_SIM_RECORDED_SMOOTHING_H
#define DAEMON_SENSORS_SIM_RECORDED_SMOOTHING_H

#include <complex.h>
#include <stddef.h>

struct curve_point {
    double at_s;
    double complex measured_nm;
    double deviation_nm; /* of that measurement */
    /* Private. */
    double complex position_nm, velocity_nm_s;
    double weight;
    struct covariance {
        double position, both, velocity;
    } covariance;
};

/* There are two points or more, each later than the one before. Outliers count for little. */
void curve_smooth(struct curve_point *points, size_t count);

/* Where the smoothed curve is, from its first point on. After the last it goes straight on. */
double complex curve_at(const struct curve_point *points, size_t count, double at_s);

#endif
