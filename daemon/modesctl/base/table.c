#include "daemon/modesctl/base/table.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static void format_duration(double seconds, char text[CELL_SIZE])
{
    const long whole = (long)fmin(fmax(seconds, 0), 1e9);
    const long minutes = whole / 60, hours = minutes / 60, days = hours / 24;

    if (days)
        snprintf(text, CELL_SIZE, "%ldd%02ldh", days, hours % 24);
    else if (hours)
        snprintf(text, CELL_SIZE, "%ldh%02ldm", hours, minutes % 60);
    else if (minutes)
        snprintf(text, CELL_SIZE, "%ldm%02lds", minutes, whole % 60);
    else
        snprintf(text, CELL_SIZE, "%.1fs", seconds);
}

static void append_word(char text[CELL_SIZE], const json_t *word)
{
    size_t used = strlen(text);

    if (json_is_string(word))
        snprintf(text + used, CELL_SIZE - used, "%s%s", used ? " " : "", json_string_value(word));
}

const char *cell_text(const json_t *object, const char *key, enum cell_style style,
                      char text[CELL_SIZE])
{
    static const int decimals[] = {[CELL_TENTHS] = 1, [CELL_DEGREES] = 4};
    const json_t *value = json_object_get(object, key);

    text[0] = '\0';
    if (json_is_number(value) && style == CELL_DURATION)
        format_duration(json_number_value(value), text);
    else if (json_is_number(value))
        snprintf(text, CELL_SIZE, "%.*f", decimals[style], json_number_value(value));
    append_word(text, value);
    for (size_t i = 0; i < json_array_size(value); i++)
        append_word(text, json_array_get(value, i));
    if (!text[0])
        snprintf(text, CELL_SIZE, "-");
    return text;
}

/* A NULL `row` stands for the titles. */
static const char *cell_of(const struct column *column, const json_t *row, char text[CELL_SIZE])
{
    return row ? cell_text(row, column->key, column->style, text) : column->title;
}

static void print_row(const struct column *columns, size_t column_count, const int *widths,
                      const json_t *row)
{
    char text[CELL_SIZE];

    for (size_t i = 0; i < column_count; i++) {
        bool is_last = i == column_count - 1;
        int width = columns[i].style != CELL_TEXT ? widths[i] : is_last ? 0 : -widths[i];

        printf("%*s%s", width, cell_of(&columns[i], row, text), is_last ? "\n" : "  ");
    }
}

void table_print(const struct column *columns, size_t column_count, const json_t *rows)
{
    const size_t row_count = json_array_size(rows);
    int widths[TABLE_MAX_COLUMNS] = {0};
    char text[CELL_SIZE];

    for (size_t i = 0; i < column_count; i++) {
        widths[i] = (int)strlen(columns[i].title);
        for (size_t row = 0; row < row_count; row++) {
            int width = (int)strlen(cell_of(&columns[i], json_array_get(rows, row), text));

            widths[i] = width > widths[i] ? width : widths[i];
        }
    }
    print_row(columns, column_count, widths, NULL);
    for (size_t row = 0; row < row_count; row++)
        print_row(columns, column_count, widths, json_array_get(rows, row));
}
