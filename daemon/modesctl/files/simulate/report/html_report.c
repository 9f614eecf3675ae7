#include "daemon/modesctl/files/simulate/report/html_report.h"

#include "daemon/base/embed.h"
#include "daemon/modesctl/files/simulate/report/html.h"
#include "daemon/modesctl/files/simulate/report/plan_view.h"
#include "daemon/modesctl/files/simulate/report/state_timeline.h"
#include "daemon/monitor/page_files.h"
#include "daemon/simulation/results_sum.h"

#include <string.h>

/* It adds to the status page's style sheet. modesctl.mk tells make of the dependency. */
EMBED(report_css, "daemon/modesctl/files/simulate/report/report.css");

/* A whole number, with commas between its thousands. */
static void write_count(FILE *page, long long count)
{
    if (count >= 1000)
        write_count(page, count / 1000);
    fprintf(page, count >= 1000 ? ",%03lld" : "%lld", count % 1000);
}

static void write_member(FILE *page, const json_t *object, const char *key)
{
    write_count(page, (long long)results_number(object, key));
}

static void write_head(FILE *page, const struct report *report)
{
    fputs("<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
          "<meta name=viewport content='width=device-width, initial-scale=1'>\n"
          "<meta http-equiv=Content-Security-Policy"
          " content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
          "<link rel=icon href='data:,'>\n<title>Simulation of ",
          page);
    html_text(page, basename(report->path));
    fprintf(page, "</title>\n<style>\n%s\n%s</style>\n", page_file("/page.css")->text, report_css);
}

static void write_header(FILE *page, const struct report *report)
{
    const json_t *results = report->results, *runs = json_object_get(results, "runs");
    size_t count = json_array_size(runs);

    fprintf(page, "<header><h1>%smodesd <span>", page_file("/icon.svg")->text);
    html_text(page, basename(report->path));
    fputs("</span></h1><span class='badge simulated'>Simulated</span>\n<dl>", page);
    if (count > 1)
        fprintf(page, "<div><dt>Seeds<dd>%.0f to %.0f</div>",
                results_number(json_array_get(runs, 0), "seed"),
                results_number(json_array_get(runs, count - 1), "seed"));
    else
        fprintf(page, "<div><dt>Seed<dd>%.0f</div>", results_number(report->run, "seed"));
    fprintf(page, "<div><dt>%s<dd>", count > 1 ? "Each run" : "Duration");
    write_member(page, report->run, "simulated_s");
    fprintf(page, " s</div><div><dt>Stations<dd>%.0f</div><div><dt>Coordination<dd>%s</div>",
            results_number(results, "stations"),
            json_is_true(json_object_get(results, "coordination")) ? "on" : "off");
    fputs("</dl></header>\n", page);
}

/* Writes a figure up to its remark, which the caller adds and closes. */
static void open_count(FILE *page, const json_t *results, const char *key, const char *title,
                       const char *class)
{
    fprintf(page, "<div id=%s><dt>%s<dd class='%s'>", key, title, class);
    write_member(page, results, key);
    fputs("<dd>", page);
}

static void write_figures(FILE *page, const json_t *results)
{
    double scans = results_number(results, "longest_gap_scans");

    fputs("<dl class=figures>", page);
    open_count(page, results, "handovers_missed", "Missed handovers",
               results_number(results, "handovers_missed") > 0 ? "bad" : "good");
    fputs("made: ", page);
    write_member(page, results, "handovers");
    fputs(", late: ", page);
    write_member(page, results, "handovers_late");
    fprintf(page, "</div>\n<div id=longest_gap_s><dt>Longest gap<dd class=%s>%.1f s",
            scans > HANDOVER_SCANS ? "bad" : "good", results_number(results, "longest_gap_s"));
    fprintf(page, "<dd>in scans: %.0f</div>\n", scans);
    open_count(page, results, "gaps", "Gaps", "");
    fputs("detections: ", page);
    write_member(page, results, "detections");
    fputs("</div>\n", page);
    open_count(page, results, "aircraft", "Flights", "");
    fputs("in ", page);
    write_member(page, results, "simulated_s");
    fputs(" s</div>\n<div><dt>Settled within<dd>", page);
    if (json_is_number(json_object_get(results, "settle_s")))
        fprintf(page, "%.1f s<dd>of each event</div>\n", results_number(results, "settle_s"));
    else
        fputs("unknown<dd>no quiet time at the end</div>\n", page);
    open_count(page, results, "link_mean_bit_s", "Busiest link, bit/s", "");
    fputs("in one second: ", page);
    write_member(page, results, "link_peak_bit_s");
    fputs("</div></dl>\n", page);
}

static void write_histogram(FILE *page, const json_t *results)
{
    struct gap_bin bins[GAP_HISTOGRAM_BINS];
    size_t count = results_gap_bins(results, bins);

    if (!count) {
        fputs("<p class=empty>There were no gaps.</p>\n", page);
        return;
    }
    fputs("<table id=histogram><thead><tr><th class=number>Scans<th><th class=number>Gaps<tbody>",
          page);
    for (size_t i = 0; i < count || i <= HANDOVER_SCANS; i++) {
        fprintf(page,
                "<tr><td class=number>%s<td><svg aria-hidden=true><rect class=%s width='%.1f%%' "
                "height='100%%' rx='2'/></svg><td class=number>",
                bins[i].scans, i < HANDOVER_SCANS ? "short" : "long", 100 * bins[i].length);
        write_count(page, bins[i].count);
        fputc('\n', page);
    }
    fprintf(page, "</table><p>The scale is logarithmic. Gaps of over %d scans are red.</p>\n",
            HANDOVER_SCANS);
}

static void open_section(FILE *page, const char *id, const char *title, const char *remark)
{
    fprintf(page, "<section id=%s><h2>%s <small>%s</small></h2>\n", id, title, remark);
}

static bool write_gaps(FILE *page, const struct report *report)
{
    const json_t *results = report->results;
    bool ok = true;

    open_section(page, "maps", "Maps and worst gaps", "");
    plan_view_write(page, report->scenario, results);
    fputs("</section>\n", page);
    open_section(page, "lengths", "Gaps by length", "");
    fputs("<p>A gap is a run of passes in which a working station had no detection of a flight "
          "that was in its map and that it could hear.</p>\n",
          page);
    write_histogram(page, results);
    ok &= html_table(page, results, TOPIC_GAP_CAUSES, NULL);
    fputs("</section>\n", page);
    if (json_array_size(json_object_get(results, "worst_gaps"))) {
        open_section(page, "worst", "Worst gaps", "Times are in seconds");
        ok &= html_table(page, results, TOPIC_WORST_GAPS, "gap");
        fputs("</section>\n", page);
    }
    return ok;
}

static bool write_cluster(FILE *page, const struct report *report)
{
    bool is_sum = results_number(report->results, "seeds") > 1, ok = true;
    char remark[64] = "";

    if (is_sum)
        snprintf(remark, sizeof remark, "In the worst run, with seed %.0f",
                 results_number(report->run, "seed"));
    open_section(page, "states", "Modes and states", remark);
    state_timeline_write(page, report->run);
    ok &= html_table(page, report->run, TOPIC_EVENTS, "event");
    fputs("</section>\n", page);
    open_section(page, "nodes", "Nodes", is_sum ? "Over all seeds" : "");
    fputs("<div class=pair>", page);
    ok &= html_table(page, report->results, TOPIC_NODES, NULL);
    ok &= html_table(page, report->results, TOPIC_NODE_GAPS, NULL);
    fputs("</div></section>\n", page);
    if (is_sum) {
        open_section(page, "seeds", "Worst seeds", "By missed handovers, then by longest gap");
        ok &= html_table(page, report->results, TOPIC_WORST_SEEDS, NULL);
        fputs("</section>\n", page);
    }
    fprintf(page, "<section id=repeat><h2>To repeat %s</h2><code>",
            is_sum ? "the worst run" : "this run");
    html_text(page, report->repeat);
    fputs("</code></section>\n", page);
    return ok;
}

bool html_report_write(FILE *page, const struct report *report)
{
    write_head(page, report);
    write_header(page, report);
    fputs("<main>\n", page);
    write_figures(page, report->results);
    bool ok = write_gaps(page, report) && write_cluster(page, report);

    fputs("</main>\n<footer>Everything on this page is simulated, by modesctl " MODESD_VERSION
          ". No figure on it was measured on a real cluster.</footer>\n</html>\n",
          page);
    return ok;
}
