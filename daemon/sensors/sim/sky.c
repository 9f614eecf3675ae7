#include "daemon/sensors/sim/sky.h"

#include <stdlib.h>
#include <string.h>

enum {
    ADDRESS_BUCKETS = 4096,
    LAST_ADDRESS = 0xFFFFFE, /* all ones, like all zeros, is no aircraft's */
};

LIST_HEAD(flight_bucket, flight);

/* Most flights use few of the turns and climbs that a generated one has room for. */
struct kept_plan {
    struct sim_aircraft plan;
    void *manoeuvres; /* its legs, and then its climbs */
};

struct sky {
    struct sim_traffic traffic;
    struct sky_area area; /* without `contains` */
    bool started, populated;
    double start_s;
    uint64_t flights_flown;
    size_t planned_count; /* scripted and recorded */
    size_t size;
    struct flight *flights;
    struct kept_plan *generated;
    struct flight_bucket by_address[ADDRESS_BUCKETS];
};

static void launch(struct sky *sky, struct flight *flight)
{
    const struct sim_aircraft *plan = flight->plan;

    if (!plan->without_mode_s)
        LIST_INSERT_HEAD(&sky->by_address[plan->address % ADDRESS_BUCKETS], flight, by_address);
    sky->flights_flown++;
}

struct sky *sky_create(const struct sim_traffic *traffic, const struct sim_aircraft *aircraft,
                       size_t aircraft_count)
{
    struct sky *sky = calloc(1, sizeof *sky);
    size_t planned_count = aircraft_count + traffic->recorded_count;

    if (!sky)
        return NULL;
    /* One more of each, since there may be none. */
    sky->flights = calloc(planned_count + traffic->count + 1, sizeof *sky->flights);
    sky->generated = calloc(traffic->count + 1, sizeof *sky->generated);
    if (!sky->flights || !sky->generated) {
        sky_free(sky);
        return NULL;
    }
    sky->traffic = *traffic;
    sky->planned_count = planned_count;
    sky->size = planned_count + traffic->count;
    /* Backwards, so that those with one address are found in their order. */
    for (size_t place = sky->size; place-- > 0;) {
        struct flight *flight = &sky->flights[place];

        flight->place = place;
        if (place < aircraft_count)
            flight->plan = &aircraft[place];
        else if (place < planned_count)
            flight->plan = &traffic->recorded[place - aircraft_count];
        else
            flight->plan = &sky->generated[place - planned_count].plan;
        transponder_init(&flight->transponder, flight->plan);
        if (place < planned_count)
            launch(sky, flight);
    }
    return sky;
}

void sky_free(struct sky *sky)
{
    if (!sky)
        return;
    for (size_t place = 0; place < sky->size; place++)
        transponder_finish(&sky->flights[place].transponder);
    for (size_t i = 0; i < sky->size - sky->planned_count; i++)
        free(sky->generated[i].manoeuvres);
    free(sky->flights);
    free(sky->generated);
    free(sky);
}

void sky_start(struct sky *sky, double monotonic_s)
{
    if (!sky->started)
        sky->start_s = monotonic_s;
    sky->started = true;
}

double sky_time(const struct sky *sky, double monotonic_s)
{
    return monotonic_s - sky->start_s;
}

/* Each flight has numbers of its own, so the sky does not depend on who looks at it, or when. */
static struct random random_for(const struct sky *sky, const struct flight *flight)
{
    struct random seed = {(uint64_t)sky->traffic.seed << 32 | flight->generation};
    struct random place = {random_next(&seed) + flight->place - sky->planned_count};

    return (struct random){random_next(&place)};
}

/* Without memory, the flight stays straight and level. */
static void keep_plan(struct kept_plan *kept, const struct generated_flight *flight)
{
    struct sim_aircraft *plan = &kept->plan;
    size_t legs_size = flight->plan.leg_count * sizeof *flight->legs;
    size_t climbs_size = flight->plan.climb_count * sizeof *flight->climbs;

    *plan = flight->plan;
    plan->legs = NULL;
    plan->climbs = NULL;
    free(kept->manoeuvres);
    kept->manoeuvres = legs_size + climbs_size > 0 ? malloc(legs_size + climbs_size) : NULL;
    if (!kept->manoeuvres) {
        plan->leg_count = plan->climb_count = 0;
        return;
    }
    plan->legs = memcpy(kept->manoeuvres, flight->legs, legs_size);
    plan->climbs = memcpy((char *)kept->manoeuvres + legs_size, flight->climbs, climbs_size);
}

static void generate(struct sky *sky, struct flight *flight, const struct sky_area *area)
{
    struct kept_plan *kept = &sky->generated[flight->place - sky->planned_count];
    struct sim_aircraft *plan = &kept->plan;
    struct random random = random_for(sky, flight);
    struct generated_flight generated;

    if (flight->generation)
        traffic_arrival(&generated, &sky->traffic, area, &random, plan->end_s);
    else
        traffic_present(&generated, &sky->traffic, area, &random);
    keep_plan(kept, &generated);
    while (!plan->without_mode_s && (!plan->address || sky_find(sky, plan->address)))
        plan->address = 1 + random_below(&random, LAST_ADDRESS);
    launch(sky, flight);
}

void sky_populate(struct sky *sky, const struct sky_area *area)
{
    if (sky->populated)
        return;
    sky->populated = true;
    sky->area = (struct sky_area){.centre = area->centre, .radius_nm = area->radius_nm};
    for (size_t place = sky->planned_count; place < sky->size; place++)
        generate(sky, &sky->flights[place], area);
}

bool sky_is_populated(const struct sky *sky)
{
    return sky->populated || sky->traffic.count == 0;
}

void sky_renew(struct sky *sky, struct flight *flight, double at_s)
{
    while (flight->place >= sky->planned_count && at_s >= flight_end_s(flight)) {
        bool keeps_receptions = flight->transponder.keeps_receptions;

        if (!flight->plan->without_mode_s)
            LIST_REMOVE(flight, by_address);
        transponder_finish(&flight->transponder);
        transponder_init(&flight->transponder, flight->plan);
        flight->transponder.keeps_receptions = keeps_receptions;
        flight->generation++;
        generate(sky, flight, &sky->area);
    }
}

size_t sky_size(const struct sky *sky)
{
    return sky->size;
}

struct flight *sky_flight(const struct sky *sky, size_t place)
{
    return &sky->flights[place];
}

static struct flight *first_with_address(struct flight *flight, uint32_t address)
{
    while (flight && flight->plan->address != address)
        flight = LIST_NEXT(flight, by_address);
    return flight;
}

struct flight *sky_find(const struct sky *sky, uint32_t address)
{
    return first_with_address(LIST_FIRST(&sky->by_address[address % ADDRESS_BUCKETS]), address);
}

struct flight *sky_find_next(const struct flight *flight)
{
    return first_with_address(LIST_NEXT(flight, by_address), flight->plan->address);
}

uint64_t sky_flights_flown(const struct sky *sky)
{
    return sky->flights_flown;
}

void sky_keep_receptions(struct sky *sky)
{
    for (size_t place = 0; place < sky->size; place++)
        sky->flights[place].transponder.keeps_receptions = true;
}
