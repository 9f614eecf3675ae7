/* modesd: reads its arguments and its config, then checks the config or runs the station. */
#include "daemon/config/config.h"
#include "daemon/loop.h"
#include "daemon/sensors/drivers.h"

#include <getopt.h>
#include <stdlib.h>
#include <sysexits.h>

static const char help[] =
    "Usage: modesd --config FILE [--check]\n"
    "\n"
    "Runs a Mode S station in the foreground. TERM and INT stop it, and HUP reloads the config.\n"
    "\n"
    "  -c, --config FILE  the config; see modesd.conf(5)\n"
    "  -n, --check        print the config as understood and exit, without opening a port\n"
    "  -h, --help         print this and exit\n"
    "  -V, --version      print the version and exit\n"
    "\n"
    "Example:\n"
    "  modesd --config /etc/modesd/modesd.conf --check\n";

struct arguments {
    const char *config_path;
    bool check, help, version;
};

static bool read_arguments(int argc, char **argv, struct arguments *arguments)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"check", no_argument, NULL, 'n'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };

    for (int option; (option = getopt_long(argc, argv, "c:nhV", options, NULL)) != -1;) {
        if (option == '?')
            return false;
        if (option == 'c')
            arguments->config_path = optarg;
        arguments->check |= option == 'n';
        arguments->help |= option == 'h';
        arguments->version |= option == 'V';
    }
    if (optind < argc)
        fprintf(stderr, "modesd: unexpected argument '%s'\n", argv[optind]);
    else if (!arguments->config_path && !arguments->help && !arguments->version)
        fprintf(stderr, "modesd: --config FILE is needed\n");
    else
        return true;
    return false;
}

static int finish_output(void)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return EXIT_SUCCESS;
    perror("modesd: standard output");
    return EXIT_FAILURE;
}

static int print_config(struct config *config)
{
    for (size_t i = 0; i < config->warning_count; i++)
        fprintf(stderr, "%s\n", config->warnings[i]);
    config_print(config, stdout);
    config_free(config);
    return finish_output();
}

static int use_config(const struct arguments *arguments)
{
    char error[CONFIG_ERROR_SIZE];
    struct config *config = config_load(arguments->config_path, error, sizeof error);
    const struct sensor_driver *driver = NULL;

    if (!config) {
        fprintf(stderr, "%s\n", error);
        return EX_CONFIG;
    }
    if (config->sensor)
        driver = driver_find(config->sensor, error, sizeof error);
    if (config->sensor && !driver) {
        fprintf(stderr, "%s:%u: sensor.path: %s\n", config->plugin_place.file,
                config->plugin_place.line, error);
        config_free(config);
        return EX_CONFIG;
    }
    return arguments->check ? print_config(config)
                            : loop_run(arguments->config_path, config, driver);
}

int main(int argc, char **argv)
{
    struct arguments arguments = {0};

    if (!read_arguments(argc, argv, &arguments)) {
        fprintf(stderr, "Try 'modesd --help'.\n");
        return EX_USAGE;
    }
    if (arguments.help || arguments.version) {
        fputs(arguments.help ? help : "modesd " MODESD_VERSION "\n", stdout);
        return finish_output();
    }
    if (!arguments.check)
        loop_prepare_signals();
    return use_config(&arguments);
}
