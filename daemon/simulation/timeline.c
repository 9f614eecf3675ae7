#include "daemon/simulation/timeline.h"

#include "protocol/base/host.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SILENT_SENSOR_SCANS = 3, /* until its station notices */
};

static void add(struct timeline *timeline, double at_s, const char *subject, const char *verb)
{
    struct disturbance *disturbance = &timeline->disturbances[timeline->count++];

    disturbance->at_s = at_s;
    snprintf(disturbance->what, sizeof disturbance->what, "%s %s", subject, verb);
}

static void add_intervals(struct timeline *timeline, const struct sim_interval *intervals,
                          size_t count, const char *subject, const char *begins, const char *ends)
{
    for (size_t i = 0; i < count; i++) {
        add(timeline, intervals[i].from_s, subject, begins);
        add(timeline, intervals[i].to_s, subject, ends);
    }
}

static void add_node(struct timeline *timeline, const struct scenario_node *node)
{
    const struct sim_settings *sensor = &node->sensor;
    char name[16], its_sensor[32];

    snprintf(name, sizeof name, NODE_FORMAT, NODE_PARTS(node->station.id));
    snprintf(its_sensor, sizeof its_sensor, "sensor of %s", name);
    add_intervals(timeline, node->down, node->down_count, name, "dies", "returns");
    add_intervals(timeline, sensor->failures, sensor->failure_count, its_sensor, "fails",
                  "returns");
    add_intervals(timeline, sensor->stalls, sensor->stall_count, its_sensor, "stalls", "resumes");
}

static void add_cut(struct timeline *timeline, const struct scenario *scenario,
                    const struct scenario_cut *cut)
{
    char link[32];

    snprintf(link, sizeof link, "link " NODE_FORMAT " %s " NODE_FORMAT,
             NODE_PARTS(scenario->nodes[cut->from].station.id), cut->one_way ? "->" : "<->",
             NODE_PARTS(scenario->nodes[cut->to].station.id));
    add_intervals(timeline, &cut->during, 1, link, "is cut", "heals");
}

static int compare_disturbances(const void *first, const void *second)
{
    const struct disturbance *a = first, *b = second;

    if (a->at_s != b->at_s)
        return a->at_s < b->at_s ? -1 : 1;
    return strcmp(a->what, b->what);
}

/* Twice the longest that the rules can take to answer anything. */
static double quiet_s(const struct scenario_node *node)
{
    const struct cluster_settings *rules = &node->cluster;
    double periods = rules->startup_periods + rules->silence_periods + rules->agreement_periods;
    double stall_s =
        node->sensor.stall_count ? SILENT_SENSOR_SCANS * node->sensor.scan_period_s : 0;

    return 2 * (periods * rules->nim_period_s + stall_s);
}

bool timeline_init(struct timeline *timeline, const struct scenario *scenario)
{
    size_t intervals = scenario->cut_count;

    *timeline = (struct timeline){0};
    for (size_t i = 0; i < scenario->node_count; i++) {
        const struct scenario_node *node = &scenario->nodes[i];

        intervals += node->down_count + node->sensor.failure_count + node->sensor.stall_count;
        timeline->quiet_s = fmax(timeline->quiet_s, quiet_s(node));
    }
    timeline->disturbances = calloc(1 + 2 * intervals, sizeof(struct disturbance));
    if (!timeline->disturbances)
        return false;
    add(timeline, 0, "cluster", "starts");
    for (size_t i = 0; i < scenario->node_count; i++)
        add_node(timeline, &scenario->nodes[i]);
    for (size_t i = 0; i < scenario->cut_count; i++)
        add_cut(timeline, scenario, &scenario->cuts[i]);
    qsort(timeline->disturbances, timeline->count, sizeof(struct disturbance),
          compare_disturbances);
    return true;
}

void timeline_finish(struct timeline *timeline)
{
    free(timeline->disturbances);
}

double timeline_deadline(const struct timeline *timeline)
{
    return timeline->happened < timeline->count ? timeline->disturbances[timeline->happened].at_s
                                                : INFINITY;
}

void timeline_note_change(struct timeline *timeline, double at_s)
{
    timeline->last_change_s = fmax(timeline->last_change_s, at_s);
}

bool timeline_advance(struct timeline *timeline, double now_s)
{
    size_t before = timeline->happened;

    if (now_s - timeline->last_change_s >= timeline->quiet_s) {
        for (size_t i = before; i-- > 0 && !timeline->disturbances[i].settled;) {
            struct disturbance *open = &timeline->disturbances[i];

            open->settle_s = timeline->last_change_s - open->at_s;
            open->settled = true;
        }
    }
    while (timeline_deadline(timeline) <= now_s)
        timeline_note_change(timeline, timeline->disturbances[timeline->happened++].at_s);
    return timeline->happened > before;
}
