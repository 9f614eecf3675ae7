#include "daemon/modesctl/peer/client_options.h"

#include "codec/text.h"
#include "protocol/base/clock.h"

static bool accept_unless(const struct invocation *invocation, const char *option,
                          const char *fault)
{
    if (fault)
        command_misuse(invocation, "%s %s: %s", option, optarg, fault);
    return !fault;
}

static const char *parse_node(const char *text, uint16_t *node)
{
    return text_to_node(text, node) ? NULL : "expected SAC/SIC, each from 0 to 255, such as 20/1";
}

static const char *parse_link(const char *text, struct link_address *address)
{
    const char *fault = link_address_parse(text, address);

    if (!fault && ip_host_is_multicast(&address->endpoint.host))
        return "a station answers from its own address, so give that and not a group";
    return fault;
}

bool client_take_option(const struct invocation *invocation, int option,
                        struct client_options *options)
{
    switch (option) {
    case CLIENT_OPTION_CONNECT:
        return accept_unless(invocation, "--connect", parse_link(optarg, &options->address));
    case CLIENT_OPTION_STATION:
        options->has_station = true;
        return accept_unless(invocation, "--station", parse_node(optarg, &options->station));
    case CLIENT_OPTION_ID:
        options->has_id = true;
        return accept_unless(invocation, "--id", parse_node(optarg, &options->id));
    case CLIENT_OPTION_FROM:
        options->has_from = true;
        return accept_unless(invocation, "--from", ip_host_parse(optarg, &options->from));
    case CLIENT_OPTION_TIMEOUT:
        return option_number(invocation, "--timeout", optarg, 0.01, SECONDS_PER_DAY,
                             &options->timeout_s);
    case CLIENT_OPTION_CERTIFICATE:
        options->tls.certificate = optarg;
        return true;
    case CLIENT_OPTION_KEY:
        options->tls.key = optarg;
        return true;
    case CLIENT_OPTION_CA:
        options->tls.ca = optarg;
        return true;
    case CLIENT_OPTION_COMMON_NAME:
        options->common_name = optarg;
        return true;
    default:
        command_bad_option(invocation, option);
        return false;
    }
}

static const char *find_fault(const struct client_options *options)
{
    const struct tls_settings *tls = &options->tls;

    if (options->address.transport == TRANSPORT_NONE)
        return "--connect is needed";
    if (!options->has_station)
        return "--station is needed";
    if (!options->has_id)
        return "--id is needed";
    if (options->has_from &&
        ip_host_is_ipv4(&options->from) != ip_host_is_ipv4(&options->address.endpoint.host))
        return "one of --from and --connect is IPv4, and the other IPv6";
    if (options->address.transport == TRANSPORT_TLS)
        return tls->certificate && tls->key && tls->ca
                   ? NULL
                   : "tls:// needs --certificate, --key and --ca";
    if (tls->certificate || tls->key || tls->ca || options->common_name)
        return "--certificate, --key, --ca and --common-name are for a tls:// link";
    return NULL;
}

bool client_check_options(const struct invocation *invocation, const struct client_options *options)
{
    const char *fault = find_fault(options);

    if (fault)
        command_misuse(invocation, "%s", fault);
    return !fault;
}
