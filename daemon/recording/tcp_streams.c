/*
 * Segments go to the stream's splitter in order of sequence number. One that comes early waits
 * until the gap before it is filled, or has stayed open so long that the capture must have lost a
 * segment. Until a stream has brought a block, damage may only mean that it carries something else.
 */
#include "daemon/recording/tcp_streams.h"

#include "protocol/base/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HASH_NONFATAL_OOM 1
#include <uthash.h>

enum {
    EARLY_OCTETS = 256 * 1024,
    EARLY_S = 10,
    FOREIGN_AFTER = 192 * 1024, /* octets without a block */
};

struct segment {
    struct segment *next;
    uint32_t sequence;
    uint64_t number;
    double time_s;
    size_t size;
    uint8_t octets[];
};

struct stream {
    struct flow flow;
    UT_hash_handle hh;
    const struct recording_sink *sink;
    uint64_t last_number;
    uint32_t first_sequence, next_sequence;
    bool from_start; /* the capture has its SYN */
    bool is_asterix;
    bool no_memory;
    /* Damage at its start is reported only once it has brought a block. */
    char first_damage[CAUSE_SIZE];
    struct recording_place first_damage_place;
    struct segment *early; /* in order of sequence number */
    size_t early_octets;
    struct recording_sink filter;
    struct seen_categories seen;
    struct splitter splitter;
};

static void pass_block(void *context, const struct recording_block *block)
{
    struct stream *stream = context;

    if (!stream->is_asterix && stream->first_damage[0]) {
        const struct recording_damage damage = {stream->first_damage_place, stream->first_damage,
                                                NULL, 0};
        stream->sink->damage(stream->sink->context, &damage);
    }
    stream->is_asterix = true;
    stream->sink->block(stream->sink->context, block);
}

static void pass_damage(void *context, const struct recording_damage *damage)
{
    struct stream *stream = context;
    bool at_start =
        stream->from_start && damage->place.offset == 0 && damage->size >= ASTERIX_HEADER_SIZE;

    if (stream->is_asterix || (at_start && header_is_likely(&stream->seen, damage->octets))) {
        stream->sink->damage(stream->sink->context, damage);
    } else if (at_start) {
        snprintf(stream->first_damage, sizeof stream->first_damage, "%s", damage->cause);
        stream->first_damage_place = damage->place;
    }
}

static int32_t ahead(const struct stream *stream, uint32_t sequence)
{
    return (int32_t)(sequence - stream->next_sequence);
}

static bool is_foreign(const struct stream *stream)
{
    return !stream->is_asterix && stream->splitter.place.offset > FOREIGN_AFTER;
}

/* For a segment that does not start beyond the next octet expected. */
static void take(struct stream *stream, const struct segment *header, const uint8_t *octets)
{
    size_t repeated = stream->next_sequence - header->sequence;

    if (repeated >= header->size)
        return;
    stream->next_sequence += header->size - repeated;
    stream->splitter.place.number = header->number;
    stream->splitter.recorded_s = time_of_day_from(header->time_s).s;
    if (is_foreign(stream))
        splitter_release(&stream->splitter);
    else if (!splitter_feed(&stream->splitter, octets + repeated, header->size - repeated,
                            SUPPLY_SLOW))
        stream->no_memory = true;
}

static void drop_first_early(struct stream *stream)
{
    struct segment *segment = stream->early;

    stream->early = segment->next;
    stream->early_octets -= sizeof *segment + segment->size;
    free(segment);
}

static void take_early(struct stream *stream)
{
    while (stream->early && ahead(stream, stream->early->sequence) <= 0) {
        take(stream, stream->early, stream->early->octets);
        drop_first_early(stream);
    }
}

static void skip_gap(struct stream *stream)
{
    uint32_t lost = stream->early->sequence - stream->next_sequence;

    splitter_feed(&stream->splitter, NULL, 0, SUPPLY_ENDED);
    stream->splitter.place.number = stream->early->number;
    splitter_report(&stream->splitter, "the capture lacks %u octets of this TCP stream", lost);
    stream->splitter.place.offset += lost;
    stream->splitter.searching = true;
    stream->next_sequence += lost;
    take_early(stream);
}

static void keep_early(struct stream *stream, const struct segment *header, const uint8_t *octets)
{
    struct segment *segment = malloc(sizeof *segment + header->size);
    struct segment **link = &stream->early;

    if (!segment) {
        stream->no_memory = true;
        return;
    }
    while (*link && ahead(stream, (*link)->sequence) <= ahead(stream, header->sequence))
        link = &(*link)->next;
    *segment = *header;
    memcpy(segment->octets, octets, header->size);
    segment->next = *link;
    *link = segment;
    stream->early_octets += sizeof *segment + segment->size;
}

static size_t held_by(const struct stream *stream)
{
    return stream->early_octets + stream->splitter.held_capacity;
}

static void discard(struct stream *stream)
{
    while (stream->early)
        drop_first_early(stream);
    splitter_release(&stream->splitter);
    free(stream);
}

static void end(struct streams *streams, struct stream *stream)
{
    streams->held -= held_by(stream);
    while (stream->early)
        skip_gap(stream);
    splitter_feed(&stream->splitter, NULL, 0, SUPPLY_ENDED);
    HASH_DEL(streams->table, stream);
    discard(stream);
}

static void end_least_needed(struct streams *streams)
{
    struct stream *chosen = streams->table;

    for (struct stream *stream = chosen; stream; stream = stream->hh.next)
        if (stream->is_asterix == chosen->is_asterix ? stream->last_number < chosen->last_number
                                                     : chosen->is_asterix)
            chosen = stream;
    end(streams, chosen);
}

static struct stream *begin(struct streams *streams, const struct packet *segment)
{
    struct stream *stream = calloc(1, sizeof *stream);

    if (!stream)
        return NULL;
    stream->flow = segment->flow;
    stream->sink = streams->sink;
    stream->from_start = segment->opens;
    stream->first_sequence = stream->next_sequence = segment->sequence + segment->opens;
    stream->filter = (struct recording_sink){pass_block, pass_damage, NULL, stream};
    stream->splitter =
        (struct splitter){.sink = &stream->filter, .seen = &stream->seen, .place.unit = "packet"};
    HASH_ADD(hh, streams->table, flow, sizeof stream->flow, stream);
    if (stream->hh.tbl)
        return stream;
    free(stream);
    return NULL;
}

/* Whether the segment belongs to a later connection between the same ports. */
static bool starts_anew(const struct stream *stream, const struct packet *segment)
{
    if (segment->opens)
        return segment->sequence + 1 != stream->first_sequence;
    return llabs((long long)ahead(stream, segment->sequence)) > 1 << 26;
}

static void add_segment(struct stream *stream, const struct segment *header, const uint8_t *octets)
{
    if (ahead(stream, header->sequence) > 0)
        keep_early(stream, header, octets);
    else
        take(stream, header, octets);
    take_early(stream);
    while (stream->early && (stream->early_octets > EARLY_OCTETS ||
                             header->time_s - stream->early->time_s > EARLY_S))
        skip_gap(stream);
}

/* A stream outlives its FIN, so that a segment repeated after it is not read a second time. */
bool streams_add(struct streams *streams, const struct packet *segment, uint64_t number,
                 double time_s)
{
    const struct segment header = {NULL, segment->sequence + segment->opens, number, time_s,
                                   segment->size};
    struct stream *stream;

    if (!segment->size && !segment->opens)
        return true;
    while (streams->table &&
           (HASH_COUNT(streams->table) > STREAMS_LIMIT || streams->held > STREAMS_HELD_LIMIT))
        end_least_needed(streams);
    HASH_FIND(hh, streams->table, &segment->flow, sizeof segment->flow, stream);
    if (stream && starts_anew(stream, segment)) {
        end(streams, stream);
        stream = NULL;
    }
    if (!stream && !(stream = begin(streams, segment)))
        return false;

    stream->last_number = number;
    streams->held -= held_by(stream);
    add_segment(stream, &header, segment->payload);
    streams->held += held_by(stream);
    return !stream->no_memory;
}

void streams_flush(struct streams *streams)
{
    while (streams->table)
        end(streams, streams->table);
}

void streams_release(struct streams *streams)
{
    struct stream *stream = streams->table;

    HASH_CLEAR(hh, streams->table);
    for (struct stream *next; stream; stream = next) {
        next = stream->hh.next;
        discard(stream);
    }
    streams->held = 0;
}
