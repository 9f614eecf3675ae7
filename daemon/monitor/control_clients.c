#include "daemon/monitor/control_clients.h"

#include "codec/base.h"
#include "daemon/links/slots.h"
#include "daemon/monitor/control_commands.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    REQUEST_MAX_SIZE = 256
};

/* For a client to send its request, and then to take each part of the answer. */
static const struct timeval timeout = {.tv_sec = 30};

struct control_client {
    struct control_clients *control;
    struct bufferevent *stream;
    struct slot slot;
    struct watcher watcher;
    LIST_ENTRY(control_client) in_all;
};

static void close_client(struct control_client *client)
{
    watch_leave(&client->control->watch, &client->watcher);
    slot_release(&client->slot);
    LIST_REMOVE(client, in_all);
    bufferevent_free(client->stream);
    free(client);
}

static void evict(struct slot *slot)
{
    close_client(CONTAINER_OF(slot, struct control_client, slot));
}

static void on_end(struct bufferevent *stream, short what, void *context)
{
    (void)stream;
    (void)what;
    close_client(context);
}

static void on_written(struct bufferevent *stream, void *context)
{
    struct control_client *client = context;

    (void)stream;
    if (client->watcher.out)
        watch_write_skipped(&client->watcher);
    else
        close_client(client);
}

/* A watcher has no more to say. It is read only to notice that it has gone. */
static void discard_input(struct bufferevent *stream, void *context)
{
    struct evbuffer *input = bufferevent_get_input(stream);

    (void)context;
    evbuffer_drain(input, evbuffer_get_length(input));
}

static void answer(struct control_client *client, char *request)
{
    struct evbuffer *out = bufferevent_get_output(client->stream);

    if (!request) {
        control_refuse(out, "a request is one line of at most %d octets", REQUEST_MAX_SIZE);
    } else if (strcmp(request, "watch") != 0) {
        control_answer(client->control->daemon, request, out);
    } else if (!watch_join(&client->control->watch, &client->watcher, out)) {
        control_refuse(out, "there are %d watchers already", WATCHERS_MAX);
    } else {
        evbuffer_add_printf(out, "{\"result\":\"watching\"}\n");
        bufferevent_set_timeouts(client->stream, NULL, NULL);
        bufferevent_enable(client->stream, EV_READ);
    }
}

static void on_request(struct bufferevent *stream, void *context)
{
    struct control_client *client = context;
    struct evbuffer *input = bufferevent_get_input(stream);
    size_t size = 0;
    char *request = evbuffer_readln(input, &size, EVBUFFER_EOL_CRLF);

    if (!request && evbuffer_get_length(input) <= REQUEST_MAX_SIZE)
        return;
    slot_keep(&client->slot);
    bufferevent_disable(stream, EV_READ);
    bufferevent_setcb(stream, discard_input, on_written, on_end, client);
    answer(client, size <= REQUEST_MAX_SIZE ? request : NULL);
    free(request);
}

void control_accept(void *context, int fd, const struct endpoint *remote)
{
    struct control_clients *control = context;
    struct control_client *client = calloc(1, sizeof *client);

    (void)remote;
    if (client)
        client->stream = bufferevent_socket_new(control->daemon->base, fd, BEV_OPT_CLOSE_ON_FREE);
    if (!client || !client->stream) {
        free(client);
        close(fd);
        return;
    }
    client->control = control;
    LIST_INSERT_HEAD(&control->clients, client, in_all);
    slot_take(&client->slot, SLOT_OPERATOR, evict);
    bufferevent_setcb(client->stream, on_request, NULL, on_end, client);
    bufferevent_set_timeouts(client->stream, &timeout, &timeout);
    bufferevent_enable(client->stream, EV_READ);
}

void control_close_clients(struct control_clients *control)
{
    for (struct control_client *client = LIST_FIRST(&control->clients), *next; client;
         client = next) {
        next = LIST_NEXT(client, in_all);
        close_client(client);
    }
}
