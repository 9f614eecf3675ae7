/* Checksums are not checked: a capture on the sending host sees them before they are filled in. */
#include "daemon/recording/packet_headers.h"

#include "codec/base.h"
#include "daemon/recording/big_endian.h"

#include <net/ethernet.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pcap/dlt.h>
#include <string.h>

enum {
    NO_TYPE_FIELD = -1,
    ETHERTYPE_SERVICE_VLAN = 0x88a8,
    ETHERTYPE_OLD_SERVICE_VLAN = 0x9100,
    VLAN_TAG = 4,
    IPV4_HEADER = 20,
    IPV6_HEADER = 40,
    IPV6_EXTENSION = 8,
    UDP_HEADER = 8,
    TCP_HEADER = 20,
};

static const struct link_layer {
    int link_type;
    unsigned header;
    int type_at; /* where the header has its Ethernet type */
} link_layers[] = {
    {DLT_EN10MB, 14, 12},         {DLT_LINUX_SLL, 16, 14},      {DLT_LINUX_SLL2, 20, 0},
    {DLT_RAW, 0, NO_TYPE_FIELD},  {DLT_IPV4, 0, NO_TYPE_FIELD}, {DLT_IPV6, 0, NO_TYPE_FIELD},
    {DLT_NULL, 4, NO_TYPE_FIELD}, {DLT_LOOP, 4, NO_TYPE_FIELD},
};

static const struct link_layer *find_link_layer(int link_type)
{
    for (size_t i = 0; i < COUNT_OF(link_layers); i++)
        if (link_layers[i].link_type == link_type)
            return &link_layers[i];
    return NULL;
}

bool packet_link_is_supported(int link_type)
{
    return find_link_layer(link_type) != NULL;
}

static bool skip(struct packet *packet, size_t octets)
{
    if (octets > packet->size)
        return false;
    packet->payload += octets;
    packet->size -= octets;
    return true;
}

/* Applies a header's length: what is beyond it is padding or a trailer. */
static void set_length(struct packet *packet, size_t length)
{
    packet->missing = length > packet->size ? length - packet->size : 0;
    packet->size = length - packet->missing;
}

static bool skip_link_layer(struct packet *packet, const struct link_layer *layer)
{
    const uint8_t *header = packet->payload;

    if (!skip(packet, layer->header))
        return false;
    if (layer->type_at == NO_TYPE_FIELD)
        return true;
    unsigned type = big_endian_16(header + layer->type_at);

    while (type == ETHERTYPE_VLAN || type == ETHERTYPE_SERVICE_VLAN ||
           type == ETHERTYPE_OLD_SERVICE_VLAN) {
        if (!skip(packet, VLAN_TAG))
            return false;
        type = big_endian_16(packet->payload - 2);
    }
    return type == ETHERTYPE_IP || type == ETHERTYPE_IPV6;
}

static bool read_ipv4(struct packet *packet)
{
    const uint8_t *header = packet->payload;
    size_t header_size = (header[0] & 0x0f) * 4;
    unsigned fragment = big_endian_16(header + 6);

    /* With segmentation left to the network card, the length can be 0. */
    if (big_endian_16(header + 2))
        set_length(packet, big_endian_16(header + 2));
    packet->protocol = header[9];
    memcpy(packet->flow.source, header + 12, 4);
    memcpy(packet->flow.destination, header + 16, 4);
    packet->fragment_id = big_endian_16(header + 4);
    packet->fragment_offset = (fragment & 0x1fff) * 8;
    packet->more_fragments = fragment & 0x2000;
    return header_size >= IPV4_HEADER && skip(packet, header_size);
}

static bool skip_ipv6_options(struct packet *packet)
{
    while (packet->protocol == IPPROTO_HOPOPTS || packet->protocol == IPPROTO_ROUTING ||
           packet->protocol == IPPROTO_DSTOPTS) {
        if (packet->size < IPV6_EXTENSION)
            return false;
        packet->protocol = packet->payload[0];
        if (!skip(packet, (packet->payload[1] + 1) * IPV6_EXTENSION))
            return false;
    }
    return true;
}

static bool read_ipv6(struct packet *packet)
{
    const uint8_t *header = packet->payload;

    if (!skip(packet, IPV6_HEADER))
        return false;
    set_length(packet, big_endian_16(header + 4));
    packet->protocol = header[6];
    memcpy(packet->flow.source, header + 8, 16);
    memcpy(packet->flow.destination, header + 24, 16);
    if (!skip_ipv6_options(packet))
        return false;
    if (packet->protocol != IPPROTO_FRAGMENT)
        return true;

    header = packet->payload;
    if (!skip(packet, IPV6_EXTENSION))
        return false;
    packet->protocol = header[0];
    packet->fragment_offset = big_endian_16(header + 2) & 0xfff8;
    packet->more_fragments = header[3] & 1;
    packet->fragment_id = big_endian_32(header + 4);
    return true;
}

bool packet_read_network(struct packet *packet, int link_type, const uint8_t *frame, size_t size)
{
    const struct link_layer *layer = find_link_layer(link_type);

    *packet = (struct packet){.payload = frame, .size = size};
    if (!layer || !skip_link_layer(packet, layer) || packet->size < IPV4_HEADER)
        return false;
    unsigned version = packet->payload[0] >> 4;

    if (!(version == 4 ? read_ipv4(packet) : version == 6 && read_ipv6(packet)))
        return false;
    packet->is_fragment = packet->more_fragments || packet->fragment_offset;
    return true;
}

static bool read_udp(struct packet *packet)
{
    size_t length = big_endian_16(packet->payload + 4);

    if (length >= UDP_HEADER)
        set_length(packet, length);
    return skip(packet, UDP_HEADER);
}

static bool read_tcp(struct packet *packet)
{
    const uint8_t *header = packet->payload;
    size_t header_size = (header[12] >> 4) * 4;

    packet->sequence = big_endian_32(header + 4);
    packet->opens = header[13] & TH_SYN;
    return header_size >= TCP_HEADER && skip(packet, header_size);
}

bool packet_read_transport(struct packet *packet)
{
    if (!skip_ipv6_options(packet) || packet->size < UDP_HEADER)
        return false;
    packet->flow.source_port = (uint16_t)big_endian_16(packet->payload);
    packet->flow.destination_port = (uint16_t)big_endian_16(packet->payload + 2);
    if (packet->protocol == IPPROTO_UDP)
        return read_udp(packet);
    return packet->protocol == IPPROTO_TCP && packet->size >= TCP_HEADER && read_tcp(packet);
}
