#include "daemon/monitor/monitor.h"

#include "codec/text.h"
#include "daemon/base/log.h"
#include "daemon/links/capture.h"
#include "daemon/links/links.h"
#include "daemon/monitor/alarms.h"
#include "daemon/monitor/control_clients.h"
#include "daemon/monitor/control_socket.h"
#include "daemon/monitor/http_resources.h"
#include "daemon/monitor/http_server.h"
#include "daemon/monitor/process_metrics.h"
#include "daemon/monitor/prometheus.h"
#include "protocol/core/core.h"

#include <stdio.h>
#include <stdlib.h>

/* What the settings open. Each is NULL if it is off; during a reload, two of these may share it. */
struct monitor_setup {
    struct control_socket *socket;
    struct http *http;
    struct capture *capture;
    enum log_level level; /* as configured; modesctl may have set another since */
};

struct monitor {
    struct daemon_parts *daemon;
    struct monitor_setup running, next;
    struct control_clients control;
    struct http_resources resources;
    struct histogram answers[PROTOCOL_COUNT], lag;
};

/* ---- Metrics ---- */

void monitor_observe_answer(struct monitor *monitor, enum protocol protocol, double seconds)
{
    histogram_observe(&monitor->answers[protocol], seconds);
}

void monitor_observe_lag(struct monitor *monitor, double seconds)
{
    histogram_observe(&monitor->lag, seconds);
}

static void report_daemon(const struct monitor *monitor, struct metric_sink *sink)
{
    const struct core *core = station_core(monitor->daemon->station);
    char id[NODE_TEXT_SIZE];
    const struct metric_label identity[] = {
        {"station", text_from_node(core->settings->id, id)},
        {"version", MODESD_VERSION},
    };

    sink->declare(sink, METRIC_GAUGE, "modesd_info", "1, with the station's id and the version.");
    sink->sample(sink, 1, identity, COUNT_OF(identity));
    metric_gauge(sink, "modesd_alarms", "Things that are wrong, as /healthz lists them.",
                 (double)alarms_visit(monitor->daemon, NULL, NULL));
    if (!core->settings->cluster) /* which otherwise reports it */
        metric_gauge(sink, "modesd_cluster_state", "The number of the cluster state in force.", 0);
}

static void write_histograms(const struct monitor *monitor, struct prometheus *writer)
{
    prometheus_declare_histogram(writer, "modesd_answer_seconds",
                                 "From reading a peer's block until its answers are sent.");
    for (enum protocol protocol = 0; protocol < PROTOCOL_COUNT; protocol++)
        prometheus_histogram(writer, &monitor->answers[protocol],
                             &(struct metric_label){"function", protocol_name(protocol)});
    prometheus_declare_histogram(writer, "modesd_loop_lag_seconds",
                                 "How late the event loop runs its timers.");
    prometheus_histogram(writer, &monitor->lag, NULL);
}

static void write_metrics(void *context, struct evbuffer *out)
{
    const struct monitor *monitor = context;
    struct prometheus writer = prometheus_writer(out);
    struct metric_sink *sink = &writer.sink;

    report_daemon(monitor, sink);
    station_report_metrics(monitor->daemon->station, sink);
    monitor->daemon->report_sensor_metrics(monitor->daemon->context, sink);
    links_report_metrics(monitor->daemon->links, sink);
    capture_report_metrics(monitor->running.capture, sink);
    write_histograms(monitor, &writer);
    log_report_metrics(sink);
    watch_report_metrics(&monitor->control.watch, sink);
    http_report_metrics(monitor->running.http, sink);
    process_report_metrics(monitor->daemon->started, sink);
}

/* ---- Opening, reloading and closing ---- */

/* Closes what `setup` does not share with `kept`, and makes it a copy of that. */
static void discard(struct monitor_setup *setup, const struct monitor_setup *kept)
{
    if (setup->socket != kept->socket)
        control_socket_close(setup->socket);
    if (setup->http != kept->http)
        http_close(setup->http);
    if (setup->capture != kept->capture)
        capture_close(setup->capture);
    *setup = *kept;
}

static bool prepare_socket(struct monitor *monitor, const char *path, char *error,
                           size_t error_size)
{
    if (!path)
        return true;
    monitor->next.socket = control_socket_is_at(monitor->running.socket, path)
                               ? monitor->running.socket
                               : control_socket_open(monitor->daemon->base, path, control_accept,
                                                     &monitor->control, error, error_size);
    return monitor->next.socket;
}

static bool prepare_http(struct monitor *monitor, const char *listen, char *error,
                         size_t error_size)
{
    struct endpoint endpoint;

    if (!listen)
        return true;
    const char *fault = endpoint_parse(listen, &endpoint);
    if (fault) {
        snprintf(error, error_size, "http.listen: %s", fault);
        return false;
    }
    monitor->next.http = http_is_at(monitor->running.http, &endpoint)
                             ? monitor->running.http
                             : http_open(monitor->daemon->base, &endpoint, http_resources_answer,
                                         &monitor->resources, error, error_size);
    return monitor->next.http;
}

static bool prepare_capture(struct monitor *monitor, const struct record_settings *record,
                            char *error, size_t error_size)
{
    if (!record->directory)
        return true;
    monitor->next.capture = capture_matches(monitor->running.capture, record)
                                ? monitor->running.capture
                                : capture_open(monitor->daemon->base, record, error, error_size);
    return monitor->next.capture;
}

bool monitor_prepare(struct monitor *monitor, const struct monitor_settings *settings, char *error,
                     size_t error_size)
{
    monitor->next = (struct monitor_setup){.level = settings->log.level};
    if (prepare_socket(monitor, settings->control.socket, error, error_size) &&
        prepare_http(monitor, settings->http.listen, error, error_size) &&
        prepare_capture(monitor, &settings->record, error, error_size))
        return true;
    discard(&monitor->next, &monitor->running);
    return false;
}

void monitor_commit(struct monitor *monitor)
{
    const struct monitor_setup *next = &monitor->next;
    const bool has_new_capture = next->capture && next->capture != monitor->running.capture;

    if (next->level != monitor->running.level)
        log_change_level(next->level, "by the config");
    discard(&monitor->running, next);
    monitor->daemon->capture = next->capture;
    if (has_new_capture)
        capture_start(next->capture);
}

void monitor_tick(struct monitor *monitor)
{
    log_held_back_counts();
    http_resume(monitor->running.http);
}

struct monitor *monitor_open(struct daemon_parts *daemon, const struct monitor_settings *settings,
                             char *error, size_t error_size)
{
    struct monitor *monitor = calloc(1, sizeof *monitor);

    snprintf(error, error_size, "out of memory");
    if (!monitor)
        return NULL;
    monitor->control.daemon = monitor->daemon = daemon;
    monitor->resources = (struct http_resources){
        .daemon = daemon, .write_metrics = write_metrics, .context = monitor};
    monitor->running.level = settings->log.level;
    log_set_level(settings->log.level);
    if (!monitor_prepare(monitor, settings, error, error_size)) {
        monitor_close(monitor);
        return NULL;
    }
    monitor_commit(monitor);
    return monitor;
}

void monitor_stop(struct monitor *monitor)
{
    if (!monitor)
        return;
    discard(&monitor->running, &(struct monitor_setup){.capture = monitor->running.capture});
    control_close_clients(&monitor->control);
}

void monitor_close(struct monitor *monitor)
{
    if (!monitor)
        return;
    monitor_stop(monitor);
    capture_close(monitor->running.capture);
    http_resources_free(&monitor->resources);
    log_finish();
    free(monitor);
}
