/*
 * Usage: latency STATION_PORT ECHO_PORT COUNT PAUSE_US < ADDRESSES
 *
 * Sends each of COUNT CAT007 requests to a station and to an echo in turn, one at a time, and
 * prints the round trips as JSON. The requests ask for a register of each address in turn.
 */
#include "codec/base.h"
#include "codec/categories/cat007.h"
#include "codec/categories/list.h"
#include "tests/bench/loopback.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum {
    CLIENT_ID = NODE(210),
    MAX_ADDRESSES = 4096,
    REQUEST_NUMBERS = 32767,
    PATIENCE_S = 5,
};

struct server {
    int fd;
    double *trips_us;
    unsigned acknowledged;
};

static struct server open_server(const char *port, size_t count)
{
    struct server server = {loopback_socket(SOCK_DGRAM, 0, atoi(port)),
                            calloc(count, sizeof(double)), 0};
    const struct timeval patience = {PATIENCE_S, 0};

    if (!server.trips_us)
        err(EXIT_FAILURE, "calloc");
    setsockopt(server.fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    return server;
}

static size_t make_request(size_t index, uint32_t address, uint8_t *block, size_t capacity)
{
    const struct cat007_message request = {
        .has = {.request = true, .bds_codes = true},
        .source = CLIENT_ID,
        .destination = STATION_ID,
        .type = CAT007_BDS_REQUEST,
        .request.number = 1 + index % REQUEST_NUMBERS,
        .bds_count = 1,
        .bds_codes = {0x44},
        .target = {.has = {.time = true, .address = true},
                   .time_of_day_s = fmod(seconds_on(CLOCK_REALTIME), 86400),
                   .address = address},
    };

    return cat007_encode(&request, block, capacity);
}

static enum cat007_type type_of(const uint8_t *octets, size_t size)
{
    struct asterix_reader reader;
    struct asterix_record record;
    struct cat007_message message;

    if (!asterix_open(&reader, &(struct asterix_block){7, octets, size}, NULL) ||
        !asterix_next(&reader, &record))
        errx(EXIT_FAILURE, "an answer does not parse");
    cat007_decode(&record, &message);
    return message.type;
}

/* The results of earlier requests are read off first; any that come in between count as delay. */
static double round_trip_us(struct server *server, const uint8_t *request, size_t request_size)
{
    uint8_t answer[ASTERIX_MAX_TYPED_BLOCK];

    while (recv(server->fd, answer, sizeof answer, MSG_DONTWAIT) > 0)
        continue;

    const double sent_s = seconds_on(CLOCK_MONOTONIC);
    if (send(server->fd, request, request_size, 0) < 0)
        err(EXIT_FAILURE, "send");
    for (;;) {
        const ssize_t size = recv(server->fd, answer, sizeof answer, 0);
        const double trip_s = seconds_on(CLOCK_MONOTONIC) - sent_s;

        if (size < 0)
            err(EXIT_FAILURE, "no answer");

        const enum cat007_type type = type_of(answer, (size_t)size);
        server->acknowledged += type == CAT007_ACKNOWLEDGE;
        if (type == CAT007_ACKNOWLEDGE || type == CAT007_REJECT || type == CAT007_BDS_REQUEST)
            return trip_s * 1e6;
    }
}

static int compare(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;

    return (first > second) - (first < second);
}

static void print_trips(const char *name, double *trips_us, size_t count)
{
    qsort(trips_us, count, sizeof *trips_us, compare);
    printf("\"%s_median_us\": %.2f, \"%s_p99_us\": %.2f, ", name, trips_us[count / 2], name,
           trips_us[count * 99 / 100]);
    free(trips_us);
}

int main(int argc, char **argv)
{
    static uint32_t addresses[MAX_ADDRESSES];
    size_t address_count = 0;

    while (address_count < MAX_ADDRESSES && scanf("%x", &addresses[address_count]) == 1)
        address_count++;
    if (argc != 5 || !address_count || atoi(argv[3]) < 1)
        errx(EXIT_FAILURE, "usage: latency STATION_PORT ECHO_PORT COUNT PAUSE_US < ADDRESSES");

    const size_t count = (size_t)atoi(argv[3]);
    const unsigned pause_us = (unsigned)atoi(argv[4]);
    struct server servers[] = {open_server(argv[1], count), open_server(argv[2], count)};

    for (size_t i = 0; i < count; i++) {
        uint8_t request[64];
        size_t size = make_request(i, addresses[i % address_count], request, sizeof request);

        for (size_t each = 0; each < COUNT_OF(servers); each++) {
            if (pause_us)
                usleep(pause_us);
            servers[each].trips_us[i] = round_trip_us(&servers[each], request, size);
        }
    }
    putchar('{');
    print_trips("station", servers[0].trips_us, count);
    print_trips("echo", servers[1].trips_us, count);
    printf("\"acknowledged\": %u}\n", servers[0].acknowledged);
    return EXIT_SUCCESS;
}
