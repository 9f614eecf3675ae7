/* From a captured frame, through the link layer and IP, to a UDP or TCP payload. */
#ifndef DAEMON_RECORDING_PACKET_HEADERS_H
#define DAEMON_RECORDING_PACKET_HEADERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One direction of a conversation. It has no padding, so it can be hashed and compared whole. */
struct flow {
    uint8_t source[16], destination[16]; /* IPv4 fills the first four */
    uint16_t source_port, destination_port;
};

struct packet {
    struct flow flow;
    uint8_t protocol; /* IPPROTO_... */
    const uint8_t *payload;
    size_t size;
    size_t missing; /* octets after the payload that the capture did not keep */

    /* Of a piece of an IP datagram. */
    bool is_fragment, more_fragments;
    uint32_t fragment_id;
    size_t fragment_offset;

    /* Of a TCP segment. */
    uint32_t sequence;
    bool opens; /* SYN */
};

/* `link_type` is one of libpcap's DLT_ numbers. */
bool packet_link_is_supported(int link_type);

/* Reads up to the end of the IP headers. Returns false for all but well-formed IP. */
bool packet_read_network(struct packet *packet, int link_type, const uint8_t *frame, size_t size);

/* Reads on, in a packet that is no fragment. Returns false for all but UDP and TCP. */
bool packet_read_transport(struct packet *packet);

#endif
