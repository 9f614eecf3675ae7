#include "daemon/modesctl/files/simulate/simulate.h"

#include "daemon/modesctl/base/progress.h"
#include "daemon/modesctl/base/table.h"
#include "daemon/modesctl/files/simulate/options.h"
#include "daemon/modesctl/files/simulate/report/html_report.h"
#include "daemon/modesctl/files/simulate/report/text_report.h"
#include "daemon/simulation/results.h"
#include "daemon/simulation/results_sum.h"
#include "daemon/simulation/trace.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#define STEP_S 10.0           /* between moves of the progress bar */
#define SPEED_PERIOD_S 3600.0 /* a whole number of steps */

struct session {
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

static void show_run(struct session *session, double now_s)
{
    double duration_s = session->scenario->duration_s;

    if (session->options->progress && (now_s == duration_s || fmod(now_s, SPEED_PERIOD_S) == 0)) {
        progress_clear(&session->progress);
        print_speed(now_s);
    }
    progress_show(&session->progress, now_s / duration_s, "%.0f of %.0f s", now_s, duration_s);
}

/*
 * Shows its own progress, unless it has a `share_done` to keep. NULL without memory, which is also
 * all that can keep a simulated station from starting.
 */
static json_t *run_seed(void *context, uint32_t seed, _Atomic float *share_done)
{
    struct session *session = context;
    double duration_s = session->scenario->duration_s;
    bool ok = true;

    session->scenario->seed = seed;
    struct simulation *simulation =
        simulation_create(session->scenario, session->options->surveillance);

    if (!simulation)
        return NULL;
    struct virtual_cluster *cluster = simulation->cluster;

    if (session->trace)
        cluster->observer =
            (struct cluster_observer){session->trace, trace_sent, trace_output, NULL};
    if (session->options->log)
        cluster->observer.logged = print_log;
    while (ok && cluster->now_s < duration_s) {
        ok = simulation_run(simulation, fmin(cluster->now_s + STEP_S, duration_s));
        if (share_done)
            *share_done = (float)(cluster->now_s / duration_s);
        else
            show_run(session, cluster->now_s);
    }
    json_t *results = ok ? simulation_results(simulation) : NULL;

    simulation_free(simulation);
    return results;
}

static int cannot_write(const struct session *session, const char *path, int error)
{
    return command_fail(session->invocation, "cannot write %s: %s", path, strerror(error));
}

/* There may be results even if this fails. */
static int run_once(struct session *session)
{
    const char *pcap = session->options->pcap;

    session->trace = pcap ? trace_open(pcap) : NULL;
    if (pcap && !session->trace)
        return cannot_write(session, pcap, errno);
    json_t *results = run_seed(session, session->scenario->seed, NULL);
    int error = session->trace ? trace_close(session->trace) : 0;

    progress_clear(&session->progress);
    if (!results)
        return command_fail(session->invocation, "out of memory");
    session->results = (struct results_sum){results, json_incref(results)};
    return error ? cannot_write(session, pcap, error) : EXIT_SUCCESS;
}

/* ---- Many seeds ---- */

static bool take_seed(void *context, json_t *run)
{
    struct session *session = context;

    if (session->options->progress) {
        progress_clear(&session->progress);
        fprintf(stderr, "seed %s: %s of its handovers missed, longest gap %s s\n",
                CELL(run, "seed", CELL_WHOLE), CELL(run, "handovers_missed", CELL_WHOLE),
                CELL(run, "longest_gap_s", CELL_TENTHS));
    }
    return results_sum_add(&session->results, run);
}

static void show_seeds(void *context, uint32_t finished, double share_done)
{
    struct session *session = context;

    progress_show(&session->progress, share_done, "%u of %u seeds, %s handovers missed", finished,
                  session->options->seeds.count,
                  session->results.total
                      ? CELL(session->results.total, "handovers_missed", CELL_WHOLE)
                      : "0");
}

static int run_seeds(struct session *session)
{
    const struct seed_callbacks callbacks = {session, run_seed, take_seed, show_seeds};
    struct results_sum *sum = &session->results;
    char error[SEEDS_ERROR_SIZE] = "out of memory";
    bool ok = seeds_run(session->options->seeds, &callbacks, error) &&
              json_object_set_new(sum->total, "repeat_worst",
                                  simulate_repeat_command(session->options, sum->worst_run)) == 0;

    progress_clear(&session->progress);
    if (ok)
        return EXIT_SUCCESS;
    results_sum_release(sum);
    return command_fail(session->invocation, "%s", error);
}

/* ---- The command ---- */

/* Such a run misses nothing, and would pass for a good one. */
static void warn_if_nothing_was_seen(const struct session *session)
{
    const json_t *total = session->results.total;

    if (json_number_value(json_object_get(total, "aircraft")) > 0 &&
        json_number_value(json_object_get(total, "detections")) == 0)
        fputs("modesctl simulate: warning: no station saw any flight, so the results show nothing; "
              "compare the stations' sites and maps with the traffic's\n",
              stderr);
}

static int print_results(const struct session *session)
{
    warn_if_nothing_was_seen(session);
    if (!session->options->json)
        return text_report_print(session->results.total)
                   ? EXIT_SUCCESS
                   : command_fail(session->invocation, "out of memory");
    json_dumpf(session->results.total, stdout, JSON_REAL_PRECISION(12));
    putchar('\n');
    return EXIT_SUCCESS;
}

/* Closes `page`. */
static int write_report(const struct session *session, FILE *page)
{
    json_t *repeat = simulate_repeat_command(session->options, session->results.worst_run);
    const struct report report = {session->options->scenario, session->scenario,
                                  session->results.total, session->results.worst_run,
                                  json_string_value(repeat)};
    int error = repeat && html_report_write(page, &report) ? 0 : ENOMEM;

    if (fflush(page) != 0 || ferror(page))
        error = errno ? errno : EIO;
    if (fclose(page) != 0 && !error)
        error = errno;
    json_decref(repeat);
    return error ? cannot_write(session, session->options->report, error) : EXIT_SUCCESS;
}

static int run_session(struct session *session)
{
    const struct simulate_options *options = session->options;
    FILE *page = options->report ? fopen(options->report, "w") : NULL;

    if (options->report && !page)
        return cannot_write(session, options->report, errno);
    session->progress = progress_start(!options->log);
    int status = options->seeds.count ? run_seeds(session) : run_once(session);

    /* The page comes first, so that a reader who closes the pipe early does not lose it. */
    if (page && !session->results.total)
        fclose(page);
    else if (page && write_report(session, page) != EXIT_SUCCESS)
        status = EXIT_FAILURE;
    if (session->results.total && print_results(session) != EXIT_SUCCESS)
        status = EXIT_FAILURE;
    results_sum_release(&session->results);
    return status;
}

static int run_command(const struct invocation *invocation)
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
        status = run_session(&(struct session){
            .invocation = invocation, .options = &options, .scenario = &scenario});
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
    .run = run_command,
};
