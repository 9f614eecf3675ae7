#include "daemon/simulation/simulation.h"

#include "daemon/base/random.h"
#include "protocol/core/core.h"
#include "protocol/geo/coverage.h"

#include <math.h>
#include <stdlib.h>

/* No flight is higher, and at that height an arc is so much longer than on the ground. */
#define GREATEST_HEIGHT_NM 22.0
#define ARC_AT_HEIGHT 1.007

/* ---- Setting up ---- */

static bool anyone_covers(const void *context, struct position position)
{
    const struct scenario *scenario = context;

    for (size_t i = 0; i < scenario->node_count; i++) {
        const struct station_settings *station = &scenario->nodes[i].station;

        if (!coverage_contains(station->maps.surveillance, position))
            continue;
        struct site site = site_at(station->site);

        if (radio_has_path(site.position.height_m, site_to_polar(&site, position).rho_nm,
                           position.height_m))
            return true;
    }
    return false;
}

/* A circle round all surveillance maps, about the mean of their centres. */
static struct sky_area area_of(const struct scenario *scenario)
{
    struct coverage_circle circles[CLUSTER_MAX_NODES];
    struct sky_area area = {.contains = anyone_covers, .context = scenario};
    struct vector sum = {0};
    size_t count = 0;

    for (size_t i = 0; i < scenario->node_count; i++)
        if (!scenario->nodes[i].station.controller)
            circles[count++] = coverage_bounds(scenario->nodes[i].station.maps.surveillance);
    for (size_t i = 0; i < count; i++) {
        struct vector up = site_at(circles[i].centre).up;

        sum = (struct vector){sum.x + up.x, sum.y + up.y, sum.z + up.z};
    }
    area.centre.latitude_deg = to_degrees(atan2(sum.z, hypot(sum.x, sum.y)));
    area.centre.longitude_deg = to_degrees(atan2(sum.y, sum.x));
    for (size_t i = 0; i < count; i++)
        area.radius_nm = fmax(area.radius_nm, ground_distance_nm(area.centre, circles[i].centre) +
                                                  circles[i].radius_nm);
    return area;
}

static bool is_member(const struct cluster_state_settings *state, uint16_t id)
{
    for (size_t i = 0; i < state->member_count; i++)
        if (state->members[i].id == id)
            return true;
    return false;
}

/* Without coordination a station still shares its code: that of its state with most members. */
static void take_shared_state(struct station_settings *station,
                              const struct cluster_settings *cluster)
{
    size_t most = 0;

    for (size_t i = 0; i < cluster->state_count; i++) {
        const struct cluster_state_settings *state = &cluster->states[i];

        if (state->member_count > most && is_member(state, station->id)) {
            most = state->member_count;
            station->code = state->code;
            station->maps = state->maps;
        }
    }
}

/* The greatest slant range in any of a station's surveillance maps. */
static double reach_nm(const struct scenario_node *plan)
{
    const struct cluster_settings *cluster = &plan->cluster;
    double ground_nm = 0;

    for (size_t i = 0; i <= cluster->state_count; i++) {
        const struct coverage *map =
            (i ? cluster->states[i - 1].maps : plan->station.maps).surveillance;

        if (!map)
            continue;
        struct coverage_circle bounds = coverage_bounds(map);

        ground_nm = fmax(ground_nm,
                         ground_distance_nm(plan->station.site, bounds.centre) + bounds.radius_nm);
    }
    return hypot(ground_nm * ARC_AT_HEIGHT, GREATEST_HEIGHT_NM);
}

static const struct simulated_node *scored_node(const struct pass_scorer *scorer)
{
    return CONTAINER_OF(scorer, const struct simulated_node, scorer);
}

/* By the time that a lockout lapses, two stations that are cut apart must have parted codes. */
static bool is_newly_cut(const struct simulation *simulation, size_t one, size_t other)
{
    const struct scenario *scenario = simulation->scenario;
    double now_s = simulation->cluster->now_s;

    for (const struct scenario_cut *cut = scenario->cuts;
         cut < scenario->cuts + scenario->cut_count; cut++)
        if (((cut->from == one && cut->to == other) || (cut->from == other && cut->to == one)) &&
            now_s >= cut->during.from_s &&
            now_s < fmin(cut->during.to_s, cut->during.from_s + LOCKOUT_S))
            return true;
    return false;
}

/* A holder that has died or restarted since it set a lockout no longer knows of the flight. */
static enum gap_cause holder_fault(const struct pass_scorer *scorer, const struct lockout *lockout)
{
    const struct simulated_node *node = scored_node(scorer);
    const struct simulated_node *holder = node->simulation->nodes;

    while (holder->station.id != lockout->by)
        holder++;
    const struct station *station = holder->virtual->virtual.station;
    double set_s = lockout->until_s - LOCKOUT_S;

    if (!station || !station_core(station)->sensor.working || set_s < holder->working_since_s)
        return GAP_DEAD_STATION;
    return is_newly_cut(node->simulation, holder->virtual->index, node->virtual->index)
               ? GAP_CUT_LINK
               : GAP_LOCKED_OUT;
}

static void log_miss(const struct pass_scorer *scorer, const struct flight *flight)
{
    const struct virtual_node *node = scored_node(scorer)->virtual;
    const struct cluster_observer *observer = &node->cluster->observer;
    char text[64];

    snprintf(text, sizeof text, "missed the handover of %06X", flight->plan->address);
    if (observer->logged)
        observer->logged(
            observer->context, node,
            &(struct log_event){.severity = SEVERITY_WARNING, .component = "sky", .text = text});
}

static bool set_up_node(struct simulation *simulation, size_t index, uint32_t seed, bool publish)
{
    const struct scenario_node *plan = &simulation->scenario->nodes[index];
    struct simulated_node *node = &simulation->nodes[index];

    node->station = plan->station;
    node->station.surveillance = publish;
    if (simulation->scenario->coordination)
        node->station.cluster = &plan->cluster;
    else
        take_shared_state(&node->station, &plan->cluster);
    node->sensor = plan->sensor;
    node->sensor.seed ^= seed;
    node->sensor.sky = simulation->sky;
    node->sensor.observer = &node->scorer.observer;
    node->sensor.reach_nm = reach_nm(plan);
    node->virtual = &simulation->cluster->nodes[index];
    node->virtual->settings = &node->station;
    node->virtual->driver = node->station.controller ? NULL : &sim_driver;
    node->virtual->sensor_settings = &node->sensor;
    node->virtual->clock_offset_s = plan->clock_offset_s;
    node->simulation = simulation;
    if (!pass_scorer_init(&node->scorer, simulation->sky, plan->station.code,
                          plan->sensor.scan_period_s))
        return false;
    node->scorer.holder_fault = holder_fault;
    node->scorer.missed = log_miss;
    return true;
}

static bool set_up(struct simulation *simulation, bool publish)
{
    const struct scenario *scenario = simulation->scenario;
    struct random seeds = {scenario->seed};
    struct sim_traffic traffic = scenario->sky.traffic;
    struct sky_area area = area_of(scenario);

    traffic.seed ^= (uint32_t)random_next(&seeds);
    simulation->sky = sky_create(&traffic, scenario->sky.aircraft, scenario->sky.aircraft_count);
    simulation->cluster = virtual_cluster_create(scenario->node_count, random_next(&seeds));
    simulation->loads =
        calloc(scenario->node_count * scenario->node_count, sizeof *simulation->loads);
    if (!simulation->sky || !simulation->cluster || !simulation->loads)
        return false;
    sky_start(simulation->sky, 0);
    sky_populate(simulation->sky, &area);
    simulation->cluster->start_time_of_day_s = scenario->start_time_of_day_s;
    network_set_quality(simulation->cluster->network, scenario->network);
    network_set_bit_rate(simulation->cluster->network, scenario->network_bit_s);
    for (size_t i = 0; i < scenario->node_count; i++)
        if (!set_up_node(simulation, i, (uint32_t)random_next(&seeds), publish))
            return false;
    return timeline_init(&simulation->timeline, scenario);
}

struct simulation *simulation_create(const struct scenario *scenario, bool publish)
{
    struct simulation *simulation =
        calloc(1, sizeof *simulation + scenario->node_count * sizeof simulation->nodes[0]);

    if (!simulation)
        return NULL;
    simulation->scenario = scenario;
    if (set_up(simulation, publish))
        return simulation;
    simulation_free(simulation);
    return NULL;
}

void simulation_free(struct simulation *simulation)
{
    if (!simulation)
        return;
    virtual_cluster_free(simulation->cluster);
    for (size_t i = 0; i < simulation->scenario->node_count; i++)
        pass_scorer_finish(&simulation->nodes[i].scorer);
    sky_free(simulation->sky);
    timeline_finish(&simulation->timeline);
    free(simulation->loads);
    free(simulation);
}

/* Changes are noticed up to a second late, so one may belong before those of other nodes. */
static void note_change(struct simulation *simulation, const struct simulated_node *node,
                        double at_s)
{
    struct state_change *changes = simulation->state_changes;
    size_t place = simulation->state_change_count++;

    if (place >= SIMULATION_STATE_CHANGES)
        return;
    for (; place > 0 && changes[place - 1].at_s > at_s; place--)
        changes[place] = changes[place - 1];
    changes[place] = (struct state_change){at_s, node->station.id, !node->virtual->virtual.station,
                                           node->status.mode, node->status.state};
}

/* ---- Disturbances. Intervals may overlap, so each thing is put as it should be now. ---- */

static void disturb_links(struct simulation *simulation)
{
    const struct scenario *scenario = simulation->scenario;
    const struct network *network = simulation->cluster->network;

    for (size_t from = 0; from < scenario->node_count; from++)
        for (size_t to = 0; to < scenario->node_count; to++)
            network_link(network, from, to)->cut = false;
    for (size_t i = 0; i < scenario->cut_count; i++) {
        const struct scenario_cut *cut = &scenario->cuts[i];

        if (!interval_at(&cut->during, 1, simulation->cluster->now_s))
            continue;
        network_link(network, cut->from, cut->to)->cut = true;
        network_link(network, cut->to, cut->from)->cut |= !cut->one_way;
    }
}

static bool disturb_node(struct simulation *simulation, size_t index)
{
    const struct scenario_node *plan = &simulation->scenario->nodes[index];
    struct simulated_node *node = &simulation->nodes[index];
    struct virtual_station *virtual = &node->virtual->virtual;
    double now_s = simulation->cluster->now_s;
    bool failed = interval_at(plan->sensor.failures, plan->sensor.failure_count, now_s);

    if (interval_at(plan->down, plan->down_count, now_s)) {
        bool is_news = virtual->station || now_s == 0;

        virtual_node_kill(node->virtual);
        if (is_news)
            note_change(simulation, node, now_s);
        return true;
    }
    /* Like the daemon, a station does not start while its sensor cannot be opened. */
    if (failed || (virtual->station && (virtual->sensor || node->station.controller)))
        return true;
    pass_scorer_interrupt(&node->scorer);
    node->working_since_s = now_s;
    if (virtual->station)
        return virtual_station_open_sensor(virtual, virtual_node_now(node->virtual));
    node->status = (struct cluster_status){0};
    /* Without coordination a controller has nothing to do. */
    if (node->station.controller && !node->station.cluster)
        return true;
    if (!virtual_node_start(node->virtual))
        return false;
    note_change(simulation, node, now_s);
    return true;
}

static bool disturb(struct simulation *simulation)
{
    disturb_links(simulation);
    for (size_t i = 0; i < simulation->scenario->node_count; i++)
        if (!disturb_node(simulation, i))
            return false;
    return true;
}

/* ---- Running ---- */

static void watch_state(struct simulation *simulation, struct simulated_node *node)
{
    struct station *station = node->virtual->virtual.station;
    struct cluster_status before = node->status;

    if (!station || !node->station.cluster)
        return;
    station_advance(station, virtual_node_now(node->virtual));
    cluster_status(station_protocol(station, PROTOCOL_CLUSTER), &node->status);
    double changed_s = simulation->cluster->now_s - node->status.in_state_s;

    timeline_note_change(&simulation->timeline, changed_s);
    if (node->status.mode == before.mode && node->status.state == before.state)
        return;
    node->state_changes++;
    note_change(simulation, node, changed_s);
}

static void watch_loads(struct simulation *simulation)
{
    size_t count = simulation->scenario->node_count;

    for (size_t from = 0; from < count; from++) {
        for (size_t to = 0; to < count; to++) {
            struct link_load *load = &simulation->loads[from * count + to];
            uint64_t octets = network_link(simulation->cluster->network, from, to)->octets;

            if (octets - load->octets_before > load->peak_octets)
                load->peak_octets = octets - load->octets_before;
            load->octets_before = octets;
        }
    }
}

bool simulation_run(struct simulation *simulation, double until_s)
{
    struct virtual_cluster *cluster = simulation->cluster;

    while (cluster->now_s < until_s) {
        if (timeline_advance(&simulation->timeline, cluster->now_s) && !disturb(simulation))
            return false;
        double next_second_s = floor(cluster->now_s) + 1;
        double stop_s = fmin(next_second_s, until_s);

        virtual_cluster_run(cluster, fmin(stop_s, timeline_deadline(&simulation->timeline)));
        for (size_t i = 0; i < simulation->scenario->node_count; i++)
            watch_state(simulation, &simulation->nodes[i]);
        if (cluster->now_s == stop_s)
            watch_loads(simulation);
    }
    return true;
}
