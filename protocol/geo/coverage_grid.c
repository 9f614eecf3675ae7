/*
 * A grid lies over the polygons. Each cell has one reference point, and lists the polygons that
 * hold that point and the edges that touch the cell. A position is on the same side of a polygon as
 * the reference point if the line between them crosses an even number of its edges. Most cells list
 * no edge, and the grid grows finer with the number of edges, so the others list few.
 */
#include "protocol/geo/coverage_grid.h"

#include <stdlib.h>
#include <string.h>

#define MIN_SIDE 16
#define MAX_SIDE 512
#define MAX_ENTRIES 4000000

/* Where the reference point lies in its cell: at no round fraction, so that no edge meets it. */
#define REFERENCE_EAST 0.41421356237309515
#define REFERENCE_NORTH 0.5772156649015329

/* An edge this close to a cell, in cells, is listed in it. That covers rounding. */
#define TOUCH 1e-6

#define HOLDS_REFERENCE UINT32_MAX

struct entry {
    uint16_t polygon; /* the index of its outer ring */
    uint16_t ring;
    uint32_t edge; /* the index of its first point, or HOLDS_REFERENCE */
};

struct coverage_grid {
    const struct coverage_ring *rings;
    double south_deg, north_deg, west_deg, east_deg;
    double cell_height_deg, cell_width_deg;
    int side;
    uint32_t *first; /* for each cell, where its entries start; then where the last ones end */
    struct entry *entries; /* by cell, and within a cell by polygon */
    size_t entry_count;
};

struct edge {
    struct coverage_point from, to;
};

static struct edge edge_of(const struct coverage_ring *ring, size_t index)
{
    return (struct edge){ring->points[index],
                         ring->points[index + 1 < ring->point_count ? index + 1 : 0]};
}

static double row_at(const struct coverage_grid *grid, double latitude_deg)
{
    return (latitude_deg - grid->south_deg) / grid->cell_height_deg;
}

static double column_at(const struct coverage_grid *grid, double longitude_deg)
{
    return (longitude_deg - grid->west_deg) / grid->cell_width_deg;
}

/* The row or column that holds a coordinate, or the nearest one. */
static int index_at(const struct coverage_grid *grid, double coordinate)
{
    if (coordinate >= grid->side)
        return grid->side - 1;
    return coordinate > 0 ? (int)coordinate : 0;
}

/* Building takes two passes. The first has no entries yet, and only counts them. */
static void add_entry(struct coverage_grid *grid, int row, int column, struct entry entry)
{
    uint32_t *first = &grid->first[row * grid->side + column];

    if (grid->entries) {
        grid->entries[--*first] = entry;
    } else {
        ++*first;
        grid->entry_count++;
    }
}

/* Lists the edge in its cells, and flips `flips` at the first reference point east of it. */
static void add_edge(struct coverage_grid *grid, struct entry entry, bool *flips)
{
    struct edge edge = edge_of(&grid->rings[entry.ring], entry.edge);
    double x0 = column_at(grid, edge.from.longitude_deg), y0 = row_at(grid, edge.from.latitude_deg);
    double x1 = column_at(grid, edge.to.longitude_deg), y1 = row_at(grid, edge.to.latitude_deg);
    double low = fmin(y0, y1), high = fmax(y0, y1);

    for (int row = index_at(grid, low - TOUCH); row <= index_at(grid, high + TOUCH); row++) {
        double enters = x0, leaves = x1, reference = row + REFERENCE_NORTH;

        if (high - low > TOUCH) {
            enters = x0 + (x1 - x0) * (fmax(low, row - TOUCH) - y0) / (y1 - y0);
            leaves = x0 + (x1 - x0) * (fmin(high, row + 1 + TOUCH) - y0) / (y1 - y0);
        }
        int last = index_at(grid, fmax(enters, leaves) + TOUCH);

        for (int column = index_at(grid, fmin(enters, leaves) - TOUCH); column <= last; column++)
            add_entry(grid, row, column, entry);
        if ((y0 > reference) == (y1 > reference))
            continue;
        double east = ceil(x0 + (x1 - x0) * (reference - y0) / (y1 - y0) - REFERENCE_EAST);

        if (east < grid->side)
            flips[row * grid->side + index_at(grid, east)] ^= true;
    }
}

/* Lists the polygon in the cells whose reference point it holds, and clears `flips`. */
static void add_interior(struct coverage_grid *grid, size_t polygon, bool *flips)
{
    struct entry entry = {.polygon = (uint16_t)polygon, .edge = HOLDS_REFERENCE};

    for (int row = 0; row < grid->side; row++) {
        bool *flip = &flips[row * grid->side], inside = false;

        if (!memchr(flip, true, grid->side))
            continue;
        for (int column = 0; column < grid->side; column++) {
            inside ^= flip[column];
            flip[column] = false;
            if (inside)
                add_entry(grid, row, column, entry);
        }
    }
}

static bool add_polygons(struct coverage_grid *grid, size_t ring_count, bool *flips)
{
    size_t polygon = 0;

    for (size_t ring = 0; ring < ring_count; ring++) {
        for (size_t edge = 0; edge < grid->rings[ring].point_count; edge++) {
            add_edge(grid, (struct entry){(uint16_t)polygon, (uint16_t)ring, (uint32_t)edge},
                     flips);
            if (grid->entry_count > MAX_ENTRIES)
                return false;
        }
        if (ring + 1 == ring_count || !grid->rings[ring + 1].is_hole) {
            add_interior(grid, polygon, flips);
            polygon = ring + 1;
        }
    }
    return true;
}

static void choose_cells(struct coverage_grid *grid, size_t ring_count)
{
    size_t edges = 0;

    grid->south_deg = grid->west_deg = INFINITY;
    grid->north_deg = grid->east_deg = -INFINITY;
    for (const struct coverage_ring *ring = grid->rings; ring < grid->rings + ring_count; ring++) {
        for (size_t i = 0; i < ring->point_count; i++, edges++) {
            grid->south_deg = fmin(grid->south_deg, ring->points[i].latitude_deg);
            grid->north_deg = fmax(grid->north_deg, ring->points[i].latitude_deg);
            grid->west_deg = fmin(grid->west_deg, ring->points[i].longitude_deg);
            grid->east_deg = fmax(grid->east_deg, ring->points[i].longitude_deg);
        }
    }
    grid->side = (int)fmin(MIN_SIDE + 4 * sqrt((double)edges), MAX_SIDE);
    grid->cell_height_deg = fmax(grid->north_deg - grid->south_deg, 1e-3) / grid->side;
    grid->cell_width_deg = fmax(grid->east_deg - grid->west_deg, 1e-3) / grid->side;
}

static bool fill_cells(struct coverage_grid *grid, size_t ring_count, bool *flips)
{
    if (!add_polygons(grid, ring_count, flips))
        return false;
    /* Each count becomes the end of its cell's entries, which are then filled in backwards. */
    for (int cell = 0; cell < grid->side * grid->side; cell++)
        grid->first[cell + 1] += grid->first[cell];
    grid->entries = calloc(grid->entry_count + 1, sizeof *grid->entries);
    return grid->entries && add_polygons(grid, ring_count, flips);
}

struct coverage_grid *coverage_grid_new(const struct coverage_ring *rings, size_t ring_count)
{
    struct coverage_grid *grid = calloc(1, sizeof *grid);

    if (!grid)
        return NULL;
    grid->rings = rings;
    choose_cells(grid, ring_count);

    size_t cells = (size_t)grid->side * grid->side;
    bool *flips = calloc(cells, sizeof *flips);

    grid->first = calloc(cells + 1, sizeof *grid->first);
    if (!flips || !grid->first || !fill_cells(grid, ring_count, flips)) {
        coverage_grid_free(grid);
        grid = NULL;
    }
    free(flips);
    return grid;
}

void coverage_grid_free(struct coverage_grid *grid)
{
    if (!grid)
        return;
    free(grid->first);
    free(grid->entries);
    free(grid);
}

/* Positive to the left of the line, and zero on it. */
static double side_of(struct edge line, struct coverage_point point)
{
    return (line.to.longitude_deg - line.from.longitude_deg) *
               (point.latitude_deg - line.from.latitude_deg) -
           (line.to.latitude_deg - line.from.latitude_deg) *
               (point.longitude_deg - line.from.longitude_deg);
}

static bool separates(struct edge line, struct edge ends)
{
    return (side_of(line, ends.from) > 0) != (side_of(line, ends.to) > 0);
}

static bool is_between(double value, double a, double b)
{
    return (value - a) * (value - b) <= 0;
}

static bool is_on_edge(struct edge edge, struct coverage_point point)
{
    return side_of(edge, point) == 0 &&
           is_between(point.latitude_deg, edge.from.latitude_deg, edge.to.latitude_deg) &&
           is_between(point.longitude_deg, edge.from.longitude_deg, edge.to.longitude_deg);
}

static bool cell_contains(const struct coverage_grid *grid, struct coverage_point point,
                          struct coverage_heights heights)
{
    int row = index_at(grid, row_at(grid, point.latitude_deg));
    int column = index_at(grid, column_at(grid, point.longitude_deg));
    const uint32_t *first = &grid->first[row * grid->side + column];
    const struct entry *end = &grid->entries[first[1]];
    struct edge path = {{grid->south_deg + (row + REFERENCE_NORTH) * grid->cell_height_deg,
                         grid->west_deg + (column + REFERENCE_EAST) * grid->cell_width_deg},
                        point};
    bool inside = false;

    for (const struct entry *entry = &grid->entries[first[0]]; entry < end; entry++) {
        if (!heights_meet(grid->rings[entry->polygon].heights, heights))
            continue;
        if (entry->edge == HOLDS_REFERENCE) {
            inside = !inside;
        } else {
            struct edge edge = edge_of(&grid->rings[entry->ring], entry->edge);

            if (is_on_edge(edge, point))
                return true;
            inside ^= separates(edge, path) && separates(path, edge);
        }
        if (inside && (entry + 1 == end || entry[1].polygon != entry->polygon))
            return true;
    }
    return false;
}

bool coverage_grid_contains(const struct coverage_grid *grid, struct position position,
                            struct coverage_heights heights)
{
    if (!(position.latitude_deg >= grid->south_deg && position.latitude_deg <= grid->north_deg))
        return false;
    double turns = ceil((grid->west_deg - position.longitude_deg) / 360);

    /* Only a map that goes all round the earth can hold a longitude twice. */
    for (int lap = 0; lap < 2; lap++) {
        struct coverage_point point = {position.latitude_deg,
                                       position.longitude_deg + 360 * (turns + lap)};

        if (point.longitude_deg <= grid->east_deg && cell_contains(grid, point, heights))
            return true;
    }
    return false;
}

/* In units of the reach, which is as wide as it is high. */
static bool edge_is_within(struct edge edge, struct coverage_point centre,
                           struct coverage_point reach)
{
    double x = (edge.from.longitude_deg - centre.longitude_deg) / reach.longitude_deg;
    double y = (edge.from.latitude_deg - centre.latitude_deg) / reach.latitude_deg;
    double dx = (edge.to.longitude_deg - edge.from.longitude_deg) / reach.longitude_deg;
    double dy = (edge.to.latitude_deg - edge.from.latitude_deg) / reach.latitude_deg;
    double along = fmin(fmax(-(x * dx + y * dy) / (dx * dx + dy * dy), 0), 1);

    x += along * dx;
    y += along * dy;
    return x * x + y * y <= 1;
}

static bool cells_have_edge_within(const struct coverage_grid *grid, struct coverage_point centre,
                                   struct coverage_point reach, struct coverage_heights heights)
{
    int south = index_at(grid, row_at(grid, centre.latitude_deg - reach.latitude_deg));
    int north = index_at(grid, row_at(grid, centre.latitude_deg + reach.latitude_deg));
    int west = index_at(grid, column_at(grid, centre.longitude_deg - reach.longitude_deg));
    int east = index_at(grid, column_at(grid, centre.longitude_deg + reach.longitude_deg));

    for (int row = south; row <= north; row++) {
        const uint32_t *first = &grid->first[row * grid->side];

        for (const struct entry *entry = &grid->entries[first[west]];
             entry < &grid->entries[first[east + 1]]; entry++)
            if (entry->edge != HOLDS_REFERENCE &&
                heights_meet(grid->rings[entry->polygon].heights, heights) &&
                edge_is_within(edge_of(&grid->rings[entry->ring], entry->edge), centre, reach))
                return true;
    }
    return false;
}

bool coverage_grid_has_edge_within(const struct coverage_grid *grid, struct position position,
                                   struct coverage_point reach, struct coverage_heights heights)
{
    double turns = ceil((grid->west_deg - reach.longitude_deg - position.longitude_deg) / 360);

    for (int lap = 0; lap < 2; lap++) {
        struct coverage_point centre = {position.latitude_deg,
                                        position.longitude_deg + 360 * (turns + lap)};

        if (centre.longitude_deg - reach.longitude_deg <= grid->east_deg &&
            cells_have_edge_within(grid, centre, reach, heights))
            return true;
    }
    return false;
}
