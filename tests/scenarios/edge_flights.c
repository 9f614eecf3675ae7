#include "tests/scenarios/edge_flights.h"

#include <math.h>

#define FLIGHT_COUNT 24
#define FIRST_ADDRESS 0xED0001
#define MAX_TURN_DEG_S 3.0
#define TURN_AT_45_DEG_BANK 1091.0 /* in degrees a second, times the speed in knots */
#define PLACE_TRIES 20

/* Where and how a flight would meet an edge, if it did not turn first. */
struct crossing {
    struct position position;
    double flight_level, heading_deg, climb_ft_min;
};

struct edge_flight {
    struct crossing crossing;
    double speed_kt;
    double start_s, crosses_s, end_s;
    double turn_from_s, turn_to_s, turn_deg_s;
};

static double either_sign(struct random *random, double value)
{
    return random_chance(random, 0.5) ? value : -value;
}

/* Into the map over its rim, at any angle down to a graze; or over a notch or the hole. */
static struct crossing draw_place(const struct map_shape *map, struct random *random)
{
    struct crossing crossing = {0};
    double azimuth_deg = random_between(random, 0, 360), range_nm = map->range_nm;
    double heading_deg = azimuth_deg + 180;

    if (map->notch_count && random_chance(random, 0.4)) {
        const struct notch *notch = &map->notches[random_below(random, (uint32_t)map->notch_count)];
        double side = either_sign(random, 1);

        azimuth_deg = notch->azimuth_deg + side * notch->width_deg / 2;
        range_nm = random_between(random, notch->range_nm, map->range_nm);
        heading_deg = azimuth_deg + side * 90;
    } else if (map->hole.radius_nm > 0 && random_chance(random, 0.4)) {
        struct position centre =
            position_towards(map->site, map->hole.azimuth_deg, map->hole.range_nm);

        crossing.position = position_towards(centre, azimuth_deg, map->hole.radius_nm);
        crossing.heading_deg = azimuth_deg + random_between(random, -90, 90);
        return crossing;
    }
    crossing.position = position_towards(map->site, azimuth_deg, range_nm);
    crossing.heading_deg = heading_deg + random_between(random, -90, 90);
    return crossing;
}

/* Into the map through its floor or ceiling. */
static struct crossing draw_level_crossing(const struct map_shape *map, struct random *random)
{
    bool climbs = map->floor_ft > 0 && (map->ceiling_ft == 0 || random_chance(random, 0.6));
    double azimuth_deg = random_between(random, 0, 360);
    struct crossing crossing = {.flight_level = (climbs ? map->floor_ft : map->ceiling_ft) / 100};

    crossing.position = position_towards(map->site, azimuth_deg,
                                         map->range_nm * sqrt(random_between(random, 0, 1)));
    crossing.heading_deg = random_between(random, 0, 360);
    crossing.climb_ft_min = (climbs ? 1 : -1) * random_between(random, 500, 5000);
    return crossing;
}

static struct crossing draw_side_crossing(const struct map_shape *map, struct random *random)
{
    struct crossing crossing = draw_place(map, random);

    crossing.flight_level = random_between(random, fmax(map->floor_ft / 100, 50),
                                           map->ceiling_ft > 0 ? map->ceiling_ft / 100 : 430);
    if (random_chance(random, 0.4))
        crossing.climb_ft_min = random_between(random, -4000, 4000);
    return crossing;
}

static bool another_reaches(const struct layout *layout, const struct drawn_station *own,
                            struct position position)
{
    for (size_t i = 0; i < layout->count; i++) {
        const struct map_shape *map = &layout->stations[i].lockout;

        if (&layout->stations[i] != own && ground_distance_nm(map->site, position) < map->range_nm)
            return true;
    }
    return false;
}

/* If it can, where another station holds the flight locked out. */
static struct crossing draw_crossing(const struct layout *layout, struct random *random)
{
    const struct drawn_station *station =
        &layout->stations[random_below(random, (uint32_t)layout->count)];
    const struct map_shape *map = &station->surveillance;
    bool is_vertical = (map->floor_ft > 0 || map->ceiling_ft > 0) && random_chance(random, 0.5);
    struct crossing crossing;
    int tries = PLACE_TRIES;

    do
        crossing = (is_vertical ? draw_level_crossing : draw_side_crossing)(map, random);
    while (--tries > 0 && !another_reaches(layout, station, crossing.position));
    return crossing;
}

static struct edge_flight draw_flight(const struct layout *layout, double duration_s,
                                      struct random *random)
{
    struct edge_flight flight = {.crossing = draw_crossing(layout, random)};
    double lead_s = random_between(random, 15, 90);

    /* It does not start below the ground. */
    if (flight.crossing.climb_ft_min > 0)
        lead_s = fmin(lead_s, flight.crossing.flight_level * 6000 / flight.crossing.climb_ft_min);
    flight.speed_kt = random_between(random, 140, 560);
    flight.crosses_s = random_between(random, lead_s, duration_s - 40);
    flight.start_s = flight.crosses_s - lead_s;
    flight.end_s = flight.crosses_s + random_between(random, 80, 160);
    if (random_chance(random, 0.6)) {
        double most_deg_s = fmin(MAX_TURN_DEG_S, TURN_AT_45_DEG_BANK / flight.speed_kt);

        flight.turn_deg_s = either_sign(random, random_between(random, 0.5, most_deg_s));
        flight.turn_from_s =
            fmax(flight.start_s, flight.crosses_s + random_between(random, -30, 15));
        flight.turn_to_s = flight.turn_from_s + random_between(random, 15, 120);
    }
    return flight;
}

static void print_flight(const struct edge_flight *flight, unsigned address, FILE *out)
{
    const struct crossing *crossing = &flight->crossing;
    struct position start = crossing->position;
    struct polar_velocity velocity = {.speed_nm_s = flight->speed_kt / KNOTS_PER_NM_S,
                                      .heading_deg = degrees_normal(crossing->heading_deg)};
    double lead_s = flight->crosses_s - flight->start_s;

    fly_straight(&start, &velocity, -lead_s);
    fprintf(out,
            "\n  { address = \"%06X\"; start_s = %.1f; end_s = %.1f; latitude = %.4f; "
            "longitude = %.4f;\n    flight_level = %.1f; climb_ft_min = %.0f; speed_kt = %.0f; "
            "heading_deg = %.1f;",
            address, flight->start_s, flight->end_s, start.latitude_deg, start.longitude_deg,
            crossing->flight_level - crossing->climb_ft_min * lead_s / 6000, crossing->climb_ft_min,
            flight->speed_kt, velocity.heading_deg);
    if (flight->turn_deg_s != 0)
        fprintf(out, "\n    turns = ( { from_s = %.1f; to_s = %.1f; rate_deg_s = %.2f; } );",
                flight->turn_from_s, flight->turn_to_s, flight->turn_deg_s);
    fputs(" }", out);
}

/* In the air at the same time: close by and 1,000 ft higher, or at any other edge. */
static struct edge_flight draw_twin(const struct layout *layout, struct edge_flight twin,
                                    struct random *random)
{
    struct crossing *crossing = &twin.crossing;
    double azimuth_deg = random_between(random, 0, 360);

    if (random_chance(random, 0.5)) {
        crossing->position =
            position_towards(crossing->position, azimuth_deg, random_between(random, 0.5, 5));
        crossing->flight_level += 10;
    } else {
        *crossing = draw_crossing(layout, random);
        crossing->climb_ft_min = fmin(crossing->climb_ft_min, 2000);
    }
    return twin;
}

void edge_flights_print(const struct layout *layout, double duration_s, struct random *random,
                        FILE *out)
{
    bool has_twin = random_chance(random, 0.2);

    fputs("aircraft = (", out);
    for (unsigned i = 0; i < FLIGHT_COUNT; i++) {
        struct edge_flight flight = draw_flight(layout, duration_s, random);

        fputs(i ? "," : "", out);
        print_flight(&flight, FIRST_ADDRESS + i, out);
        if (i == 0 && has_twin) {
            flight = draw_twin(layout, flight, random);
            fputc(',', out);
            print_flight(&flight, FIRST_ADDRESS, out);
        }
    }
    fputs(" );\n", out);
}
