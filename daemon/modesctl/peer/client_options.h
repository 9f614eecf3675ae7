/* The options of every command that talks to a station over a link. */
#ifndef DAEMON_MODESCTL_PEER_CLIENT_OPTIONS_H
#define DAEMON_MODESCTL_PEER_CLIENT_OPTIONS_H

#include "daemon/links/settings.h"
#include "daemon/modesctl/base/command.h"

struct client_options {
    struct link_address address;
    bool has_id, has_station, has_from;
    uint16_t id, station;
    struct ip_host from;
    double timeout_s; /* the command sets its default before reading the options */
    struct tls_settings tls;
    const char *common_name;
};

/* Above the values that a command uses for its own options. */
enum client_option {
    CLIENT_OPTION_CONNECT = 0x1000,
    CLIENT_OPTION_STATION,
    CLIENT_OPTION_ID,
    CLIENT_OPTION_FROM,
    CLIENT_OPTION_TIMEOUT,
    CLIENT_OPTION_CERTIFICATE,
    CLIENT_OPTION_KEY,
    CLIENT_OPTION_CA,
    CLIENT_OPTION_COMMON_NAME,
};

/* clang-format off */
#define CLIENT_LONG_OPTIONS \
    {"connect", required_argument, NULL, CLIENT_OPTION_CONNECT}, \
    {"station", required_argument, NULL, CLIENT_OPTION_STATION}, \
    {"id", required_argument, NULL, CLIENT_OPTION_ID}, \
    {"from", required_argument, NULL, CLIENT_OPTION_FROM}, \
    {"timeout", required_argument, NULL, CLIENT_OPTION_TIMEOUT}, \
    {"certificate", required_argument, NULL, CLIENT_OPTION_CERTIFICATE}, \
    {"key", required_argument, NULL, CLIENT_OPTION_KEY}, \
    {"ca", required_argument, NULL, CLIENT_OPTION_CA}, \
    {"common-name", required_argument, NULL, CLIENT_OPTION_COMMON_NAME}
/* clang-format on */

#define CLIENT_OPTIONS_HELP                                                                   \
    "  --connect LINK       the station's udp://, tcp:// or tls://HOST:PORT\n"                \
    "  --station SAC/SIC    the station's id\n"                                               \
    "  --id SAC/SIC         our id, as the station's config lists it\n"                       \
    "  --from HOST          the local address to send from\n"                                 \
    "  --timeout SECONDS    how long to wait for an answer\n"                                 \
    "  --certificate FILE, --key FILE, --ca FILE\n"                                           \
    "                       for tls://: our certificate and key, and the authority, in PEM\n" \
    "  --common-name NAME   in the station's certificate, if that is not its id\n"

/*
 * For the `default` of a switch on options: takes one of the options above, and reports anything
 * else as command_bad_option() does. If false, return EX_USAGE.
 */
bool client_take_option(const struct invocation *invocation, int option,
                        struct client_options *options);

/* Whether --connect, --station, --id and all that TLS needs were given. If false, EX_USAGE. */
bool client_check_options(const struct invocation *invocation,
                          const struct client_options *options);

#endif
