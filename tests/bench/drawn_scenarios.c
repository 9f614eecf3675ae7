/*
 * The program behind `make test-scenarios`. Each scenario runs in a process of its own, so that a
 * crash or a hang names its seed and spares the others.
 */
#include "tests/scenarios/tally.h"

#include <err.h>
#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sysexits.h>
#include <unistd.h>

enum {
    HANG_LIMIT_S = 120
};

struct seeds {
    uint32_t first, last;
};

struct worker {
    pid_t process; /* 0 while it is idle */
    uint32_t seed;
    struct tally tally; /* filled in by the process */
};

static void start(struct worker *worker, enum drawing_kind kind, uint32_t seed)
{
    *worker = (struct worker){.seed = seed};
    fflush(stdout);
    pid_t process = fork();
    struct drawing drawing;

    if (process < 0)
        err(EX_OSERR, "fork");
    if (process > 0) {
        worker->process = process;
        return;
    }
    alarm(HANG_LIMIT_S);
    drawing_make(&drawing, kind, seed);
    tally_run(&worker->tally, &drawing, stdout);
    drawing_release(&drawing);
    exit(EXIT_SUCCESS);
}

/* Waits for any one worker, adds up its tally and returns it. NULL if all are idle. */
static struct worker *collect(struct worker *workers, enum drawing_kind kind, struct tally *sum)
{
    int status;
    pid_t process = wait(&status);
    struct worker *worker = workers;

    if (process < 0)
        return NULL;
    while (worker->process != process)
        worker++;
    if (status != 0) {
        printf("%s seed %u: %s\n", drawing_kind_names[kind], worker->seed,
               WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it ended with an error");
        worker->tally = (struct tally){.scenarios = 1, .broken_scenarios = 1};
    }
    tally_add(sum, &worker->tally);
    worker->process = 0;
    return worker;
}

static struct tally run_seeds(enum drawing_kind kind, struct seeds seeds)
{
    cpu_set_t cores;
    size_t count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
    struct worker *workers = mmap(NULL, count * sizeof *workers, PROT_READ | PROT_WRITE,
                                  MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct tally sum = {0};

    if (workers == MAP_FAILED)
        err(EX_OSERR, "mmap");
    for (uint32_t i = 0; i <= seeds.last - seeds.first; i++) {
        struct worker *idle = i < count ? &workers[i] : collect(workers, kind, &sum);

        if (!idle)
            err(EX_OSERR, "wait");
        start(idle, kind, seeds.first + i);
    }
    while (collect(workers, kind, &sum))
        continue;
    munmap(workers, count * sizeof *workers);
    return sum;
}

/* The kinds from `first` to `last`. The sums come at the end, below all the faults. */
static int run_kinds(enum drawing_kind first, enum drawing_kind last, struct seeds seeds)
{
    struct tally tallies[DRAWING_KINDS];
    bool meets_targets = true;

    for (enum drawing_kind kind = first; kind <= last; kind++)
        tallies[kind] = run_seeds(kind, seeds);
    for (enum drawing_kind kind = first; kind <= last; kind++) {
        putchar('\n');
        tally_print(&tallies[kind], kind, stdout);
        meets_targets &= tally_meets_target(&tallies[kind], kind);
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

static struct seeds read_seeds(const char *text)
{
    char *end;
    long long first = strtoll(text, &end, 10);
    long long last = end != text && *end == '-' ? strtoll(end + 1, &end, 10) : first;

    if (end == text || *end || first < 0 || last < first || last > INT32_MAX)
        errx(EX_USAGE, "the seeds are a number or a range such as 1-2000, not \"%s\"", text);
    return (struct seeds){(uint32_t)first, (uint32_t)last};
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
    struct seeds seeds = read_seeds(argv[2]);

    if (argc == 3)
        return run_kinds(kind, both ? DRAWING_LOSSY : kind, seeds);
    if (both || seeds.first != seeds.last)
        errx(EX_USAGE, "a folder holds one scenario: name one kind and one seed");
    return save(kind, seeds.first, argv[3]);
}
