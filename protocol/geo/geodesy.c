/*
 * Nothing here iterates to convergence. Over a radar's reach the ellipsoid is close to the sphere
 * that fits it along the line in question, and closed forms on that sphere are good to a metre.
 */
#include "protocol/geo/geodesy.h"

#include <math.h>

#define EQUATORIAL_RADIUS_M 6378137.0
#define FLATTENING (1 / 298.257223563)
#define POLAR_RADIUS_M (EQUATORIAL_RADIUS_M * (1 - FLATTENING))
#define ECCENTRICITY_SQUARED (FLATTENING * (2 - FLATTENING))
#define SECOND_ECCENTRICITY_SQUARED (ECCENTRICITY_SQUARED / (1 - ECCENTRICITY_SQUARED))

/* Lengths are cut to this, so that no square of one overflows. */
#define LONGEST_M 1e12

/* The sine and cosine of one angle. */
struct angle {
    double sin, cos;
};

double to_radians(double degrees)
{
    return degrees * (M_PI / 180);
}

double to_degrees(double radians)
{
    return radians * (180 / M_PI);
}

double degrees_normal(double degrees)
{
    if (degrees <= -360 || degrees >= 360)
        degrees = fmod(degrees, 360);
    if (degrees < 0)
        degrees += 360;
    /* A tiny negative angle rounds up to 360, and -0 would print with its sign. */
    return degrees >= 360 || degrees == 0 ? 0 : degrees;
}

double degrees_turn(double from, double to)
{
    double turn = degrees_normal(degrees_normal(to) - degrees_normal(from));

    return turn >= 180 ? turn - 360 : turn;
}

/* NaN becomes `limit`. */
static double within(double value, double limit)
{
    if (value < -limit)
        return -limit;
    return value < limit ? value : limit;
}

static struct angle angle_of(double radians)
{
    return (struct angle){sin(radians), cos(radians)};
}

/* The direction of (x, y); the origin has direction 0. */
static struct angle angle_towards(double y, double x)
{
    double length = sqrt(x * x + y * y);

    return length > 0 ? (struct angle){y / length, x / length} : (struct angle){0, 1};
}

static double dot(struct vector a, struct vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* a + factor * b */
static struct vector plus(struct vector a, double factor, struct vector b)
{
    return (struct vector){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

/* The radius of curvature from east to west. */
static double prime_vertical_m(double sin_latitude)
{
    return EQUATORIAL_RADIUS_M / sqrt(1 - ECCENTRICITY_SQUARED * sin_latitude * sin_latitude);
}

/* The radius of curvature along a level unit vector whose part along the earth's axis is `z`. */
static double curvature_radius_m(double sin_latitude, double z)
{
    return prime_vertical_m(sin_latitude) / (1 + SECOND_ECCENTRICITY_SQUARED * z * z);
}

struct site site_at(struct position position)
{
    struct angle latitude = angle_of(to_radians(position.latitude_deg));
    struct angle longitude = angle_of(to_radians(position.longitude_deg));
    struct vector up = {latitude.cos * longitude.cos, latitude.cos * longitude.sin, latitude.sin};
    double radius_m = prime_vertical_m(latitude.sin);
    struct vector on_axis = {0, 0, -ECCENTRICITY_SQUARED * radius_m * latitude.sin};

    return (struct site){
        .position = position,
        .origin = plus(on_axis, radius_m + within(position.height_m, LONGEST_M), up),
        .east = {-longitude.sin, longitude.cos, 0},
        .north = {-latitude.sin * longitude.cos, -latitude.sin * longitude.sin, latitude.cos},
        .up = up,
    };
}

static struct site site_below(struct position position)
{
    position.height_m = 0;
    return site_at(position);
}

/* Bowring's formula gives the latitude. The height is the caller's. */
static struct position position_of(struct vector point, double height_m)
{
    double from_axis_m = sqrt(point.x * point.x + point.y * point.y);
    struct angle reduced = angle_towards(point.z, from_axis_m * (1 - FLATTENING));
    double sin_cubed = reduced.sin * reduced.sin * reduced.sin;
    double cos_cubed = reduced.cos * reduced.cos * reduced.cos;
    double latitude =
        atan2(point.z + SECOND_ECCENTRICITY_SQUARED * POLAR_RADIUS_M * sin_cubed,
              fabs(from_axis_m - ECCENTRICITY_SQUARED * EQUATORIAL_RADIUS_M * cos_cubed));

    return (struct position){to_degrees(latitude), to_degrees(atan2(point.y, point.x)), height_m};
}

struct vector site_to_local(const struct site *site, struct position target)
{
    struct vector line = plus(site_at(target).origin, -1, site->origin);

    return (struct vector){dot(line, site->east), dot(line, site->north), dot(line, site->up)};
}

struct polar_position site_to_polar(const struct site *site, struct position target)
{
    struct vector local = site_to_local(site, target);

    return (struct polar_position){sqrt(dot(local, local)) / METRES_PER_NM,
                                   degrees_normal(to_degrees(atan2(local.x, local.y)))};
}

struct position site_from_polar(const struct site *site, struct polar_position polar,
                                double height_m)
{
    struct angle azimuth = angle_of(to_radians(polar.theta_deg));
    struct vector level =
        plus(plus((struct vector){0}, azimuth.sin, site->east), azimuth.cos, site->north);
    double range_m = within(polar.rho_nm * METRES_PER_NM, LONGEST_M);
    double radius_m = curvature_radius_m(site->up.z, level.z) + site->position.height_m;
    double climb_m = height_m - site->position.height_m;
    /* The law of cosines, in the triangle of site, target and centre of curvature. */
    double up_m = climb_m + (climb_m * climb_m - range_m * range_m) / (2 * radius_m);

    if (!(fabs(up_m) < range_m))
        return (struct position){site->position.latitude_deg, site->position.longitude_deg,
                                 height_m};
    double level_m = sqrt(range_m * range_m - up_m * up_m);

    return position_of(plus(plus(site->origin, level_m, level), up_m, site->up), height_m);
}

struct position site_from_local(const struct site *site, double east_m, double north_m,
                                double height_m)
{
    struct vector in_plane = plus(plus(site->origin, within(east_m, LONGEST_M), site->east),
                                  within(north_m, LONGEST_M), site->north);
    /* Stretched along the axis, the surface at this height is a sphere, to centimetres. */
    double radius_m = EQUATORIAL_RADIUS_M + height_m;
    double stretch = radius_m / (POLAR_RADIUS_M + height_m);
    struct vector from = {in_plane.x, in_plane.y, in_plane.z * stretch};
    struct vector up = {site->up.x, site->up.y, site->up.z * stretch};
    double along = dot(from, up);
    double discriminant = along * along - dot(up, up) * (dot(from, from) - radius_m * radius_m);
    double up_m = ((discriminant > 0 ? sqrt(discriminant) : 0) - along) / dot(up, up);

    return position_of(plus(in_plane, within(up_m, LONGEST_M), site->up), height_m);
}

double ground_distance_nm(struct position from, struct position to)
{
    struct site start = site_below(from), end = site_below(to);
    struct vector chord = plus(end.origin, -1, start.origin);
    struct vector middle = plus(start.up, 1, end.up);
    double chord_m = sqrt(dot(chord, chord));

    if (chord_m == 0)
        return 0;
    double sin_latitude = within(middle.z / sqrt(dot(middle, middle)), 1);
    double diameter_m = 2 * curvature_radius_m(sin_latitude, chord.z / chord_m);

    return diameter_m * asin(within(chord_m / diameter_m, 1)) / METRES_PER_NM;
}

double bearing_deg(struct position from, struct position to)
{
    struct site start = site_below(from);
    struct vector chord = plus(site_below(to).origin, -1, start.origin);
    double east_m = dot(chord, start.east), north_m = dot(chord, start.north);
    /* The geodesic leaves at this small angle to the vertical plane through both points. */
    double twist = SECOND_ECCENTRICITY_SQUARED * start.north.z * start.north.z * east_m * north_m /
                   (6 * EQUATORIAL_RADIUS_M * EQUATORIAL_RADIUS_M);

    return degrees_normal(to_degrees(atan2(east_m, north_m) - twist));
}

/* An arc of a great circle on the auxiliary sphere of Vincenty's direct method. */
struct arc {
    double radians;
    struct angle length;
    double cos_twice_middle; /* of the arc from the equator to the midpoint */
};

/* `start` is the arc from the equator; `tilt` is the squared cosine of the heading there. */
static struct arc arc_for_distance(double distance_m, struct angle start, double tilt)
{
    double u2 = tilt * SECOND_ECCENTRICITY_SQUARED;
    double a = 1 + u2 * (1.0 / 4 - u2 * (3.0 / 64 - u2 * (5.0 / 256)));
    double b = u2 * (1.0 / 4 - u2 * (1.0 / 8 - u2 * (37.0 / 512)));
    struct angle twice = {2 * start.sin * start.cos, 1 - 2 * start.sin * start.sin};
    double on_sphere = distance_m / (POLAR_RADIUS_M * a), excess = 0;
    struct arc arc;

    /* Each pass gains almost three digits. */
    for (int pass = 0; pass < 3; pass++) {
        arc.radians = on_sphere + excess;
        arc.length = angle_of(arc.radians);
        double middle = twice.cos * arc.length.cos - twice.sin * arc.length.sin;

        arc.cos_twice_middle = middle;
        excess = b * arc.length.sin * (middle + b / 4 * arc.length.cos * (2 * middle * middle - 1));
    }
    return arc;
}

void fly_straight(struct position *position, struct polar_velocity *velocity, double seconds)
{
    double distance_m = within(velocity->speed_nm_s * seconds * METRES_PER_NM, LONGEST_M);

    if (distance_m == 0)
        return;
    struct angle latitude = angle_of(to_radians(position->latitude_deg));
    struct angle heading = angle_of(to_radians(velocity->heading_deg));
    struct angle reduced = angle_towards((1 - FLATTENING) * latitude.sin, latitude.cos);
    double eastward = reduced.cos * heading.sin; /* the same all along a geodesic */
    double tilt = 1 - eastward * eastward;
    struct arc arc =
        arc_for_distance(distance_m, angle_towards(reduced.sin, reduced.cos * heading.cos), tilt);
    struct angle length = arc.length;

    double northward = reduced.cos * length.cos * heading.cos - reduced.sin * length.sin;
    double sin_reduced = reduced.sin * length.cos + reduced.cos * length.sin * heading.cos;
    double cos_reduced = sqrt(eastward * eastward + northward * northward);
    double on_sphere = atan2(length.sin * heading.sin,
                             reduced.cos * length.cos - reduced.sin * length.sin * heading.cos);
    double c = FLATTENING / 16 * tilt * (4 + FLATTENING * (4 - 3 * tilt));
    double lag =
        (1 - c) * FLATTENING * eastward * (arc.radians + c * length.sin * arc.cos_twice_middle);

    position->latitude_deg = to_degrees(atan2(sin_reduced, (1 - FLATTENING) * cos_reduced));
    position->longitude_deg =
        degrees_turn(0, position->longitude_deg + to_degrees(on_sphere - lag));
    velocity->heading_deg = degrees_normal(to_degrees(atan2(eastward, northward)));
}
