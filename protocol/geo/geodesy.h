/*
 * Positions on WGS-84, and as a radar sees them.
 *
 * Conversions go through earth-centred coordinates, and take the pressure altitude for the height
 * above the ellipsoid, as CAT017 does. No function returns NaN for finite arguments.
 */
#ifndef PROTOCOL_GEO_GEODESY_H
#define PROTOCOL_GEO_GEODESY_H

#include "codec/target_report.h"

#define METRES_PER_NM 1852.0
#define METRES_PER_FOOT 0.3048
#define METRES_PER_FLIGHT_LEVEL 30.48
#define KNOTS_PER_NM_S 3600.0

struct position {
    double latitude_deg, longitude_deg;
    double height_m;
};

/* Metres: earth-centred, or east, north and up from a site. */
struct vector {
    double x, y, z;
};

/* A position with its local axes worked out, for converting many targets. */
struct site {
    struct position position;
    struct vector origin, east, north, up;
};

struct site site_at(struct position position);

/* East, north and up of `target`, in the plane tangent to the ellipsoid at the site. */
struct vector site_to_local(const struct site *site, struct position target);

struct polar_position site_to_polar(const struct site *site, struct position target);

/* A range too short for the height gives the point straight above or below the site. */
struct position site_from_polar(const struct site *site, struct polar_position polar,
                                double height_m);

/* The position at `height_m` whose east and north in the site's tangent plane are as given. */
struct position site_from_local(const struct site *site, double east_m, double north_m,
                                double height_m);

/* Distance over the ground; heights play no part. */
double ground_distance_nm(struct position from, struct position to);

/* Direction in which the straight line to `to` leaves `from`. */
double bearing_deg(struct position from, struct position to);

/*
 * Flies straight and level for `seconds`, which may be negative. The heading changes on the way,
 * as the meridians converge.
 */
void fly_straight(struct position *position, struct polar_velocity *velocity, double seconds);

/* The same direction, from 0 up to 360. */
double degrees_normal(double degrees);

/* The shorter turn from `from` to `to`, from -180 up to 180; clockwise is positive. */
double degrees_turn(double from, double to);

double to_radians(double degrees);
double to_degrees(double radians);

#endif
