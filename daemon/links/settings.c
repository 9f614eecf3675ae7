#include "daemon/links/settings.h"

#include <string.h>

bool links_dials(const struct links_settings *settings, enum protocol protocol, uint16_t peer)
{
    return protocol != PROTOCOL_CLUSTER || settings->station < peer;
}

static const char *check_tls(const struct links_settings *settings,
                             const struct link_address *address)
{
    if (address->transport == TRANSPORT_TLS && !settings->tls.certificate)
        return "tls:// needs the section tls, with certificate, key and ca";
    return NULL;
}

const char *links_check_listen(const struct links_settings *settings, enum protocol protocol)
{
    return check_tls(settings, &settings->protocols[protocol].listen);
}

const char *links_check_output(const struct links_settings *settings,
                               const struct link_address *address)
{
    if (ip_host_is_any(&address->endpoint.host))
        return "0.0.0.0 and [::] can be listened on, but not sent to";
    return check_tls(settings, address);
}

/* Only [::] serves both families. */
static bool same_family(const struct ip_host *listen, const struct ip_host *peer)
{
    return ip_host_is_ipv4(listen) == ip_host_is_ipv4(peer) ||
           (!ip_host_is_ipv4(listen) && ip_host_is_any(listen));
}

static const char *check_address(const struct links_settings *settings, enum protocol protocol,
                                 const struct link_peer_settings *peer)
{
    const struct link_address *listen = &settings->protocols[protocol].listen;
    const struct link_address *address = &peer->address;

    if (address->transport == TRANSPORT_UDP) {
        if (listen->transport != TRANSPORT_UDP)
            return "datagrams leave from the listening socket, so listen must be udp:// too";
        if (!same_family(&listen->endpoint.host, &address->endpoint.host))
            return "one of this address and listen is IPv4, and the other IPv6";
    } else if (!links_dials(settings, protocol, peer->id) &&
               listen->transport != address->transport) {
        return "this node has the lower id and dials us, so listen must have the same scheme";
    }
    return links_check_output(settings, address);
}

const char *links_check_peer(const struct links_settings *settings, enum protocol protocol,
                             const struct link_peer_settings *peer)
{
    if (peer->has_host && (ip_host_is_any(&peer->host) || ip_host_is_multicast(&peer->host)))
        return "host must be the one address that the peer sends from";
    if (peer->common_name && (!*peer->common_name || strlen(peer->common_name) >= COMMON_NAME_SIZE))
        return "common_name must have 1 to 64 characters";
    if (peer->address.transport != TRANSPORT_NONE)
        return check_address(settings, protocol, peer);
    if (!peer->has_host)
        return "a host or an address is needed";
    if (settings->protocols[protocol].listen.transport == TRANSPORT_NONE)
        return "a peer without an address needs listen in its section";
    return NULL;
}
