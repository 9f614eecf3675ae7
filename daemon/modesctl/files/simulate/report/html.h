/* Text, tables and the other small pieces of the report's page. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_HTML_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_HTML_H

#include "daemon/modesctl/files/simulate/report/tables.h"

#include <stdio.h>

/* Writes any octets as text, which is safe in an element and in a quoted attribute. */
void html_text(FILE *page, const char *text);

/*
 * With a `row_id`, the rows are numbered from 1 and can be linked to as "#row_id-1". An empty table
 * is left out. False without memory.
 */
bool html_table(FILE *page, const json_t *results, enum results_topic topic, const char *row_id);

/* The class of a worst gap's marks, and the tooltip that they have. */
const char *html_gap_class(const json_t *gap);
void html_gap_title(FILE *page, const json_t *gap);

#endif
