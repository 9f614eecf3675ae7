/*
 * The reader of recordings: raw blocks, Final (IOSS), .gps, hex text, pcap and pcapng, told apart
 * by their content. It reads forwards only, so a pipe does as well as a file, and its memory does
 * not grow with the input.
 */
#ifndef DAEMON_RECORDING_RECORDING_H
#define DAEMON_RECORDING_RECORDING_H

#include "daemon/recording/format.h"
#include "daemon/recording/sink.h"

enum recording_status {
    RECORDING_MORE,
    RECORDING_ENDED,
    RECORDING_FAILED, /* unreadable, or no recording at all; damage is not failure */
};

struct recording;

/* Reads nothing yet. The descriptor stays the caller's. NULL if memory runs out. */
struct recording *recording_open(int descriptor, const struct recording_sink *sink);

/* Reads on a little (one packet, or up to 64 KiB), and hands the sink what that brings. */
enum recording_status recording_read(struct recording *recording);

/* Why the status is RECORDING_FAILED. */
const char *recording_error(const struct recording *recording);

enum recording_format recording_format(const struct recording *recording);

/* Octets read so far. */
uint64_t recording_position(const struct recording *recording);

void recording_close(struct recording *recording);

enum {
    RECORDING_PLACE_SIZE = 80
};

/* "offset 120", or "packet 7, offset 0". Returns `text`. */
const char *recording_place_text(const struct recording_place *place,
                                 char text[RECORDING_PLACE_SIZE]);

#endif
