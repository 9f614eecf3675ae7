#include "codec/base.h"
#include "daemon/base/address.h"
#include "tests/support/suite.h"

#include <string.h>

static const struct {
    const char *text, *understood;
} good[] = {
    {"udp://127.0.0.1:8617", "udp://127.0.0.1:8617"},
    {"TCP://localhost:1", "tcp://127.0.0.1:1"},
    {"tls://[2001:DB8:0::1]:65535", "tls://[2001:db8::1]:65535"},
    {"udp://[::ffff:192.0.2.1]:80", "udp://192.0.2.1:80"},
    {"udp://239.1.2.3:8600", "udp://239.1.2.3:8600"},
    {"udp://[ff02::48%lo]:8600", "udp://[ff02::48%lo]:8600"},
    {"tcp://[::]:8618", "tcp://[::]:8618"},
};

static const struct {
    const char *text, *complaint;
} bad[] = {
    {"", "expected udp://"},
    {"127.0.0.1:8617", "expected udp://"},
    {"sctp://127.0.0.1:8617", "expected udp://"},
    {"udp://127.0.0.1", ":PORT"},
    {"udp://[::1]", ":PORT"},
    {"udp://::1:8617", "brackets"},
    {"udp://127.0.0.1:", "port"},
    {"udp://127.0.0.1:0", "port"},
    {"udp://127.0.0.1:65536", "port"},
    {"udp://127.0.0.1:18446744073709551617", "port"},
    {"udp://127.0.0.1:+80", "port"},
    {"udp://127.0.0.1:80/", "port"},
    {"udp://:80", "host"},
    {"udp://127.1:80", "host"},
    {"udp://256.0.0.1:80", "host"},
    {"udp://radar.example:80", "host"},
    {"udp://[127.0.0.1]:80", "host"},
    {"udp://[::1:80", "host"},
    {"udp://[fe80::1%no-such]:80", "interface"},
    {"tcp://239.1.2.3:80", "multicast"},
    {"tls://[ff02::1]:80", "multicast"},
};

START_TEST(an_address_has_one_text)
{
    struct link_address address, again;
    char text[LINK_TEXT_SIZE];

    ck_assert_pstr_eq(link_address_parse(good[_i].text, &address), NULL);
    ck_assert_str_eq(link_address_text(&address, text), good[_i].understood);
    ck_assert_pstr_eq(link_address_parse(text, &again), NULL);
    ck_assert(link_address_equal(&address, &again));
}
END_TEST

START_TEST(a_bad_address_is_refused_with_the_cause)
{
    struct link_address address;
    const char *fault = link_address_parse(bad[_i].text, &address);

    ck_assert_msg(fault && strstr(fault, bad[_i].complaint), "%s: %s", bad[_i].text,
                  fault ? fault : "accepted");
}
END_TEST

START_TEST(an_ipv4_sender_is_the_same_on_either_kind_of_socket)
{
    union socket_address address;
    struct endpoint endpoint;

    ck_assert_pstr_eq(endpoint_parse("192.0.2.7:4000", &endpoint), NULL);
    endpoint_to_socket(&endpoint, _i, &address);
    ck_assert_int_eq(address.any.sa_family, _i ? AF_INET6 : AF_INET);

    const struct endpoint sender = endpoint_from_socket(&address);
    ck_assert(endpoint_equal(&sender, &endpoint));
}
END_TEST

START_TEST(a_scope_matters_only_if_both_hosts_have_one)
{
    struct ip_host anywhere, here, there;

    ck_assert_pstr_eq(ip_host_parse("[fe80::1]", &anywhere), NULL);
    ck_assert_pstr_eq(ip_host_parse("fe80::1%1", &here), NULL);
    ck_assert_pstr_eq(ip_host_parse("fe80::1%2", &there), NULL);
    ck_assert(ip_host_equal(&anywhere, &here));
    ck_assert(!ip_host_equal(&here, &there));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("address");
    TCase *tests = suite_case(suite, "address");

    tcase_add_loop_test(tests, an_address_has_one_text, 0, COUNT_OF(good));
    tcase_add_loop_test(tests, a_bad_address_is_refused_with_the_cause, 0, COUNT_OF(bad));
    tcase_add_loop_test(tests, an_ipv4_sender_is_the_same_on_either_kind_of_socket, 0, 2);
    tcase_add_test(tests, a_scope_matters_only_if_both_hosts_have_one);
    return suite;
}
