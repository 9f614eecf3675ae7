/*
 * An input never fails once it is open: a connection that is lost is dialled or awaited again, and
 * meanwhile the station sees a silent sensor.
 */
#include "daemon/sensors/feed/input.h"

#include "daemon/base/back_off.h"
#include "daemon/links/socket.h"
#include "daemon/links/tap.h"
#include "daemon/recording/splitter.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FIRST_RETRY_S 0.25

enum {
    CONNECTIONS = 4,
    DATAGRAMS_PER_TURN = 64,
};

struct connection {
    int descriptor; /* -1 for a free slot */
    bool dialling;
    double heard_s; /* real time; for one that has sent nothing, its start less a day */
    struct link_traffic traffic;
    struct splitter splitter;
};

struct input {
    struct feed *feed;
    const char *link;
    struct link_address address;
    unsigned timer;
    int listener; /* a datagram socket too; -1 for an input that dials */
    struct back_off back_off;
    struct seen_categories seen;
    struct splitter datagrams;
    struct connection connections[CONNECTIONS];
    uint8_t buffer[65536];
};

static bool watch(const struct input *input, int descriptor, unsigned events)
{
    return input->feed->host->watch(input->feed->host, descriptor, events);
}

static void retry_later(struct input *input)
{
    struct sensor_host *host = input->feed->host;
    struct monotonic now = {feed_real_s(input->feed)};
    double wait_s = back_off_next(&input->back_off, BACK_OFF_DIALLING(FIRST_RETRY_S), now);

    host->set_timer(host, input->timer, now.s + wait_s);
}

static struct splitter new_splitter(struct input *input, const char *unit)
{
    return (struct splitter){.sink = &input->feed->sink,
                             .seen = &input->seen,
                             .place.unit = unit,
                             .recorded_s = RECORDING_NO_TIME};
}

static void receive_datagrams(struct input *input)
{
    struct link_traffic traffic = {.component = "sensor",
                                   .transport = TRANSPORT_UDP,
                                   .local = input->address.endpoint,
                                   .octets = input->buffer};

    for (int i = 0; i < DATAGRAMS_PER_TURN; i++) {
        union socket_address from = {0};
        socklen_t from_size = sizeof from;
        ssize_t size = recvfrom(input->listener, input->buffer, sizeof input->buffer, 0, &from.any,
                                &from_size);

        if (size < 0)
            return;
        traffic.remote = endpoint_from_socket(&from);
        traffic.size = (size_t)size;
        taps_show(&traffic);
        input->datagrams.place.number++;
        input->datagrams.place.offset = 0;
        splitter_datagram(&input->datagrams, input->buffer, traffic.size);
    }
}

static void disconnect(struct input *input, struct connection *connection)
{
    if (connection->descriptor < 0)
        return;
    watch(input, connection->descriptor, 0);
    close(connection->descriptor);
    splitter_release(&connection->splitter);
    connection->descriptor = -1;
}

static void begin(struct input *input, struct connection *connection, int descriptor,
                  struct endpoint remote)
{
    *connection = (struct connection){
        .descriptor = descriptor,
        .dialling = input->listener < 0,
        .heard_s = feed_real_s(input->feed) - SECONDS_PER_DAY,
        .traffic = {.component = "sensor",
                    .transport = TRANSPORT_TCP,
                    .local = socket_local_endpoint(descriptor),
                    .remote = remote,
                    .octets = input->buffer},
        .splitter = new_splitter(input, NULL),
    };
    if (!watch(input, descriptor, connection->dialling ? SENSOR_WRITABLE : SENSOR_READABLE))
        disconnect(input, connection);
}

/* One line for an outage, however many tries it takes. */
static void dial_later(struct input *input, const char *cause)
{
    if (input->back_off.last_wait_s == 0)
        feed_log(input->feed, SENSOR_LOG_WARNING, "%s: %s; dialling again", input->link, cause);
    retry_later(input);
}

static void dial(struct input *input)
{
    char error[SOCKET_ERROR_SIZE] = "out of memory";
    int descriptor = socket_dial(&input->address, NULL, NULL, error, sizeof error);

    if (descriptor >= 0)
        begin(input, input->connections, descriptor, input->address.endpoint);
    if (input->connections[0].descriptor < 0)
        dial_later(input, error);
}

/* A newcomer takes a free slot, or that of the connection that has been quiet longest. */
static void accept_connection(struct input *input)
{
    union socket_address from = {0};
    socklen_t from_size = sizeof from;
    int descriptor = accept4(input->listener, &from.any, &from_size, SOCK_NONBLOCK | SOCK_CLOEXEC);
    struct connection *slot = input->connections;

    if (descriptor < 0) {
        /* Without a descriptor to spare, the listener would stay ready and spin the loop. */
        if (errno != EAGAIN && errno != ECONNABORTED) {
            watch(input, input->listener, 0);
            retry_later(input);
        }
        return;
    }
    for (struct connection *other = slot; other < input->connections + CONNECTIONS; other++)
        if (slot->descriptor >= 0 && (other->descriptor < 0 || other->heard_s < slot->heard_s))
            slot = other;
    disconnect(input, slot);
    socket_tune_stream(descriptor);
    begin(input, slot, descriptor, endpoint_from_socket(&from));
}

static void lose(struct input *input, struct connection *connection, const char *cause)
{
    splitter_feed(&connection->splitter, NULL, 0, SUPPLY_ENDED);
    disconnect(input, connection);
    if (input->listener < 0)
        dial_later(input, cause);
}

/* A dial that has failed shows as an error of the first read. */
static void receive_stream(struct input *input, struct connection *connection)
{
    ssize_t size = read(connection->descriptor, input->buffer, sizeof input->buffer);

    if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR)) {
        lose(input, connection, size ? strerror(errno) : "the other end has closed");
        return;
    }
    if (connection->dialling) {
        connection->dialling = false;
        watch(input, connection->descriptor, SENSOR_READABLE);
    }
    if (size < 0)
        return;
    back_off_reset(&input->back_off);
    connection->heard_s = feed_real_s(input->feed);
    connection->traffic.size = (size_t)size;
    taps_show(&connection->traffic);
    connection->traffic.received_before += (size_t)size;
    if (!splitter_feed(&connection->splitter, input->buffer, (size_t)size, SUPPLY_SLOW))
        lose(input, connection, "out of memory");
}

bool input_on_ready(struct input *input, int descriptor)
{
    if (descriptor == input->listener) {
        if (input->address.transport == TRANSPORT_UDP)
            receive_datagrams(input);
        else
            accept_connection(input);
        return true;
    }
    for (size_t i = 0; i < CONNECTIONS; i++) {
        if (input->connections[i].descriptor == descriptor) {
            receive_stream(input, &input->connections[i]);
            return true;
        }
    }
    return false;
}

void input_on_timer(struct input *input)
{
    if (input->listener < 0)
        dial(input);
    else if (!watch(input, input->listener, SENSOR_READABLE))
        retry_later(input);
}

static bool open_link(struct input *input, char *error, size_t error_size)
{
    const struct feed_settings *settings = input->feed->settings;
    const char *fault = link_address_parse(input->link, &input->address);
    bool is_stream = input->address.transport == TRANSPORT_TCP;

    if (fault || input->address.transport == TRANSPORT_TLS) {
        snprintf(error, error_size, "%s: %s", input->link,
                 fault ? fault : "a feed comes over udp:// or tcp://");
        return false;
    }
    if (!is_stream || settings->tcp_role != FEED_TCP_DIAL)
        input->listener = socket_listen(&input->address, settings->interface, error, error_size);
    if (input->listener >= 0)
        return watch(input, input->listener, SENSOR_READABLE);
    if (!is_stream || settings->tcp_role == FEED_TCP_LISTEN ||
        (settings->tcp_role == FEED_TCP_AUTO && ip_host_is_any(&input->address.endpoint.host)))
        return false;
    feed_log(input->feed, SENSOR_LOG_INFO, "dialling %s", input->link);
    dial(input);
    return true;
}

struct input *input_open(struct feed *feed, const char *link, unsigned timer, char *error,
                         size_t error_size)
{
    struct input *input = calloc(1, sizeof *input);

    if (!input)
        return NULL;
    input->feed = feed;
    input->link = link;
    input->timer = timer;
    input->listener = -1;
    input->datagrams = new_splitter(input, "datagram");
    for (size_t i = 0; i < CONNECTIONS; i++)
        input->connections[i].descriptor = -1;
    if (open_link(input, error, error_size))
        return input;
    input_close(input);
    return NULL;
}

void input_close(struct input *input)
{
    if (!input)
        return;
    for (size_t i = 0; i < CONNECTIONS; i++)
        disconnect(input, &input->connections[i]);
    if (input->listener >= 0) {
        watch(input, input->listener, 0);
        close(input->listener);
    }
    free(input);
}
