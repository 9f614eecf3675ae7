#include "daemon/modesctl/files/simulate/report/tables.h"

#include "daemon/simulation/results_sum.h"

#include <math.h>

#define WORST_SEEDS 10

/* The columns end with a NULL title. */
static const struct layout {
    const char *list;
    struct column columns[TABLE_MAX_COLUMNS];
} layouts[] = {
    [TOPIC_NODES] = {"nodes",
                     {{"NODE", "id", CELL_TEXT},
                      {"MODE", "mode", CELL_TEXT},
                      {"STATE", "state", CELL_WHOLE},
                      {"CHANGES", "state_changes", CELL_WHOLE},
                      {"TRACKS", "tracks", CELL_WHOLE},
                      {"HANDOVERS", "handovers", CELL_WHOLE},
                      {"MISSED", "handovers_missed", CELL_WHOLE}}},
    [TOPIC_EVENTS] = {"events",
                      {{"AT", "at_s", CELL_TENTHS},
                       {"EVENT", "event", CELL_TEXT},
                       {"SETTLED IN", "settle_s", CELL_TENTHS}}},
    [TOPIC_NODE_GAPS] = {"nodes",
                         {{"NODE", "id", CELL_TEXT},
                          {"GAPS", "gaps", CELL_WHOLE},
                          {"LONGEST", "longest_gap_s", CELL_TENTHS},
                          {"SCANS", "longest_gap_scans", CELL_WHOLE}}},
    [TOPIC_GAP_CAUSES] = {"gap_causes",
                          {{"CAUSE", "cause", CELL_TEXT},
                           {"GAPS", "gaps", CELL_WHOLE},
                           {"OVER 3 SCANS", "over_three_scans", CELL_WHOLE},
                           {"MISSED", "handovers_missed", CELL_WHOLE}}},
    [TOPIC_WORST_GAPS] = {"worst_gaps",
                          {{"SEED", "seed", CELL_WHOLE},
                           {"STATION", "station", CELL_TEXT},
                           {"ADDRESS", "address", CELL_TEXT},
                           {"AT", "at_s", CELL_TENTHS},
                           {"LASTED", "duration_s", CELL_TENTHS},
                           {"SCANS", "scans", CELL_WHOLE},
                           {"CAUSE", "cause", CELL_TEXT},
                           {"LOCKED BY", "locked_by", CELL_TEXT},
                           {"MISSED", "missed", CELL_TEXT},
                           {"LATITUDE", "latitude", CELL_DEGREES},
                           {"LONGITUDE", "longitude", CELL_DEGREES},
                           {"FL", "flight_level", CELL_WHOLE}}},
    [TOPIC_WORST_SEEDS] = {"runs",
                           {{"SEED", "seed", CELL_WHOLE},
                            {"FLIGHTS", "aircraft", CELL_WHOLE},
                            {"HANDOVERS", "handovers", CELL_WHOLE},
                            {"MISSED", "handovers_missed", CELL_WHOLE},
                            {"GAPS", "gaps", CELL_WHOLE},
                            {"LONGEST", "longest_gap_s", CELL_TENTHS}}},
};

static bool add_worst_seed(json_t *rows, json_t *entry)
{
    size_t place = json_array_size(rows);

    while (place > 0 && results_are_worse(entry, json_array_get(rows, place - 1)))
        place--;
    bool is_added = json_array_insert(rows, place, entry) == 0;

    json_array_remove(rows, WORST_SEEDS);
    return is_added;
}

static bool add_gap(json_t *rows, json_t *gap)
{
    const char *missed = json_is_true(json_object_get(gap, "missed")) ? "yes" : "no";
    json_t *row = json_copy(gap);

    return json_array_append_new(rows, row) == 0 &&
           json_object_set_new(row, "missed", json_string(missed)) == 0;
}

static bool add_row(json_t *rows, json_t *item, enum results_topic topic)
{
    if (topic == TOPIC_WORST_SEEDS)
        return add_worst_seed(rows, item);
    if (topic == TOPIC_WORST_GAPS)
        return add_gap(rows, item);
    return json_array_append(rows, item) == 0;
}

struct results_table results_table(const json_t *results, enum results_topic topic)
{
    const json_t *list = json_object_get(results, layouts[topic].list);
    struct results_table table = {.rows = json_array()};

    if (topic == TOPIC_NODE_GAPS && results_number(results, "gaps") == 0)
        return table;
    for (const struct column *column = layouts[topic].columns; column->title; column++)
        if (json_object_get(json_array_get(list, 0), column->key))
            table.columns[table.column_count++] = *column;
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (!add_row(table.rows, json_array_get(list, i), topic)) {
            json_decref(table.rows);
            return (struct results_table){0};
        }
    }
    return table;
}

size_t results_gap_bins(const json_t *results, struct gap_bin bins[GAP_HISTOGRAM_BINS])
{
    const json_t *histogram = json_object_get(results, "gap_histogram");
    size_t used = 0;
    double most = 1;

    for (size_t i = 0, next = 0; i < GAP_HISTOGRAM_BINS; i++) {
        const json_t *bin = json_array_get(histogram, next);

        bins[i] = (struct gap_bin){0};
        snprintf(bins[i].scans, sizeof bins[i].scans, "%zu%s", i + 1,
                 i + 1 == GAP_HISTOGRAM_BINS ? "+" : "");
        if (results_number(bin, "scans") != (double)i + 1)
            continue;
        bins[i].count = json_integer_value(json_object_get(bin, "count"));
        most = fmax(most, (double)bins[i].count);
        used = i + 1;
        next++;
    }
    for (size_t i = 0; i < GAP_HISTOGRAM_BINS; i++)
        bins[i].length = log1p((double)bins[i].count) / log1p(most);
    return used;
}
