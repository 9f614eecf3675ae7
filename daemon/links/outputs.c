#include "daemon/links/outputs.h"

#include "daemon/base/back_off.h"
#include "daemon/base/log.h"
#include "daemon/base/now.h"
#include "daemon/links/datagram.h"
#include "daemon/links/socket.h"
#include "daemon/links/stream.h"

#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_WAIT_S 0.25
#define RECOVERY_S 5.0

struct receiver {
    struct outputs *outputs;
    struct link_address address;
    char interface[LINK_TEXT_SIZE];
    bool is_down; /* and the log has said so */
    struct datagram_socket *udp;
    struct monotonic failed_at; /* to send a datagram */
    struct stream *stream;
    struct event *dial;
    struct back_off back_off;
};

/* `cause` is NULL if it is up. A receiver can make this flap, so the lines are rate-limited. */
static void set_state(struct receiver *receiver, const char *cause)
{
    char address[LINK_TEXT_SIZE], text[LINK_TEXT_SIZE + LINK_CAUSE_SIZE + 32];

    if (receiver->is_down == (cause != NULL))
        return;
    receiver->is_down = cause;
    snprintf(text, sizeof text, "output %s is %s%s", link_address_text(&receiver->address, address),
             cause ? "down: " : "up", cause ? cause : "");
    log_event(&(struct log_event){.severity = cause ? SEVERITY_WARNING : SEVERITY_NOTICE,
                                  .component = receiver->outputs->component,
                                  .is_fault = true,
                                  .text = text});
}

static void on_connected(void *context)
{
    struct receiver *receiver = context;

    back_off_up(&receiver->back_off, monotonic_now());
    set_state(receiver, NULL);
}

static void on_ended(void *context, enum close_reason reason, const char *cause)
{
    struct receiver *receiver = context;
    const struct timeval wait = timeval_from(
        back_off_next(&receiver->back_off, BACK_OFF_DIALLING(FIRST_WAIT_S), monotonic_now()));

    (void)reason;
    receiver->stream = NULL;
    set_state(receiver, cause);
    event_add(receiver->dial, &wait);
}

static void on_dial(evutil_socket_t fd, short what, void *context)
{
    struct receiver *receiver = context;
    const struct stream_owner owner = {.component = receiver->outputs->component,
                                       .context = receiver,
                                       .connected = on_connected,
                                       .ended = on_ended};

    (void)fd;
    (void)what;
    receiver->stream = stream_dial(receiver->outputs->pool, &owner, &receiver->address, NULL);
    if (!receiver->stream)
        on_ended(receiver, CLOSE_ERROR, strerror(ENOMEM));
}

static void destroy(struct receiver *receiver)
{
    datagram_socket_destroy(receiver->udp);
    if (receiver->stream)
        stream_abandon(receiver->stream);
    if (receiver->dial)
        event_free(receiver->dial);
    free(receiver);
}

static bool start(struct receiver *receiver, const char *interface, char *error, size_t error_size)
{
    const struct outputs *outputs = receiver->outputs;

    if (receiver->address.transport != TRANSPORT_UDP) {
        receiver->dial = evtimer_new(outputs->pool->base, on_dial, receiver);
        return receiver->dial && event_add(receiver->dial, &(struct timeval){0}) == 0;
    }

    const int fd = socket_sender(&receiver->address, interface, error, error_size);
    if (fd >= 0)
        receiver->udp = datagram_socket_create(outputs->pool, outputs->component, fd, NULL, NULL);
    return receiver->udp;
}

static struct receiver *create(struct outputs *outputs, const struct link_address *address,
                               const char *interface, char *error, size_t error_size)
{
    struct receiver *receiver = malloc(sizeof *receiver);

    snprintf(error, error_size, "%s", strerror(ENOMEM)); /* unless the socket has another cause */
    if (!receiver)
        return NULL;
    *receiver = (struct receiver){.outputs = outputs, .address = *address};
    snprintf(receiver->interface, sizeof receiver->interface, "%s", interface ? interface : "");
    if (start(receiver, interface, error, error_size))
        return receiver;
    destroy(receiver);
    return NULL;
}

static struct receiver *find(const struct receiver_list *list, const struct link_address *address,
                             const char *interface)
{
    for (size_t i = 0; i < list->count; i++) {
        struct receiver *receiver = list->receivers[i];

        if (link_address_equal(&receiver->address, address) &&
            (!receiver->udp || strcmp(receiver->interface, interface ? interface : "") == 0))
            return receiver;
    }
    return NULL;
}

bool outputs_prepare(struct outputs *outputs, const struct link_output_settings *settings,
                     char *error, size_t error_size)
{
    for (size_t i = 0; i < settings->count && i < LINKS_MAX_OUTPUTS; i++) {
        const struct link_address *address = &settings->addresses[i];
        struct receiver *receiver = find(&outputs->running, address, settings->interface);

        if (find(&outputs->next, address, settings->interface))
            continue;
        if (!receiver)
            receiver = create(outputs, address, settings->interface, error, error_size);
        if (!receiver)
            return false;
        outputs->next.receivers[outputs->next.count++] = receiver;
    }
    return true;
}

/* Empties `list`, and destroys those of its receivers that are not in `kept`. */
static void discard(struct receiver_list *list, const struct receiver_list *kept)
{
    while (list->count > 0) {
        struct receiver *receiver = list->receivers[--list->count];

        if (!find(kept, &receiver->address, receiver->interface))
            destroy(receiver);
    }
}

void outputs_commit(struct outputs *outputs)
{
    discard(&outputs->running, &outputs->next);
    outputs->running = outputs->next;
    outputs->next.count = 0;
}

void outputs_abandon(struct outputs *outputs)
{
    discard(&outputs->next, &outputs->running);
}

void outputs_close(struct outputs *outputs)
{
    discard(&outputs->running, &outputs->next);
}

/* An overloaded network takes some datagrams and not others, which is one outage, not many. */
static void note_datagram(struct receiver *receiver, int error)
{
    if (error) {
        receiver->failed_at = monotonic_now();
        set_state(receiver, strerror(error));
    } else if (receiver->is_down &&
               monotonic_between(receiver->failed_at, monotonic_now()) >= RECOVERY_S) {
        set_state(receiver, NULL);
    }
}

static void send_to(struct receiver *receiver, const uint8_t *block, size_t size)
{
    if (receiver->udp) {
        const int error =
            datagram_send(receiver->udp, &receiver->address.endpoint, NULL, block, size);

        note_datagram(receiver, error);
    } else if (receiver->stream) {
        stream_send(receiver->stream, block, size);
    } else {
        receiver->outputs->pool->unsent[UNSENT_NO_LINK]++;
    }
}

void outputs_send(struct outputs *outputs, const uint8_t *block, size_t size)
{
    for (size_t i = 0; i < outputs->running.count; i++)
        send_to(outputs->running.receivers[i], block, size);
}

static bool is_up(const struct receiver *receiver)
{
    if (receiver->udp)
        return !receiver->is_down;
    return receiver->stream && receiver->stream->state == STREAM_OPEN;
}

void outputs_sample_up(const struct outputs *outputs, struct metric_sink *sink)
{
    for (size_t i = 0; i < outputs->running.count; i++) {
        const struct receiver *receiver = outputs->running.receivers[i];
        char address[LINK_TEXT_SIZE];
        const struct metric_label labels[] = {
            {"function", outputs->component},
            {"address", link_address_text(&receiver->address, address)},
        };

        sink->sample(sink, is_up(receiver), labels, COUNT_OF(labels));
    }
}
