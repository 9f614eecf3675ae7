/*
 * evhttp parses and answers, but it accepts without limit and does not say whom. So the server
 * takes one connection for each turn of the loop, and gives it a slot once evhttp has set it
 * up. No HTTP client ever identifies itself: any of them makes way for a peer.
 */
#include "daemon/monitor/http_server.h"

#include "codec/base.h"
#include "daemon/links/slots.h"
#include "daemon/links/socket.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <event2/http.h>
#include <event2/listener.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct http_client {
    struct http *http;
    struct evhttp_connection *connection;
    struct slot slot;
    TAILQ_ENTRY(http_client) in_all;
};

struct http {
    struct endpoint endpoint;
    struct evhttp *server;
    struct evconnlistener *listener;
    struct bufferevent *accepted; /* accepted in this turn of the loop; we hold a reference */
    struct event *admit_later;
    TAILQ_HEAD(client_list, http_client) clients; /* oldest first */
    http_handler *answer;
    void *context;
    uint64_t requests, cut_off;
};

static void on_closed(struct evhttp_connection *connection, void *context)
{
    struct http_client *client = context;

    evhttp_connection_set_closecb(connection, NULL, NULL);
    slot_release(&client->slot);
    TAILQ_REMOVE(&client->http->clients, client, in_all);
    free(client);
}

static void close_client(struct http_client *client)
{
    struct evhttp_connection *connection = client->connection;

    on_closed(connection, client);
    evhttp_connection_free(connection);
}

static void evict(struct slot *slot)
{
    close_client(CONTAINER_OF(slot, struct http_client, slot));
}

static void admit(struct http *http, struct evhttp_connection *connection)
{
    struct http_client *client = slots_make_room(SLOT_HTTP) ? calloc(1, sizeof *client) : NULL;

    if (!client) {
        evhttp_connection_free(connection);
        return;
    }
    *client = (struct http_client){.http = http, .connection = connection};
    TAILQ_INSERT_TAIL(&http->clients, client, in_all);
    slot_take(&client->slot, SLOT_HTTP, evict);
    evhttp_connection_set_closecb(connection, on_closed, client);
}

/* libevent 2.1 reveals a connection only as the argument of its stream's callbacks. */
static void admit_accepted(struct http *http)
{
    void *connection = NULL;

    if (!http->accepted)
        return;
    bufferevent_getcb(http->accepted, NULL, NULL, NULL, &connection);
    bufferevent_decref(http->accepted);
    http->accepted = NULL;
    if (connection)
        admit(http, connection);
}

static void on_admit(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    admit_accepted(context);
    http_resume(context);
}

static struct bufferevent *on_accept(struct event_base *base, void *context)
{
    struct http *http = context;

    admit_accepted(http);
    http->accepted = bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
    if (!http->accepted)
        return NULL;
    bufferevent_incref(http->accepted);
    /* evhttp goes on reading while it answers, and would keep all that comes. */
    bufferevent_setwatermark(http->accepted, EV_READ, 0, 2 * HTTP_MAX_HEADERS_SIZE);
    evconnlistener_disable(http->listener);
    event_active(http->admit_later, EV_TIMEOUT, 0);
    return http->accepted;
}

static void on_accept_error(struct evconnlistener *listener, void *server)
{
    (void)server;
    if (!slots_evict_oldest())
        evconnlistener_disable(listener);
}

/* Keeps the newest answers that fit, since older ones are with clients that do not read. */
static void limit_unsent(struct http *http, const struct evhttp_connection *asking)
{
    struct http_client *client = TAILQ_LAST(&http->clients, client_list), *older;
    size_t kept = 0;

    for (; client; client = older) {
        struct bufferevent *stream = evhttp_connection_get_bufferevent(client->connection);
        size_t unsent = evbuffer_get_length(bufferevent_get_output(stream));

        older = TAILQ_PREV(client, client_list, in_all);
        if (kept + unsent <= HTTP_MAX_UNSENT || client->connection == asking) {
            kept += unsent;
        } else {
            http->cut_off++;
            close_client(client);
        }
    }
}

static void on_request(struct evhttp_request *request, void *context)
{
    struct http *http = context;

    http->requests++;
    limit_unsent(http, evhttp_request_get_connection(request));
    evhttp_add_header(evhttp_request_get_output_headers(request), "Connection", "close");
    http->answer(http->context, request);
}

static bool set_up_server(struct http *http, struct event_base *base)
{
    http->server = evhttp_new(base);
    http->admit_later = event_new(base, -1, 0, on_admit, http);
    if (!http->server || !http->admit_later)
        return false;
    evhttp_set_max_headers_size(http->server, HTTP_MAX_HEADERS_SIZE);
    evhttp_set_max_body_size(http->server, 0);
    evhttp_set_timeout(http->server, HTTP_TIMEOUT_S);
    evhttp_set_bevcb(http->server, on_accept, http);
    evhttp_set_gencb(http->server, on_request, http);
    return true;
}

struct http *http_open(struct event_base *base, const struct endpoint *endpoint,
                       http_handler *answer, void *context, char *error, size_t error_size)
{
    char cause[SOCKET_ERROR_SIZE] = "out of memory";
    int fd =
        socket_listen(&(struct link_address){TRANSPORT_TCP, *endpoint}, NULL, cause, sizeof cause);
    struct http *http = fd >= 0 ? calloc(1, sizeof *http) : NULL;
    struct evhttp_bound_socket *bound = NULL;

    if (http) {
        *http = (struct http){.endpoint = *endpoint, .answer = answer, .context = context};
        TAILQ_INIT(&http->clients);
        if (set_up_server(http, base))
            bound = evhttp_accept_socket_with_handle(http->server, fd);
    }
    if (!bound) {
        snprintf(error, error_size, "http.listen: %s", cause);
        if (fd >= 0)
            close(fd);
        http_close(http);
        return NULL;
    }
    http->listener = evhttp_bound_socket_get_listener(bound);
    evconnlistener_set_error_cb(http->listener, on_accept_error);
    return http;
}

void http_close(struct http *http)
{
    if (!http)
        return;
    if (http->accepted)
        bufferevent_decref(http->accepted);
    if (http->server)
        evhttp_free(http->server); /* which closes each client */
    if (http->admit_later)
        event_free(http->admit_later);
    free(http);
}

bool http_is_at(const struct http *http, const struct endpoint *endpoint)
{
    return http && endpoint_equal(&http->endpoint, endpoint);
}

void http_resume(struct http *http)
{
    if (http)
        evconnlistener_enable(http->listener);
}

void http_report_metrics(const struct http *http, struct metric_sink *sink)
{
    metric_counter(sink, "modesd_http_requests_total", "HTTP requests answered.",
                   http ? http->requests : 0);
    metric_counter(sink, "modesd_http_answers_cut_off_total",
                   "HTTP answers given up because too many lay unread.", http ? http->cut_off : 0);
}
