/*
 * A map is either ranges around a centre, where a look-up is a distance and a bearing, or polygons,
 * which coverage_grid.c indexes. Both kinds keep an outline.
 */
#include "protocol/geo/coverage.h"

#include "protocol/base/digest.h"
#include "protocol/geo/coverage_grid.h"
#include "protocol/geo/sectors.h"

#include <stdlib.h>
#include <string.h>

#define ARC_STEP_DEG 2
#define SHORTEST_DEGREE_NM 59.7 /* of latitude, at the equator */
#define LONGEST_DEGREE_NM 60.4  /* and at the poles */

/* The effort of coverage_reaches_beyond(), and how far from an outline it looks. */
#define PROBES 4000
#define PROBE_OFFSET_DEG 1e-4
#define MAX_PROBE_HEIGHTS 64

/* The range from this bearing up to that of the next step. */
struct step {
    double from_deg, range_nm;
};

struct coverage {
    struct coverage_circle bounds;
    uint64_t digest;
    struct coverage_ring *rings;
    size_t ring_count;
    struct coverage_point *points; /* of all the rings */
    size_t point_count;

    struct coverage_grid *grid; /* NULL for ranges */

    struct step *steps; /* from north, and ending with one at 360 degrees */
    size_t step_count;
    uint16_t step_at_degree[360];
};

static struct coverage *map_new(size_t ring_room, size_t point_room)
{
    struct coverage *map = calloc(1, sizeof *map);

    if (!map)
        return NULL;
    map->rings = calloc(ring_room, sizeof *map->rings);
    map->points = calloc(point_room, sizeof *map->points);
    if (!map->rings || !map->points) {
        coverage_free(map);
        return NULL;
    }
    return map;
}

void coverage_free(struct coverage *map)
{
    if (!map)
        return;
    coverage_grid_free(map->grid);
    free(map->steps);
    free(map->points);
    free(map->rings);
    free(map);
}

static void start_ring(struct coverage *map, bool is_hole, struct coverage_heights heights)
{
    map->rings[map->ring_count++] = (struct coverage_ring){
        .points = &map->points[map->point_count], .is_hole = is_hole, .heights = heights};
}

static void add_point(struct coverage *map, double latitude_deg, double longitude_deg)
{
    map->points[map->point_count++] = (struct coverage_point){latitude_deg, longitude_deg};
    map->rings[map->ring_count - 1].point_count++;
}

/* The whole turns that bring `longitude_deg` within half a turn of `near_deg`. */
static double turns_towards(double longitude_deg, double near_deg)
{
    return fabs(near_deg - longitude_deg) > 180 ? 360 * round((near_deg - longitude_deg) / 360) : 0;
}

static void add_to_digest(struct coverage *map, double a, double b)
{
    double values[] = {a + 0.0, b + 0.0}; /* the sum makes -0 into 0 */
    uint64_t bits[2];

    memcpy(bits, values, sizeof bits);
    map->digest =
        digest_add(digest_add(map->digest ? map->digest : DIGEST_START, bits[0]), bits[1]);
}

static int compare_steps(const void *a, const void *b)
{
    const struct step *first = a, *second = b;

    return (first->from_deg > second->from_deg) - (first->from_deg < second->from_deg);
}

static bool sector_holds(const struct coverage_sector *sector, double azimuth_deg)
{
    double from_deg = degrees_normal(sector->from_deg), to_deg = degrees_normal(sector->to_deg);

    if (from_deg < to_deg)
        return azimuth_deg >= from_deg && azimuth_deg < to_deg;
    return azimuth_deg >= from_deg || azimuth_deg < to_deg;
}

/* The range can change only at north and at the ends of the sectors. */
static void make_steps(struct coverage *map, double range_nm, const struct coverage_sector *sectors,
                       size_t sector_count)
{
    for (size_t i = 0; i < sector_count; i++) {
        map->steps[2 * i + 1].from_deg = degrees_normal(sectors[i].from_deg);
        map->steps[2 * i + 2].from_deg = degrees_normal(sectors[i].to_deg);
    }
    qsort(map->steps, 2 * sector_count + 1, sizeof *map->steps, compare_steps);
    for (size_t i = 0; i <= 2 * sector_count; i++) {
        struct step step = {map->steps[i].from_deg, range_nm};

        for (size_t sector = sector_count; sector-- > 0;)
            if (sector_holds(&sectors[sector], step.from_deg))
                step.range_nm = sectors[sector].range_nm;
        if (i == 0 || step.range_nm != map->steps[map->step_count - 1].range_nm)
            map->steps[map->step_count++] = step;
    }
    map->steps[map->step_count].from_deg = 360;
    for (uint16_t degree = 0, step = 0; degree < 360; degree++) {
        while (map->steps[step + 1].from_deg <= degree)
            step++;
        map->step_at_degree[degree] = step;
    }
}

static void add_arc(struct coverage *map, const struct step *step)
{
    double width_deg = step[1].from_deg - step->from_deg;
    int parts = (int)fmax(1, ceil(width_deg / ARC_STEP_DEG));

    for (int i = 0; i <= parts; i++) {
        struct position point = map->bounds.centre;
        struct polar_velocity outwards = {step->range_nm, step->from_deg + width_deg * i / parts};

        fly_straight(&point, &outwards, 1);
        point.longitude_deg += turns_towards(point.longitude_deg, map->bounds.centre.longitude_deg);
        add_point(map, point.latitude_deg, point.longitude_deg);
    }
}

struct coverage *coverage_from_sectors(struct position centre, double range_nm,
                                       const struct coverage_sector *sectors, size_t sector_count,
                                       struct coverage_heights heights)
{
    if (sector_count > COVERAGE_MAX_SECTORS)
        return NULL;
    size_t step_room = 2 * sector_count + 2;
    struct coverage *map = map_new(1, 360 / ARC_STEP_DEG + 2 * step_room);

    if (map)
        map->steps = calloc(step_room, sizeof *map->steps);
    if (!map || !map->steps) {
        coverage_free(map);
        return NULL;
    }
    map->bounds.centre = (struct position){centre.latitude_deg, centre.longitude_deg, 0};
    make_steps(map, range_nm, sectors, sector_count);
    start_ring(map, false, heights);
    add_to_digest(map, centre.latitude_deg, centre.longitude_deg);
    add_to_digest(map, heights.floor_m, heights.ceiling_m);
    for (const struct step *step = map->steps; step < map->steps + map->step_count; step++) {
        add_arc(map, step);
        add_to_digest(map, step->from_deg, step->range_nm);
        map->bounds.radius_nm = fmax(map->bounds.radius_nm, step->range_nm);
    }
    return map;
}

struct coverage *coverage_from_radius(struct position centre, double range_nm)
{
    return coverage_from_sectors(centre, range_nm, NULL, 0, COVERAGE_ALL_HEIGHTS);
}

/* What to add to the longitudes after point `index`, so that its edge takes the shorter way. */
static double jump_after(const struct coverage_ring *ring, size_t index)
{
    size_t count = ring->point_count;
    double before_deg = ring->points[(index + count - 1) % count].longitude_deg;
    double from_deg = ring->points[index].longitude_deg;
    double to_deg = ring->points[(index + 1) % count].longitude_deg;

    /* A band round the earth is drawn along the date line, and then right across the chart. */
    if (fabs(to_deg - from_deg) == 360 && before_deg == from_deg)
        return 0;
    return turns_towards(to_deg, from_deg);
}

static double middle_longitude_deg(const struct coverage_ring *ring)
{
    double west_deg = INFINITY, east_deg = -INFINITY;

    for (size_t i = 0; i < ring->point_count; i++) {
        west_deg = fmin(west_deg, ring->points[i].longitude_deg);
        east_deg = fmax(east_deg, ring->points[i].longitude_deg);
    }
    return (west_deg + east_deg) / 2;
}

/* Copies a ring into the plane: with no jump at the date line, and on the same lap as `near`. */
static void add_ring(struct coverage *map, const struct coverage_ring *ring,
                     const struct coverage_ring *near)
{
    struct coverage_point *points = &map->points[map->point_count];
    struct coverage_ring *copy = &map->rings[map->ring_count];
    double shift_deg = 0;

    start_ring(map, ring->is_hole, ring->is_hole ? near->heights : ring->heights);
    for (size_t i = 0; i < ring->point_count; i++) {
        add_point(map, ring->points[i].latitude_deg, ring->points[i].longitude_deg + shift_deg);
        shift_deg += jump_after(ring, i);
    }
    /* A ring that ends a lap from its start goes round a pole, and is closed through it. */
    if (shift_deg != 0) {
        double pole_deg = copysign(90, points->latitude_deg);

        add_point(map, points->latitude_deg, points->longitude_deg + shift_deg);
        add_point(map, pole_deg, points->longitude_deg + shift_deg);
        add_point(map, pole_deg, points->longitude_deg);
    }
    shift_deg = turns_towards(middle_longitude_deg(copy), middle_longitude_deg(near));
    add_to_digest(map, copy->heights.floor_m, copy->heights.ceiling_m);
    add_to_digest(map, copy->is_hole, (double)copy->point_count);
    for (size_t i = 0; i < copy->point_count; i++) {
        points[i].longitude_deg += shift_deg;
        add_to_digest(map, points[i].latitude_deg, points[i].longitude_deg);
    }
}

/* The point at `fraction` of the way along the edge that starts at point `index`. */
static struct position along_edge(const struct coverage_ring *ring, size_t index, double fraction)
{
    struct coverage_point from = ring->points[index];
    struct coverage_point to = ring->points[(index + 1) % ring->point_count];

    return (struct position){
        .latitude_deg = from.latitude_deg + fraction * (to.latitude_deg - from.latitude_deg),
        .longitude_deg = from.longitude_deg + fraction * (to.longitude_deg - from.longitude_deg)};
}

static double edge_length_deg(const struct coverage_ring *ring, size_t index)
{
    struct position from = along_edge(ring, index, 0), to = along_edge(ring, index, 1);

    return hypot(to.latitude_deg - from.latitude_deg, to.longitude_deg - from.longitude_deg);
}

static void bound_polygons(struct coverage *map)
{
    struct coverage_ring all = {.points = map->points, .point_count = map->point_count};
    double south_deg = 90, north_deg = -90;

    for (size_t i = 0; i < map->point_count; i++) {
        south_deg = fmin(south_deg, map->points[i].latitude_deg);
        north_deg = fmax(north_deg, map->points[i].latitude_deg);
    }
    map->bounds.centre.latitude_deg = (south_deg + north_deg) / 2;
    map->bounds.centre.longitude_deg = degrees_turn(0, middle_longitude_deg(&all));
    /* An edge is no geodesic, and can bulge beyond its ends: take it in parts, with a margin. */
    for (const struct coverage_ring *ring = map->rings; ring < map->rings + map->ring_count;
         ring++) {
        for (size_t i = 0; i < ring->point_count; i++) {
            double length_deg = edge_length_deg(ring, i);
            int parts = (int)fmin(1 + length_deg * 20, 64);
            double margin_nm = length_deg / parts / 2 * LONGEST_DEGREE_NM;

            for (int part = 0; part < parts; part++) {
                struct position point = along_edge(ring, i, (part + 0.5) / parts);

                map->bounds.radius_nm =
                    fmax(map->bounds.radius_nm,
                         ground_distance_nm(map->bounds.centre, point) + margin_nm);
            }
        }
    }
}

struct coverage *coverage_from_rings(const struct coverage_ring *rings, size_t ring_count)
{
    size_t point_count = 0, outer = 0;

    if (ring_count == 0 || ring_count > COVERAGE_MAX_RINGS || rings[0].is_hole)
        return NULL;
    for (size_t i = 0; i < ring_count; i++) {
        point_count += rings[i].point_count;
        if (rings[i].point_count < 3 || point_count > COVERAGE_MAX_POINTS)
            return NULL;
    }
    struct coverage *map = map_new(ring_count, point_count + 3 * ring_count);

    if (!map)
        return NULL;
    for (size_t i = 0; i < ring_count; i++) {
        add_ring(map, &rings[i], &map->rings[rings[i].is_hole ? outer : 0]);
        if (!rings[i].is_hole)
            outer = i;
    }
    bound_polygons(map);
    map->grid = coverage_grid_new(map->rings, map->ring_count);
    if (!map->grid) {
        coverage_free(map);
        return NULL;
    }
    return map;
}

static double range_towards(const struct coverage *map, struct position position)
{
    if (map->step_count == 1)
        return map->steps->range_nm;
    double azimuth_deg = bearing_deg(map->bounds.centre, position);
    const struct step *step = &map->steps[map->step_at_degree[(int)azimuth_deg]];

    while (step[1].from_deg <= azimuth_deg)
        step++;
    return step->range_nm;
}

/* From the circle round the map; INFINITY if the latitude alone shows it to be over `limit_nm`. */
static double distance_outside_nm(const struct coverage *map, struct position position,
                                  double limit_nm)
{
    double north_deg = position.latitude_deg - map->bounds.centre.latitude_deg;

    if (fabs(north_deg) * SHORTEST_DEGREE_NM > map->bounds.radius_nm + limit_nm)
        return INFINITY;
    return ground_distance_nm(map->bounds.centre, position) - map->bounds.radius_nm;
}

static bool holds(const struct coverage *map, struct position position,
                  struct coverage_heights heights)
{
    if (map->grid)
        return coverage_grid_contains(map->grid, position, heights);
    if (!heights_meet(map->rings->heights, heights) || map->bounds.radius_nm == 0)
        return false;
    double outside_nm = distance_outside_nm(map, position, 0);

    return outside_nm <= 0 && outside_nm <= range_towards(map, position) - map->bounds.radius_nm;
}

/* Each step is a slice of a circle, in the plane of ranges and bearings. */
static bool has_step_within(const struct coverage *map, struct position position, double radius_nm)
{
    double distance_nm = ground_distance_nm(map->bounds.centre, position);
    double azimuth_deg = bearing_deg(map->bounds.centre, position);

    for (const struct step *step = map->steps; step < map->steps + map->step_count; step++) {
        if (step->range_nm == 0 || step->range_nm < distance_nm - radius_nm)
            continue;
        double off_deg = azimuth_deg >= step->from_deg && azimuth_deg < step[1].from_deg
                             ? 0
                             : fmin(fabs(degrees_turn(azimuth_deg, step->from_deg)),
                                    fabs(degrees_turn(azimuth_deg, step[1].from_deg)));
        double along_nm = distance_nm * cos(to_radians(off_deg));

        if (hypot(along_nm - fmin(fmax(along_nm, 0), step->range_nm),
                  distance_nm * sin(to_radians(off_deg))) <= radius_nm)
            return true;
    }
    return false;
}

static bool has_polygon_within(const struct coverage *map, struct position position,
                               double radius_nm, struct coverage_heights heights)
{
    double north_deg = radius_nm / SHORTEST_DEGREE_NM;
    struct coverage_point reach = {
        north_deg, fmin(north_deg / fmax(cos(to_radians(position.latitude_deg)), 1e-6), 360)};

    return holds(map, position, heights) ||
           coverage_grid_has_edge_within(map->grid, position, reach, heights);
}

bool coverage_is_near(const struct coverage *map, struct position position, double radius_nm,
                      double vertical_m)
{
    struct coverage_heights heights = {position.height_m - vertical_m,
                                       position.height_m + vertical_m};

    if (!map || !isfinite(position.latitude_deg) || !isfinite(position.longitude_deg))
        return false;
    if (radius_nm == 0)
        return holds(map, position, heights);
    if ((!map->grid &&
         (!heights_meet(map->rings->heights, heights) || map->bounds.radius_nm == 0)) ||
        distance_outside_nm(map, position, radius_nm) > radius_nm)
        return false;
    if (map->grid)
        return has_polygon_within(map, position, radius_nm, heights);
    return map->step_count == 1 || has_step_within(map, position, radius_nm);
}

bool coverage_contains(const struct coverage *map, struct position position)
{
    return coverage_is_near(map, position, 0, 0);
}

unsigned coverage_of_ranges(const struct coverage *map, const struct polar_window *window)
{
    unsigned found = 0;

    if (!map)
        return COVERAGE_OUTSIDE;
    for (size_t i = 0; i < map->step_count; i++) {
        const struct step *step = &map->steps[i];

        if (!window_spans(window, step->from_deg) && (window->theta_start_deg < step->from_deg ||
                                                      window->theta_start_deg >= step[1].from_deg))
            continue;
        if (step->range_nm > 0 && step->range_nm >= window->rho_start_nm)
            found |= COVERAGE_INSIDE;
        if (step->range_nm == 0 || step->range_nm < window->rho_end_nm)
            found |= COVERAGE_OUTSIDE;
    }
    return found;
}

const struct coverage_ring *coverage_outline(const struct coverage *map, size_t *ring_count)
{
    *ring_count = map ? map->ring_count : 0;
    return map ? map->rings : NULL;
}

struct coverage_circle coverage_bounds(const struct coverage *map)
{
    return map ? map->bounds : (struct coverage_circle){0};
}

uint64_t coverage_digest(const struct coverage *map)
{
    return map ? map->digest : 0;
}

/* A search for a point that is in `map` and not in `other`. */
struct search {
    const struct coverage *map, *other;
    double heights_m[MAX_PROBE_HEIGHTS];
    size_t height_count;
    struct position found;
};

static void add_height(struct search *search, double height_m)
{
    for (size_t i = 0; i < search->height_count; i++)
        if (search->heights_m[i] == height_m)
            return;
    if (isfinite(height_m) && search->height_count < MAX_PROBE_HEIGHTS)
        search->heights_m[search->height_count++] = height_m;
}

/* Looks just inside each floor and ceiling for a positive `inset_m`, else just outside. */
static void add_heights(struct search *search, const struct coverage *map, double inset_m)
{
    for (size_t i = 0; map && i < map->ring_count; i++) {
        add_height(search, map->rings[i].heights.floor_m + inset_m);
        add_height(search, map->rings[i].heights.ceiling_m - inset_m);
    }
}

static bool probe_around(struct search *search, struct position point)
{
    for (size_t i = 0; i < 4 * search->height_count; i++) {
        search->found = (struct position){
            point.latitude_deg + (i & 1 ? PROBE_OFFSET_DEG : -PROBE_OFFSET_DEG),
            degrees_turn(0, point.longitude_deg + (i & 2 ? PROBE_OFFSET_DEG : -PROBE_OFFSET_DEG)),
            search->heights_m[i / 4]};
        if (coverage_contains(search->map, search->found) &&
            !coverage_contains(search->other, search->found))
            return true;
    }
    return false;
}

static bool probe_outline(struct search *search, const struct coverage *map)
{
    for (size_t ring = 0; map && ring < map->ring_count; ring++) {
        size_t parts = 1 + PROBES / map->point_count, stride = 1 + map->point_count / PROBES;

        for (size_t i = 0; i < map->rings[ring].point_count; i += stride)
            for (size_t part = 0; part < parts; part++)
                if (probe_around(search,
                                 along_edge(&map->rings[ring], i, (double)part / (double)parts)))
                    return true;
    }
    return false;
}

/* Whatever is in one map and not in the other is bounded by their outlines, floors and ceilings. */
bool coverage_reaches_beyond(const struct coverage *map, const struct coverage *other,
                             struct position *where)
{
    struct search search = {.map = map, .other = other, .height_count = 1};

    if (!map || coverage_digest(map) == coverage_digest(other))
        return false;
    add_heights(&search, map, METRES_PER_FOOT);
    add_heights(&search, other, -METRES_PER_FOOT);
    if (!probe_outline(&search, map) && !probe_outline(&search, other))
        return false;
    *where = search.found;
    return true;
}
