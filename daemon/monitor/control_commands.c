#include "daemon/monitor/control_commands.h"

#include "daemon/base/json.h"
#include "daemon/base/log.h"
#include "daemon/monitor/status.h"
#include "daemon/monitor/status_peers.h"
#include "daemon/monitor/status_requests.h"
#include "daemon/monitor/status_tracks.h"
#include "protocol/cluster/cluster.h"

#include <event2/buffer.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MESSAGE_SIZE = 2048
};

static void write_answer(struct evbuffer *out, const char *key, json_t *value)
{
    if (!json_write(out, JSON_MEMBERS({key, value})))
        evbuffer_add_printf(out, "{\"error\":\"the daemon is out of memory\"}");
    evbuffer_add_printf(out, "\n");
}

void control_refuse(struct evbuffer *out, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    write_answer(out, "error", json_text(message));
}

static void confirm(struct evbuffer *out, const char *key, const char *text)
{
    write_answer(out, "result", JSON_MEMBERS({key, json_text(text)}));
}

static void show(const struct daemon_parts *daemon, status_writer *write, struct evbuffer *out)
{
    struct evbuffer *result = evbuffer_new();

    if (result && write(daemon, result)) {
        evbuffer_add_printf(out, "{\"result\":");
        evbuffer_add_buffer(out, result);
        evbuffer_add_printf(out, "}\n");
    } else {
        write_answer(out, "result", NULL);
    }
    if (result)
        evbuffer_free(result);
}

static void reload(const struct daemon_parts *daemon, const char *argument, struct evbuffer *out)
{
    char message[MESSAGE_SIZE];

    (void)argument;
    if (daemon->reload(daemon->context, message, sizeof message))
        confirm(out, "message", message);
    else
        control_refuse(out, "%s", message);
}

static void set_state(const struct daemon_parts *daemon, const char *argument, struct evbuffer *out)
{
    struct cluster *cluster = station_protocol(daemon->station, PROTOCOL_CLUSTER);
    const char *choice = argument ? argument : "";
    const bool is_auto = strcmp(choice, "auto") == 0;
    const unsigned long state = strtoul(choice, NULL, 10);
    const char *refusal;
    char held[40];

    if (!is_auto && (!choice[0] || choice[strspn(choice, "0123456789")] || state > UINT8_MAX))
        refusal = "a state is a number from 0 to 255, or auto";
    else if (!cluster)
        refusal = "this node is not a cluster controller: it has no cluster section";
    else
        refusal = is_auto ? cluster_choose_state(cluster) : cluster_hold_state(cluster, state);
    snprintf(held, sizeof held, "holding state %lu", state);
    if (refusal)
        control_refuse(out, "%s", refusal);
    else
        confirm(out, "message", is_auto ? "the controller chooses the state" : held);
    daemon->station_changed(daemon->context);
}

static void set_log_level(const struct daemon_parts *daemon, const char *argument,
                          struct evbuffer *out)
{
    enum log_level level = log_level();

    (void)daemon;
    if (argument && !log_level_from_name(argument, &level)) {
        control_refuse(out, "there is no log level '%s'", argument);
        return;
    }
    log_change_level(level, "by modesctl");
    confirm(out, "log_level", log_level_names[level]);
}

static const struct {
    const char *name;
    status_writer *write; /* for one that only shows */
    void (*change)(const struct daemon_parts *daemon, const char *argument, struct evbuffer *out);
    bool takes_argument;
} commands[] = {
    {"status", .write = status_write},
    {"tracks", .write = status_write_tracks},
    {"peers", .write = status_write_peers},
    {"requests", .write = status_write_requests},
    {"reload", .change = reload},
    {"state", .change = set_state, .takes_argument = true},
    {"log-level", .change = set_log_level, .takes_argument = true},
};

void control_answer(const struct daemon_parts *daemon, char *request, struct evbuffer *out)
{
    char *argument = request;
    const char *name = strsep(&argument, " ");
    size_t i = 0;

    while (i < COUNT_OF(commands) && strcmp(name, commands[i].name) != 0)
        i++;
    daemon->advance(daemon->context);
    if (i == COUNT_OF(commands))
        control_refuse(out, "modesd " MODESD_VERSION " has no command '%s'", name);
    else if (argument && !commands[i].takes_argument)
        control_refuse(out, "%s takes no argument", name);
    else if (commands[i].write)
        show(daemon, commands[i].write, out);
    else
        commands[i].change(daemon, argument, out);
}
