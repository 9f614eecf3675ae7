#include "codec/base.h"
#include "daemon/links/settings.h"
#include "tests/support/suite.h"

#include <string.h>

enum {
    LOWER = 4,
    STATION = 5,
    HIGHER = 6,
};

static const struct {
    enum protocol protocol;
    uint16_t id;
    const char *listen, *host, *address;
    const char *complaint; /* NULL if it can work */
} peers[] = {
    {PROTOCOL_CLUSTER, LOWER, "udp://127.0.0.1:1", NULL, "udp://127.0.0.1:2", NULL},
    {PROTOCOL_CLUSTER, LOWER, "udp://[::]:1", NULL, "udp://127.0.0.1:2", NULL},
    {PROTOCOL_CLUSTER, LOWER, "udp://[::1]:1", NULL, "udp://127.0.0.1:2", "IPv6"},
    {PROTOCOL_CLUSTER, LOWER, "tcp://127.0.0.1:1", NULL, "udp://127.0.0.1:2", "udp:// too"},
    {PROTOCOL_CLUSTER, LOWER, "udp://127.0.0.1:1", NULL, "tcp://127.0.0.1:2", "dials us"},
    {PROTOCOL_CLUSTER, HIGHER, "udp://127.0.0.1:1", NULL, "tcp://127.0.0.1:2", NULL},
    {PROTOCOL_CLUSTER, HIGHER, "udp://127.0.0.1:1", NULL, "udp://0.0.0.0:2", "not sent to"},
    {PROTOCOL_CLUSTER, HIGHER, "tcp://127.0.0.1:1", NULL, "tls://127.0.0.1:2", "section tls"},
    {PROTOCOL_DATALINK, LOWER, NULL, NULL, "tcp://127.0.0.1:2", NULL},
    {PROTOCOL_DATALINK, LOWER, NULL, "127.0.0.1", NULL, "needs listen"},
    {PROTOCOL_DIRECTED, LOWER, "udp://127.0.0.1:1", NULL, NULL, "a host or an address"},
    {PROTOCOL_DIRECTED, LOWER, "udp://127.0.0.1:1", "239.0.0.1", NULL, "sends from"},
};

START_TEST(a_peer_that_could_never_be_reached_is_refused)
{
    struct links_settings settings = {LINKS_DEFAULTS, .station = STATION};
    struct link_peer_settings peer = {.id = peers[_i].id, .has_host = peers[_i].host};

    if (peers[_i].listen)
        ck_assert(
            !link_address_parse(peers[_i].listen, &settings.protocols[peers[_i].protocol].listen));
    if (peers[_i].host)
        ck_assert(!ip_host_parse(peers[_i].host, &peer.host));
    if (peers[_i].address)
        ck_assert(!link_address_parse(peers[_i].address, &peer.address));

    const char *fault = links_check_peer(&settings, peers[_i].protocol, &peer);
    if (peers[_i].complaint)
        ck_assert_msg(fault && strstr(fault, peers[_i].complaint), "%s",
                      fault ? fault : "accepted");
    else
        ck_assert_pstr_eq(fault, NULL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("link settings");

    tcase_add_loop_test(suite_case(suite, "peers"), a_peer_that_could_never_be_reached_is_refused,
                        0, COUNT_OF(peers));
    return suite;
}
