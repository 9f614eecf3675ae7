#include "daemon/links/capture.h"

#include "daemon/base/log.h"
#include "daemon/links/capture_files.h"
#include "daemon/links/ethernet_frame.h"

#include <errno.h>
#include <event2/event.h>
#include <math.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MEBIBYTE = 1 << 20,
    PACKET_HEADER_SIZE = 16, /* in the file */
    FLUSH_SIZE = 32 << 10,
};

static const struct timeval flush_delay = {.tv_usec = 250000};
static const struct timeval retry_delay = {.tv_sec = 30};

struct capture {
    char *directory;
    uint64_t file_limit, total_limit;
    struct tap tap;
    struct event *timer; /* flushes, or tries again while there is no file */
    pcap_t *pcap;
    pcap_dumper_t *file;
    char path[PATH_MAX];
    uint64_t size, flushed_size;
    char trouble[256]; /* until packets have been written again */
    uint64_t packets, packets_missed;
    uint8_t frame[ETHERNET_FRAME_MAX_SIZE];
    /* Never fills, so that all writing is done by flush(), where it is checked. */
    char buffer[2 * (FLUSH_SIZE + ETHERNET_FRAME_MAX_SIZE)];
};

static bool has_packets(uint64_t file_size)
{
    return file_size > sizeof(struct pcap_file_header);
}

/* Leaves the file readable, without the part of a packet at its end. */
static void stop(struct capture *capture, int error)
{
    const bool is_news = !capture->trouble[0];

    snprintf(capture->trouble, sizeof capture->trouble, "the capture has stopped: %s: %.160s",
             strerror(error), capture->directory);
    if (is_news)
        log_line(SEVERITY_ERROR, "record", "%s", capture->trouble);
    if (capture->file) {
        pcap_dump_close(capture->file);
        capture->file = NULL;
        if (!has_packets(capture->flushed_size) ||
            truncate(capture->path, (off_t)capture->flushed_size) != 0)
            unlink(capture->path);
    }
    event_add(capture->timer, &retry_delay);
}

static bool flush(struct capture *capture)
{
    if (pcap_dump_flush(capture->file) != 0 || ferror(pcap_dump_file(capture->file))) {
        stop(capture, errno);
        return false;
    }
    capture->flushed_size = capture->size;
    if (capture->trouble[0] && has_packets(capture->size)) {
        capture->trouble[0] = '\0';
        log_line(SEVERITY_NOTICE, "record", "the capture is running again");
    }
    return true;
}

static void open_file(struct capture *capture)
{
    const int fd = capture_files_next(capture->directory,
                                      capture->total_limit - capture->file_limit, capture->path);
    FILE *stream = fd < 0 ? NULL : fdopen(fd, "w");

    if (!stream) {
        stop(capture, errno);
        if (fd >= 0)
            close(fd);
        return;
    }
    setvbuf(stream, capture->buffer, _IOFBF, sizeof capture->buffer);
    capture->file = pcap_dump_fopen(capture->pcap, stream); /* closes the stream if it fails */
    capture->size = sizeof(struct pcap_file_header);
    capture->flushed_size = 0;
    if (capture->file)
        flush(capture);
    else
        stop(capture, errno);
}

static bool close_file(struct capture *capture)
{
    if (!capture->file || !flush(capture))
        return false;
    pcap_dump_close(capture->file);
    capture->file = NULL;
    return true;
}

static void write_frame(struct capture *capture, size_t size)
{
    struct pcap_pkthdr header = {.caplen = size, .len = size};

    if (capture->size + PACKET_HEADER_SIZE + size > capture->file_limit &&
        has_packets(capture->size) && close_file(capture))
        open_file(capture);
    if (!capture->file) {
        capture->packets_missed++;
        return;
    }
    if (capture->size == capture->flushed_size)
        event_add(capture->timer, &flush_delay);
    gettimeofday(&header.ts, NULL);
    pcap_dump((u_char *)capture->file, &header, capture->frame);
    capture->size += PACKET_HEADER_SIZE + size;
    capture->packets++;
    if (capture->size - capture->flushed_size >= FLUSH_SIZE)
        flush(capture);
}

static void on_traffic(struct tap *tap, const struct link_traffic *traffic)
{
    struct capture *capture = CONTAINER_OF(tap, struct capture, tap);
    size_t offset = 0;

    do
        write_frame(capture, ethernet_frame_build(traffic, &offset, capture->frame));
    while (offset < traffic->size);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
    struct capture *capture = context;

    (void)fd;
    (void)what;
    if (capture->file)
        flush(capture);
    else
        open_file(capture);
}

/* At most half of the total, so that starting a file never deletes all that came before. */
static uint64_t file_limit_of(const struct record_settings *settings)
{
    return (uint64_t)(fmin(settings->file_mb, settings->total_mb / 2) * MEBIBYTE);
}

static uint64_t total_limit_of(const struct record_settings *settings)
{
    return (uint64_t)(settings->total_mb * MEBIBYTE);
}

static struct capture *create(struct event_base *base, const struct record_settings *settings)
{
    struct capture *capture = calloc(1, sizeof *capture);

    if (!capture)
        return NULL;
    capture->directory = strdup(settings->directory);
    capture->file_limit = file_limit_of(settings);
    capture->total_limit = total_limit_of(settings);
    capture->timer = evtimer_new(base, on_timer, capture);
    capture->pcap = pcap_open_dead(DLT_EN10MB, ETHERNET_FRAME_MAX_SIZE);
    if (capture->directory && capture->timer && capture->pcap)
        return capture;
    capture_close(capture);
    return NULL;
}

struct capture *capture_open(struct event_base *base, const struct record_settings *settings,
                             char *error, size_t error_size)
{
    const int cause = capture_files_prepare(settings->directory);
    /* A full disk must not keep the station from starting. It raises the alarm when we write. */
    const bool is_usable = cause == 0 || cause == ENOSPC || cause == EDQUOT;
    struct capture *capture = is_usable ? create(base, settings) : NULL;

    if (!capture)
        snprintf(error, error_size, "cannot record in %s: %s", settings->directory,
                 strerror(is_usable ? ENOMEM : cause));
    return capture;
}

void capture_start(struct capture *capture)
{
    open_file(capture);
    tap_add(&capture->tap, on_traffic);
}

void capture_close(struct capture *capture)
{
    if (!capture)
        return;
    tap_remove(&capture->tap);
    close_file(capture);
    if (capture->pcap)
        pcap_close(capture->pcap);
    if (capture->timer)
        event_free(capture->timer);
    free(capture->directory);
    free(capture);
}

bool capture_matches(const struct capture *capture, const struct record_settings *settings)
{
    if (!capture || !settings->directory)
        return !capture && !settings->directory;
    return !capture->trouble[0] && strcmp(capture->directory, settings->directory) == 0 &&
           capture->file_limit == file_limit_of(settings) &&
           capture->total_limit == total_limit_of(settings);
}

const char *capture_trouble(const struct capture *capture)
{
    return capture && capture->trouble[0] ? capture->trouble : NULL;
}

void capture_report_metrics(const struct capture *capture, struct metric_sink *sink)
{
    metric_gauge(sink, "modesd_capture_stopped", "1 while the capture cannot write its files.",
                 capture_trouble(capture) != NULL);
    metric_counter(sink, "modesd_capture_packets_total", "Packets written to the capture.",
                   capture ? capture->packets : 0);
    metric_counter(sink, "modesd_capture_packets_missed_total",
                   "Packets left out while the capture was stopped.",
                   capture ? capture->packets_missed : 0);
}
