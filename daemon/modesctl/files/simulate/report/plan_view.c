#include "daemon/modesctl/files/simulate/report/plan_view.h"

#include "codec/text.h"
#include "daemon/modesctl/files/simulate/report/chart.h"
#include "daemon/modesctl/files/simulate/report/html.h"
#include "daemon/simulation/results_sum.h"

#include <string.h>

#define MANY_NODES 16     /* with more, their names are small */
#define MAX_LABELS 24     /* of maps; any more would hide them */
#define LABEL_WIDTH 200.0 /* about, in the chart's units */
#define LABEL_HEIGHT 28.0

/* In the order of drawing. */
enum map_kind {
    MAP_IN_STATE,
    MAP_SURVEILLANCE,
    MAP_LOCKOUT,
    MAP_BELIEVED,
    MAP_KINDS
};

static const struct {
    const char *class, *name;
} kinds[MAP_KINDS] = {
    [MAP_IN_STATE] = {"in-state", "Surveillance map in a state"},
    [MAP_SURVEILLANCE] = {"surveillance", "Surveillance map"},
    [MAP_LOCKOUT] = {"lockout", "Lockout map"},
    [MAP_BELIEVED] = {"believed", "The others' copy"},
};

struct station_map {
    const struct coverage *coverage;
    enum map_kind kind;
    unsigned state; /* the first that has this map */
};

/* The maps of one station that differ from each other. */
struct station_maps {
    struct station_map maps[3 * (CLUSTER_MAX_STATES + 1)];
    size_t count;
};

struct label {
    struct chart_point point;
    enum map_kind kind;
    char text[96];
};

struct plan {
    FILE *page;
    const struct scenario *scenario;
    struct chart chart;
    bool has_kind[MAP_KINDS], has_heights;
    struct label labels[MAX_LABELS];
    size_t label_count;
};

/* ---- Which maps there are ---- */

/* Leaves out a map that is the same as `usual`, or as one of its kind. */
static void add_map(struct station_maps *all, struct station_map map, const struct coverage *usual)
{
    uint64_t digest = coverage_digest(map.coverage);

    if (!map.coverage || digest == coverage_digest(usual))
        return;
    for (size_t i = 0; i < all->count; i++)
        if (all->maps[i].kind == map.kind && coverage_digest(all->maps[i].coverage) == digest)
            return;
    all->maps[all->count++] = map;
}

/* All the others have the same copy, so any of them will do. */
static const struct coverage *copy_of(const struct scenario *scenario,
                                      const struct scenario_node *node)
{
    const struct scenario_node *other = &scenario->nodes[node == scenario->nodes];

    for (size_t i = 0; scenario->node_count > 1 && i < other->cluster.node_count; i++)
        if (other->cluster.nodes[i].id == node->station.id)
            return other->cluster.nodes[i].surveillance;
    return NULL;
}

static void add_maps(struct station_maps *all, unsigned state, const struct coverage_maps *maps,
                     const struct coverage *copy)
{
    add_map(all, (struct station_map){maps->lockout, MAP_LOCKOUT, state}, maps->surveillance);
    add_map(all, (struct station_map){copy, MAP_BELIEVED, state}, maps->surveillance);
}

static void list_maps(const struct scenario *scenario, const struct scenario_node *node,
                      struct station_maps *all)
{
    const struct coverage *own = node->station.maps.surveillance;

    all->count = 0;
    add_map(all, (struct station_map){own, MAP_SURVEILLANCE, 0}, NULL);
    add_maps(all, 0, &node->station.maps, copy_of(scenario, node));
    for (size_t i = 0; i < node->cluster.state_count; i++) {
        const struct cluster_state_settings *state = &node->cluster.states[i];
        const struct coverage *in_state = state->maps.surveillance;

        for (size_t k = 0; k < state->member_count; k++) {
            if (state->members[k].id != node->station.id)
                continue;
            add_map(all, (struct station_map){in_state, MAP_IN_STATE, state->number}, own);
            add_maps(all, state->number, &state->maps, state->members[k].surveillance);
        }
    }
}

static struct position place_of(const json_t *gap)
{
    return (struct position){results_number(gap, "latitude"), results_number(gap, "longitude"), 0};
}

/* The mean of the sites, taken in space so that the date line does not matter. */
static struct position middle_of(const struct scenario *scenario)
{
    double x = 0, y = 0, z = 0;

    for (size_t i = 0; i < scenario->node_count; i++) {
        if (scenario->nodes[i].station.controller)
            continue;
        struct vector up = site_at(scenario->nodes[i].station.site).up;

        x += up.x;
        y += up.y;
        z += up.z;
    }
    return (struct position){to_degrees(atan2(z, hypot(x, y))), to_degrees(atan2(y, x)), 0};
}

static struct chart fit_chart(const struct scenario *scenario, const json_t *gaps)
{
    struct chart chart = {.centre = middle_of(scenario)};
    struct station_maps all;

    for (size_t i = 0; i < scenario->node_count; i++) {
        if (scenario->nodes[i].station.controller)
            continue;
        chart_include(&chart, scenario->nodes[i].station.site);
        list_maps(scenario, &scenario->nodes[i], &all);
        for (size_t k = 0; k < all.count; k++)
            chart_include_map(&chart, all.maps[k].coverage);
    }
    for (size_t i = 0; i < json_array_size(gaps); i++)
        chart_include(&chart, place_of(json_array_get(gaps, i)));
    chart_frame(&chart);
    return chart;
}

/* ---- Maps ---- */

/* Empty for all heights. */
static const char *format_heights(struct coverage_heights heights, char *text, size_t size)
{
    double floor_ft = heights.floor_m / METRES_PER_FOOT;
    double ceiling_ft = heights.ceiling_m / METRES_PER_FOOT;

    if (isfinite(floor_ft) && isfinite(ceiling_ft))
        snprintf(text, size, " from %.0f to %.0f ft", floor_ft, ceiling_ft);
    else if (isfinite(floor_ft))
        snprintf(text, size, " from %.0f ft", floor_ft);
    else if (isfinite(ceiling_ft))
        snprintf(text, size, " up to %.0f ft", ceiling_ft);
    else
        text[0] = '\0';
    return text;
}

/* One that would cover another moves down. */
static void keep_label(struct plan *plan, struct label label)
{
    if (plan->label_count == MAX_LABELS)
        return;
    for (size_t i = 0; i < plan->label_count; i++) {
        struct chart_point other = plan->labels[i].point;

        if (fabs(other.x - label.point.x) < LABEL_WIDTH &&
            fabs(other.y - label.point.y) < LABEL_HEIGHT)
            label.point.y = other.y + LABEL_HEIGHT;
    }
    plan->labels[plan->label_count++] = label;
}

/* Draws the first of `rings` with its holes, and returns how many rings that took. */
static size_t write_polygon(struct plan *plan, uint16_t id, const struct station_map *map,
                            const struct coverage_ring *rings, size_t count)
{
    struct label label = {.kind = map->kind};
    char name[NODE_TEXT_SIZE], heights[48], state[24] = "";
    bool has_heights = format_heights(rings->heights, heights, sizeof heights)[0];
    size_t used = 1;

    if (map->state)
        snprintf(state, sizeof state, " in state %u", map->state);
    snprintf(label.text, sizeof label.text, "%s%s%s", text_from_node(id, name), state, heights);
    fprintf(plan->page, "<path class='%s%s' d='", kinds[map->kind].class,
            has_heights ? " limited" : "");
    struct chart_extremes extremes = chart_write_ring(plan->page, &plan->chart, rings);

    /* A copy mostly lies close to the map itself, so their labels take opposite ends. */
    label.point = map->kind == MAP_BELIEVED ? extremes.bottom : extremes.top;
    for (; used < count && rings[used].is_hole; used++)
        chart_write_ring(plan->page, &plan->chart, &rings[used]);
    fprintf(plan->page, "'><title>%s: %s</title></path>\n", kinds[map->kind].name, label.text);
    /* A lockout map mostly has the heights of the surveillance map, which says them. */
    if (map->kind == MAP_BELIEVED || (map->kind != MAP_LOCKOUT && (has_heights || map->state)))
        keep_label(plan, label);
    plan->has_kind[map->kind] = true;
    plan->has_heights |= has_heights && map->kind == MAP_SURVEILLANCE;
    return used;
}

static void write_maps(struct plan *plan, const struct scenario_node *node, enum map_kind kind)
{
    struct station_maps all;

    list_maps(plan->scenario, node, &all);
    for (const struct station_map *map = all.maps; map < all.maps + all.count; map++) {
        size_t count;
        const struct coverage_ring *rings = coverage_outline(map->coverage, &count);

        for (size_t i = 0; map->kind == kind && i < count;)
            i += write_polygon(plan, node->station.id, map, &rings[i], count - i);
    }
}

/* ---- Marks ---- */

static void write_text(const struct plan *plan, const char *class, struct chart_point point,
                       const char *text)
{
    fprintf(plan->page, "<text class='%s'", class);
    chart_write_place(plan->page, &plan->chart, "x", "y", point);
    fprintf(plan->page, ">%s</text>", text);
}

static void write_dot(const struct plan *plan, struct chart_point point, int radius)
{
    fprintf(plan->page, "<circle r=%d", radius);
    chart_write_place(plan->page, &plan->chart, "cx", "cy", point);
    fputs("/>", plan->page);
}

/* With a line to each of its gaps, to tell which station was blind there. */
static void write_site(const struct plan *plan, const struct station_settings *station,
                       const json_t *gaps)
{
    struct chart_point site = chart_place(&plan->chart, station->site);
    char name[NODE_TEXT_SIZE];

    text_from_node(station->id, name);
    fputs("<g class=site>", plan->page);
    for (size_t i = 0; i < json_array_size(gaps); i++) {
        const json_t *gap = json_array_get(gaps, i);

        if (strcmp(TEXT(gap, "station"), name) != 0)
            continue;
        fprintf(plan->page, "<line class=%s", html_gap_class(gap));
        chart_write_place(plan->page, &plan->chart, "x1", "y1", site);
        chart_write_place(plan->page, &plan->chart, "x2", "y2",
                          chart_place(&plan->chart, place_of(gap)));
        fputs("/>", plan->page);
    }
    write_dot(plan, site, 3);
    write_text(plan, "name", site, name);
    fputs("</g>\n", plan->page);
}

/* The worst comes last, so that it lies on top. */
static void write_gap_marks(const struct plan *plan, const json_t *gaps)
{
    for (size_t rank = json_array_size(gaps); rank > 0; rank--) {
        const json_t *gap = json_array_get(gaps, rank - 1);
        struct chart_point point = chart_place(&plan->chart, place_of(gap));
        char number[24];

        snprintf(number, sizeof number, "%zu", rank);
        fprintf(plan->page, "<a class=%s href='#gap-%zu'>", html_gap_class(gap), rank);
        html_gap_title(plan->page, gap);
        write_dot(plan, point, 9);
        write_text(plan, "rank", point, number);
        fputs("</a>\n", plan->page);
    }
}

static void write_legend(const struct plan *plan, bool has_gaps)
{
    fputs("<ul class=legend>", plan->page);
    for (size_t kind = 0; kind < MAP_KINDS; kind++)
        if (plan->has_kind[kind])
            fprintf(plan->page, "<li class='line %s'>%s", kinds[kind].class, kinds[kind].name);
    if (plan->has_heights)
        fputs("<li class='area limited'>With a floor or ceiling", plan->page);
    if (has_gaps)
        fputs("<li class='dot gap'>Worst gap<li class='dot missed'>Missed handover", plan->page);
    fputs("</ul>\n", plan->page);
}

void plan_view_write(FILE *page, const struct scenario *scenario, const json_t *results)
{
    const json_t *gaps = json_object_get(results, "worst_gaps");
    struct plan plan = {.page = page, .scenario = scenario, .chart = fit_chart(scenario, gaps)};

    fprintf(page,
            "<svg class='chart%s' style='aspect-ratio: %.0f / %.1f' aria-label='Plan view'>"
            "<pattern id=hatch width=9 height=9 patternUnits=userSpaceOnUse "
            "patternTransform='rotate(45)'><rect width=2 height=9 /></pattern>\n",
            scenario->node_count > MANY_NODES ? " crowded" : "", CHART_WIDTH, plan.chart.height);
    chart_write_graticule(page, &plan.chart);
    chart_open_layer(page, &plan.chart);
    for (enum map_kind kind = 0; kind < MAP_KINDS; kind++)
        for (size_t i = 0; i < scenario->node_count; i++)
            write_maps(&plan, &scenario->nodes[i], kind);
    fputs("</svg>", page);
    for (const struct label *label = plan.labels; label < plan.labels + plan.label_count; label++)
        write_text(&plan, kinds[label->kind].class, label->point, label->text);
    for (size_t i = 0; i < scenario->node_count; i++)
        if (!scenario->nodes[i].station.controller)
            write_site(&plan, &scenario->nodes[i].station, gaps);
    write_gap_marks(&plan, gaps);
    chart_write_scale(page, &plan.chart);
    fputs("</svg>\n", page);
    write_legend(&plan, json_array_size(gaps));
}
