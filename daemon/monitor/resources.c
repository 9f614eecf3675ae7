#include "daemon/monitor/resources.h"

#include "daemon/base/now.h"
#include "daemon/base/printable.h"
#include "daemon/monitor/monitor.h"
#include "daemon/monitor/page.h"
#include "daemon/monitor/prometheus.h"
#include "daemon/monitor/scene.h"
#include "daemon/monitor/status.h"

#include <event2/buffer.h>
#include <event2/http.h>
#include <stdio.h>
#include <string.h>

#define PLAIN_TEXT "text/plain; charset=utf-8"
#define RECENT_S 0.5

struct outcome {
    int status;
    const char *content_type;
};

static struct outcome say(struct evbuffer *body, int status, const char *text)
{
    evbuffer_add_printf(body, "%s\n", text);
    return (struct outcome){status, PLAIN_TEXT};
}

static void write_alarm(void *body, const char *function, const char *trouble)
{
    char safe[1024];

    evbuffer_add_printf(body, "%s: %s\n", function, printable(trouble, safe, sizeof safe));
}

static struct outcome health(struct daemon *daemon, struct evbuffer *body)
{
    if (monitor_visit_alarms(daemon->monitor, write_alarm, body) > 0)
        return (struct outcome){HTTP_SERVUNAVAIL, PLAIN_TEXT};
    return say(body, HTTP_OK, "ok");
}

static void forget(struct recent *recent)
{
    if (recent->body)
        evbuffer_free(recent->body);
    recent->body = NULL;
}

static struct outcome recent_json(struct daemon *daemon, struct recent *recent,
                                  status_writer *write, struct evbuffer *body)
{
    if (!recent->body || monotonic_between(recent->made, monotonic_now()) > RECENT_S) {
        forget(recent);
        recent->body = evbuffer_new();
        if (recent->body && !write(daemon, recent->body))
            forget(recent);
        recent->made = monotonic_now();
    }
    if (!recent->body || evbuffer_add_buffer_reference(body, recent->body) != 0)
        return say(body, HTTP_INTERNAL, "out of memory");
    return (struct outcome){HTTP_OK, "application/json"};
}

static struct outcome get(struct resources *resources, const char *path, struct evbuffer *body)
{
    struct daemon *daemon = resources->daemon;
    const struct page_file *file = page_file(path);

    if (file) {
        evbuffer_add_reference(body, file->text, strlen(file->text), NULL, NULL);
        return (struct outcome){HTTP_OK, file->content_type};
    }
    daemon_advance(daemon);
    if (strcmp(path, "/metrics") == 0) {
        monitor_write_metrics(daemon->monitor, body);
        return (struct outcome){HTTP_OK, PROMETHEUS_CONTENT_TYPE};
    }
    if (strcmp(path, "/healthz") == 0)
        return health(daemon, body);
    if (strcmp(path, "/live.json") == 0)
        return recent_json(daemon, &resources->live, scene_write_live, body);
    if (strcmp(path, "/maps.json") == 0)
        return recent_json(daemon, &resources->maps, scene_write_maps, body);
    return say(body, HTTP_NOTFOUND, "not found: there are /, /metrics and /healthz");
}

void resources_answer(struct resources *resources, struct evhttp_request *request)
{
    const enum evhttp_cmd_type method = evhttp_request_get_command(request);
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    struct evbuffer *body = evhttp_request_get_output_buffer(request);
    const struct outcome outcome = method == EVHTTP_REQ_GET || method == EVHTTP_REQ_HEAD
                                       ? get(resources, path ? path : "", body)
                                       : say(body, HTTP_BADMETHOD, "this server is read-only");
    char length[24];

    snprintf(length, sizeof length, "%zu", evbuffer_get_length(body));
    evhttp_add_header(headers, "Content-Length", length);
    evhttp_add_header(headers, "Content-Type", outcome.content_type);
    evhttp_add_header(headers, "Allow", "GET, HEAD");
    evhttp_add_header(headers, "Cache-Control", "no-store");
    evhttp_add_header(headers, "Content-Security-Policy", "default-src 'self'");
    evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
    if (method == EVHTTP_REQ_HEAD) /* evhttp would send the body all the same */
        evbuffer_drain(body, evbuffer_get_length(body));
    evhttp_send_reply(request, outcome.status, NULL, NULL);
}

void resources_free(struct resources *resources)
{
    forget(&resources->live);
    forget(&resources->maps);
}
