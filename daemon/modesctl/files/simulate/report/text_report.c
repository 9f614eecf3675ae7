#include "daemon/modesctl/files/simulate/report/text_report.h"

#include "daemon/modesctl/files/simulate/report/tables.h"
#include "daemon/simulation/results_sum.h"

#include <math.h>

#define WHOLE(object, key) CELL(object, key, CELL_WHOLE)
#define FULL_BAR "########################################"

static void print_heading(const json_t *results)
{
    const json_t *runs = json_object_get(results, "runs");
    size_t count = json_array_size(runs);

    printf("Simulated   %s s ", WHOLE(results, "simulated_s"));
    if (count > 1)
        printf("in all with the %zu seeds from %s to %s", count,
               WHOLE(json_array_get(runs, 0), "seed"),
               WHOLE(json_array_get(runs, count - 1), "seed"));
    else
        printf("with seed %s", WHOLE(count ? json_array_get(runs, 0) : results, "seed"));
    printf(", coordination %s\n",
           json_is_true(json_object_get(results, "coordination")) ? "on" : "off");
}

static void print_summary(const json_t *results)
{
    print_heading(results);
    printf("Stations    %s\n", WHOLE(results, "stations"));
    printf("Flights     %s\n", WHOLE(results, "aircraft"));
    printf("Handovers   %s, of which %s after the first pass\n", WHOLE(results, "handovers"),
           WHOLE(results, "handovers_late"));
    printf("Missed      %s\n", WHOLE(results, "handovers_missed"));
    if (results_number(results, "gaps") > 0)
        printf("Gaps        %s, of up to %s s and %s scan%s\n", WHOLE(results, "gaps"),
               CELL(results, "longest_gap_s", CELL_TENTHS), WHOLE(results, "longest_gap_scans"),
               results_number(results, "longest_gap_scans") == 1 ? "" : "s");
    else
        printf("Gaps        0\n");
    if (json_is_number(json_object_get(results, "settle_s")))
        printf("Settled     within %s s of each event\n", CELL(results, "settle_s", CELL_TENTHS));
    else
        printf("Settled     not known: there was no quiet time after the last event\n");
    printf("Datagrams   %s, of which %s lost\n", WHOLE(results, "datagrams"),
           WHOLE(results, "datagrams_lost"));
    printf("Link load   up to %s bit/s on average, and %s bit/s in one second\n",
           WHOLE(results, "link_mean_bit_s"), WHOLE(results, "link_peak_bit_s"));
}

/* An empty table is left out, with its `heading`. False without memory. */
static bool print_table(const json_t *results, enum results_topic topic, const char *heading)
{
    struct results_table table = results_table(results, topic);

    if (!table.rows)
        return false;
    if (json_array_size(table.rows)) {
        printf("\n%s", heading);
        table_print(table.columns, table.column_count, table.rows);
    }
    json_decref(table.rows);
    return true;
}

static void print_histogram(const json_t *results)
{
    struct gap_bin bins[GAP_HISTOGRAM_BINS];
    size_t count = results_gap_bins(results, bins);

    if (count)
        printf("\nGaps by length, on a logarithmic scale:\nSCANS       GAPS\n");
    for (const struct gap_bin *bin = bins; bin < bins + count; bin++)
        printf("%5s  %9" JSON_INTEGER_FORMAT "%s%.*s\n", bin->scans, bin->count,
               bin->count ? "  " : "", (int)ceil(bin->length * (sizeof FULL_BAR - 1)), FULL_BAR);
}

bool text_report_print(const json_t *results)
{
    const char *repeat = json_string_value(json_object_get(results, "repeat_worst"));

    print_summary(results);
    if (!print_table(results, TOPIC_NODES, "") || !print_table(results, TOPIC_EVENTS, ""))
        return false;
    print_histogram(results);
    if (!print_table(results, TOPIC_GAP_CAUSES, "") || !print_table(results, TOPIC_NODE_GAPS, "") ||
        !print_table(results, TOPIC_WORST_GAPS, "The worst gaps, with times in seconds:\n") ||
        !print_table(results, TOPIC_WORST_SEEDS, "The worst seeds:\n"))
        return false;
    if (repeat)
        printf("\nTo repeat the worst seed:\n  %s\n", repeat);
    return true;
}
