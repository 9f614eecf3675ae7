/*
 * ASTERIX has no port of its own, so a datagram is known by its content. Once a flow has brought
 * blocks, whatever else it brings is damage, and so is what began like a block just before. In any
 * other flow it is somebody else's traffic.
 */
#include "daemon/recording/capture_reader.h"

#include "daemon/recording/ip_fragments.h"
#include "daemon/recording/tcp_streams.h"
#include "daemon/recording/undecided_datagrams.h"
#include "protocol/base/clock.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <uthash.h>

enum {
    FLOW_SLOTS = 1024,
    STRAY_OCTETS = 8,
};

struct capture_reader {
    int link_type;
    uint64_t count;
    double time_s;
    bool no_memory;
    struct seen_categories seen;
    struct splitter splitter;
    struct fragments fragments;
    struct streams streams;
    struct undecided_datagrams undecided;
    struct flow asterix_flows[FLOW_SLOTS]; /* by hash; a newcomer takes the slot */
};

static bool looks_like_asterix(const struct capture_reader *reader, const struct packet *datagram)
{
    const struct window window = {datagram->payload, datagram->size, 0, true, &reader->seen};
    size_t sent = datagram->size + datagram->missing;
    size_t at = 0;

    if (window.size <= ASTERIX_HEADER_SIZE)
        return window.size == ASTERIX_HEADER_SIZE && block_length(window.octets) == sent;
    bool likely = header_is_likely(window.seen, window.octets);

    /* A block cut off, by the sender or by the capture. */
    if (likely && block_length(window.octets) >= window.size)
        return block_length(window.octets) <= sent || (window.octets[ASTERIX_HEADER_SIZE] & 0x80);
    while (at + ASTERIX_HEADER_SIZE < window.size &&
           block_length(window.octets + at) > ASTERIX_HEADER_SIZE &&
           block_length(window.octets + at) <= window.size - at)
        at += block_length(window.octets + at);
    if (at && (at == sent || (likely && sent - at <= STRAY_OCTETS)))
        return true;
    if (at && category_has_table(window.octets[0]) && block_parses(window.octets, NULL))
        return true;
    return at && sent - at <= STRAY_OCTETS && at > 2 * STRAY_OCTETS && at <= SHORT_BLOCK;
}

/* Either its category or its length is credible. */
static bool begins_like_a_block(const struct packet *datagram)
{
    if (datagram->size <= ASTERIX_HEADER_SIZE)
        return false;
    size_t length = block_length(datagram->payload);

    return category_has_table(datagram->payload[0]) ||
           (length > ASTERIX_HEADER_SIZE && length <= datagram->size);
}

static void split_datagram(struct splitter *splitter, const struct packet *datagram,
                           uint64_t number, double time_s)
{
    splitter->place = (struct recording_place){"packet", number, 0};
    splitter->recorded_s = time_of_day_from(time_s).s;
    splitter_datagram(splitter, datagram->payload, datagram->size);
    if (datagram->missing) {
        splitter->place.offset = datagram->size;
        splitter_report(splitter, "the capture lacks the last %zu octets of this datagram",
                        datagram->missing);
    }
}

static void split_undecided(struct capture_reader *reader, const struct flow *flow)
{
    for (struct undecided_datagram *entry;
         (entry = undecided_datagrams_take(&reader->undecided, flow)); free(entry))
        split_datagram(&reader->splitter, &entry->datagram, entry->number, entry->time_s);
}

static void take_datagram(struct capture_reader *reader, const struct packet *datagram,
                          uint64_t number)
{
    unsigned hash;

    HASH_FNV(&datagram->flow, sizeof datagram->flow, hash);
    struct flow *slot = &reader->asterix_flows[hash % FLOW_SLOTS];

    if (memcmp(slot, &datagram->flow, sizeof *slot) != 0) {
        if (!looks_like_asterix(reader, datagram)) {
            if (begins_like_a_block(datagram))
                reader->no_memory |=
                    !undecided_datagrams_add(&reader->undecided, datagram, number, reader->time_s);
            return;
        }
        *slot = datagram->flow;
        split_undecided(reader, slot);
    }
    split_datagram(&reader->splitter, datagram, number, reader->time_s);
}

static void take_whole(void *context, struct packet *packet, uint64_t number)
{
    struct capture_reader *reader = context;

    if (!packet_read_transport(packet))
        return;
    if (packet->protocol == IPPROTO_UDP)
        take_datagram(reader, packet, number);
    else if (!streams_add(&reader->streams, packet, number, reader->time_s))
        reader->no_memory = true;
}

struct capture_reader *capture_reader_open(const struct recording_sink *sink, int link_type)
{
    struct capture_reader *reader = calloc(1, sizeof *reader);

    if (!reader)
        return NULL;
    reader->link_type = link_type;
    reader->splitter.sink = reader->streams.sink = sink;
    reader->splitter.seen = &reader->seen;
    reader->fragments.deliver = take_whole;
    reader->fragments.context = reader;
    return reader;
}

bool capture_reader_add(struct capture_reader *reader, const uint8_t *frame, size_t size,
                        double time_s)
{
    struct packet packet;

    reader->count++;
    reader->time_s = time_s;
    if (!packet_read_network(&packet, reader->link_type, frame, size))
        return true;
    if (!packet.is_fragment)
        take_whole(reader, &packet, reader->count);
    else if (!fragments_add(&reader->fragments, &packet, reader->count, time_s))
        return false;
    return !reader->no_memory;
}

void capture_reader_flush(struct capture_reader *reader)
{
    fragments_flush(&reader->fragments);
    streams_flush(&reader->streams);
}

uint64_t capture_reader_count(const struct capture_reader *reader)
{
    return reader->count;
}

void capture_reader_close(struct capture_reader *reader)
{
    if (!reader)
        return;
    fragments_release(&reader->fragments);
    streams_release(&reader->streams);
    undecided_datagrams_release(&reader->undecided);
    free(reader);
}
