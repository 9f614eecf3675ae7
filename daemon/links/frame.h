/* Dresses traffic as the Ethernet frames of a capture, with good checksums and sequence numbers. */
#ifndef DAEMON_LINKS_FRAME_H
#define DAEMON_LINKS_FRAME_H

#include "daemon/links/traffic.h"

enum {
    FRAME_MAX_SIZE = 14 + 40 + 65535
};

/*
 * Writes the frame that starts at `*offset` in the traffic's octets, moves that on, and returns the
 * frame's size. Only the largest blocks of a stream need a second frame.
 */
size_t frame_build(const struct traffic *traffic, size_t *offset, uint8_t frame[FRAME_MAX_SIZE]);

#endif
