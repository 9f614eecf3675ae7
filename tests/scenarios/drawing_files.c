#include "tests/scenarios/drawing_files.h"

#include "daemon/simulation/results.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *path_of(const struct drawn_file *file, const char *folder, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/%s", folder, file->name);
    return path;
}

bool drawing_save(const struct drawing *drawing, const char *folder)
{
    char path[PATH_MAX];

    for (size_t i = 0; i < drawing->file_count; i++) {
        FILE *out = fopen(path_of(&drawing->files[i], folder, path), "we");

        if (!out)
            return false;
        bool is_written = fputs(drawing->files[i].text, out) >= 0;

        if (fclose(out) != 0 || !is_written)
            return false;
    }
    return true;
}

static void remove_folder(const struct drawing *drawing, const char *folder)
{
    char path[PATH_MAX];

    for (size_t i = 0; i < drawing->file_count; i++)
        unlink(path_of(&drawing->files[i], folder, path));
    rmdir(folder);
}

void drawing_print(const struct drawing *drawing, FILE *out)
{
    for (size_t i = 0; i < drawing->file_count; i++)
        fprintf(out, "---- %s ----\n%s", drawing->files[i].name, drawing->files[i].text);
}

/* Returns why it cannot. A warning counts too: what is drawn is meant to be a sound plan. */
static const char *load(struct scenario *scenario, const struct drawing *drawing)
{
    const char *temporary = getenv("TMPDIR"), *fault = NULL;
    char folder[PATH_MAX / 2], path[PATH_MAX];

    snprintf(folder, sizeof folder, "%s/modesd-XXXXXX", temporary ? temporary : P_tmpdir);
    if (!mkdtemp(folder))
        return strerror(errno);
    snprintf(path, sizeof path, "%s/" DRAWING_SCENARIO_FILE, folder);
    if (!drawing_save(drawing, folder))
        fault = strerror(errno);
    else if (!scenario_load(scenario, path))
        fault = scenario->document.error;
    else if (scenario->document.warning_count)
        fault = scenario->document.warnings[0];
    remove_folder(drawing, folder);
    return fault;
}

json_t *drawing_run(const struct drawing *drawing)
{
    struct scenario scenario = {0};
    const char *fault = load(&scenario, drawing);
    struct simulation *simulation = fault ? NULL : simulation_create(&scenario, false);
    json_t *results = simulation && simulation_run(simulation, scenario.duration_s)
                          ? simulation_results(simulation)
                          : json_pack("{ss}", "error", fault ? fault : "it did not run");

    simulation_free(simulation);
    scenario_release(&scenario);
    return results;
}
