/*
 * A Kalman filter for a steady velocity, and Rauch, Tung and Striebel's pass back over its results.
 * Both axes have the same noise, and so share one covariance. The passes are repeated with less
 * weight on each point that lies far from the curve.
 */
#include "daemon/sensors/sim/recorded/smoothing.h"

#include "daemon/sensors/sim/flight.h"

#include <math.h>

/* The spectral density of accelerations, in NM^2/s^3: enough for a turn at the standard rate. */
#define MANOEUVRE_NOISE 4e-6
#define UNKNOWN_VELOCITY_NM_S 1.0
#define OUTLIER_DEVIATIONS 3.0

enum {
    MOST_ROUNDS = 6
};

static struct covariance predicted(struct covariance now, double seconds)
{
    double noise = MANOEUVRE_NOISE * seconds;

    return (struct covariance){
        now.position + seconds * (2 * now.both + seconds * (now.velocity + noise / 3)),
        now.both + seconds * (now.velocity + noise / 2),
        now.velocity + noise,
    };
}

static double variance(const struct curve_point *point)
{
    return point->deviation_nm * point->deviation_nm / point->weight;
}

static void filter(struct curve_point *point, const struct curve_point *before)
{
    double seconds = point->at_s - before->at_s;
    struct covariance prior = predicted(before->covariance, seconds);
    double complex expected = before->position_nm + before->velocity_nm_s * seconds;
    double total = prior.position + variance(point), kept = variance(point) / total;
    double complex surprise = (point->measured_nm - expected) / total;

    point->position_nm = expected + prior.position * surprise;
    point->velocity_nm_s = before->velocity_nm_s + prior.both * surprise;
    point->covariance = (struct covariance){prior.position * kept, prior.both * kept,
                                            prior.velocity - prior.both * prior.both / total};
}

static void look_back(struct curve_point *point, const struct curve_point *after)
{
    double seconds = after->at_s - point->at_s;
    struct covariance own = point->covariance, prior = predicted(own, seconds);
    double determinant = prior.position * prior.velocity - prior.both * prior.both;
    double complex moved = after->position_nm - point->position_nm - point->velocity_nm_s * seconds;
    double complex sped = after->velocity_nm_s - point->velocity_nm_s;
    double complex of_position = (prior.velocity * moved - prior.both * sped) / determinant;
    double complex of_velocity =
        (prior.position * sped - prior.both * moved) / determinant + of_position * seconds;

    point->position_nm += own.position * of_position + own.both * of_velocity;
    point->velocity_nm_s += own.both * of_position + own.velocity * of_velocity;
}

/* Whether any point is an outlier. */
static bool weigh(struct curve_point *points, size_t count)
{
    bool has_outlier = false;

    for (struct curve_point *point = points; point < points + count; point++) {
        double excess = cabs(point->measured_nm - point->position_nm) /
                        (OUTLIER_DEVIATIONS * point->deviation_nm);

        point->weight = excess > 1 ? 1 / (excess * excess * excess) : 1;
        has_outlier |= excess > 1;
    }
    return has_outlier;
}

void curve_smooth(struct curve_point *points, size_t count)
{
    int rounds = 0;

    for (size_t i = 0; i < count; i++)
        points[i].weight = 1;
    do {
        points[0].position_nm = points[0].measured_nm;
        points[0].velocity_nm_s = 0;
        points[0].covariance =
            (struct covariance){variance(points), 0, UNKNOWN_VELOCITY_NM_S * UNKNOWN_VELOCITY_NM_S};
        for (size_t i = 1; i < count; i++)
            filter(&points[i], &points[i - 1]);
        for (size_t i = count - 1; i > 0; i--)
            look_back(&points[i - 1], &points[i]);
    } while (++rounds < MOST_ROUNDS && weigh(points, count));
}

double complex curve_at(const struct curve_point *points, size_t count, double at_s)
{
    const struct curve_point *from = last_begun(points, count, sizeof *points, at_s),
                             *to = from + 1;
    double seconds = at_s - from->at_s;
    double complex straight = from->position_nm + from->velocity_nm_s * seconds;

    if (to == points + count)
        return straight;
    /* The cubic that has both points' positions and velocities. */
    double whole_s = to->at_s - from->at_s, part = seconds / whole_s;
    double complex moved = to->position_nm - from->position_nm - from->velocity_nm_s * whole_s;
    double complex sped = (to->velocity_nm_s - from->velocity_nm_s) * whole_s;

    return straight + part * part * ((3 - 2 * part) * moved + (part - 1) * sped);
}
