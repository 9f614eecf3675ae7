/*
 * Wraps traffic in the Ethernet frames of a capture. A stream's block becomes a UDP datagram if
 * it fits in one, because Wireshark 4.0 decodes ASTERIX over nothing else. The rest of a stream is
 * TCP.
 */
#ifndef DAEMON_LINKS_ETHERNET_FRAME_H
#define DAEMON_LINKS_ETHERNET_FRAME_H

#include "daemon/links/tap.h"

enum {
    ETHERNET_FRAME_MAX_SIZE = 14 + 40 + 65535
};

/*
 * Writes the frame that starts at `*offset` in the traffic's octets, moves that on, and returns the
 * frame's size. Only the largest blocks of a stream need a second frame.
 */
size_t ethernet_frame_build(const struct link_traffic *traffic, size_t *offset,
                            uint8_t frame[ETHERNET_FRAME_MAX_SIZE]);

#endif
