#include "daemon/config/keys/links.h"

#include "protocol/cluster/settings.h"

#include <net/if.h>
#include <string.h>

static bool read_link(const char *text, struct spelling *spelling)
{
    struct link_address address;

    spelling->problem = link_address_parse(text, &address);
    return !spelling->problem && link_address_text(&address, spelling->text);
}

static bool read_plain_link(const char *text, struct spelling *spelling)
{
    return strncasecmp(text, "tls:", 4) != 0 && read_link(text, spelling);
}

static bool read_host_and_port(const char *text, struct spelling *spelling)
{
    struct endpoint endpoint;

    spelling->problem = endpoint_parse(text, &endpoint);
    return !spelling->problem && endpoint_text(&endpoint, spelling->text);
}

static bool read_host(const char *text, struct spelling *spelling)
{
    struct ip_host host;

    spelling->problem = ip_host_parse(text, &host);
    return !spelling->problem && ip_host_text(&host, spelling->text);
}

/* Whether the interface exists is for the host that runs the config to say. */
static bool read_interface(const char *text, struct spelling *spelling)
{
    if (read_host(text, spelling))
        return true;
    spelling->problem = NULL;
    snprintf(spelling->text, sizeof spelling->text, "%s", text);
    return *text && strlen(text) < IF_NAMESIZE && !strpbrk(text, "/ \t\n");
}

static const struct text_format link_format = {
    "udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT", read_link};
static const struct text_format host_format = {"an IPv4 or IPv6 address", read_host};
const struct text_format plain_link_format = {"udp://HOST:PORT or tcp://HOST:PORT",
                                              read_plain_link};
const struct text_format host_and_port_format = {"HOST:PORT", read_host_and_port};
const struct text_format interface_format = {"a network interface's name or address",
                                             read_interface};

/* clang-format off */
const struct key listener_keys[] = {
    {"listen", KEY_TEXT,
     "This sets the address on which the station listens for the peers of this section. It is "
     "required unless the station dials all of them over TCP or TLS.",
     .format = &link_format},
    {"interface", KEY_TEXT,
     "This chooses the network interface on which the station joins a multicast group and sends "
     "to it. Without this key, the routing table chooses.",
     .format = &interface_format, FIELD(struct link_protocol_settings, interface)},
    {0},
};

#define COMMON_NAME_KEY \
    {"common_name", KEY_TEXT, \
     "This gives the common name (CN) that the peer's TLS certificate must have. Without this " \
     "key, the name must be the peer's id.", \
     FIELD(struct link_peer_settings, common_name)}

const struct key node_link_keys[] = {
    {"address", KEY_TEXT,
     "This gives the address on which the node listens. Over TCP and TLS, the node with the lower "
     "id dials the other.",
     .required = true, .format = &link_format},
    {"host", KEY_TEXT,
     "This gives the host from which the node's messages must come. Without this key, they must "
     "come from the host of its address, or from anywhere if that is a multicast group.",
     .format = &host_format},
    COMMON_NAME_KEY,
    {0},
};

const struct key user_link_keys[] = {
    {"host", KEY_TEXT,
     "This gives the host from which the peer's messages must come. It is required unless address "
     "is given.",
     .format = &host_format},
    {"address", KEY_TEXT,
     "This gives the address at which the station dials the peer. Without this key, the peer "
     "comes to the station.",
     .format = &link_format},
    COMMON_NAME_KEY,
    {0},
};

const struct key output_keys[] = {
    {"outputs", KEY_TEXT,
     "This lists the addresses to which the station sends the reports. The station dials those "
     "that use TCP or TLS.",
     .list = LINKS_MAX_OUTPUTS, .distinct = true, .format = &link_format},
    {"interface", KEY_TEXT,
     "This chooses the network interface from which the station sends to a multicast group. "
     "Without this key, the routing table chooses.",
     .format = &interface_format, FIELD(struct link_output_settings, interface)},
    {0},
};

const struct key links_keys[] = {
    {"max_connections", KEY_INTEGER,
     "This limits how many accepted connections may be open on all network ports together, "
     "including HTTP.",
     .default_text = "512", .min = 4, .max = 65536, FIELD(struct links_settings, max_connections)},
    {"max_queue_kb", KEY_INTEGER,
     "This limits how many KiB may wait to be sent on one link. Beyond that, the station closes a "
     "connection, or drops a datagram.",
     .default_text = "2048", .min = 16, .max = 1048576, FIELD(struct links_settings, max_queue_kb)},
    {"multicast_hops", KEY_INTEGER,
     "This sets the hop limit (TTL) of datagrams that go to a multicast group. Raise it if they "
     "must cross a router.",
     .default_text = "1", .min = 0, .max = 255, FIELD(struct links_settings, multicast_hops)},
    {0},
};

const struct key tls_keys[] = {
    {"certificate", KEY_PATH,
     "This names the file that holds the station's certificate, followed by any intermediate "
     "ones.",
     .required = true, FIELD(struct tls_settings, certificate)},
    {"key", KEY_PATH,
     "This names the file that holds the certificate's private key, which must have no "
     "passphrase.",
     .required = true, FIELD(struct tls_settings, key)},
    {"ca", KEY_PATH,
     "This names the file of the certificate authorities that the station trusts. It trusts no "
     "others.",
     .required = true, FIELD(struct tls_settings, ca)},
    {0},
};
/* clang-format on */

/* The text has been checked. Absent if there is no value. */
static struct link_address address_of(const struct value *value)
{
    struct link_address address = {0};

    if (value && value->key->format == &host_and_port_format) {
        address.transport = TRANSPORT_TCP;
        endpoint_parse(value->text, &address.endpoint);
    } else if (value) {
        link_address_parse(value->text, &address);
    }
    return address;
}

static bool check(struct document *document, const struct value *value, const char *fault)
{
    return !fault || value_fail(document, value, "%s", fault);
}

static bool read_peer(struct document *document, const struct value *group,
                      const struct links_settings *links, enum protocol protocol,
                      struct link_peer_settings *peer)
{
    const struct value *address = value_get(group, "address"), *host = value_get(group, "host");

    *peer = (struct link_peer_settings){.id = (uint16_t)value_number(group, "id"),
                                        .has_host = host != NULL,
                                        .address = address_of(address),
                                        .common_name = value_text(group, "common_name")};
    if (host)
        ip_host_parse(host->text, &peer->host);
    if (address && !ip_host_is_multicast(&peer->address.endpoint.host) &&
        link_address_equal(&peer->address, &links->protocols[protocol].listen))
        return value_fail(document, address, "is where this station itself listens");

    const struct value *blamed = address && host ? group : address ? address : host ? host : group;

    return check(document, blamed, links_check_peer(links, protocol, peer));
}

static bool read_protocol(struct document *document, const struct value *group,
                          struct links_settings *links, enum protocol protocol)
{
    static const char *const list_names[] = {[PROTOCOL_CLUSTER] = "nodes",
                                             [PROTOCOL_DATALINK] = "users",
                                             [PROTOCOL_DIRECTED] = "clients"};
    const struct value *list = value_get(group, list_names[protocol]);
    const struct value *listen = value_get(group, "listen");
    struct link_peer_settings *peer = document_alloc(document, value_count(list), sizeof *peer);

    if (!peer || (!list && !value_require(document, group, "listen")))
        return false;
    links->protocols[protocol] = (struct link_protocol_settings){
        .listen = address_of(listen), .peers = peer, .peer_count = value_count(list)};
    value_store_keys(group, listener_keys, &links->protocols[protocol]);
    if (listen && !check(document, listen, links_check_listen(links, protocol)))
        return false;
    VALUE_FOREACH(item, list)
        if (!read_peer(document, item, links, protocol, peer++))
            return false;
    return true;
}

static bool read_outputs(struct document *document, const struct value *group,
                         struct links_settings *links, enum output output)
{
    const struct value *list = value_get(group, "outputs");
    struct link_address *address = document_alloc(document, value_count(list), sizeof *address);

    if (!address)
        return false;
    links->outputs[output] =
        (struct link_output_settings){.addresses = address, .count = value_count(list)};
    value_store_keys(group, output_keys, &links->outputs[output]);
    VALUE_FOREACH(item, list) {
        *address = address_of(item);
        if (!check(document, item, links_check_output(links, address++)))
            return false;
    }
    return true;
}

/* [::] takes the port for both families. Any number of sockets may join one multicast group. */
static bool takes_port_of(const struct link_address *one, const struct link_address *other)
{
    const struct ip_host *host = &one->endpoint.host, *other_host = &other->endpoint.host;

    if ((one->transport == TRANSPORT_UDP) != (other->transport == TRANSPORT_UDP) ||
        one->endpoint.port != other->endpoint.port || ip_host_is_multicast(host) ||
        ip_host_is_multicast(other_host))
        return false;
    return ip_host_equal(host, other_host) ||
           (ip_host_is_any(host) && (!ip_host_is_ipv4(host) || ip_host_is_ipv4(other_host)));
}

static bool check_apart(struct document *document, const struct value *one,
                        const struct value *other)
{
    struct link_address a = address_of(one), b = address_of(other);
    char name[VALUE_NAME_SIZE];

    if (!one || !other || !(takes_port_of(&a, &b) || takes_port_of(&b, &a)))
        return true;
    if (one->place.line > other->place.line)
        return check_apart(document, other, one);
    return value_fail(document, other, "port %u is taken by %s, on line %u", a.endpoint.port,
                      value_name(one, name), one->place.line);
}

/* A TCP input may be dialled, so it is not sure to take a port. */
static const struct value *datagram_input(const struct value *root, const char *name)
{
    const struct value *input = value_get(value_get(root, "sensor"), name);

    return address_of(input).transport == TRANSPORT_UDP ? input : NULL;
}

static bool check_ports(struct document *document, const struct value *root)
{
    const struct value *listeners[] = {
        datagram_input(root, "input"),
        datagram_input(root, "second_input"),
        value_get(value_get(root, "cluster"), "listen"),
        value_get(value_get(root, "datalink"), "listen"),
        value_get(value_get(root, "directed"), "listen"),
        value_get(value_get(root, "http"), "listen"),
    };

    for (size_t i = 0; i < COUNT_OF(listeners); i++)
        for (size_t earlier = 0; earlier < i; earlier++)
            if (!check_apart(document, listeners[earlier], listeners[i]))
                return false;
    return true;
}

static void warn_of_loop(struct document *document, const struct value *input,
                         const struct value *outputs)
{
    VALUE_FOREACH(output, outputs)
        if (input && strcmp(output->text, input->text) == 0)
            value_warn(document, output, "is sensor.input, so the station hears its own reports");
}

const struct links_settings *links_read(struct document *document, const struct value *root,
                                        const struct station_settings *station)
{
    static const char *const output_names[] = {
        [OUTPUT_SURVEILLANCE] = "surveillance", [OUTPUT_SURFACE] = "surface"};
    struct links_settings *links = document_alloc(document, 1, sizeof *links);

    if (!links)
        return NULL;
    *links = (struct links_settings){LINKS_DEFAULTS, .station = station->id};
    if (station->cluster)
        links->nim_period_s = station->cluster->nim_period_s;
    value_store(value_get(root, "links"), links);
    value_store(value_get(root, "tls"), &links->tls);
    for (enum protocol protocol = 0; protocol < PROTOCOL_COUNT; protocol++) {
        const struct value *group = value_get(root, protocol_name(protocol));

        if (group && !read_protocol(document, group, links, protocol))
            return NULL;
    }
    for (enum output output = 0; output < OUTPUT_COUNT; output++) {
        const struct value *group = value_get(root, output_names[output]);

        if (group && !read_outputs(document, group, links, output))
            return NULL;
        warn_of_loop(document, datagram_input(root, "input"), value_get(group, "outputs"));
    }
    return check_ports(document, root) ? links : NULL;
}
