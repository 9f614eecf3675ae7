#include "tests/scenarios/layout.h"

#include <math.h>

#define LEAST_SPACING_NM 10.0
#define COPY_ERROR_NM 6.0
#define CLEARANCE_DEG 4.0 /* between notches and the hole, with room to widen the notches */

double random_magnitude(struct random *random, double low, double high)
{
    return exp(random_between(random, log(low), log(high)));
}

/* ---- Sites ---- */

static struct position draw_first_site(struct random *random)
{
    struct position site = {0};

    site.latitude_deg = random_between(random, -60, 60);
    site.longitude_deg = random_chance(random, 0.05) ? 179.5 : random_between(random, -180, 180);
    return site;
}

static bool is_crowded(const struct layout *layout, struct position site)
{
    for (size_t i = 0; i < layout->count; i++)
        if (ground_distance_nm(layout->stations[i].surveillance.site, site) < LEAST_SPACING_NM)
            return true;
    return false;
}

/* The overlap runs from a sliver to more than half of the smaller map. */
static void place_by_a_neighbour(const struct layout *layout, struct drawn_station *station,
                                 struct random *random)
{
    struct map_shape *map = &station->surveillance;

    do {
        station->neighbour = random_below(random, (uint32_t)layout->count);
        const struct map_shape *other = &layout->stations[station->neighbour].surveillance;
        double overlap_nm =
            random_chance(random, 0.25)
                ? random_between(random, 2, 15)
                : random_between(random, 15, 1.7 * fmin(map->range_nm, other->range_nm));

        map->site = position_towards(other->site, random_between(random, 0, 360),
                                     map->range_nm + other->range_nm - overlap_nm);
    } while (is_crowded(layout, map->site));
}

static void add_station(struct layout *layout, struct random *random)
{
    struct drawn_station *station = &layout->stations[layout->count];
    struct map_shape *map = &station->surveillance;

    map->range_nm = random_between(random, 40, 150);
    if (layout->count == 0) {
        map->site = draw_first_site(random);
        station->neighbour = 1;
    } else {
        place_by_a_neighbour(layout, station, random);
    }
    map->site.height_m = random_magnitude(random, 10, 1500);
    layout->count++;
}

/* ---- Maps ---- */

static bool is_clear(const struct map_shape *map, const struct notch *notch)
{
    const struct hole *hole = &map->hole;
    double half_deg = notch->width_deg / 2 + CLEARANCE_DEG;

    for (size_t i = 0; i < map->notch_count; i++)
        if (fabs(degrees_turn(map->notches[i].azimuth_deg, notch->azimuth_deg)) <
            half_deg + map->notches[i].width_deg / 2)
            return false;
    return hole->radius_nm == 0 ||
           fabs(degrees_turn(hole->azimuth_deg, notch->azimuth_deg)) >
               half_deg + to_degrees(asin(hole->radius_nm / hole->range_nm));
}

/* They face the neighbour, where they matter, and begin within `reach_nm`. */
static void draw_hole_and_notches(struct map_shape *map, double facing_deg, double reach_nm,
                                  struct random *random)
{
    uint32_t notches =
        random_chance(random, 0.5) ? 1 + random_below(random, MAP_SHAPE_MAX_NOTCHES) : 0;

    if (random_chance(random, 0.25)) {
        map->hole.azimuth_deg = facing_deg + random_between(random, -25, 25);
        map->hole.radius_nm = random_magnitude(random, 1, reach_nm / 5);
        map->hole.range_nm = random_between(random, reach_nm / 2, reach_nm - map->hole.radius_nm);
    }
    while (notches-- > 0) {
        struct notch notch = {.azimuth_deg = facing_deg + random_between(random, -50, 50)};

        notch.width_deg = random_magnitude(random, 1, 30);
        notch.range_nm = random_chance(random, 0.5) ? 0 : random_between(random, 2, reach_nm);
        if (is_clear(map, &notch))
            map->notches[map->notch_count++] = notch;
    }
}

/* Its notches and hole are a little larger, so that no rounding lets it reach beyond the other. */
static struct map_shape smaller_map(struct map_shape map, double range_nm, struct random *random)
{
    map.range_nm = range_nm;
    map.hole.radius_nm *= 1.02;
    for (size_t i = 0; i < map.notch_count; i++) {
        map.notches[i].width_deg += 1;
        map.notches[i].range_nm *= 0.9;
    }
    if (random_chance(random, 0.25))
        map.floor_ft += random_between(random, 500, 4000);
    return map;
}

static struct map_shape wrong_copy(struct map_shape map, struct random *random)
{
    bool lacks = false;

    if (map.notch_count && random_chance(random, 0.4)) {
        map.notch_count--;
        lacks = true;
    }
    if (map.hole.radius_nm > 0 && random_chance(random, 0.4)) {
        map.hole.radius_nm = 0;
        lacks = true;
    }
    if (map.floor_ft > 0 && random_chance(random, 0.4)) {
        map.floor_ft = 0;
        lacks = true;
    }
    if (!lacks || random_chance(random, 0.3))
        map.range_nm += random_between(random, -COPY_ERROR_NM, COPY_ERROR_NM);
    return map;
}

static void draw_maps(struct drawn_station *station, struct position neighbour,
                      struct random *random)
{
    struct map_shape *map = &station->surveillance;
    bool locks_out_less = random_chance(random, 0.5);
    double lockout_nm = map->range_nm * (locks_out_less ? random_between(random, 0.5, 0.98) : 1);

    draw_hole_and_notches(map, bearing_deg(map->site, neighbour),
                          fmin(lockout_nm, map->range_nm - COPY_ERROR_NM) - 1, random);
    if (random_chance(random, 0.35))
        map->floor_ft = random_between(random, 3000, 20000);
    if (random_chance(random, 0.2))
        map->ceiling_ft = random_between(random, 25000, 40000);
    station->lockout = locks_out_less ? smaller_map(*map, lockout_nm, random) : *map;
    station->is_known_wrongly = random_chance(random, 0.35);
    if (station->is_known_wrongly)
        station->known_as = wrong_copy(*map, random);
}

void layout_draw(struct layout *layout, struct random *random)
{
    size_t count =
        LAYOUT_MIN_STATIONS + random_below(random, LAYOUT_MAX_STATIONS - LAYOUT_MIN_STATIONS + 1);

    *layout = (struct layout){0};
    while (layout->count < count)
        add_station(layout, random);
    for (size_t i = 0; i < count; i++) {
        struct drawn_station *station = &layout->stations[i];

        draw_maps(station, layout->stations[station->neighbour].surveillance.site, random);
    }
}
