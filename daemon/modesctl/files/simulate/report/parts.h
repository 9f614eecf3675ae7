/* What the files of the report share. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_PARTS_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_PARTS_H

#include "daemon/modesctl/files/simulate/report/report.h"
#include "daemon/modesctl/files/simulate/tables.h"
#include "daemon/simulation/sum.h"

/* Writes any octets as text, which is safe in an element and in a quoted attribute. */
void html_text(FILE *page, const char *text);

/*
 * With a `row_id`, the rows are numbered from 1 and can be linked to as "#row_id-1". An empty table
 * is left out. False without memory.
 */
bool html_table(FILE *page, const json_t *results, enum results_topic topic, const char *row_id);

/* The class of a worst gap's marks, and the tooltip that they have. */
const char *gap_class(const json_t *gap);
void html_gap_title(FILE *page, const json_t *gap);

/* The first of 1, 2 or 5 times a power of ten that is not under `least`, which is above 0. */
double round_step(double least);

/* The stations' maps and the places of the worst gaps. */
void report_plan(FILE *page, const struct report *report);

/* Each node's mode and state in one run, with the scripted events and the worst gaps. */
void report_states(FILE *page, const json_t *run);

#endif
