#include "tests/scenarios/map_shape.h"

#include <math.h>

#define ARC_STEP_DEG 10.0
#define RADIAL_STEP_NM 20.0 /* a longer edge, straight in GeoJSON, would stray from its azimuth */
#define LEAST_RANGE_SHARE 0.01 /* keeps a ring from touching itself at the site */
#define HOLE_CORNERS 6

struct position position_towards(struct position from, double azimuth_deg, double range_nm)
{
    struct polar_velocity velocity = {.speed_nm_s = 1, .heading_deg = azimuth_deg};

    fly_straight(&from, &velocity, range_nm);
    return from;
}

static double notch_start_deg(const struct notch *notch)
{
    return degrees_normal(notch->azimuth_deg - notch->width_deg / 2);
}

static void print_ranges(const struct map_shape *shape, FILE *out)
{
    fprintf(out, " range_nm = %.2f;", shape->range_nm);
    for (size_t i = 0; i < shape->notch_count; i++) {
        const struct notch *notch = &shape->notches[i];
        double from_deg = notch_start_deg(notch);

        fprintf(out, "%s\n        { from_deg = %.2f; to_deg = %.2f; range_nm = %.2f; }",
                i ? "," : " sectors = (", from_deg, degrees_normal(from_deg + notch->width_deg),
                notch->range_nm);
    }
    if (shape->notch_count)
        fputs(" );", out);
}

void map_shape_print(const struct map_shape *shape, const char *key, const char *file, FILE *out)
{
    fprintf(out, "\n      %s = {", key);
    if (shape->floor_ft > 0)
        fprintf(out, " floor_ft = %.0f;", shape->floor_ft);
    if (shape->ceiling_ft > 0)
        fprintf(out, " ceiling_ft = %.0f;", shape->ceiling_ft);
    if (shape->hole.radius_nm > 0)
        fprintf(out, " file = \"%s\";", file);
    else
        print_ranges(shape, out);
    fputs(" };", out);
}

/* ---- GeoJSON ---- */

static void print_point(struct position from, double azimuth_deg, double range_nm, const char *end,
                        FILE *out)
{
    struct position point = position_towards(from, azimuth_deg, range_nm);

    fprintf(out, "[%.6f,%.6f]%s", point.longitude_deg, point.latitude_deg, end);
}

/* Both of these leave out the last point, with which the next line begins. */
static void print_arc(struct position site, double from_deg, double to_deg, double range_nm,
                      FILE *out)
{
    int steps = (int)ceil((to_deg - from_deg) / ARC_STEP_DEG);

    for (int i = 0; i < steps; i++)
        print_point(site, from_deg + (to_deg - from_deg) * i / steps, range_nm, ",", out);
}

static void print_radial(struct position site, double azimuth_deg, double from_nm, double to_nm,
                         FILE *out)
{
    int steps = (int)ceil(fabs(to_nm - from_nm) / RADIAL_STEP_NM);

    for (int i = 0; i < steps; i++)
        print_point(site, azimuth_deg, from_nm + (to_nm - from_nm) * i / steps, ",", out);
}

/* The first notch that starts clockwise of `*at_deg`, which it moves on to that start. */
static const struct notch *next_notch(const struct map_shape *shape, double *at_deg)
{
    const struct notch *next = NULL;
    double nearest_deg = INFINITY;

    for (size_t i = 0; i < shape->notch_count; i++) {
        double ahead_deg = degrees_normal(notch_start_deg(&shape->notches[i]) - *at_deg);

        if (ahead_deg < nearest_deg) {
            nearest_deg = ahead_deg;
            next = &shape->notches[i];
        }
    }
    *at_deg += nearest_deg;
    return next;
}

static void print_outer_ring(const struct map_shape *shape, FILE *out)
{
    /* No notch lies in the direction of the hole. */
    double first_deg = shape->hole.azimuth_deg, at_deg = first_deg;

    for (size_t i = 0; i < shape->notch_count; i++) {
        double from_deg = at_deg;
        const struct notch *notch = next_notch(shape, &at_deg);
        double inner_nm = fmax(notch->range_nm, shape->range_nm * LEAST_RANGE_SHARE);

        print_arc(shape->site, from_deg, at_deg, shape->range_nm, out);
        print_radial(shape->site, at_deg, shape->range_nm, inner_nm, out);
        print_arc(shape->site, at_deg, at_deg + notch->width_deg, inner_nm, out);
        at_deg += notch->width_deg;
        print_radial(shape->site, at_deg, inner_nm, shape->range_nm, out);
    }
    print_arc(shape->site, at_deg, first_deg + 360, shape->range_nm, out);
    print_point(shape->site, first_deg, shape->range_nm, "", out);
}

void map_shape_print_geojson(const struct map_shape *shape, FILE *out)
{
    const struct hole *hole = &shape->hole;
    struct position centre = position_towards(shape->site, hole->azimuth_deg, hole->range_nm);

    fputs("{\"type\": \"Polygon\", \"coordinates\": [\n[", out);
    print_outer_ring(shape, out);
    fputs("],\n[", out);
    for (int i = 0; i < HOLE_CORNERS; i++)
        print_point(centre, 360.0 * i / HOLE_CORNERS, hole->radius_nm, ",", out);
    print_point(centre, 0, hole->radius_nm, "]]}\n", out);
}
