#include "daemon/monitor/http_resources.h"

#include "daemon/base/now.h"
#include "daemon/base/printable.h"
#include "daemon/monitor/alarms.h"
#include "daemon/monitor/page_data.h"
#include "daemon/monitor/page_files.h"
#include "daemon/monitor/prometheus.h"
#include "daemon/monitor/status.h"

#include <event2/buffer.h>
#include <event2/http.h>
#include <stdio.h>
#include <string.h>

#define PLAIN_TEXT "text/plain; charset=utf-8"
#define CACHE_S 0.5

struct response {
    int status;
    const char *content_type;
};

static struct response plain_text(struct evbuffer *body, int status, const char *text)
{
    evbuffer_add_printf(body, "%s\n", text);
    return (struct response){status, PLAIN_TEXT};
}

static void write_alarm(void *body, const char *component, const char *trouble)
{
    char safe[1024];

    evbuffer_add_printf(body, "%s: %s\n", component, printable(trouble, safe, sizeof safe));
}

static struct response health(const struct daemon_parts *daemon, struct evbuffer *body)
{
    if (alarms_visit(daemon, write_alarm, body) > 0)
        return (struct response){HTTP_SERVUNAVAIL, PLAIN_TEXT};
    return plain_text(body, HTTP_OK, "ok");
}

static void drop_cached(struct cached_body *cached)
{
    if (cached->body)
        evbuffer_free(cached->body);
    cached->body = NULL;
}

static struct response cached_json(const struct daemon_parts *daemon, struct cached_body *cached,
                                   status_writer *write, struct evbuffer *body)
{
    if (!cached->body || monotonic_between(cached->made, monotonic_now()) > CACHE_S) {
        drop_cached(cached);
        cached->body = evbuffer_new();
        if (cached->body && !write(daemon, cached->body))
            drop_cached(cached);
        cached->made = monotonic_now();
    }
    if (!cached->body || evbuffer_add_buffer_reference(body, cached->body) != 0)
        return plain_text(body, HTTP_INTERNAL, "out of memory");
    return (struct response){HTTP_OK, "application/json"};
}

static struct response get(struct http_resources *resources, const char *path,
                           struct evbuffer *body)
{
    const struct daemon_parts *daemon = resources->daemon;
    const struct page_file *file = page_file(path);

    if (file) {
        evbuffer_add_reference(body, file->text, strlen(file->text), NULL, NULL);
        return (struct response){HTTP_OK, file->content_type};
    }
    daemon->advance(daemon->context);
    if (strcmp(path, "/metrics") == 0) {
        resources->write_metrics(resources->context, body);
        return (struct response){HTTP_OK, PROMETHEUS_CONTENT_TYPE};
    }
    if (strcmp(path, "/healthz") == 0)
        return health(daemon, body);
    if (strcmp(path, "/live.json") == 0)
        return cached_json(daemon, &resources->live, page_data_write_live, body);
    if (strcmp(path, "/maps.json") == 0)
        return cached_json(daemon, &resources->maps, page_data_write_maps, body);
    return plain_text(body, HTTP_NOTFOUND, "not found: there are /, /metrics and /healthz");
}

void http_resources_answer(void *context, struct evhttp_request *request)
{
    struct http_resources *resources = context;
    const enum evhttp_cmd_type method = evhttp_request_get_command(request);
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    struct evbuffer *body = evhttp_request_get_output_buffer(request);
    const struct response response =
        method == EVHTTP_REQ_GET || method == EVHTTP_REQ_HEAD
            ? get(resources, path ? path : "", body)
            : plain_text(body, HTTP_BADMETHOD, "this server is read-only");
    char length[24];

    snprintf(length, sizeof length, "%zu", evbuffer_get_length(body));
    evhttp_add_header(headers, "Content-Length", length);
    evhttp_add_header(headers, "Content-Type", response.content_type);
    evhttp_add_header(headers, "Allow", "GET, HEAD");
    evhttp_add_header(headers, "Cache-Control", "no-store");
    evhttp_add_header(headers, "Content-Security-Policy", "default-src 'self'");
    evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
    if (method == EVHTTP_REQ_HEAD) /* evhttp would send the body all the same */
        evbuffer_drain(body, evbuffer_get_length(body));
    evhttp_send_reply(request, response.status, NULL, NULL);
}

void http_resources_free(struct http_resources *resources)
{
    drop_cached(&resources->live);
    drop_cached(&resources->maps);
}
