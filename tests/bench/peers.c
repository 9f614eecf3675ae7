/*
 * Usage: peers PID FIRST_PORT REGISTERS NEIGHBOURS WARM_UP_SCANS SCANS
 *
 * All the peers of a loaded station, in one process:
 *  - a display on FIRST_PORT, which counts detections and finds the gaps between them;
 *  - a GDLP, which connects to the next port and asks for REGISTERS of each aircraft every scan;
 *  - NEIGHBOURS, which send to the port after that from the ports that follow. They agree on a
 *    cluster, and between them ask for the track data of every aircraft.
 *
 * It prints, as JSON, what came in during SCANS turns of the antenna and the CPU time of PID.
 */
#include "codec/base.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "codec/categories/list.h"
#include "protocol/base/clock.h"
#include "tests/bench/loopback.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define KEEP_ALIVE_S 1.0 /* and the NIM period */
#define PATIENCE_S 30.0  /* for a north marker */

enum {
    GDLP_ID = NODE(200),
    FIRST_NEIGHBOUR_ID = NODE(2),
    MAX_NEIGHBOURS = 5,
    AIRCRAFT_SLOTS = 1 << 17, /* twice the most that the simulator flies */
    READS_PER_TURN = 256,
};

/* The sockets. */
enum {
    DISPLAY,
    GDLP,
    FIRST_NEIGHBOUR,
    MAX_SOCKETS = FIRST_NEIGHBOUR + MAX_NEIGHBOURS
};

/* None of these is read unasked, so each is an extraction of its own. */
static const uint8_t wanted_registers[] = {0x44, 0x45, 0x51};

struct tally {
    unsigned long detections, detections_lost, extractions, track_data;
    double cpu_s, peers_cpu_s, real_s;
};

struct aircraft {
    uint32_t address;
    float detected_s;       /* time of day; 0 if never */
    unsigned scans_unheard; /* by its neighbour */
};

struct peers {
    struct pollfd sockets[MAX_SOCKETS];
    unsigned registers, neighbours;
    clockid_t station_cpu;
    uint32_t last_gicb_number;
    uint8_t stream[2 * ASTERIX_MAX_BLOCK];
    size_t streamed;

    unsigned north_markers;
    double scan_s;
    struct tally now, at_north;
    struct aircraft aircraft[AIRCRAFT_SLOTS];
};

static struct aircraft *aircraft_of(struct peers *peers, uint32_t address)
{
    size_t slot = (address * UINT32_C(2654435761) >> 8) % AIRCRAFT_SLOTS;

    while (peers->aircraft[slot].address && peers->aircraft[slot].address != address)
        slot = (slot + 1) % AIRCRAFT_SLOTS;
    peers->aircraft[slot].address = address;
    return &peers->aircraft[slot];
}

static void send_block(const struct peers *peers, unsigned from, const uint8_t *block, size_t size)
{
    if (send(peers->sockets[from].fd, block, size, MSG_NOSIGNAL) != (ssize_t)size)
        err(EXIT_FAILURE, "send");
}

/* ---- The neighbours ---- */

static void send_as_neighbour(const struct peers *peers, unsigned neighbour,
                              struct cat017_message *message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    message->source = FIRST_NEIGHBOUR_ID + neighbour;
    message->destination = STATION_ID;
    send_block(peers, FIRST_NEIGHBOUR + neighbour, block,
               cat017_encode(message, block, sizeof block));
}

static void send_nims(const struct peers *peers)
{
    struct cat017_message nim = {.has.nodes = true, .node_count = 1 + peers->neighbours};

    for (unsigned i = 0; i < nim.node_count; i++)
        nim.nodes[i] = STATION_ID + i;
    for (unsigned i = 0; i < peers->neighbours; i++)
        send_as_neighbour(peers, i, &nim);
}

static void send_about(const struct peers *peers, unsigned neighbour, enum cat017_type type,
                       uint32_t address)
{
    send_as_neighbour(
        peers, neighbour,
        &(struct cat017_message){.has.address = true, .type = type, .address = address});
}

/* A neighbour has all tracks already, so it wants only the data that it has asked for. */
static void hear_as_neighbour(struct peers *peers, unsigned neighbour,
                              const struct asterix_record *record)
{
    struct cat017_message heard, reply = {.has.addresses = true};

    cat017_decode(record, &heard);
    if (heard.type == CAT017_TRACK_DATA && heard.address % peers->neighbours == neighbour) {
        peers->now.track_data++;
        aircraft_of(peers, heard.address)->scans_unheard = 0;
    } else if (heard.type == CAT017_TRACK_DATA) {
        send_about(peers, neighbour, CAT017_CANCEL_TRACK_DATA, heard.address);
    } else if (heard.type == CAT017_TRACK_DATA_STOP) {
        send_about(peers, neighbour, CAT017_TRACK_DATA_STOP_ACK, heard.address);
    } else if (heard.type == CAT017_CHANGE_OVER || heard.type == CAT017_CHANGE_OVER_FINAL) {
        reply.type = heard.type + CAT017_CHANGE_OVER_REPLY - CAT017_CHANGE_OVER;
        send_as_neighbour(peers, neighbour, &reply);
    }
}

/* Again each scan while none comes. */
static void ask_for_track_data(struct peers *peers, struct aircraft *aircraft)
{
    if (peers->neighbours && ++aircraft->scans_unheard > 1)
        send_about(peers, aircraft->address % peers->neighbours, CAT017_TRACK_DATA_REQUEST,
                   aircraft->address);
}

/* ---- The GDLP ---- */

static void send_as_gdlp(const struct peers *peers, struct cat018_message *message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    message->source = GDLP_ID;
    message->destination = STATION_ID;
    send_block(peers, GDLP, block, cat018_encode(message, block, sizeof block));
}

static void hear_as_gdlp(struct peers *peers, const struct asterix_record *record)
{
    struct cat018_message heard;

    cat018_decode(record, &heard);
    peers->now.extractions += heard.type == CAT018_GICB_RESPONSE && heard.has.gicb_data;
    if (heard.type != CAT018_AIRCRAFT_REPORT || heard.status.exited)
        return;
    for (unsigned i = 0; i < peers->registers; i++)
        send_as_gdlp(
            peers,
            &(struct cat018_message){
                .has = {.address = true, .gicb_number = true, .bds = true, .gicb_period = true},
                .type = CAT018_GICB_EXTRACTION,
                .address = heard.address,
                .gicb_number = ++peers->last_gicb_number,
                .bds = wanted_registers[i],
            });
}

/* ---- The display ---- */

static void see_service_message(struct peers *peers, const struct asterix_record *record)
{
    struct cat034_message message;

    cat034_decode(record, &message);
    if (message.type != CAT034_NORTH_MARKER)
        return;
    peers->north_markers++;
    peers->scan_s = message.rotation_period_s;
    peers->now.cpu_s = seconds_on(peers->station_cpu);
    peers->now.peers_cpu_s = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    peers->now.real_s = seconds_on(CLOCK_MONOTONIC);
    peers->at_north = peers->now;
}

/* A flight that passes overhead can take a scan and a half to meet the beam again. */
static void see_report(struct peers *peers, const struct asterix_record *record)
{
    struct cat048_report report;
    const struct target_report *target = &report.target;

    cat048_decode(record, &report);
    if (target->descriptor.type == DETECTION_NONE)
        return;

    struct aircraft *aircraft = aircraft_of(peers, target->address);
    double gap_s = time_of_day_from(target->time_of_day_s - aircraft->detected_s).s;
    if (aircraft->detected_s > 0 && peers->scan_s > 0)
        peers->now.detections_lost += (unsigned long)fmax(gap_s / peers->scan_s - 0.75, 0);
    aircraft->detected_s = (float)target->time_of_day_s;
    peers->now.detections++;
    ask_for_track_data(peers, aircraft);
}

/* ---- Reading ---- */

/* Returns the size of the whole blocks. */
static size_t take_blocks(struct peers *peers, unsigned socket, const uint8_t *octets, size_t size)
{
    struct asterix_block block;
    struct asterix_reader reader;
    struct asterix_record record;
    size_t taken = 0;

    while (asterix_frame(octets + taken, size - taken, &block) == ASTERIX_FRAME_COMPLETE) {
        if (!asterix_open(&reader, &block, NULL))
            errx(EXIT_FAILURE, "a block does not parse");
        while (asterix_next(&reader, &record))
            if (socket == DISPLAY)
                (block.category == 48 ? see_report : see_service_message)(peers, &record);
            else if (socket == GDLP)
                hear_as_gdlp(peers, &record);
            else
                hear_as_neighbour(peers, socket - FIRST_NEIGHBOUR, &record);
        taken += block.size;
    }
    return taken;
}

static void read_stream(struct peers *peers)
{
    ssize_t size = read(peers->sockets[GDLP].fd, peers->stream + peers->streamed,
                        sizeof peers->stream - peers->streamed);

    if (size <= 0)
        errx(EXIT_FAILURE, "the station has closed the GDLP's connection");
    peers->streamed += (size_t)size;

    size_t taken = take_blocks(peers, GDLP, peers->stream, peers->streamed);
    peers->streamed -= taken;
    memmove(peers->stream, peers->stream + taken, peers->streamed);
}

static void read_datagrams(struct peers *peers, unsigned socket)
{
    uint8_t octets[ASTERIX_MAX_BLOCK];

    for (int i = 0; i < READS_PER_TURN; i++) {
        ssize_t size = recv(peers->sockets[socket].fd, octets, sizeof octets, MSG_DONTWAIT);

        if (size < 0)
            return;
        take_blocks(peers, socket, octets, (size_t)size);
    }
}

static struct tally run_scans(struct peers *peers, unsigned scans)
{
    const unsigned last = peers->north_markers + scans;
    const unsigned socket_count = FIRST_NEIGHBOUR + peers->neighbours;

    for (double kept_alive_s = 0; peers->north_markers < last;) {
        const double now_s = seconds_on(CLOCK_MONOTONIC);

        if (now_s - peers->at_north.real_s > PATIENCE_S)
            errx(EXIT_FAILURE, "no north marker comes");
        if (now_s - kept_alive_s >= KEEP_ALIVE_S) {
            kept_alive_s = now_s;
            send_nims(peers);
            send_as_gdlp(peers, &(struct cat018_message){.type = CAT018_KEEP_ALIVE});
        }
        poll(peers->sockets, socket_count, 100);
        for (unsigned socket = 0; socket < socket_count; socket++)
            if (peers->sockets[socket].revents)
                socket == GDLP ? read_stream(peers) : read_datagrams(peers, socket);
    }
    return peers->at_north;
}

static void open_sockets(struct peers *peers, int first_port)
{
    peers->sockets[DISPLAY].fd = loopback_socket(SOCK_DGRAM, first_port, 0);
    peers->sockets[GDLP].fd = loopback_socket(SOCK_STREAM, 0, first_port + 1);
    for (unsigned i = 0; i < peers->neighbours; i++)
        peers->sockets[FIRST_NEIGHBOUR + i].fd =
            loopback_socket(SOCK_DGRAM, first_port + 3 + (int)i, first_port + 2);
    for (size_t i = 0; i < MAX_SOCKETS; i++)
        peers->sockets[i].events = POLLIN;
}

int main(int argc, char **argv)
{
    static struct peers peers;

    if (argc != 7)
        errx(EXIT_FAILURE, "usage: peers PID FIRST_PORT REGISTERS NEIGHBOURS WARM_UP_SCANS SCANS");
    peers.registers = (unsigned)atoi(argv[3]);
    peers.neighbours = (unsigned)atoi(argv[4]);
    peers.at_north.real_s = seconds_on(CLOCK_MONOTONIC);
    if (peers.registers > COUNT_OF(wanted_registers) || peers.neighbours > MAX_NEIGHBOURS)
        errx(EXIT_FAILURE, "too many registers or neighbours");
    if (clock_getcpuclockid(atoi(argv[1]), &peers.station_cpu) != 0)
        errx(EXIT_FAILURE, "no such process");
    open_sockets(&peers, atoi(argv[2]));
    send_as_gdlp(&peers, &(struct cat018_message){.type = CAT018_ASSOCIATE_REQ});

    const struct tally first = run_scans(&peers, (unsigned)atoi(argv[5]));
    const struct tally last = run_scans(&peers, (unsigned)atoi(argv[6]));
    printf("{\"detections\": %lu, \"detections_lost\": %lu, \"extractions\": %lu,"
           " \"track_data\": %lu, \"cpu_s\": %.4f, \"peers_cpu_s\": %.4f, \"real_s\": %.4f}\n",
           last.detections - first.detections, last.detections_lost - first.detections_lost,
           last.extractions - first.extractions, last.track_data - first.track_data,
           last.cpu_s - first.cpu_s, last.peers_cpu_s - first.peers_cpu_s,
           last.real_s - first.real_s);
    return EXIT_SUCCESS;
}
