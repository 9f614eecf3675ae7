/* A drawn scenario as files, which are also what is run, so that they are sure to repeat it. */
#ifndef TESTS_SCENARIOS_DRAWING_FILES_H
#define TESTS_SCENARIOS_DRAWING_FILES_H

#include "tests/scenarios/drawing.h"

#include <jansson.h>

/* Writes the files into a folder that exists. False with errno set. */
bool drawing_save(const struct drawing *drawing, const char *folder);

/* Each file under its name. */
void drawing_print(const struct drawing *drawing, FILE *out);

/* What simulation_results() gives, or an object whose "error" says why it could not be run. */
json_t *drawing_run(const struct drawing *drawing);

#endif
