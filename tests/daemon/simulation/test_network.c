#include "daemon/simulation/network.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SENT = 20000
};

struct arrivals {
    unsigned count, overtaken;
    double least_delay_s, most_delay_s;
};

/* Sends a numbered datagram each millisecond, and then takes all that arrives. */
static struct arrivals send_many(struct network *network)
{
    struct arrivals arrivals = {.least_delay_s = INFINITY};
    unsigned number, highest = 0;
    double last_s = 0;
    struct datagram *datagram;

    for (number = 0; number < SENT; number++)
        network_send(network, number / 1000.0, 0, 1, (const uint8_t *)&number, sizeof number);
    while ((datagram = network_receive(network, INFINITY))) {
        memcpy(&number, datagram->octets, sizeof number);
        if (datagram->arrives_s < last_s)
            ck_abort_msg("datagram %u is handed out late", number);
        last_s = datagram->arrives_s;
        arrivals.count++;
        arrivals.overtaken += number < highest;
        highest = number > highest ? number : highest;
        arrivals.least_delay_s = fmin(arrivals.least_delay_s, last_s - number / 1000.0);
        arrivals.most_delay_s = fmax(arrivals.most_delay_s, last_s - number / 1000.0);
        free(datagram);
    }
    return arrivals;
}

START_TEST(loss_duplication_and_delay_are_as_set)
{
    struct network *network = network_create(2, 1);

    network_set_quality(network, (struct network_quality){0.05, 0.1, 0.02, 0.01});
    struct arrivals arrivals = send_many(network);
    const struct network_link *link = network_link(network, 0, 1);

    ck_assert_uint_eq(link->datagrams, SENT);
    ck_assert_uint_eq(link->octets, SENT * sizeof(unsigned));
    ck_assert_double_eq_tol((double)link->lost, 1000, 100);
    ck_assert_double_eq_tol(arrivals.count, (SENT - (double)link->lost) * 1.1, 150);
    ck_assert_double_eq_tol(arrivals.least_delay_s, 0.02, 1e-4);
    ck_assert_double_eq_tol(arrivals.most_delay_s, 0.03, 1e-4);
    ck_assert_uint_gt(arrivals.overtaken, 1000);
    network_free(network);
}
END_TEST

START_TEST(datagrams_wait_their_time_keep_their_order_and_obey_a_cut)
{
    struct network *network = network_create(2, 1);

    network_set_quality(network, (struct network_quality){.delay_s = 1});
    network_link(network, 0, 1)->cut = true;
    for (uint8_t i = 0; i < 20; i++) {
        network_send(network, 5, 0, 1, &i, 1);
        network_send(network, 5, 1, 0, &i, 1);
    }
    ck_assert_uint_eq(network_link(network, 0, 1)->lost, 20);
    ck_assert_double_eq(network_deadline(network), 6);
    ck_assert_ptr_null(network_receive(network, 5.999));
    for (uint8_t i = 0; i < 15; i++) {
        struct datagram *datagram = network_receive(network, 6);

        ck_assert(datagram->from == 1 && datagram->to == 0 && datagram->octets[0] == i);
        free(datagram);
    }
    network_free(network);
}
END_TEST

static double next_arrival_s(struct network *network)
{
    double at_s = network_deadline(network);

    free(network_receive(network, at_s));
    return at_s;
}

START_TEST(a_serial_line_sends_one_datagram_after_another)
{
    struct network *network = network_create(3, 1);
    const uint8_t second[1200] = {0};

    network_set_quality(network, (struct network_quality){.delay_s = 0.25});
    network_set_bit_rate(network, 9600);
    network_send(network, 5, 0, 1, second, sizeof second);
    network_send(network, 5, 0, 1, second, sizeof second / 2);
    /* Neither the way back nor another link waits for them. */
    network_send(network, 5, 1, 0, second, sizeof second / 4);
    network_send(network, 5, 0, 2, second, sizeof second / 2);
    ck_assert_double_eq(next_arrival_s(network), 5.5);
    ck_assert_double_eq(next_arrival_s(network), 5.75);
    ck_assert_double_eq(next_arrival_s(network), 6.25);
    ck_assert_double_eq(next_arrival_s(network), 6.75);
    /* An idle line saves nothing up. */
    network_send(network, 60, 0, 1, second, sizeof second);
    ck_assert_double_eq(next_arrival_s(network), 61.25);
    network_free(network);
}
END_TEST

START_TEST(a_full_backlog_loses_datagrams_until_it_drains)
{
    struct network *network = network_create(2, 1);
    const struct network_link *link = network_link(network, 0, 1);
    const uint8_t second[1024] = {0};

    network_set_bit_rate(network, 8 * sizeof second);
    for (size_t i = 0; i < NETWORK_MAX_BACKLOG / sizeof second + 10; i++)
        network_send(network, 0, 0, 1, second, sizeof second);
    ck_assert_uint_eq(link->lost, 10);
    for (size_t i = 0; i < 3; i++)
        network_send(network, 2, 0, 1, second, sizeof second);
    ck_assert_uint_eq(link->lost, 11);
    network_free(network);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("network");
    TCase *tests = suite_case(suite, "network");

    tcase_add_test(tests, loss_duplication_and_delay_are_as_set);
    tcase_add_test(tests, datagrams_wait_their_time_keep_their_order_and_obey_a_cut);
    tcase_add_test(tests, a_serial_line_sends_one_datagram_after_another);
    tcase_add_test(tests, a_full_backlog_loses_datagrams_until_it_drains);
    return suite;
}
