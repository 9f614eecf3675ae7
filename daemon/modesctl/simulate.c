/* modesctl simulate: runs a scenario and prints what came of it. */
#include "daemon/modesctl/command.h"
#include "daemon/modesctl/table.h"
#include "daemon/simulation/results.h"
#include "daemon/simulation/trace.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#define PROGRESS_STEP_S 3600.0
#define WHOLE(object, key) CELL(object, key, CELL_WHOLE)

struct options {
    const char *scenario, *pcap;
    bool json, no_coordination, surveillance, log, progress;
    double duration_s; /* 0: the scenario's */
    long long seed;    /* negative: the scenario's */
};

static bool take_option(const struct invocation *invocation, int letter, struct options *options)
{
    switch (letter) {
    case 'j':
        options->json = true;
        return true;
    case 'n':
        options->no_coordination = true;
        return true;
    case 'o':
        options->surveillance = true;
        return true;
    case 'l':
        options->log = true;
        return true;
    case 'g':
        options->progress = true;
        return true;
    case 'p':
        options->pcap = optarg;
        return true;
    case 'd':
        return option_number(invocation, "--duration", optarg, SCENARIO_MIN_DURATION_S,
                             SCENARIO_MAX_DURATION_S, &options->duration_s);
    case 's':
        return option_integer(invocation, "--seed", optarg, 0, INT32_MAX, &options->seed);
    default:
        command_bad_option(invocation, letter);
        return false;
    }
}

static int read_options(const struct invocation *invocation, struct options *options)
{
    static const struct option known[] = {
        {"json", no_argument, NULL, 'j'},
        {"no-coordination", no_argument, NULL, 'n'},
        {"surveillance", no_argument, NULL, 'o'},
        {"log", no_argument, NULL, 'l'},
        {"progress", no_argument, NULL, 'g'},
        {"pcap", required_argument, NULL, 'p'},
        {"duration", required_argument, NULL, 'd'},
        {"seed", required_argument, NULL, 's'},
        {0},
    };
    int letter;

    while ((letter = command_next_option(invocation, known)) != -1)
        if (!take_option(invocation, letter, options))
            return EX_USAGE;
    if (optind != invocation->argc - 1)
        return command_misuse(invocation, "name one scenario file");
    if (options->surveillance && !options->pcap)
        return command_misuse(invocation, "--surveillance needs --pcap");
    options->scenario = invocation->argv[optind];
    return EXIT_SUCCESS;
}

/* ---- While it runs ---- */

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
                NODE_PARTS(from->settings->id), event->function, peer, event->text);
}

static void print_progress(double simulated_s)
{
    double cpu_s = fmax((double)clock(), 1) / CLOCKS_PER_SEC;
    struct rusage usage = {0};

    getrusage(RUSAGE_SELF, &usage);
    fprintf(stderr, "%.0f s simulated in %.1f s of CPU: %.0f times real time, %ld KiB at most\n",
            simulated_s, cpu_s, simulated_s / cpu_s, usage.ru_maxrss);
}

/* NULL without memory, which is also all that can keep a simulated station from starting. */
static json_t *simulate(const struct scenario *scenario, const struct options *options,
                        struct trace *trace)
{
    struct simulation *simulation = simulation_create(scenario, options->surveillance);
    bool is_well = true;

    if (!simulation)
        return NULL;
    struct virtual_cluster *cluster = simulation->cluster;

    if (trace)
        cluster->observer = (struct cluster_observer){trace, trace_sent, trace_output, NULL};
    if (options->log)
        cluster->observer.logged = print_log;
    while (is_well && cluster->now_s < scenario->duration_s) {
        is_well = simulation_run(simulation,
                                 fmin(cluster->now_s + PROGRESS_STEP_S, scenario->duration_s));
        if (options->progress)
            print_progress(cluster->now_s);
    }
    json_t *results = is_well ? simulation_results(simulation) : NULL;

    simulation_free(simulation);
    return results;
}

/* ---- Afterwards ---- */

static void print_summary(const json_t *results)
{
    printf("Simulated   %s s with seed %s, coordination %s\n", WHOLE(results, "simulated_s"),
           WHOLE(results, "seed"),
           json_is_true(json_object_get(results, "coordination")) ? "on" : "off");
    printf("Stations    %s\n", WHOLE(results, "stations"));
    printf("Flights     %s\n", WHOLE(results, "aircraft"));
    printf("Handovers   %s, of which %s after the first pass\n", WHOLE(results, "handovers"),
           WHOLE(results, "handovers_late"));
    printf("Missed      %s\n", WHOLE(results, "handovers_missed"));
    if (json_is_number(json_object_get(results, "settle_s")))
        printf("Settled     within %s s of each event\n", CELL(results, "settle_s", CELL_TENTHS));
    else
        printf("Settled     not known: there was no quiet time after the last event\n");
    printf("Datagrams   %s, of which %s lost\n", WHOLE(results, "datagrams"),
           WHOLE(results, "datagrams_lost"));
    printf("Link load   up to %s bit/s on average, and %s bit/s in one second\n",
           WHOLE(results, "link_mean_bit_s"), WHOLE(results, "link_peak_bit_s"));
}

static void print_results(const json_t *results)
{
    static const struct column node_columns[] = {
        {"NODE", "id", CELL_TEXT},
        {"MODE", "mode", CELL_TEXT},
        {"STATE", "state", CELL_WHOLE},
        {"CHANGES", "state_changes", CELL_WHOLE},
        {"TRACKS", "tracks", CELL_WHOLE},
        {"HANDOVERS", "handovers", CELL_WHOLE},
        {"MISSED", "handovers_missed", CELL_WHOLE},
    };
    static const struct column event_columns[] = {
        {"AT", "at_s", CELL_TENTHS},
        {"EVENT", "event", CELL_TEXT},
        {"SETTLED IN", "settle_s", CELL_TENTHS},
    };

    print_summary(results);
    putchar('\n');
    table_print(node_columns, COUNT_OF(node_columns), json_object_get(results, "nodes"));
    putchar('\n');
    table_print(event_columns, COUNT_OF(event_columns), json_object_get(results, "events"));
}

static int run_scenario(const struct invocation *invocation, const struct scenario *scenario,
                        const struct options *options)
{
    struct trace *trace = options->pcap ? trace_open(options->pcap) : NULL;

    if (options->pcap && !trace)
        return command_fail(invocation, "cannot write %s: %s", options->pcap, strerror(errno));
    json_t *results = simulate(scenario, options, trace);
    int error = trace ? trace_close(trace) : 0;

    if (!results)
        return command_fail(invocation, "out of memory");
    if (options->json) {
        json_dumpf(results, stdout, JSON_REAL_PRECISION(12));
        putchar('\n');
    } else {
        print_results(results);
    }
    json_decref(results);
    return error ? command_fail(invocation, "cannot write %s: %s", options->pcap, strerror(error))
                 : EXIT_SUCCESS;
}

static int run_simulate(const struct invocation *invocation)
{
    struct options options = {.seed = -1};
    struct scenario scenario;
    int status = read_options(invocation, &options);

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
        status = run_scenario(invocation, &scenario, &options);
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
            "Runs the scenario's stations under one sky, and reports handovers, missed handovers,\n"
            "time to settle and link load. The same scenario and seed give the same results.\n"
            "\n"
            "  --json              one JSON object, with figures for each node and link\n"
            "  --seed N            in place of the scenario's\n"
            "  --duration SECONDS  in place of the scenario's\n"
            "  --no-coordination   the stations share their code, but exchange no CAT017\n"
            "  --pcap FILE         write all CAT017 as it is sent, before any loss\n"
            "  --surveillance      add each station's CAT048 and CAT034 to that file\n"
            "  --log               print the stations' logs and each missed handover on stderr\n"
            "  --progress          print speed and memory on stderr after each simulated hour\n"
            "\n"
            "Example:\n"
            "  modesctl simulate conf/scenarios/six-stations.conf --pcap cluster.pcap\n",
    .run = run_simulate,
};
