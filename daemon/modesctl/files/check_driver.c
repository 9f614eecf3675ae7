#include "daemon/modesctl/files/check_driver.h"

#include "daemon/base/json.h"
#include "daemon/base/printable.h"
#include "daemon/config/config.h"
#include "daemon/sensors/check/check.h"

#include <limits.h>
#include <string.h>

#define MAX_DRIVER_OPTIONS 256

/* The station around a driver that is named without a config. Its sensor is the driver "sim". */
static const char plain_config[] =
    "station = { id = \"0/1\"; latitude = 50; longitude = 8; height_m = 100; range_nm = 250;"
    " ii_code = 1; };"
    "sensor = { type = \"sim\"; scan_period_s = 0.5; traffic = { count = 100; seed = 1; }; };";

struct options {
    const char *driver, *config;
    struct sensor_option driver_options[MAX_DRIVER_OPTIONS];
    size_t driver_option_count;
    long long scans;
    double timeout_s;
    bool uplinks, json;
};

/* ---- The arguments ---- */

static bool add_driver_option(const struct invocation *invocation, struct options *options,
                              char *text)
{
    char *equals = strchr(text, '=');

    if (!equals || equals == text) {
        command_misuse(invocation, "--option takes NAME=VALUE, not '%s'", text);
        return false;
    }
    if (options->driver_option_count == MAX_DRIVER_OPTIONS) {
        command_misuse(invocation, "more than %d options need --config", MAX_DRIVER_OPTIONS);
        return false;
    }
    *equals = '\0';
    options->driver_options[options->driver_option_count++] =
        (struct sensor_option){text, equals + 1};
    return true;
}

static bool take_option(const struct invocation *invocation, struct options *options, int option)
{
    switch (option) {
    case 'c':
        options->config = optarg;
        return true;
    case 'o':
        return add_driver_option(invocation, options, optarg);
    case 's':
        return option_integer(invocation, "--scans", optarg, 2, 100000, &options->scans);
    case 't':
        return option_number(invocation, "--timeout", optarg, 0.2, 3600, &options->timeout_s);
    case 'u':
        options->uplinks = true;
        return true;
    case 'j':
        options->json = true;
        return true;
    default:
        command_bad_option(invocation, option);
        return false;
    }
}

static bool names_plug_in(const struct options *options)
{
    return options->driver && strcmp(options->driver, "sim") != 0;
}

static int read_options(const struct invocation *invocation, struct options *options)
{
    static const struct option known[] = {
        {"config", required_argument, NULL, 'c'},
        {"option", required_argument, NULL, 'o'},
        {"scans", required_argument, NULL, 's'},
        {"timeout", required_argument, NULL, 't'},
        {"uplinks", no_argument, NULL, 'u'},
        {"json", no_argument, NULL, 'j'},
        {0},
    };
    int option;

    while ((option = command_next_option(invocation, known)) != -1)
        if (!take_option(invocation, options, option))
            return EX_USAGE;
    if (invocation->argc - optind != (options->config ? 0 : 1))
        return command_misuse(invocation, "name one driver, or give --config FILE");
    options->driver = invocation->argv[optind];
    if (options->driver_option_count && !names_plug_in(options))
        return command_misuse(invocation, "--option goes with a driver's file");
    return EXIT_SUCCESS;
}

/* ---- The report ---- */

static const char *verdict_of(const struct findings *findings, enum rule rule)
{
    const struct rule_finding *finding = &findings->rules[rule];

    return finding->breaches ? "broken" : finding->tried ? "kept" : "not tried";
}

static unsigned count_broken(const struct findings *findings)
{
    unsigned count = 0;

    for (enum rule rule = 1; rule < RULE_END; rule++)
        count += findings->rules[rule].breaches > 0;
    return count;
}

static bool has_passed(const struct findings *findings)
{
    return !findings->unfinished[0] && count_broken(findings) == 0;
}

static void print_text(const struct findings *findings)
{
    char text[FINDING_SIZE];

    printf("driver %s: %lu sectors, %lu reports, %lu jobs\n",
           printable(findings->driver_name, text, sizeof text), findings->sectors,
           findings->reports, findings->jobs);
    for (enum rule rule = 1; rule < RULE_END; rule++) {
        const struct rule_finding *finding = &findings->rules[rule];

        printf("rule %u  %-9s  %s\n", rule, verdict_of(findings, rule), rule_summary(rule));
        if (finding->breaches)
            printf("        %s (%u in all)\n", printable(finding->first_breach, text, sizeof text),
                   finding->breaches);
    }
    if (has_passed(findings))
        puts("passed");
    else
        printf("failed: %u of %u rules broken%s\n", count_broken(findings), RULE_END - 1,
               findings->unfinished[0] ? ", and the check is unfinished" : "");
}

static void print_json(const struct findings *findings)
{
    json_t *rules = json_array();

    for (enum rule rule = 1; rule < RULE_END; rule++)
        json_array_append_new(
            rules, json_pack("{si ss ss sI so}", "rule", rule, "summary", rule_summary(rule),
                             "verdict", verdict_of(findings, rule), "breaches",
                             (json_int_t)findings->rules[rule].breaches, "first_breach",
                             json_text(findings->rules[rule].first_breach)));

    json_t *report =
        json_pack("{so sb so sI sI sI so}", "driver", json_text(findings->driver_name), "passed",
                  has_passed(findings), "unfinished", json_text(findings->unfinished), "sectors",
                  (json_int_t)findings->sectors, "reports", (json_int_t)findings->reports, "jobs",
                  (json_int_t)findings->jobs, "rules", rules);
    json_dumpf(report, stdout, 0);
    putchar('\n');
    json_decref(report);
}

static int report(const struct invocation *invocation, const struct findings *findings, bool json)
{
    char text[FINDING_SIZE];

    if (json)
        print_json(findings);
    else if (findings->driver_name[0] || !findings->unfinished[0])
        print_text(findings);
    if (findings->unfinished[0])
        command_fail(invocation, "%s", printable(findings->unfinished, text, sizeof text));
    return has_passed(findings) ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* ---- The command ---- */

static int check(const struct invocation *invocation, const struct options *options,
                 const struct config *config)
{
    struct sensor_config sensor = *config->sensor;
    const struct check_plan plan = {&sensor, &config->station, (unsigned)options->scans,
                                    options->timeout_s, options->uplinks};
    struct findings findings;
    char path[PATH_MAX];

    if (names_plug_in(options)) {
        /* Without a slash, dlopen() would search the library path. */
        snprintf(path, sizeof path, "%s%s", strchr(options->driver, '/') ? "" : "./",
                 options->driver);
        sensor.type = SENSOR_TYPE_PLUGIN;
        sensor.path = path;
        sensor.setup.built_in = NULL;
        sensor.setup.options = options->driver_options;
        sensor.setup.option_count = options->driver_option_count;
    }
    check_driver(&plan, &findings);
    return report(invocation, &findings, options->json);
}

static int run(const struct invocation *invocation)
{
    struct options options = {.scans = 3, .timeout_s = 5};
    char error[CONFIG_ERROR_SIZE];
    int status = read_options(invocation, &options);

    if (status != EXIT_SUCCESS)
        return status;

    struct config *config = options.config
                                ? config_load(options.config, error, sizeof error)
                                : config_from_text("built-in", plain_config, error, sizeof error);
    if (config && config->sensor) {
        status = check(invocation, &options, config);
    } else {
        if (config)
            snprintf(error, sizeof error, "%s: a controller has no sensor to check",
                     options.config);
        fprintf(stderr, "%s\n", error);
        status = EX_CONFIG;
    }
    config_free(config);
    return status;
}

const struct command check_driver_command = {
    .name = "check-driver",
    .summary = "exercise a sensor driver, and report which rules it breaks",
    .help = "Usage: modesctl check-driver DRIVER.so|sim [OPTION...]\n"
            "       modesctl check-driver --config FILE [OPTION...]\n"
            "\n"
            "Opens the sensor in a process of its own, gives it jobs, closes it and opens it\n"
            "again. Reports on each rule of sensor.h. The status is 1 if one is broken, or if the\n"
            "driver crashes, hangs, fails or cannot be loaded. Real equipment will transmit: give\n"
            "it its own site, code and maps with --config.\n"
            "\n"
            "  --config FILE        take the driver, options, site, code and maps from a config\n"
            "  --option NAME=VALUE  an option for DRIVER.so; may be repeated\n"
            "  --scans N            how long to run; the first has no jobs (default 3)\n"
            "  --timeout SECONDS    give up on a call that hangs (default 5)\n"
            "  --uplinks            try packets and broadcasts even if it is not simulated\n"
            "  --json               one JSON object\n"
            "\n"
            "Example:\n"
            "  modesctl check-driver example.so --option scan_period_s=0.5\n",
    .run = run,
};
