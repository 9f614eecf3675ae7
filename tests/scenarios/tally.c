#include "tests/scenarios/tally.h"

#include "codec/base.h"
#include "daemon/simulation/score.h"

#include <err.h>
#include <inttypes.h>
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

bool tally_meets_target(const struct tally *tally)
{
    if (tally->broken_scenarios)
        return false;
    if (tally->kind == DRAWING_CLEAN)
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

void tally_print(const struct tally *tally, FILE *out)
{
    struct tally sorted = *tally;
    struct cause_tally sum = unexcused(tally);

    qsort(sorted.causes, sorted.cause_count, sizeof sorted.causes[0], compare_causes);
    fprintf(out,
            "%" PRIu64 " %s scenarios made %" PRIu64 " handovers. %" PRIu64
            " had a fault, and %" PRIu64 " gave no results.\n",
            tally->scenarios, drawing_kind_names[tally->kind], tally->handovers,
            tally->faulty_scenarios, tally->broken_scenarios);
    fprintf(out, "  %-28s %9s %13s %9s\n", "cause", "gaps", "over 3 scans", "missed");
    for (size_t i = 0; i < sorted.cause_count; i++)
        print_cause(&sorted.causes[i], out);
    print_cause(&sum, out);
    if (tally->kind == DRAWING_CLEAN)
        fputs("The target, no miss and no gap over three scans,", out);
    else
        fprintf(out, "The target, at most 1 miss in %d handovers,", TALLY_HANDOVERS_PER_MISS);
    fputs(tally_meets_target(tally) ? " is met.\n" : " is NOT met.\n", out);
}

/* ---- One scenario ---- */

/* The results list only their worst gaps, so the rest of a cause's faults get one line together. */
static void print_faults(const char *name, struct cause_tally unlisted, const json_t *worst_gaps,
                         FILE *out)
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
        fprintf(out, "%s: %s lacks %s at %.1f s for %g scans%s: %s\n", name, station, address, at_s,
                scans, missed ? ", a missed handover" : "", cause);
        unlisted.over_three_scans -= unlisted.over_three_scans && scans > HANDOVER_SCANS;
        unlisted.handovers_missed -= unlisted.handovers_missed && missed;
    }
    if (unlisted.over_three_scans || unlisted.handovers_missed)
        fprintf(out,
                "%s: beyond the worst gaps, %" PRIu64 " over three scans and %" PRIu64
                " missed: %s\n",
                name, unlisted.over_three_scans, unlisted.handovers_missed, unlisted.name);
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

/* Returns what is wrong with the results themselves, or NULL. */
static const char *add_results(struct tally *tally, const char *name, const json_t *results,
                               FILE *out)
{
    const json_t *causes = json_object_get(results, "gap_causes");
    json_int_t without_cause = json_integer_value(json_object_get(results, "handovers_missed"));
    bool is_faulty = false;

    if (!causes)
        return "the results have no gap_causes";
    for (size_t i = 0; i < json_array_size(causes); i++) {
        struct cause_tally cause;

        if (!read_cause(json_array_get(causes, i), &cause))
            return "an item of gap_causes lacks a field";
        add_cause(tally, &cause);
        without_cause -= (json_int_t)cause.handovers_missed;
        is_faulty |= has_fault(&cause, tally->kind);
        if (!is_excused(cause.name))
            print_faults(name, cause, json_object_get(results, "worst_gaps"), out);
    }
    tally->handovers += (uint64_t)json_integer_value(json_object_get(results, "handovers"));
    tally->faulty_scenarios += is_faulty;
    return without_cause > 0 ? "a missed handover has no cause" : NULL;
}

void tally_add(struct tally *tally, uint32_t seed, const json_t *results, FILE *out)
{
    const char *error = json_string_value(json_object_get(results, "error"));
    char name[32];

    snprintf(name, sizeof name, "%s seed %u", drawing_kind_names[tally->kind], seed);
    if (!error)
        error = add_results(tally, name, results, out);
    if (error)
        fprintf(out, "%s: %s\n", name, error);
    tally->scenarios++;
    tally->broken_scenarios += error != NULL;
}
