#include "daemon/modesctl/files/simulate/report/state_timeline.h"

#include "daemon/modesctl/files/simulate/report/chart.h"
#include "daemon/modesctl/files/simulate/report/html.h"
#include "daemon/simulation/results_sum.h"

#include <math.h>

#define LABELLED_SPAN_PERCENT 2.0 /* a shorter span has only its tooltip */
#define EVENT_SPACING_PERCENT 4.0 /* between the numbers of events */
#define MAX_TICKS 6
#define SHADES 3 /* of a mode's colour, which tell its states apart */

static double percent(const json_t *run, double at_s)
{
    return 100 * fmin(at_s / results_number(run, "simulated_s"), 1);
}

static void write_span(FILE *page, const json_t *run, const json_t *change, double to_s)
{
    double from_s = results_number(change, "at_s"), width = percent(run, to_s - from_s);
    int state = (int)results_number(change, "state");

    fprintf(page, "<svg x='%.3f%%' width='%.3f%%' class='shade-%d ", percent(run, from_s), width,
            state ? (state - 1) % SHADES : 0);
    html_text(page, TEXT(change, "mode"));
    fputs("'><title>", page);
    html_text(page, TEXT(change, "mode"));
    if (state)
        fprintf(page, " in state %d", state);
    fprintf(page, " from %.1f s to %.1f s</title><rect width='100%%' height='100%%'/>", from_s,
            to_s);
    if (state && width >= LABELLED_SPAN_PERCENT)
        fprintf(page, "<text x='50%%' y='50%%'>%d</text>", state);
    fputs("</svg>\n", page);
}

/* The run's end, or the time from which its changes were not kept. */
static double known_until_s(const json_t *run)
{
    const json_t *changes = json_object_get(run, "state_changes");

    return results_number(run, "state_changes_omitted") > 0
               ? results_number(json_array_get(changes, json_array_size(changes) - 1), "at_s")
               : results_number(run, "simulated_s");
}

static void write_spans(FILE *page, const json_t *run, const json_t *id)
{
    const json_t *changes = json_object_get(run, "state_changes"), *open = NULL;

    for (size_t i = 0; i < json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i);

        if (!json_equal(json_object_get(change, "node"), id))
            continue;
        if (open)
            write_span(page, run, open, results_number(change, "at_s"));
        open = change;
    }
    if (open)
        write_span(page, run, open, known_until_s(run));
}

static void write_gap_marks(FILE *page, const json_t *run, const json_t *id)
{
    const json_t *gaps = json_object_get(run, "worst_gaps");

    for (size_t i = json_array_size(gaps); i-- > 0;) {
        const json_t *gap = json_array_get(gaps, i);

        if (!json_equal(json_object_get(gap, "station"), id))
            continue;
        double at_s = results_number(gap, "at_s");

        fprintf(page, "<line class=%s x1='%.3f%%' x2='%.3f%%' y1='88%%' y2='88%%'>",
                html_gap_class(gap), percent(run, at_s),
                percent(run, at_s + results_number(gap, "duration_s")));
        html_gap_title(page, gap);
        fputs("</line>\n", page);
    }
}

/* The lines run down across all rows. */
static void write_events(FILE *page, const json_t *run)
{
    const json_t *events = json_object_get(run, "events");
    double numbered = -INFINITY;

    fputs("<svg class=events>", page);
    for (size_t i = 0; i < json_array_size(events); i++) {
        const json_t *event = json_array_get(events, i);
        double x = percent(run, results_number(event, "at_s"));

        fprintf(page, "<a href='#event-%zu'><title>", i + 1);
        html_text(page, TEXT(event, "event"));
        fprintf(page, "</title><line x1='%.3f%%' x2='%.3f%%' y1='16' y2='100%%'/>", x, x);
        if (x - numbered >= EVENT_SPACING_PERCENT) {
            fprintf(page, "<text x='%.3f%%' y='8'>%zu</text>", x, i + 1);
            numbered = x;
        }
        fputs("</a>\n", page);
    }
    fputs("</svg>", page);
}

static void write_axis(FILE *page, const json_t *run)
{
    double duration_s = results_number(run, "simulated_s");
    double step_s = chart_round_step(duration_s / MAX_TICKS);

    fputs("<span>s</span><svg class=axis>", page);
    for (int i = 0; i * step_s <= duration_s; i++)
        fprintf(page, "<text x='%.3f%%' y='50%%'>%.10g</text>", percent(run, i * step_s),
                i * step_s);
    fputs("</svg>\n", page);
}

void state_timeline_write(FILE *page, const json_t *run)
{
    const json_t *nodes = json_object_get(run, "nodes");

    fputs("<div class=timeline>", page);
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        const json_t *node = json_array_get(nodes, i);

        fputs("<span>", page);
        html_text(page, TEXT(node, "id"));
        fputs("</span><svg class=row>", page);
        write_spans(page, run, json_object_get(node, "id"));
        write_gap_marks(page, run, json_object_get(node, "id"));
        fputs("</svg>\n", page);
    }
    write_axis(page, run);
    write_events(page, run);
    fputs("</div><ul class=legend><li class='area distributed'>Distributed"
          "<li class='area central'>Central<li class='area stand-alone'>Stand-alone"
          "<li class='area down'>Down<li class='dot gap'>Worst gap"
          "<li class='dot missed'>Missed handover</ul>\n"
          "<p>A number in a bar is the state. A number above the bars is an event.",
          page);
    if (results_number(run, "state_changes_omitted") > 0)
        fprintf(page, " The bars end at %.0f s: the %.0f later changes were not kept.",
                known_until_s(run), results_number(run, "state_changes_omitted"));
    fputs("</p>\n", page);
}
