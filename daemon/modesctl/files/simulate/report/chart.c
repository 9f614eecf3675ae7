#include "daemon/modesctl/files/simulate/report/chart.h"

#include <stdlib.h>

#define MARGIN 0.08         /* of the longer side, all round */
#define LEAST_SIDE_NM 2.0   /* for maps with no area */
#define LEAST_HEIGHT 0.55   /* of the width */
#define FINEST_DETAIL 0.4   /* in the chart's units */
#define EDGE_STEP_DEG 0.5   /* an edge is straight in latitude and longitude, so it bends here */
#define NM_PER_DEGREE 60.0  /* of latitude */
#define LINES_ACROSS 7      /* of the graticule, at most */
#define LINES_EACH_WAY 8    /* from the middle, which reaches beyond the corners */
#define POINTS_PER_SQUARE 8 /* of a line of the graticule */
#define WIDEST_SQUARE_DEG 30.0

/* In NM east and north of the centre. */
static struct vector project(const struct chart *chart, struct position position)
{
    double range_nm = ground_distance_nm(chart->centre, position);
    double bearing = to_radians(bearing_deg(chart->centre, position));

    return (struct vector){range_nm * sin(bearing), range_nm * cos(bearing), 0};
}

/* Goes round a ring, and starts as all zeros but for that. */
struct ring_walk {
    const struct coverage_ring *ring;
    size_t index;
    int piece;
};

static bool walk_on(struct ring_walk *walk, struct position *position)
{
    const struct coverage_ring *ring = walk->ring;

    if (walk->index == ring->point_count)
        return false;
    struct coverage_point from = ring->points[walk->index];
    struct coverage_point to = ring->points[(walk->index + 1) % ring->point_count];
    double north_deg = to.latitude_deg - from.latitude_deg;
    double east_deg = to.longitude_deg - from.longitude_deg;

    /* Ranges that hold a pole end a lap from their start. Only a band goes all the way round. */
    if (fabs(east_deg) != 360)
        east_deg = degrees_turn(0, east_deg);
    int pieces = 1 + (int)(hypot(north_deg, east_deg) / EDGE_STEP_DEG);
    double share = (double)walk->piece++ / pieces;

    *position = (struct position){from.latitude_deg + share * north_deg,
                                  from.longitude_deg + share * east_deg, 0};
    if (walk->piece == pieces)
        *walk = (struct ring_walk){ring, walk->index + 1, 0};
    return true;
}

void chart_include(struct chart *chart, struct position position)
{
    struct vector place = project(chart, position);

    chart->west_nm = fmin(chart->west_nm, place.x);
    chart->east_nm = fmax(chart->east_nm, place.x);
    chart->south_nm = fmin(chart->south_nm, place.y);
    chart->north_nm = fmax(chart->north_nm, place.y);
}

void chart_include_map(struct chart *chart, const struct coverage *map)
{
    size_t count;
    const struct coverage_ring *rings = coverage_outline(map, &count);
    struct position position;

    for (size_t i = 0; i < count; i++)
        for (struct ring_walk walk = {.ring = &rings[i]}; walk_on(&walk, &position);)
            chart_include(chart, position);
}

static void widen(double *low, double *high, double length)
{
    double added = (length - (*high - *low)) / 2;

    *low -= added;
    *high += added;
}

void chart_frame(struct chart *chart)
{
    double width_nm = chart->east_nm - chart->west_nm;
    double height_nm = chart->north_nm - chart->south_nm;
    double side_nm = fmax(fmax(width_nm, height_nm), LEAST_SIDE_NM);

    width_nm = side_nm + 2 * MARGIN * side_nm;
    height_nm = fmax(height_nm + 2 * MARGIN * side_nm, LEAST_HEIGHT * width_nm);
    widen(&chart->west_nm, &chart->east_nm, width_nm);
    widen(&chart->south_nm, &chart->north_nm, height_nm);
    chart->units_per_nm = CHART_WIDTH / width_nm;
    chart->height = height_nm * chart->units_per_nm;
}

struct chart_point chart_place(const struct chart *chart, struct position position)
{
    struct vector place = project(chart, position);

    return (struct chart_point){(place.x - chart->west_nm) * chart->units_per_nm,
                                (chart->north_nm - place.y) * chart->units_per_nm};
}

struct chart_extremes chart_write_ring(FILE *page, const struct chart *chart,
                                       const struct coverage_ring *ring)
{
    struct chart_point top = {0, INFINITY}, bottom = {0, -INFINITY}, last = top;
    struct position position;

    for (struct ring_walk walk = {.ring = ring}; walk_on(&walk, &position);) {
        struct chart_point point = chart_place(chart, position);

        if (hypot(point.x - last.x, point.y - last.y) < FINEST_DETAIL)
            continue;
        fprintf(page, "%c%.1f,%.1f", isinf(last.y) ? 'M' : ' ', point.x, point.y);
        last = point;
        if (point.y < top.y)
            top = point;
        if (point.y > bottom.y)
            bottom = point;
    }
    if (ring->point_count)
        fputc('Z', page);
    return (struct chart_extremes){top, bottom};
}

void chart_write_place(FILE *page, const struct chart *chart, const char *x, const char *y,
                       struct chart_point point)
{
    fprintf(page, " %s='%.2f%%' %s='%.2f%%'", x, 100 * point.x / CHART_WIDTH, y,
            100 * point.y / chart->height);
}

void chart_open_layer(FILE *page, const struct chart *chart)
{
    fprintf(page, "<svg viewBox='0 0 %.0f %.1f'>", CHART_WIDTH, chart->height);
}

/* ---- The graticule ---- */

struct grid {
    struct coverage_point middle, step; /* in degrees */
    int meridians_each_way;
};

/* The position at so many squares north and east of the middle. */
static struct position grid_position(const struct grid *grid, double north, double east)
{
    double latitude_deg = grid->middle.latitude_deg + north * grid->step.latitude_deg;

    return (struct position){fmax(fmin(latitude_deg, 90), -90),
                             grid->middle.longitude_deg + east * grid->step.longitude_deg, 0};
}

static bool is_inside(const struct chart *chart, struct chart_point point)
{
    return point.x >= 0 && point.x <= CHART_WIDTH && point.y >= 0 && point.y <= chart->height;
}

/* Names a line where it comes in: a meridian at the top, and a parallel on the left. */
static void label_line(FILE *page, const struct chart *chart, bool is_meridian,
                       struct position position, struct chart_point from, struct chart_point to)
{
    double before = is_meridian ? from.y : from.x, after = is_meridian ? to.y : to.x;
    double degrees = is_meridian ? degrees_turn(0, position.longitude_deg) : position.latitude_deg;

    if (before >= 0 || after < 0)
        return;
    double share = before / (before - after);
    struct chart_point point = {is_meridian ? from.x + share * (to.x - from.x) : 0,
                                is_meridian ? 0 : from.y + share * (to.y - from.y)};
    double clear = MARGIN * CHART_WIDTH; /* of the corners */

    if (!is_inside(chart, point) || point.x + point.y < clear || point.x > CHART_WIDTH - clear ||
        point.y > chart->height - clear)
        return;
    degrees = round(degrees * 1000) / 1000;
    fprintf(page, "<text class=degrees dx=4 dy=%d", is_meridian ? 12 : -4);
    chart_write_place(page, chart, "x", "y", point);
    fprintf(page, ">%g°%s</text>", fabs(degrees),
            fmod(degrees, 180) == 0 ? ""
            : is_meridian           ? (degrees > 0 ? "E" : "W")
                                    : (degrees > 0 ? "N" : "S"));
}

/* Writes either the line's path or its label. */
static void write_line(FILE *page, const struct chart *chart, const struct grid *grid,
                       bool is_meridian, int index, bool as_label)
{
    int reach = (is_meridian ? LINES_EACH_WAY : grid->meridians_each_way) * POINTS_PER_SQUARE;
    struct chart_point last = {0};
    bool is_drawing = false;

    for (int i = -reach; i <= reach; i++) {
        double along = (double)i / POINTS_PER_SQUARE;
        struct position position =
            is_meridian ? grid_position(grid, -along, index) : grid_position(grid, index, along);
        struct chart_point point = chart_place(chart, position);
        bool shows = i > -reach && (is_inside(chart, last) || is_inside(chart, point)) &&
                     hypot(point.x - last.x, point.y - last.y) < MARGIN * CHART_WIDTH;

        if (shows && as_label)
            label_line(page, chart, is_meridian, position, last, point);
        if (shows && !as_label && !is_drawing)
            fprintf(page, "M%.1f,%.1f", last.x, last.y);
        if (shows && !as_label)
            fprintf(page, " %.1f,%.1f", point.x, point.y);
        is_drawing = shows;
        last = point;
    }
}

static void write_lines(FILE *page, const struct chart *chart, const struct grid *grid,
                        bool as_labels)
{
    for (int i = -LINES_EACH_WAY; i <= LINES_EACH_WAY; i++) {
        write_line(page, chart, grid, false, i, as_labels);
        if (abs(i) <= grid->meridians_each_way)
            write_line(page, chart, grid, true, i, as_labels);
    }
}

void chart_write_graticule(FILE *page, const struct chart *chart)
{
    double square_deg = (chart->east_nm - chart->west_nm) / NM_PER_DEGREE / LINES_ACROSS;
    double stretch = 1 / fmax(cos(to_radians(chart->centre.latitude_deg)), 0.001);
    struct grid grid = {.step = {fmin(chart_round_step(square_deg), WIDEST_SQUARE_DEG),
                                 fmin(chart_round_step(square_deg * stretch), WIDEST_SQUARE_DEG)}};

    grid.middle.latitude_deg =
        chart->centre.latitude_deg - remainder(chart->centre.latitude_deg, grid.step.latitude_deg);
    grid.middle.longitude_deg = chart->centre.longitude_deg -
                                remainder(chart->centre.longitude_deg, grid.step.longitude_deg);
    grid.meridians_each_way = (int)fmin(LINES_EACH_WAY, 180 / grid.step.longitude_deg);
    chart_open_layer(page, chart);
    fputs("<path class=graticule d='", page);
    write_lines(page, chart, &grid, false);
    fputs("'/></svg>\n", page);
    write_lines(page, chart, &grid, true);
}

void chart_write_scale(FILE *page, const struct chart *chart)
{
    double length_nm = chart_round_step((chart->east_nm - chart->west_nm) / 12);

    fprintf(page,
            "<g class=scale><line x1='97%%' x2='%.2f%%' y1='97%%' y2='97%%'/>"
            "<text x='97%%' y='97%%' dy=-6>%g NM</text></g>\n",
            97 - 100 * length_nm * chart->units_per_nm / CHART_WIDTH, length_nm);
}

double chart_round_step(double least)
{
    double power = pow(10, floor(log10(least))), digit = least / power;

    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}
