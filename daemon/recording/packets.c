/*
 * ASTERIX has no port of its own, so a datagram is known by its content. Once a flow has brought
 * blocks, whatever else it brings is damage, and so is what began like a block just before. In any
 * other flow it is somebody else's traffic.
 */
#include "daemon/recording/packets.h"

#include "daemon/recording/doubts.h"
#include "daemon/recording/fragments.h"
#include "daemon/recording/streams.h"
#include "protocol/base/clock.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <uthash.h>

enum {
    FLOW_SLOTS = 1024,
    STRAY_OCTETS = 8,
};

struct packet_reader {
    int link_type;
    uint64_t count;
    double time_s;
    bool no_memory;
    struct familiarity familiarity;
    struct splitter splitter;
    struct fragments fragments;
    struct streams streams;
    struct doubts doubts;
    struct flow asterix_flows[FLOW_SLOTS]; /* by hash; a newcomer takes the slot */
};

static bool looks_like_asterix(const struct packet_reader *reader, const struct packet *datagram)
{
    const struct window window = {datagram->payload, datagram->size, 0, true, &reader->familiarity};
    size_t sent = datagram->size + datagram->missing;
    size_t at = 0;

    if (window.size <= BLOCK_HEADER)
        return window.size == BLOCK_HEADER && block_length(window.octets) == sent;
    bool likely = header_is_likely(window.familiarity, window.octets);

    /* A block cut off, by the sender or by the capture. */
    if (likely && block_length(window.octets) >= window.size)
        return block_length(window.octets) <= sent || (window.octets[BLOCK_HEADER] & 0x80);
    while (at + BLOCK_HEADER < window.size && block_length(window.octets + at) > BLOCK_HEADER &&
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
    if (datagram->size <= BLOCK_HEADER)
        return false;
    size_t length = block_length(datagram->payload);

    return category_has_table(datagram->payload[0]) ||
           (length > BLOCK_HEADER && length <= datagram->size);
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

static void split_doubts(struct packet_reader *reader, const struct flow *flow)
{
    for (struct doubt *doubt; (doubt = doubts_take(&reader->doubts, flow)); free(doubt))
        split_datagram(&reader->splitter, &doubt->datagram, doubt->number, doubt->time_s);
}

static void take_datagram(struct packet_reader *reader, const struct packet *datagram,
                          uint64_t number)
{
    unsigned hash;

    HASH_FNV(&datagram->flow, sizeof datagram->flow, hash);
    struct flow *slot = &reader->asterix_flows[hash % FLOW_SLOTS];

    if (memcmp(slot, &datagram->flow, sizeof *slot) != 0) {
        if (!looks_like_asterix(reader, datagram)) {
            if (begins_like_a_block(datagram))
                reader->no_memory |= !doubts_add(&reader->doubts, datagram, number, reader->time_s);
            return;
        }
        *slot = datagram->flow;
        split_doubts(reader, slot);
    }
    split_datagram(&reader->splitter, datagram, number, reader->time_s);
}

static void take_whole(void *context, struct packet *packet, uint64_t number)
{
    struct packet_reader *reader = context;

    if (!packet_read_transport(packet))
        return;
    if (packet->protocol == IPPROTO_UDP)
        take_datagram(reader, packet, number);
    else if (!streams_add(&reader->streams, packet, number, reader->time_s))
        reader->no_memory = true;
}

struct packet_reader *packets_open(const struct recording_sink *sink, int link_type)
{
    struct packet_reader *reader = calloc(1, sizeof *reader);

    if (!reader)
        return NULL;
    reader->link_type = link_type;
    reader->splitter.sink = reader->streams.sink = sink;
    reader->splitter.familiarity = &reader->familiarity;
    reader->fragments.deliver = take_whole;
    reader->fragments.context = reader;
    return reader;
}

bool packets_add(struct packet_reader *reader, const uint8_t *frame, size_t size, double time_s)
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

void packets_flush(struct packet_reader *reader)
{
    fragments_flush(&reader->fragments);
    streams_flush(&reader->streams);
}

uint64_t packets_count(const struct packet_reader *reader)
{
    return reader->count;
}

void packets_close(struct packet_reader *reader)
{
    if (!reader)
        return;
    fragments_release(&reader->fragments);
    streams_release(&reader->streams);
    doubts_release(&reader->doubts);
    free(reader);
}
