#include "daemon/links/ethernet_frame.h"

#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <string.h>

enum {
    HOP_LIMIT = 64,
    MAX_SEGMENT = IP_MAXPACKET - sizeof(struct ip) - sizeof(struct tcphdr),
    MAX_DATAGRAM = IP_MAXPACKET - sizeof(struct udphdr),
};

/* One packet of the traffic. */
struct packet {
    const struct endpoint *from, *to;
    bool is_ipv4;
    uint8_t protocol;
    uint32_t sequence, acknowledgement;
    const uint8_t *payload;
    size_t payload_size;
    size_t size; /* from the UDP or TCP header on */
};

static uint32_t add_words(uint32_t sum, const void *data, size_t size)
{
    const uint8_t *octets = data;

    for (size_t i = 0; i < size; i++)
        sum += i % 2 ? octets[i] : (uint32_t)octets[i] << 8;
    return sum;
}

/* In network order, and never 0, which UDP takes for none. */
static uint16_t checksum_from(uint32_t sum)
{
    while (sum > 0xffff)
        sum = (sum & 0xffff) + (sum >> 16);
    return sum == 0xffff ? 0xffff : htons(~sum & 0xffff);
}

/* The 0xffff of a mapped IPv4 address adds nothing to this sum, so one form serves both. */
static uint16_t transport_checksum(const struct packet *packet, const void *header, size_t size)
{
    uint32_t sum = packet->protocol + packet->size;

    sum = add_words(sum, packet->from->host.octets, sizeof packet->from->host.octets);
    sum = add_words(sum, packet->to->host.octets, sizeof packet->to->host.octets);
    return checksum_from(
        add_words(add_words(sum, header, size), packet->payload, packet->payload_size));
}

static uint8_t *put_ethernet(uint8_t *at, const struct packet *packet)
{
    const struct ether_header header = {.ether_type =
                                            htons(packet->is_ipv4 ? ETHERTYPE_IP : ETHERTYPE_IPV6)};

    return mempcpy(at, &header, sizeof header);
}

static uint8_t *put_ipv4(uint8_t *at, const struct packet *packet)
{
    struct ip header = {.ip_v = 4,
                        .ip_hl = sizeof header / 4,
                        .ip_len = htons(sizeof header + packet->size),
                        .ip_off = htons(IP_DF),
                        .ip_ttl = HOP_LIMIT,
                        .ip_p = packet->protocol,
                        .ip_src = ip_host_to_ipv4(&packet->from->host),
                        .ip_dst = ip_host_to_ipv4(&packet->to->host)};

    memcpy(at, &header, sizeof header);
    header.ip_sum = checksum_from(add_words(0, at, sizeof header));
    return mempcpy(at, &header, sizeof header);
}

static uint8_t *put_ipv6(uint8_t *at, const struct packet *packet)
{
    struct ip6_hdr header = {0};

    header.ip6_vfc = 6 << 4;
    header.ip6_plen = htons(packet->size);
    header.ip6_nxt = packet->protocol;
    header.ip6_hlim = HOP_LIMIT;
    memcpy(&header.ip6_src, packet->from->host.octets, sizeof header.ip6_src);
    memcpy(&header.ip6_dst, packet->to->host.octets, sizeof header.ip6_dst);
    return mempcpy(at, &header, sizeof header);
}

static uint8_t *put_udp(uint8_t *at, const struct packet *packet)
{
    struct udphdr header = {.uh_sport = htons(packet->from->port),
                            .uh_dport = htons(packet->to->port),
                            .uh_ulen = htons(packet->size)};

    header.uh_sum = transport_checksum(packet, &header, sizeof header);
    return mempcpy(at, &header, sizeof header);
}

static uint8_t *put_tcp(uint8_t *at, const struct packet *packet)
{
    struct tcphdr header = {.th_sport = htons(packet->from->port),
                            .th_dport = htons(packet->to->port),
                            .th_seq = htonl(packet->sequence),
                            .th_ack = htonl(packet->acknowledgement),
                            .th_off = sizeof header / 4,
                            .th_flags = TH_PUSH | TH_ACK,
                            .th_win = htons(UINT16_MAX)};

    header.th_sum = transport_checksum(packet, &header, sizeof header);
    return mempcpy(at, &header, sizeof header);
}

static struct packet cut_packet(const struct link_traffic *traffic, size_t offset)
{
    const bool is_sent = traffic->is_sent;
    const bool is_udp =
        traffic->transport == TRANSPORT_UDP || (traffic->is_block && traffic->size <= MAX_SEGMENT);
    const size_t left = traffic->size - offset, most = is_udp ? MAX_DATAGRAM : MAX_SEGMENT;
    const size_t size = left < most ? left : most;

    return (struct packet){
        .from = is_sent ? &traffic->local : &traffic->remote,
        .to = is_sent ? &traffic->remote : &traffic->local,
        .is_ipv4 = ip_host_is_ipv4(&traffic->remote.host),
        .protocol = is_udp ? IPPROTO_UDP : IPPROTO_TCP,
        .sequence = (is_sent ? traffic->sent_before : traffic->received_before) + offset,
        .acknowledgement = is_sent ? traffic->received_before : traffic->sent_before,
        .payload = traffic->octets + offset,
        .payload_size = size,
        .size = size + (is_udp ? sizeof(struct udphdr) : sizeof(struct tcphdr)),
    };
}

size_t ethernet_frame_build(const struct link_traffic *traffic, size_t *offset,
                            uint8_t frame[ETHERNET_FRAME_MAX_SIZE])
{
    const struct packet packet = cut_packet(traffic, *offset);
    uint8_t *at = put_ethernet(frame, &packet);

    at = packet.is_ipv4 ? put_ipv4(at, &packet) : put_ipv6(at, &packet);
    at = packet.protocol == IPPROTO_UDP ? put_udp(at, &packet) : put_tcp(at, &packet);
    at = mempcpy(at, packet.payload, packet.payload_size);
    *offset += packet.payload_size;
    return at - frame;
}
