#include "daemon/simulation/results_sum.h"

#include "codec/base.h"
#include "daemon/simulation/score.h"

#include <math.h>

enum rule {
    SAME,     /* in all runs; in a list, these members tell the rows apart */
    ADDED,    /* a number */
    GREATEST, /* a number, or null if any run does not know it */
    ROWS,     /* a list of objects, each summed up with its like */
};

/* A list of these ends with a NULL key. */
struct figure {
    const char *key;
    enum rule rule;
    const struct figure *members; /* of ROWS */
    bool ascending;               /* ROWS are kept in the order of their first member */
};

/* clang-format off */
#define FIGURE(name, how) {.key = (name), .rule = (how)}
#define SCORES \
    FIGURE("handovers", ADDED), FIGURE("handovers_late", ADDED), \
    FIGURE("handovers_missed", ADDED), FIGURE("detections", ADDED), FIGURE("gaps", ADDED), \
    FIGURE("longest_gap_s", GREATEST), FIGURE("longest_gap_scans", GREATEST)

static const struct figure bin_figures[] = {FIGURE("scans", SAME), FIGURE("count", ADDED), {0}};

static const struct figure cause_figures[] = {
    FIGURE("cause", SAME), FIGURE("gaps", ADDED), FIGURE("over_three_scans", ADDED),
    FIGURE("handovers_missed", ADDED), {0},
};

static const struct figure node_figures[] = {
    FIGURE("id", SAME), FIGURE("controller", SAME), FIGURE("state_changes", ADDED), SCORES, {0},
};

static const struct figure link_figures[] = {
    FIGURE("from", SAME), FIGURE("to", SAME), FIGURE("datagrams", ADDED), FIGURE("lost", ADDED),
    FIGURE("octets", ADDED), FIGURE("mean_bit_s", GREATEST), FIGURE("peak_bit_s", GREATEST), {0},
};

static const struct figure total_figures[] = {
    FIGURE("stations", SAME), FIGURE("controllers", SAME), FIGURE("coordination", SAME),
    FIGURE("aircraft", ADDED), FIGURE("simulated_s", ADDED), SCORES, FIGURE("settle_s", GREATEST),
    FIGURE("datagrams", ADDED), FIGURE("datagrams_lost", ADDED),
    FIGURE("link_mean_bit_s", GREATEST), FIGURE("link_peak_bit_s", GREATEST),
    {"gap_histogram", ROWS, bin_figures, true},
    {"gap_causes", ROWS, cause_figures, false},
    {"nodes", ROWS, node_figures, false},
    {"links", ROWS, link_figures, false},
    {0},
};

static const struct figure entry_figures[] = {
    FIGURE("seed", SAME), FIGURE("aircraft", ADDED), SCORES, {0},
};
/* clang-format on */

static bool add_figures(json_t *total, const json_t *run, const struct figure *figures);

double results_number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

/* The list `key` of `object`, which is made if it is missing. NULL without memory. */
static json_t *list_of(json_t *object, const char *key)
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_array());
    return json_object_get(object, key);
}

/* Returns a new reference. `before` is NULL for the first run. */
static json_t *combined(enum rule rule, json_t *before, json_t *value)
{
    double old = json_number_value(before), new = json_number_value(value);

    if (!before || json_is_null(value))
        return json_incref(value);
    if (rule == ADDED && json_is_integer(before) && json_is_integer(value))
        return json_integer(json_integer_value(before) + json_integer_value(value));
    if (rule == ADDED)
        return json_real(round((old + new) * 1000) / 1000);
    return json_incref(rule == GREATEST && json_is_number(before) && new > old ? value : before);
}

static bool are_alike(const json_t *row, const json_t *other, const struct figure *figure)
{
    for (; figure->key; figure++)
        if (figure->rule == SAME &&
            !json_equal(json_object_get(row, figure->key), json_object_get(other, figure->key)))
            return false;
    return true;
}

/* The row of `rows` that `row` adds to, most likely at `guess`. It is made if it is missing. */
static json_t *row_like(json_t *rows, const json_t *row, size_t guess, const struct figure *list)
{
    const char *key = list->members[0].key;
    size_t count = json_array_size(rows), place = count;

    for (size_t i = 0; i < count; i++) {
        json_t *known = json_array_get(rows, (guess + i) % count);

        if (are_alike(known, row, list->members))
            return known;
    }
    while (list->ascending && place > 0 &&
           results_number(json_array_get(rows, place - 1), key) > results_number(row, key))
        place--;
    return json_array_insert_new(rows, place, json_object()) == 0 ? json_array_get(rows, place)
                                                                  : NULL;
}

static bool add_rows(json_t *total, const json_t *rows, const struct figure *list)
{
    for (size_t i = 0; total && i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);

        if (!add_figures(row_like(total, row, i, list), row, list->members))
            return false;
    }
    return total;
}

static bool add_figures(json_t *total, const json_t *run, const struct figure *figures)
{
    bool is_well = total;

    for (const struct figure *figure = figures; is_well && figure->key; figure++) {
        const char *key = figure->key;
        json_t *value = json_object_get(run, key), *before = json_object_get(total, key);

        if (figure->rule == ROWS)
            is_well = add_rows(list_of(total, key), value, figure);
        else if (value)
            is_well = json_object_set_new(total, key, combined(figure->rule, before, value)) == 0;
    }
    return is_well;
}

static bool add_worst_gaps(json_t *worst, const json_t *run)
{
    const json_t *gaps = json_object_get(run, "worst_gaps");

    for (size_t i = 0; worst && i < json_array_size(gaps); i++) {
        json_t *gap = json_pack("{sO}", "seed", json_object_get(run, "seed"));
        bool is_whole = json_object_update(gap, json_array_get(gaps, i)) == 0;
        size_t place = json_array_size(worst);

        while (place > 0 && results_number(json_array_get(worst, place - 1), "duration_s") <
                                results_number(gap, "duration_s"))
            place--;
        if (json_array_insert_new(worst, place, gap) != 0 || !is_whole)
            return false;
        json_array_remove(worst, WORST_GAPS);
    }
    return worst;
}

static bool add_entry(json_t *entries, const json_t *run)
{
    json_t *entry = json_object();

    return json_array_append_new(entries, entry) == 0 && add_figures(entry, run, entry_figures);
}

bool results_are_worse(const json_t *run, const json_t *other)
{
    static const char *const keys[] = {"handovers_missed", "longest_gap_s", "gaps"};

    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (results_number(run, keys[i]) != results_number(other, keys[i]))
            return results_number(run, keys[i]) > results_number(other, keys[i]);
    return false;
}

bool results_sum_add(struct results_sum *sum, json_t *run)
{
    if (!sum->worst_run || results_are_worse(run, sum->worst_run)) {
        json_decref(sum->worst_run);
        sum->worst_run = json_incref(run);
    }
    if (!sum->total)
        sum->total = json_object();
    json_t *total = sum->total;
    json_int_t seeds = json_integer_value(json_object_get(total, "seeds")) + 1;

    return json_object_set_new(total, "seeds", json_integer(seeds)) == 0 &&
           json_object_set(total, "worst_seed", json_object_get(sum->worst_run, "seed")) == 0 &&
           add_figures(total, run, total_figures) &&
           add_worst_gaps(list_of(total, "worst_gaps"), run) &&
           add_entry(list_of(total, "runs"), run);
}

void results_sum_release(struct results_sum *sum)
{
    json_decref(sum->total);
    json_decref(sum->worst_run);
    *sum = (struct results_sum){0};
}
