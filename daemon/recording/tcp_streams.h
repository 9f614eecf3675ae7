/* Follows the TCP streams of a capture, and passes over those that do not carry ASTERIX. */
#ifndef DAEMON_RECORDING_TCP_STREAMS_H
#define DAEMON_RECORDING_TCP_STREAMS_H

#include "daemon/recording/packet_headers.h"
#include "daemon/recording/splitter.h"

enum {
    STREAMS_LIMIT = 1024,                 /* followed at one time */
    STREAMS_HELD_LIMIT = 2 * 1024 * 1024, /* octets that all of them together hold */
};

/*
 * Set `sink`, and zero the rest. At either limit the stream that has been idle longest is ended,
 * those without ASTERIX first; if it goes on, it is picked up again like any that began before
 * the capture did.
 */
struct streams {
    const struct recording_sink *sink;
    struct stream *table;
    size_t held;
};

/* Returns false if memory runs out. */
bool streams_add(struct streams *streams, const struct packet *segment, uint64_t number,
                 double time_s);

/* Ends every stream, handing over what it holds. */
void streams_flush(struct streams *streams);

void streams_release(struct streams *streams);

#endif
