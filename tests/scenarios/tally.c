#include "tests/scenarios/tally.h"

#include "daemon/simulation/results.h"

#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* No cluster can prevent these gaps. The names are the simulator's. */
static const char *const excused_causes[] = {
    "dead station",
    "cut link",
    "own lockout on own code",
};

static bool is_excused(const char *cause)
{
    for (size_t i = 0; i < COUNT_OF(excused_causes); i++)
        if (strcmp(cause, excused_causes[i]) == 0)
            return true;
    return false;
}

/* ---- Sums ---- */

static void add_counts(struct cause_tally *sum, const struct cause_tally *part)
{
    sum->gaps += part->gaps;
    sum->over_three_scans += part->over_three_scans;
    sum->handovers_missed += part->handovers_missed;
}

static void add_cause(struct tally *tally, const struct cause_tally *cause)
{
    for (size_t i = 0; i < tally->cause_count; i++) {
        if (strcmp(tally->causes[i].name, cause->name) == 0) {
            add_counts(&tally->causes[i], cause);
            return;
        }
    }
    if (tally->cause_count == TALLY_MAX_CAUSES)
        errx(EXIT_FAILURE, "the simulator names over %d causes", TALLY_MAX_CAUSES);
    tally->causes[tally->cause_count++] = *cause;
}

void tally_add(struct tally *sum, const struct tally *part)
{
    sum->scenarios += part->scenarios;
    sum->handovers += part->handovers;
    sum->faulty_scenarios += part->faulty_scenarios;
    sum->broken_scenarios += part->broken_scenarios;
    for (size_t i = 0; i < part->cause_count; i++)
        add_cause(sum, &part->causes[i]);
}

static struct cause_tally unexcused(const struct tally *tally)
{
    struct cause_tally sum = {.name = "all that are not excused"};

    for (size_t i = 0; i < tally->cause_count; i++)
        if (!is_excused(tally->causes[i].name))
            add_counts(&sum, &tally->causes[i]);
    return sum;
}

/* Lost replies alone can make a long gap, so it is a fault only in a clean scenario. */
static bool has_fault(const struct cause_tally *cause, enum drawing_kind kind)
{
    return !is_excused(cause->name) &&
           (cause->handovers_missed || (kind == DRAWING_CLEAN && cause->over_three_scans));
}

bool tally_meets_target(const struct tally *tally, enum drawing_kind kind)
{
    if (tally->broken_scenarios)
        return false;
    if (kind == DRAWING_CLEAN)
        return tally->faulty_scenarios == 0;
    return unexcused(tally).handovers_missed * TALLY_HANDOVERS_PER_MISS <= tally->handovers;
}

static void print_cause(const struct cause_tally *cause, FILE *out)
{
    fprintf(out, "  %-28s %9" PRIu64 " %13" PRIu64 " %9" PRIu64 "%s\n", cause->name, cause->gaps,
            cause->over_three_scans, cause->handovers_missed,
            is_excused(cause->name) ? "  excused" : "");
}

static int compare_causes(const void *a, const void *b)
{
    return strcmp(((const struct cause_tally *)a)->name, ((const struct cause_tally *)b)->name);
}

void tally_print(const struct tally *tally, enum drawing_kind kind, FILE *out)
{
    struct tally sorted = *tally;
    struct cause_tally sum = unexcused(tally);

    qsort(sorted.causes, sorted.cause_count, sizeof sorted.causes[0], compare_causes);
    fprintf(out,
            "%" PRIu64 " %s scenarios made %" PRIu64 " handovers. %" PRIu64
            " had a fault, and %" PRIu64 " gave no results.\n",
            tally->scenarios, drawing_kind_names[kind], tally->handovers, tally->faulty_scenarios,
            tally->broken_scenarios);
    fprintf(out, "  %-28s %9s %13s %9s\n", "cause", "gaps", "over 3 scans", "missed");
    for (size_t i = 0; i < sorted.cause_count; i++)
        print_cause(&sorted.causes[i], out);
    print_cause(&sum, out);
    if (kind == DRAWING_CLEAN)
        fputs("The target, no miss and no gap over three scans,", out);
    else
        fprintf(out, "The target, at most 1 miss in %d handovers,", TALLY_HANDOVERS_PER_MISS);
    fputs(tally_meets_target(tally, kind) ? " is met.\n" : " is NOT met.\n", out);
}

/* ---- One scenario ---- */

static void begin_line(const struct drawing *drawing, FILE *out)
{
    fprintf(out, "%s seed %u: ", drawing_kind_names[drawing->kind], drawing->seed);
}

static bool fail_to_run(struct tally *tally, const struct drawing *drawing, const char *why,
                        FILE *out)
{
    begin_line(drawing, out);
    fprintf(out, "%s\n", why);
    tally->scenarios++;
    tally->broken_scenarios++;
    return false;
}

/* The results list only their worst gaps, so the rest of a cause's faults get one line together. */
static void print_faults(const struct drawing *drawing, struct cause_tally unlisted,
                         const json_t *worst_gaps, FILE *out)
{
    for (size_t i = 0; i < json_array_size(worst_gaps); i++) {
        const char *station, *address, *cause;
        double at_s, scans;
        int missed;

        if (json_unpack(json_array_get(worst_gaps, i), "{s:s, s:s, s:s, s:F, s:F, s:b}", "station",
                        &station, "address", &address, "cause", &cause, "at_s", &at_s, "scans",
                        &scans, "missed", &missed) != 0 ||
            strcmp(cause, unlisted.name) != 0 || (!missed && scans <= HANDOVER_SCANS))
            continue;
        begin_line(drawing, out);
        fprintf(out, "%s lacks %s at %.1f s for %g scans%s: %s\n", station, address, at_s, scans,
                missed ? ", a missed handover" : "", cause);
        unlisted.over_three_scans -= unlisted.over_three_scans && scans > HANDOVER_SCANS;
        unlisted.handovers_missed -= unlisted.handovers_missed && missed;
    }
    if (unlisted.over_three_scans || unlisted.handovers_missed) {
        begin_line(drawing, out);
        fprintf(out,
                "beyond the worst gaps, %" PRIu64 " over three scans and %" PRIu64 " missed: %s\n",
                unlisted.over_three_scans, unlisted.handovers_missed, unlisted.name);
    }
}

static bool read_cause(json_t *object, struct cause_tally *cause)
{
    const char *name;
    json_int_t gaps, over_three_scans, missed;

    if (json_unpack(object, "{s:s, s:I, s:I, s:I}", "cause", &name, "gaps", &gaps,
                    "over_three_scans", &over_three_scans, "handovers_missed", &missed) != 0)
        return false;
    *cause = (struct cause_tally){"", (uint64_t)gaps, (uint64_t)over_three_scans, (uint64_t)missed};
    snprintf(cause->name, sizeof cause->name, "%s", name);
    return true;
}

bool tally_results(struct tally *tally, const struct drawing *drawing, const json_t *results,
                   FILE *out)
{
    const json_t *causes = json_object_get(results, "gap_causes");
    json_int_t without_cause = json_integer_value(json_object_get(results, "handovers_missed"));
    struct tally own = {.scenarios = 1};

    if (!causes)
        return fail_to_run(tally, drawing, "the results have no gap_causes", out);
    own.handovers = (uint64_t)json_integer_value(json_object_get(results, "handovers"));
    for (size_t i = 0; i < json_array_size(causes); i++) {
        struct cause_tally cause;

        if (!read_cause(json_array_get(causes, i), &cause))
            return fail_to_run(tally, drawing, "an item of gap_causes lacks a field", out);
        add_cause(&own, &cause);
        without_cause -= (json_int_t)cause.handovers_missed;
        own.faulty_scenarios |= has_fault(&cause, drawing->kind);
        if (!is_excused(cause.name))
            print_faults(drawing, cause, json_object_get(results, "worst_gaps"), out);
    }
    if (without_cause > 0)
        return fail_to_run(tally, drawing, "a missed handover has no cause", out);
    tally_add(tally, &own);
    return !own.faulty_scenarios;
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
    drawing_remove(drawing, folder);
    return fault;
}

bool tally_run(struct tally *tally, const struct drawing *drawing, FILE *out)
{
    struct scenario scenario = {0};
    const char *fault = load(&scenario, drawing);
    struct simulation *simulation = fault ? NULL : simulation_create(&scenario, false);
    json_t *results = simulation && simulation_run(simulation, scenario.duration_s)
                          ? simulation_results(simulation)
                          : NULL;
    bool is_faultless = results
                            ? tally_results(tally, drawing, results, out)
                            : fail_to_run(tally, drawing, fault ? fault : "it did not run", out);

    json_decref(results);
    simulation_free(simulation);
    scenario_release(&scenario);
    return is_faultless;
}
