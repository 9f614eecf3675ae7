/* Where every part of the recording reader hands what it finds. */
#ifndef DAEMON_RECORDING_SINK_H
#define DAEMON_RECORDING_SINK_H

#include <stddef.h>
#include <stdint.h>

#define RECORDING_NO_TIME (-1.0)

/* Where a block stands, in the terms in which a user would look for it. */
struct recording_place {
    const char *unit; /* "line" or "packet"; NULL when the offset is the file's */
    uint64_t number;  /* of that unit, from 1 */
    uint64_t offset;  /* in octets: in the file, the line, the datagram or the TCP stream */
};

/* A whole block. If its category has a table, it parses to its end. */
struct recording_block {
    const uint8_t *octets; /* valid during the call */
    size_t size;
    double recorded_s; /* time of day by the recorder's clock, or RECORDING_NO_TIME */
};

struct recording_damage {
    struct recording_place place;
    const char *cause;
    const uint8_t *octets; /* what is there of the damaged block; may be nothing */
    size_t size;
};

struct recording_sink {
    void (*block)(void *context, const struct recording_block *block);
    void (*damage)(void *context, const struct recording_damage *damage);
    /* Optional: the reader is about to wait for a pipe. */
    void (*waiting)(void *context);
    void *context;
};

#endif
