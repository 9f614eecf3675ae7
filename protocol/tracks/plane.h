/* Vectors in the plane that touches the earth at the radar. */
#ifndef PROTOCOL_TRACKS_PLANE_H
#define PROTOCOL_TRACKS_PLANE_H

#include <math.h>

struct plane_vector {
    double east, north;
};

static inline double plane_length(struct plane_vector vector)
{
    return sqrt(vector.east * vector.east + vector.north * vector.north);
}

/* a + factor * b */
static inline struct plane_vector plane_add(struct plane_vector a, double factor,
                                            struct plane_vector b)
{
    return (struct plane_vector){a.east + factor * b.east, a.north + factor * b.north};
}

static inline double plane_distance(struct plane_vector a, struct plane_vector b)
{
    return plane_length(plane_add(a, -1, b));
}

#endif
