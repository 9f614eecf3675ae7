#include "daemon/modesctl/files/simulate/report/html.h"

#include "daemon/base/printable.h"
#include "daemon/simulation/results_sum.h"

#include <limits.h>
#include <string.h>

void html_text(FILE *page, const char *text)
{
    char safe[2 * PATH_MAX];

    for (text = printable(text, safe, sizeof safe); *text; text++) {
        if (strchr("&<>\"'", *text))
            fprintf(page, "&#%d;", *text);
        else
            fputc(*text, page);
    }
}

/* A NULL `row` stands for the titles. */
static void write_cells(FILE *page, const struct results_table *table, const json_t *row)
{
    for (size_t i = 0; i < table->column_count; i++) {
        const struct column *column = &table->columns[i];

        fprintf(page, "<%s%s>", row ? "td" : "th",
                column->style == CELL_TEXT ? "" : " class=number");
        html_text(page, row ? CELL(row, column->key, column->style) : column->title);
    }
    fputc('\n', page);
}

bool html_table(FILE *page, const json_t *results, enum results_topic topic, const char *row_id)
{
    struct results_table table = results_table(results, topic);
    size_t count = json_array_size(table.rows);

    if (!table.rows)
        return false;
    if (count) {
        fprintf(page, "<div class=scroll tabindex=0><table><thead><tr>%s", row_id ? "<th>#" : "");
        write_cells(page, &table, NULL);
        fputs("<tbody>", page);
    }
    for (size_t i = 0; i < count; i++) {
        if (row_id)
            fprintf(page, "<tr id=%s-%zu><td class=rank>%zu", row_id, i + 1, i + 1);
        else
            fputs("<tr>", page);
        write_cells(page, &table, json_array_get(table.rows, i));
    }
    if (count)
        fputs("</table></div>\n", page);
    json_decref(table.rows);
    return true;
}

const char *html_gap_class(const json_t *gap)
{
    return json_is_true(json_object_get(gap, "missed")) ? "missed" : "gap";
}

void html_gap_title(FILE *page, const json_t *gap)
{
    const char *address = json_string_value(json_object_get(gap, "address"));

    fputs("<title>", page);
    html_text(page, TEXT(gap, "station"));
    fputs(" did not see ", page);
    html_text(page, address ? address : "a flight without Mode S");
    fprintf(page, " for %.1f s from %.1f s: ", results_number(gap, "duration_s"),
            results_number(gap, "at_s"));
    html_text(page, TEXT(gap, "cause"));
    fputs("</title>", page);
}
