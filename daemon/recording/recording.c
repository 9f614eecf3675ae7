#include "daemon/recording/recording.h"

#include "daemon/recording/capture_reader.h"
#include "daemon/recording/hex.h"
#include "daemon/recording/packet_headers.h"
#include "daemon/recording/splitter.h"

#include <errno.h>
#include <inttypes.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK = 64 * 1024,
    /* Whatever has brought no block after this much is no recording. Captures are exempt. */
    GIVE_UP_OCTETS = 2 * 1024 * 1024,
    GIVE_UP_DAMAGES = 20,
};

struct recording {
    int descriptor;
    struct recording_sink user, counter;
    enum recording_format format;
    enum recording_status status;
    uint64_t position, blocks, damages;
    char error[PCAP_ERRBUF_SIZE + 100];

    struct seen_categories seen;
    struct splitter splitter;
    struct hex_reader *hex;
    pcap_t *pcap;
    struct capture_reader *capture;

    bool ended;
    size_t start, end; /* the part of `chunk` that is not yet used */
    uint8_t chunk[CHUNK];
};

PRINTF_LIKE(2) static void fail(struct recording *recording, const char *format, ...)
{
    va_list arguments;

    if (recording->status == RECORDING_FAILED)
        return;
    recording->status = RECORDING_FAILED;
    va_start(arguments, format);
    vsnprintf(recording->error, sizeof recording->error, format, arguments);
    va_end(arguments);
}

static void count_block(void *context, const struct recording_block *block)
{
    struct recording *recording = context;

    recording->blocks++;
    recording->user.block(recording->user.context, block);
}

static void count_damage(void *context, const struct recording_damage *damage)
{
    struct recording *recording = context;

    /* A text of another kind would otherwise be reported line by line. */
    if (++recording->damages <= GIVE_UP_DAMAGES || recording->blocks || recording->pcap)
        recording->user.damage(recording->user.context, damage);
}

static bool is_ready(const struct recording *recording, int timeout_ms)
{
    struct pollfd input = {.fd = recording->descriptor, .events = POLLIN};

    return poll(&input, 1, timeout_ms) > 0;
}

/* Adds to the chunk what one read brings. */
static void read_more(struct recording *recording)
{
    ssize_t got;

    if (recording->start == recording->end)
        recording->start = recording->end = 0;
    if (recording->user.waiting && !is_ready(recording, 0))
        recording->user.waiting(recording->user.context);
    while ((got = read(recording->descriptor, recording->chunk + recording->end,
                       CHUNK - recording->end)) < 0) {
        if (errno == EAGAIN) {
            is_ready(recording, -1);
        } else if (errno != EINTR) {
            fail(recording, "cannot read: %s", strerror(errno));
            break;
        }
    }
    recording->ended = got <= 0;
    if (got > 0) {
        recording->end += (size_t)got;
        recording->position += (size_t)got;
    }
}

/* libpcap reads from a FILE; this one starts with the octets that told the format. */
static ssize_t read_for_libpcap(void *context, char *octets, size_t size)
{
    struct recording *recording = context;

    if (recording->start == recording->end && !recording->ended)
        read_more(recording);
    if (size > recording->end - recording->start)
        size = recording->end - recording->start;
    memcpy(octets, recording->chunk + recording->start, size);
    recording->start += size;
    return (ssize_t)size;
}

static void open_capture(struct recording *recording)
{
    FILE *file = fopencookie(recording, "r", (cookie_io_functions_t){.read = read_for_libpcap});
    char error[PCAP_ERRBUF_SIZE] = "out of memory";

    recording->pcap = file ? pcap_fopen_offline(file, error) : NULL;
    if (!recording->pcap) {
        if (file)
            fclose(file);
        fail(recording, "cannot read the capture: %s", error);
        return;
    }
    int link_type = pcap_datalink(recording->pcap);

    if (!packet_link_is_supported(link_type))
        fail(recording,
             "the capture's link type is %s; only Ethernet, Linux cooked, loopback and "
             "raw IP can be read",
             pcap_datalink_val_to_description_or_dlt(link_type));
    else if (!(recording->capture = capture_reader_open(&recording->counter, link_type)))
        fail(recording, "out of memory");
}

static void open_format(struct recording *recording)
{
    switch (recording->format) {
    case FORMAT_UNDECIDED:
    case FORMAT_RAW:
        break;
    case FORMAT_GPS:
        recording->splitter.framing = FRAMING_GPS;
        recording->splitter.place.offset = recording->start = GPS_HEADER;
        break;
    case FORMAT_FINAL:
        recording->splitter.framing = FRAMING_FINAL;
        break;
    case FORMAT_HEX:
        recording->hex = hex_open(&recording->splitter, recording->chunk, recording->end);
        if (!recording->hex)
            fail(recording, "out of memory");
        break;
    case FORMAT_PCAP:
    case FORMAT_PCAPNG:
        open_capture(recording);
        break;
    case FORMAT_COMPRESSED:
        fail(recording, "not a recording but a compressed file: unpack it first");
        break;
    }
}

static void read_head(struct recording *recording)
{
    do
        read_more(recording);
    while (!recording->ended && recording->end < CHUNK && is_ready(recording, 0));

    if (recording->ended && !recording->end)
        fail(recording, "not a recording: it is empty");
    if (recording->status == RECORDING_FAILED)
        return;
    recording->format = format_detect(recording->chunk, recording->end,
                                      recording->ended || recording->end == CHUNK);
    open_format(recording);
}

static void read_packet(struct recording *recording)
{
    struct pcap_pkthdr *header;
    const uint8_t *frame;
    int result = pcap_next_ex(recording->pcap, &header, &frame);

    if (result == 1) {
        if (!capture_reader_add(recording->capture, frame, header->caplen,
                                (double)header->ts.tv_sec + (double)header->ts.tv_usec * 1e-6))
            fail(recording, "out of memory");
        return;
    }
    uint64_t count = capture_reader_count(recording->capture);

    capture_reader_flush(recording->capture);
    if (result != PCAP_ERROR_BREAK)
        fail(recording, "packet %" PRIu64 ": cannot read on in the capture: %s", count + 1,
             pcap_geterr(recording->pcap));
    else if (!recording->blocks)
        fail(recording, "no ASTERIX block in the capture's %" PRIu64 " packets", count);
    else if (recording->status == RECORDING_MORE)
        recording->status = RECORDING_ENDED;
}

static void read_chunk(struct recording *recording)
{
    if (recording->start == recording->end && !recording->ended)
        read_more(recording);

    const uint8_t *octets = recording->chunk + recording->start;
    size_t size = recording->end - recording->start;
    enum supply supply = recording->ended         ? SUPPLY_ENDED
                         : is_ready(recording, 0) ? SUPPLY_READY
                                                  : SUPPLY_SLOW;

    recording->start = recording->end;
    if (!(recording->hex ? hex_feed(recording->hex, octets, size, supply)
                         : splitter_feed(&recording->splitter, octets, size, supply)))
        fail(recording, "out of memory");
    else if (!recording->blocks && (recording->ended || recording->position > GIVE_UP_OCTETS ||
                                    recording->damages > GIVE_UP_DAMAGES))
        fail(recording, "not a recording: no good ASTERIX block, as raw octets, Final, .gps, hex "
                        "text, pcap or pcapng");
    else if (recording->ended && recording->status == RECORDING_MORE)
        recording->status = RECORDING_ENDED;
}

struct recording *recording_open(int descriptor, const struct recording_sink *sink)
{
    struct recording *recording = calloc(1, sizeof *recording);

    if (!recording)
        return NULL;
    recording->descriptor = descriptor;
    recording->user = *sink;
    recording->counter = (struct recording_sink){count_block, count_damage, NULL, recording};
    recording->splitter = (struct splitter){
        .sink = &recording->counter, .seen = &recording->seen, .recorded_s = RECORDING_NO_TIME};
    return recording;
}

enum recording_status recording_read(struct recording *recording)
{
    if (recording->status != RECORDING_MORE)
        return recording->status;
    if (recording->format == FORMAT_UNDECIDED)
        read_head(recording);
    else if (recording->pcap)
        read_packet(recording);
    else
        read_chunk(recording);
    return recording->status;
}

const char *recording_error(const struct recording *recording)
{
    return recording->error;
}

enum recording_format recording_format(const struct recording *recording)
{
    return recording->format;
}

uint64_t recording_position(const struct recording *recording)
{
    return recording->position;
}

void recording_close(struct recording *recording)
{
    if (!recording)
        return;
    capture_reader_close(recording->capture);
    if (recording->pcap)
        pcap_close(recording->pcap);
    hex_close(recording->hex);
    splitter_release(&recording->splitter);
    free(recording);
}

const char *recording_place_text(const struct recording_place *place,
                                 char text[RECORDING_PLACE_SIZE])
{
    if (place->unit)
        snprintf(text, RECORDING_PLACE_SIZE, "%s %" PRIu64 ", offset %" PRIu64, place->unit,
                 place->number, place->offset);
    else
        snprintf(text, RECORDING_PLACE_SIZE, "offset %" PRIu64, place->offset);
    return text;
}
