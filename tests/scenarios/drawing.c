#include "tests/scenarios/drawing.h"

#include "tests/scenarios/edge_flights.h"

#include <err.h>
#include <math.h>
#include <stdlib.h>

#define DURATION_S 300.0
#define TRAFFIC_PER_STATION 6
#define MAX_RESTARTS 3
#define MAX_CUTS 4

/* Stations have II codes from 1, and the states those that follow. */
#define SHARED_CODE (LAYOUT_MAX_STATIONS + 1)
#define LAST_II_CODE 15

const char *const drawing_kind_names[DRAWING_KINDS] = {"clean", "lossy"};

struct restart {
    size_t node;
    double from_s, to_s;
};

/* Node n is 20/n+1. A controller comes after the stations. */
struct draft {
    struct drawing *drawing;
    struct random random;
    FILE *out;
    struct layout layout;
    size_t node_count;
    bool clocks_differ;
    size_t without_change_over; /* a node, or none of them */
    struct restart restarts[MAX_RESTARTS];
    size_t restart_count;
};

static FILE *add_file(struct drawing *drawing, const char *name)
{
    struct drawn_file *file = &drawing->files[drawing->file_count++];
    FILE *out = open_memstream(&file->text, &file->size);

    if (!out)
        err(EXIT_FAILURE, "%s", name);
    snprintf(file->name, sizeof file->name, "%s", name);
    return out;
}

static size_t draw_node(struct draft *draft)
{
    return random_below(&draft->random, (uint32_t)draft->node_count);
}

/* None in half of the scenarios. */
static size_t draw_fault_count(struct draft *draft, uint32_t most)
{
    return random_chance(&draft->random, 0.5) ? 1 + random_below(&draft->random, most) : 0;
}

static double draw_fault_time_s(struct draft *draft)
{
    return random_between(&draft->random, 10, DURATION_S - 60);
}

/* ---- Nodes ---- */

static void draw_restarts(struct draft *draft)
{
    draft->restart_count = draw_fault_count(draft, MAX_RESTARTS);
    for (size_t i = 0; i < draft->restart_count; i++) {
        struct restart *restart = &draft->restarts[i];

        restart->node = draw_node(draft);
        restart->from_s = draw_fault_time_s(draft);
        restart->to_s = restart->from_s + random_magnitude(&draft->random, 0.3, 60);
    }
}

static void print_restarts(const struct draft *draft, size_t node)
{
    size_t printed = 0;

    for (size_t i = 0; i < draft->restart_count; i++)
        if (draft->restarts[i].node == node)
            fprintf(draft->out, "%s { from_s = %.2f; to_s = %.2f; }",
                    printed++ ? "," : "\n    down = (", draft->restarts[i].from_s,
                    draft->restarts[i].to_s);
    if (printed)
        fputs(" );", draft->out);
}

static void print_map(struct draft *draft, size_t node, const char *role, const char *key,
                      const struct map_shape *shape)
{
    char name[sizeof draft->drawing->files[0].name];

    snprintf(name, sizeof name, "%s-%u.geojson", role, (unsigned)node + 1);
    map_shape_print(shape, key, name, draft->out);
    if (shape->hole.radius_nm > 0) {
        FILE *file = add_file(draft->drawing, name);

        map_shape_print_geojson(shape, file);
        fclose(file);
    }
}

static void print_station(struct draft *draft, size_t node)
{
    const struct drawn_station *station = &draft->layout.stations[node];
    struct position site = station->surveillance.site;

    fprintf(draft->out,
            " latitude = %.4f; longitude = %.4f; height_m = %.0f; range_nm = %.2f; ii_code = %zu;",
            site.latitude_deg, site.longitude_deg, site.height_m, station->surveillance.range_nm,
            node + 1);
    fprintf(draft->out, "\n    sensor = { scan_period_s = %.2f;%s%s };\n    maps = {",
            random_between(&draft->random, 4, 12),
            draft->drawing->seed % 4 == 0 ? " fade_share = 0.1;" : "",
            draft->drawing->kind == DRAWING_LOSSY
                ? " range_noise_nm = 0.03; azimuth_noise_deg = 0.08; reply_loss = 0.02;"
                : "");
    print_map(draft, node, "surveillance", "surveillance", &station->surveillance);
    print_map(draft, node, "lockout", "lockout", &station->lockout);
    fputs(" };", draft->out);
    if (station->is_known_wrongly) {
        fputs("\n    known_as = { maps = {", draft->out);
        print_map(draft, node, "known-as", "surveillance", &station->known_as);
        fputs(" }; };", draft->out);
    }
}

static void print_node(struct draft *draft, size_t node)
{
    fprintf(draft->out, "%s\n  { id = \"20/%zu\";", node ? "," : "", node + 1);
    if (node < draft->layout.count)
        print_station(draft, node);
    else
        fputs(" controller = true;", draft->out);
    if (draft->clocks_differ && random_chance(&draft->random, 0.6)) {
        /* A small offset is the harder one to tell from a delay. */
        double most_s = random_chance(&draft->random, 0.3) ? 4 : 60;

        fprintf(draft->out, "\n    clock_offset_s = %.2f;",
                random_between(&draft->random, -most_s, most_s));
    }
    if (node == draft->without_change_over)
        fputs("\n    change_over = false;", draft->out);
    print_restarts(draft, node);
    fputs(" }", draft->out);
}

static void print_nodes(struct draft *draft)
{
    draft->node_count = draft->layout.count + random_chance(&draft->random, 0.25);
    draft->clocks_differ = random_chance(&draft->random, 0.5);
    draft->without_change_over = random_chance(&draft->random, 0.15) ? draw_node(draft) : SIZE_MAX;
    draw_restarts(draft);
    fputs("stations = (", draft->out);
    for (size_t node = 0; node < draft->node_count; node++)
        print_node(draft, node);
    fputs(" );\n", draft->out);
}

/* ---- States ---- */

/* Of all stations but `absent`, which may be none of them. Each state has a code of its own. */
static void print_state(const struct draft *draft, size_t number, size_t absent)
{
    size_t code = SHARED_CODE + number - 1, printed = 0;

    fprintf(draft->out, "%s\n  { number = %zu; %s_code = %zu; members = [", number > 1 ? "," : "",
            number, code > LAST_II_CODE ? "si" : "ii", code);
    for (size_t node = 0; node < draft->layout.count; node++)
        if (node != absent)
            fprintf(draft->out, "%s \"20/%zu\"", printed++ ? "," : "", node + 1);
    fputs(" ]; }", draft->out);
}

static void print_states(struct draft *draft)
{
    fputs("cluster = { states = (", draft->out);
    print_state(draft, 1, SIZE_MAX);
    for (size_t node = 0; node < draft->layout.count; node++)
        if (random_chance(&draft->random, 0.5))
            print_state(draft, 2 + node, node);
    fputs(" ); };\n", draft->out);
}

/* ---- The network ---- */

static void print_cut(struct draft *draft, bool is_first)
{
    struct random *random = &draft->random;
    size_t from = draw_node(draft);
    double from_s = draw_fault_time_s(draft), length_s = random_magnitude(random, 0.5, 120);

    /* A short cut as a node returns hides its restart from the other. */
    if (draft->restart_count && random_chance(random, 0.4)) {
        const struct restart *restart =
            &draft->restarts[random_below(random, (uint32_t)draft->restart_count)];

        from = restart->node;
        from_s = restart->to_s - 0.1;
        length_s = random_between(random, 1, 3);
    }
    size_t to =
        (from + 1 + random_below(random, (uint32_t)draft->node_count - 1)) % draft->node_count;

    fprintf(draft->out,
            "%s\n  { from = \"20/%zu\"; to = \"20/%zu\"; one_way = %s; from_s = %.2f; "
            "to_s = %.2f; }",
            is_first ? "" : ",", from + 1, to + 1, random_chance(random, 0.5) ? "true" : "false",
            from_s, from_s + length_s);
}

static void print_network(struct draft *draft)
{
    double delay_s = random_magnitude(&draft->random, 0.002, 0.3);
    double jitter_s = random_magnitude(&draft->random, 0.001, 0.2);
    size_t cut_count = draw_fault_count(draft, MAX_CUTS);

    fprintf(draft->out, "network = { loss = %g; delay_s = %.3f; jitter_s = %.3f; cuts = (",
            draft->drawing->kind == DRAWING_LOSSY ? 0.05 : 0, delay_s, jitter_s);
    for (size_t i = 0; i < cut_count; i++)
        print_cut(draft, i == 0);
    fputs(" ); };\n", draft->out);
}

/* ---- The whole ---- */

void drawing_make(struct drawing *drawing, enum drawing_kind kind, uint32_t seed)
{
    *drawing = (struct drawing){.kind = kind, .seed = seed};
    struct draft draft = {drawing, {seed}, .out = add_file(drawing, DRAWING_SCENARIO_FILE)};
    double before_midnight_s = random_chance(&draft.random, 0.25) ? DURATION_S : 86400;

    layout_draw(&draft.layout, &draft.random);
    fprintf(draft.out,
            "# The %s scenario of seed %u.\nseed = %u;\nduration_s = %g;\n"
            "start_time_of_day_s = %.1f;\ntraffic = { count = %zu; };\n",
            drawing_kind_names[kind], seed, seed, DURATION_S,
            86400 - random_between(&draft.random, 1, before_midnight_s),
            TRAFFIC_PER_STATION * draft.layout.count);
    print_nodes(&draft);
    print_states(&draft);
    print_network(&draft);
    edge_flights_print(&draft.layout, DURATION_S, &draft.random, draft.out);
    fclose(draft.out);
}

void drawing_release(struct drawing *drawing)
{
    for (size_t i = 0; i < drawing->file_count; i++)
        free(drawing->files[i].text);
}
