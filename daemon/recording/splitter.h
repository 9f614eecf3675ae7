/*
 * Cuts octets into blocks, and finds the next good block after damage. Files, the lines of hex
 * text, datagrams and TCP streams all go through it, recorded or live.
 */
#ifndef DAEMON_RECORDING_SPLITTER_H
#define DAEMON_RECORDING_SPLITTER_H

#include "codec/base.h"
#include "daemon/recording/block_evidence.h"
#include "daemon/recording/sink.h"

enum framing {
    FRAMING_RAW,
    FRAMING_GPS,
    FRAMING_FINAL,
};

enum {
    GPS_HEADER = 2200,
    /* The furthest that a splitter looks ahead. It holds no more than this and one feed. */
    SPLITTER_WINDOW = 256 * 1024,
};

/* What the caller knows about the octets after those that it feeds. */
enum supply {
    SUPPLY_READY, /* they can be had at once, so the splitter may wait for a full window */
    SUPPLY_SLOW,  /* they may take time: hand over all that can be decided now */
    SUPPLY_ENDED, /* there are none; whatever is fed next starts afresh */
};

/* Set `sink` and `seen`, which several splitters may share, and zero the rest. */
struct splitter {
    const struct recording_sink *sink;
    struct seen_categories *seen;
    enum framing framing;
    struct recording_place place; /* of the first octet held; the caller sets unit and number */
    double recorded_s;            /* given to each block, unless the framing has its own time */
    bool searching;               /* damage has been reported, and no block found since */

    uint8_t *held;
    size_t held_size, held_capacity;
    size_t retry_at; /* what is held cannot be decided until it has grown to this size */
};

/* Takes the next octets of a stream. Returns false, having taken none, if memory runs out. */
bool splitter_feed(struct splitter *splitter, const uint8_t *octets, size_t size,
                   enum supply supply);

/* Splits one datagram, passing over a few stray octets after its last block. Holds nothing. */
void splitter_datagram(struct splitter *splitter, const uint8_t *octets, size_t size);

/* Reports damage that the caller has found, at the splitter's place. */
PRINTF_LIKE(2) void splitter_report(const struct splitter *splitter, const char *format, ...);

/* Drops what is held, and frees the memory. The splitter can be used again. */
void splitter_release(struct splitter *splitter);

#endif
