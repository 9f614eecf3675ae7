#include "daemon/modesctl/control/status.h"

#include "daemon/modesctl/base/table.h"
#include "daemon/modesctl/control/ask.h"

static bool has(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);

    return value && !json_is_null(value) && !json_is_false(value);
}

static void print_health(const json_t *status)
{
    const json_t *alarms = json_object_get(status, "alarms"), *alarm;
    size_t i;

    if (has(status, "healthy"))
        puts("Health    ok");
    json_array_foreach(alarms, i, alarm)
        printf("ALARM     %s: %s\n", TEXT(alarm, "function"), TEXT(alarm, "trouble"));
}

static void print_radar(const json_t *status)
{
    const json_t *sensor = json_object_get(status, "sensor");

    if (has(sensor, "working"))
        printf("Sensor    %s, working for %s, a scan in %s s\n", TEXT(sensor, "driver"),
               DURATION(sensor, "in_state_s"), CELL(sensor, "scan_period_s", CELL_TENTHS));
    else
        printf("Sensor    down for %s: %s\n", DURATION(sensor, "in_state_s"),
               TEXT(sensor, "trouble"));
    if (has(status, "si_code"))
        printf("Code      SI %s\n", TEXT(status, "si_code"));
    else
        printf("Code      II %s\n", TEXT(status, "ii_code"));
    printf("Tracks    %s\n", TEXT(status, "tracks"));
}

static void print_node(const json_t *node)
{
    printf("Node      %s%s: ", TEXT(node, "id"), has(node, "controller") ? " (controller)" : "");
    if (!has(node, "heard")) {
        puts("not heard");
        return;
    }
    printf("%s, lists %s", has(node, "member") ? "agreed" : "not agreed", TEXT(node, "lists"));
    if (json_is_number(json_object_get(node, "clock_offset_s")))
        printf(", clock offset %s s", CELL(node, "clock_offset_s", CELL_TENTHS));
    putchar('\n');
}

static void print_cluster(const json_t *cluster)
{
    const json_t *nodes = json_object_get(cluster, "nodes"), *node;
    size_t i;

    if (!has(cluster, "states_digest")) {
        printf("Cluster   %s (none is configured)\n", TEXT(cluster, "mode"));
        return;
    }
    printf("Cluster   %s in state %s for %s: %s\n", TEXT(cluster, "mode"), TEXT(cluster, "state"),
           DURATION(cluster, "in_state_s"), TEXT(cluster, "cause"));
    printf("Members   %s", TEXT(cluster, "members"));
    if (has(cluster, "controller"))
        printf(", under %s", TEXT(cluster, "controller"));
    putchar('\n');
    if (has(cluster, "held_state"))
        printf("Held      in state %s by the operator\n", TEXT(cluster, "held_state"));
    json_array_foreach(nodes, i, node)
        print_node(node);
    printf("States    digest %s\n", TEXT(cluster, "states_digest"));
    printf("Handovers %s given, %s taken\n", TEXT(cluster, "handovers_given"),
           TEXT(cluster, "handovers_taken"));
}

static void print_status(json_t *status)
{
    const json_t *peers = json_object_get(status, "peers");

    printf("Station   %s%s, up for %s, modesd %s\n", TEXT(status, "station"),
           has(status, "sensor") ? "" : " (controller)", DURATION(status, "uptime_s"),
           TEXT(status, "version"));
    print_health(status);
    if (has(status, "sensor"))
        print_radar(status);
    print_cluster(json_object_get(status, "cluster"));
    printf("Peers     %s of %s up\n", TEXT(peers, "up"), TEXT(peers, "configured"));
    printf("Requests  %s open\n", TEXT(status, "requests"));
    printf("Config    %s, log level %s\n", TEXT(status, "config"), TEXT(status, "log_level"));
}

static int run(const struct invocation *invocation)
{
    return ask_without_arguments(invocation, print_status);
}

const struct command status_command = {
    .name = "status",
    .summary = "show the station's health, sensor, code and cluster state",
    .help = "Usage: modesctl [--socket PATH] status [--json]\n"
            "\n"
            "Shows the running station: its alarms, sensor, code and cluster state. The digest\n"
            "of the `states` table must be the same on every node of a cluster. The exit status\n"
            "is 0 whenever the daemon answers, healthy or not.\n"
            "\n"
            "  --json  one JSON object\n"
            "\n"
            "Example:\n"
            "  modesctl --socket modesd.sock status --json\n",
    .run = run,
};
