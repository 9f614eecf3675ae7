/* The daemon's JSON, for people: single values, and arrays of objects as aligned tables. */
#ifndef DAEMON_MODESCTL_BASE_TABLE_H
#define DAEMON_MODESCTL_BASE_TABLE_H

#include <jansson.h>
#include <stddef.h>

enum {
    CELL_SIZE = 1024,
    TABLE_MAX_COLUMNS = 16,
};

enum cell_style {
    CELL_TEXT,     /* a string, or an array of them; aligned left, as no other is */
    CELL_WHOLE,    /* a number, rounded */
    CELL_TENTHS,   /* or to one decimal, */
    CELL_DEGREES,  /* or to four */
    CELL_DURATION, /* seconds, as "3.5s", "12m05s", "4h10m" or "9d02h" */
};

struct column {
    const char *title, *key;
    enum cell_style style;
};

/* The member `key` of `object`, in `text`; "-" if it is null, empty or missing. */
const char *cell_text(const json_t *object, const char *key, enum cell_style style,
                      char text[CELL_SIZE]);

/* Each use has its own buffer, which lasts to the end of the block. */
#define CELL(object, key, style) cell_text(object, key, style, (char[CELL_SIZE]){0})
#define TEXT(object, key) CELL(object, key, CELL_TEXT)
#define DURATION(object, key) CELL(object, key, CELL_DURATION)

void table_print(const struct column *columns, size_t column_count, const json_t *rows);

#endif
