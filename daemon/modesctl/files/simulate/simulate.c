#include "daemon/modesctl/files/simulate/simulate.h"

#include "daemon/modesctl/base/progress.h"
#include "daemon/modesctl/base/table.h"
#include "daemon/modesctl/files/simulate/options.h"
#include "daemon/modesctl/files/simulate/report/html_report.h"
#include "daemon/modesctl/files/simulate/report/text_report.h"
#include "daemon/simulation/results.h"
#include "daemon/simulation/sum.h"
#include "daemon/simulation/trace.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#define STEP_S 10.0           /* between moves of the progress bar */
#define SPEED_PERIOD_S 3600.0 /* a whole number of steps */

struct job {
    const struct invocation *invocation;
    const struct simulate_options *options;
    struct scenario *scenario;
    struct progress progress;
    struct trace *trace;
    struct results_sum results; /* of a single run, both members are that run's */
};

/* ---- One run ---- */

static void trace_output(void *trace, const struct virtual_node *from, enum output output,
                         const uint8_t *block, size_t size)
{
    (void)output;
    trace_block(trace, from, NULL, block, size);
}

static void trace_sent(void *trace, const struct virtual_node *from, const struct virtual_node *to,
                       const uint8_t *block, size_t size)
{
    trace_block(trace, from, to, block, size);
}

static void print_log(void *context, const struct virtual_node *from, const struct log_event *event)
{
    char peer[16] = "";

    (void)context;
    if (event->has_peer)
        snprintf(peer, sizeof peer, " " NODE_FORMAT, NODE_PARTS(event->peer));
    if (event->severity < SEVERITY_DEBUG)
        fprintf(stderr, "%10.3f " NODE_FORMAT " %s%s: %s\n", from->cluster->now_s,
                NODE_PARTS(from->settings->id), event->component, peer, event->text);
}

static void print_speed(double simulated_s)
{
    double cpu_s = fmax((double)clock(), 1) / CLOCKS_PER_SEC;
    struct rusage usage = {0};

    getrusage(RUSAGE_SELF, &usage);
    fprintf(stderr, "%.0f s simulated in %.1f s of CPU: %.0f times real time, %ld KiB at most\n",
            simulated_s, cpu_s, simulated_s / cpu_s, usage.ru_maxrss);
}

static void show_run(struct job *job, double now_s)
{
    double duration_s = job->scenario->duration_s;

    if (job->options->progress && (now_s == duration_s || fmod(now_s, SPEED_PERIOD_S) == 0)) {
        progress_clear(&job->progress);
        print_speed(now_s);
    }
    progress_show(&job->progress, now_s / duration_s, "%.0f of %.0f s", now_s, duration_s);
}

/*
 * Shows its own progress, unless it has a `share_done` to keep. NULL without memory, which is also
 * all that can keep a simulated station from starting.
 */
static json_t *run_seed(void *context, uint32_t seed, _Atomic float *share_done)
{
    struct job *job = context;
    double duration_s = job->scenario->duration_s;
    bool ok = true;

    job->scenario->seed = seed;
    struct simulation *simulation = simulation_create(job->scenario, job->options->surveillance);

    if (!simulation)
        return NULL;
    struct virtual_cluster *cluster = simulation->cluster;

    if (job->trace)
        cluster->observer = (struct cluster_observer){job->trace, trace_sent, trace_output, NULL};
    if (job->options->log)
        cluster->observer.logged = print_log;
    while (ok && cluster->now_s < duration_s) {
        ok = simulation_run(simulation, fmin(cluster->now_s + STEP_S, duration_s));
        if (share_done)
            *share_done = (float)(cluster->now_s / duration_s);
        else
            show_run(job, cluster->now_s);
    }
    json_t *results = ok ? simulation_results(simulation) : NULL;

    simulation_free(simulation);
    return results;
}

static int cannot_write(const struct job *job, const char *path, int error)
{
    return command_fail(job->invocation, "cannot write %s: %s", path, strerror(error));
}

/* There may be results even if this fails. */
static int run_once(struct job *job)
{
    const char *pcap = job->options->pcap;

    job->trace = pcap ? trace_open(pcap) : NULL;
    if (pcap && !job->trace)
        return cannot_write(job, pcap, errno);
    json_t *results = run_seed(job, job->scenario->seed, NULL);
    int error = job->trace ? trace_close(job->trace) : 0;

    progress_clear(&job->progress);
    if (!results)
        return command_fail(job->invocation, "out of memory");
    job->results = (struct results_sum){results, json_incref(results)};
    return error ? cannot_write(job, pcap, error) : EXIT_SUCCESS;
}

/* ---- Many seeds ---- */

static bool take_seed(void *context, json_t *run)
{
    struct job *job = context;

    if (job->options->progress) {
        progress_clear(&job->progress);
        fprintf(stderr, "seed %s: %s of its handovers missed, longest gap %s s\n",
                CELL(run, "seed", CELL_WHOLE), CELL(run, "handovers_missed", CELL_WHOLE),
                CELL(run, "longest_gap_s", CELL_TENTHS));
    }
    return results_sum_add(&job->results, run);
}

static void show_seeds(void *context, uint32_t finished, double share_done)
{
    struct job *job = context;

    progress_show(&job->progress, share_done, "%u of %u seeds, %s handovers missed", finished,
                  job->options->seeds.count,
                  job->results.total ? CELL(job->results.total, "handovers_missed", CELL_WHOLE)
                                     : "0");
}

static int run_seeds(struct job *job)
{
    const struct seed_callbacks callbacks = {job, run_seed, take_seed, show_seeds};
    struct results_sum *sum = &job->results;
    char error[SEEDS_ERROR_SIZE] = "out of memory";
    bool ok = seeds_run(job->options->seeds, &callbacks, error) &&
              json_object_set_new(sum->total, "repeat_worst",
                                  simulate_repeat_command(job->options, sum->worst_run)) == 0;

    progress_clear(&job->progress);
    if (ok)
        return EXIT_SUCCESS;
    results_sum_release(sum);
    return command_fail(job->invocation, "%s", error);
}

/* ---- Either ---- */

static int print_results(const struct job *job)
{
    if (!job->options->json)
        return text_report_print(job->results.total)
                   ? EXIT_SUCCESS
                   : command_fail(job->invocation, "out of memory");
    json_dumpf(job->results.total, stdout, JSON_REAL_PRECISION(12));
    putchar('\n');
    return EXIT_SUCCESS;
}

/* Closes `page`. */
static int write_report(const struct job *job, FILE *page)
{
    json_t *repeat = simulate_repeat_command(job->options, job->results.worst_run);
    const struct report report = {job->options->scenario, job->scenario, job->results.total,
                                  job->results.worst_run, json_string_value(repeat)};
    int error = repeat && html_report_write(page, &report) ? 0 : ENOMEM;

    if (fflush(page) != 0 || ferror(page))
        error = errno ? errno : EIO;
    if (fclose(page) != 0 && !error)
        error = errno;
    json_decref(repeat);
    return error ? cannot_write(job, job->options->report, error) : EXIT_SUCCESS;
}

static int run_job(struct job *job)
{
    const struct simulate_options *options = job->options;
    FILE *page = options->report ? fopen(options->report, "w") : NULL;

    if (options->report && !page)
        return cannot_write(job, options->report, errno);
    job->progress = progress_start(!options->log);
    int status = options->seeds.count ? run_seeds(job) : run_once(job);

    /* The page comes first, so that a reader who closes the pipe early does not lose it. */
    if (page && !job->results.total)
        fclose(page);
    else if (page && write_report(job, page) != EXIT_SUCCESS)
        status = EXIT_FAILURE;
    if (job->results.total && print_results(job) != EXIT_SUCCESS)
        status = EXIT_FAILURE;
    results_sum_release(&job->results);
    return status;
}

static int run_simulate(const struct invocation *invocation)
{
    struct simulate_options options;
    struct scenario scenario;
    int status = simulate_read_options(invocation, &options);

    if (status != EXIT_SUCCESS)
        return status;
    if (scenario_load(&scenario, options.scenario)) {
        for (size_t i = 0; i < scenario.document.warning_count; i++)
            fprintf(stderr, "%s\n", scenario.document.warnings[i]);
        if (options.duration_s > 0)
            scenario.duration_s = options.duration_s;
        if (options.seed >= 0)
            scenario.seed = (uint32_t)options.seed;
        scenario.coordination &= !options.no_coordination;
        status = run_job(
            &(struct job){.invocation = invocation, .options = &options, .scenario = &scenario});
    } else {
        fprintf(stderr, "%s\n", scenario.document.error);
        status = EX_CONFIG;
    }
    scenario_release(&scenario);
    return status;
}

const struct command simulate_command = {
    .name = "simulate",
    .summary = "run a whole cluster in simulated time",
    .help = "Usage: modesctl simulate SCENARIO [OPTION...]\n"
            "\n"
            "Runs the scenario's stations under one sky, and reports handovers, gaps in\n"
            "detection, time to settle and link load. The same scenario and seed give the same\n"
            "results.\n"
            "\n"
            "  --json              one JSON object, with figures for each node and link\n"
            "  --seed N            in place of the scenario's\n"
            "  --seeds FIRST-LAST  run each of these seeds, on all cores, and sum them up\n"
            "  --report FILE       write one HTML page with the maps, the states and the gaps\n"
            "  --duration SECONDS  in place of the scenario's\n"
            "  --no-coordination   the stations share their code, but exchange no CAT017\n"
            "  --pcap FILE         write all CAT017 as it is sent, before any loss\n"
            "  --surveillance      add each station's CAT048 and CAT034 to that file\n"
            "  --log               print the stations' logs and each missed handover on stderr\n"
            "  --progress          print speed and memory on stderr after each simulated hour,\n"
            "                      or with --seeds a line for each seed\n"
            "\n"
            "Examples:\n"
            "  modesctl simulate conf/scenarios/six-stations.conf --pcap cluster.pcap\n"
            "  modesctl simulate conf/scenarios/central.conf --seeds 1-200 --report central.html\n",
    .run = run_simulate,
};
