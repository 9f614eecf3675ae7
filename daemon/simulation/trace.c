#include "daemon/simulation/trace.h"

#include "daemon/links/ethernet_frame.h"

#include <errno.h>
#include <math.h>
#include <pcap/pcap.h>
#include <stdlib.h>

enum {
    ASTERIX_PORT = 8600, /* where Wireshark looks for it */
    STATION_NETWORK = 10,
    OUTPUT_NETWORK = 239,
    MICROSECONDS = 1000000,
};

struct trace {
    pcap_t *pcap;
    pcap_dumper_t *file;
    int error;
    uint8_t frame[ETHERNET_FRAME_MAX_SIZE];
};

struct trace *trace_open(const char *path)
{
    struct trace *trace = calloc(1, sizeof *trace);
    pcap_t *pcap = trace ? pcap_open_dead(DLT_EN10MB, ETHERNET_FRAME_MAX_SIZE) : NULL;
    FILE *stream = pcap ? fopen(path, "wbe") : NULL;
    pcap_dumper_t *file = stream ? pcap_dump_fopen(pcap, stream) : NULL; /* it takes the stream */
    int error = errno;

    if (file) {
        trace->pcap = pcap;
        trace->file = file;
        return trace;
    }
    if (pcap)
        pcap_close(pcap);
    free(trace);
    errno = error;
    return NULL;
}

static struct endpoint endpoint_of(uint32_t network, const struct virtual_node *node)
{
    struct in_addr address = {htonl(network << 24 | node->settings->id)};

    return (struct endpoint){ip_host_from_ipv4(address), ASTERIX_PORT};
}

void trace_block(struct trace *trace, const struct virtual_node *from,
                 const struct virtual_node *to, const uint8_t *block, size_t size)
{
    const struct virtual_cluster *cluster = from->cluster;
    long long at_us = llround((cluster->start_time_of_day_s + cluster->now_s) * MICROSECONDS);
    struct pcap_pkthdr header = {.ts = {at_us / MICROSECONDS, at_us % MICROSECONDS}};
    struct link_traffic traffic = {
        .is_sent = true,
        .transport = TRANSPORT_UDP,
        .local = endpoint_of(STATION_NETWORK, from),
        .remote = to ? endpoint_of(STATION_NETWORK, to) : endpoint_of(OUTPUT_NETWORK, from),
        .octets = block,
        .size = size,
    };

    if (trace->error)
        return;
    header.len = header.caplen =
        (bpf_u_int32)ethernet_frame_build(&traffic, &(size_t){0}, trace->frame);
    pcap_dump((u_char *)trace->file, &header, trace->frame);
    if (ferror(pcap_dump_file(trace->file)))
        trace->error = errno;
}

int trace_close(struct trace *trace)
{
    int error = trace->error;

    if (!error && pcap_dump_flush(trace->file) != 0)
        error = errno;
    pcap_dump_close(trace->file);
    pcap_close(trace->pcap);
    free(trace);
    return error;
}
