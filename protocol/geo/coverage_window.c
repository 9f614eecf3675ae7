/*
 * A window that no outline crosses is all inside or all outside. So the search looks at the
 * window's middle and corners, and on both sides of each outline where it runs through the window.
 * Polygons may adjoin or overlap, so an outline need not have the outside next to it.
 */
#include "protocol/geo/coverage_window.h"

#include "protocol/geo/sectors.h"

#define RANGE_STEP_NM (1.0 / 256)
#define AZIMUTH_STEP_DEG (360.0 / 65536)
#define LONGEST_DEGREE_NM 60.4

/* The strides along an outline, outside the window and inside it, and how far aside we look. */
#define SHORTEST_STRIDE_NM 0.01
#define INNER_STRIDE_NM 0.25
#define ASIDE_DEG 1e-7

struct search {
    const struct coverage *map;
    struct position site;
    struct polar_window window;
    unsigned found; /* bits of enum coverage_part */
};

static struct polar_window without_rim(struct polar_window window)
{
    double span_deg = window_span_deg(&window);
    double rim_nm = fmin(RANGE_STEP_NM, (window.rho_end_nm - window.rho_start_nm) / 2);
    double rim_deg = span_deg == 360 ? 0 : fmin(AZIMUTH_STEP_DEG, span_deg / 4);

    return (struct polar_window){window.rho_start_nm + rim_nm, window.rho_end_nm - rim_nm,
                                 degrees_normal(window.theta_start_deg + rim_deg),
                                 degrees_normal(window.theta_end_deg - rim_deg)};
}

static void look_at(struct search *search, struct position place)
{
    place.longitude_deg = degrees_turn(0, place.longitude_deg);
    search->found |=
        coverage_is_near(search->map, place, 0, INFINITY) ? COVERAGE_INSIDE : COVERAGE_OUTSIDE;
}

/* At these fractions of the window's depth and width. */
static void look_into_window(struct search *search, double outwards, double clockwise)
{
    const struct polar_window *window = &search->window;
    struct position place = search->site;
    struct polar_velocity way = {window->rho_start_nm +
                                     outwards * (window->rho_end_nm - window->rho_start_nm),
                                 window->theta_start_deg + clockwise * window_span_deg(window)};

    fly_straight(&place, &way, 1);
    look_at(search, place);
}

/* No more than the distance to the window, and 0 inside it. */
static double clearance_nm(const struct search *search, struct position place)
{
    const struct polar_window *window = &search->window;
    double range_nm = ground_distance_nm(search->site, place);
    double azimuth_deg = bearing_deg(search->site, place);
    double off_deg = window_spans(window, azimuth_deg)
                         ? 0
                         : fmin(fabs(degrees_turn(azimuth_deg, window->theta_start_deg)),
                                fabs(degrees_turn(azimuth_deg, window->theta_end_deg)));

    return fmax(fmax(window->rho_start_nm - range_nm, range_nm - window->rho_end_nm),
                range_nm * sin(to_radians(fmin(off_deg, 90))));
}

/* Starts `skip_nm` along the edge, and returns how much of the next one is clear of the window. */
static double follow_edge(struct search *search, struct coverage_point from,
                          struct coverage_point to, double skip_nm)
{
    double north_deg = to.latitude_deg - from.latitude_deg;
    double east_deg = to.longitude_deg - from.longitude_deg;
    double length_deg = sqrt(north_deg * north_deg + east_deg * east_deg);
    double length_nm = length_deg * LONGEST_DEGREE_NM; /* or less */
    double along_nm = skip_nm;

    while (along_nm < length_nm && search->found != COVERAGE_PARTLY) {
        struct position place = {from.latitude_deg + north_deg * along_nm / length_nm,
                                 from.longitude_deg + east_deg * along_nm / length_nm, 0};
        double clear_nm = clearance_nm(search, place);

        if (clear_nm > 0) {
            along_nm += fmax(clear_nm, SHORTEST_STRIDE_NM);
            continue;
        }
        for (int side = -1; side <= 1; side += 2) {
            double aside = side * ASIDE_DEG / length_deg;

            look_at(search, (struct position){place.latitude_deg + aside * east_deg,
                                              place.longitude_deg - aside * north_deg, 0});
        }
        along_nm = fmin(along_nm + INNER_STRIDE_NM, length_nm + SHORTEST_STRIDE_NM);
    }
    return along_nm - length_nm;
}

static void follow_outline(struct search *search)
{
    size_t ring_count;
    const struct coverage_ring *rings = coverage_outline(search->map, &ring_count);

    for (size_t i = 0; i < ring_count; i++) {
        const struct coverage_point *points = rings[i].points;
        size_t count = rings[i].point_count;
        double skip_nm = 0;

        for (size_t at = 0; at < count && search->found != COVERAGE_PARTLY; at++)
            skip_nm = follow_edge(search, points[at], points[(at + 1) % count], skip_nm);
    }
}

enum coverage_part coverage_of_window(const struct coverage *map, struct position site,
                                      struct polar_window window)
{
    struct search search = {map, site, without_rim(window), 0};

    search.found = coverage_of_ranges(map, &search.window);
    if (search.found)
        return (enum coverage_part)search.found;

    look_into_window(&search, 0.5, 0.5);
    for (unsigned corner = 0; corner < 4; corner++)
        look_into_window(&search, corner & 1, corner >> 1);
    follow_outline(&search);
    return (enum coverage_part)search.found;
}
