/* The program behind `make test-scenarios`. */
#include "daemon/simulation/seeds.h"
#include "tests/scenarios/drawing_files.h"
#include "tests/scenarios/tally.h"

#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sysexits.h>
#include <unistd.h>

enum {
    HANG_LIMIT_S = 120
};

struct search {
    struct tally tally;
    uint32_t next_seed;
};

static json_t *run_seed(void *context, uint32_t seed, _Atomic float *share_done)
{
    const struct search *search = context;
    struct drawing drawing;

    (void)share_done;
    alarm(HANG_LIMIT_S);
    drawing_make(&drawing, search->tally.kind, seed);
    json_t *results = drawing_run(&drawing);

    drawing_release(&drawing);
    return results;
}

static bool take_results(void *context, json_t *results)
{
    struct search *search = context;

    tally_add(&search->tally, search->next_seed++, results, stdout);
    fflush(stdout);
    return true;
}

static void show_no_progress(void *context, uint32_t finished, double share_done)
{
    (void)context;
    (void)finished;
    (void)share_done;
}

static struct tally run_seeds(enum drawing_kind kind, struct seed_range seeds)
{
    struct search search = {{.kind = kind}, seeds.first};
    struct seed_callbacks callbacks = {&search, run_seed, take_results, show_no_progress};
    char error[SEEDS_ERROR_SIZE];

    if (!seeds_run(seeds, &callbacks, error))
        errx(EXIT_FAILURE, "%s scenarios: %s", drawing_kind_names[kind], error);
    return search.tally;
}

/* The kinds from `first` to `last`. The sums come at the end, below all the faults. */
static int run_kinds(enum drawing_kind first, enum drawing_kind last, struct seed_range seeds)
{
    struct tally tallies[DRAWING_KINDS];
    bool meets_targets = true;

    for (enum drawing_kind kind = first; kind <= last; kind++)
        tallies[kind] = run_seeds(kind, seeds);
    for (enum drawing_kind kind = first; kind <= last; kind++) {
        putchar('\n');
        tally_print(&tallies[kind], stdout);
        meets_targets &= tally_meets_target(&tallies[kind]);
    }
    if (!meets_targets)
        puts("\nThis writes a scenario: make test-scenarios KIND=clean SEEDS=7 FOLDER=seed-7");
    return meets_targets ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int save(enum drawing_kind kind, uint32_t seed, const char *folder)
{
    struct drawing drawing;

    drawing_make(&drawing, kind, seed);
    if ((mkdir(folder, 0777) != 0 && errno != EEXIST) || !drawing_save(&drawing, folder))
        err(EX_CANTCREAT, "%s", folder);
    drawing_release(&drawing);
    printf("Run it with: modesctl simulate %s/" DRAWING_SCENARIO_FILE "\n", folder);
    return EXIT_SUCCESS;
}

static struct seed_range read_seeds(const char *text)
{
    char *end;
    long long first = strtoll(text, &end, 10);
    long long last = end != text && *end == '-' ? strtoll(end + 1, &end, 10) : first;

    if (end == text || *end || first < 0 || last < first || last > INT32_MAX)
        errx(EX_USAGE, "the seeds are a number or a range such as 1-2000, not \"%s\"", text);
    if (last - first >= SEEDS_MAX)
        errx(EX_USAGE, "it runs at most %d seeds at a time", SEEDS_MAX);
    return (struct seed_range){(uint32_t)first, (uint32_t)(last - first + 1)};
}

static enum drawing_kind read_kind(const char *text)
{
    for (enum drawing_kind kind = 0; kind < DRAWING_KINDS; kind++)
        if (strcmp(text, drawing_kind_names[kind]) == 0)
            return kind;
    errx(EX_USAGE, "the kind is clean, lossy or both, not \"%s\"", text);
}

int main(int argc, char **argv)
{
    if (argc < 3 || argc > 4)
        errx(EX_USAGE, "usage: drawn_scenarios clean|lossy|both FIRST[-LAST] [FOLDER]");
    bool both = strcmp(argv[1], "both") == 0;
    enum drawing_kind kind = both ? DRAWING_CLEAN : read_kind(argv[1]);
    struct seed_range seeds = read_seeds(argv[2]);

    if (argc == 3)
        return run_kinds(kind, both ? DRAWING_LOSSY : kind, seeds);
    if (both || seeds.count > 1)
        errx(EX_USAGE, "a folder holds one scenario: name one kind and one seed");
    return save(kind, seeds.first, argv[3]);
}
