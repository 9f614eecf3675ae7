/* Loopback UDP never pushes back, so a pair of local datagram sockets stands in for a slow network.
 */
#include "daemon/links/datagram.h"
#include "tests/support/suite.h"

#include <event2/event.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Takes the place of the C library's, and leaves out the IP address that the pair has no use for.
 */
ssize_t sendmsg(int fd, const struct msghdr *message, int flags)
{
    return syscall(SYS_sendmsg, fd, &(struct msghdr){.msg_iov = message->msg_iov, .msg_iovlen = 1},
                   flags);
}

START_TEST(a_burst_waits_in_order_up_to_the_limit)
{
    struct socket_pool pool = {.base = event_base_new(), .max_queue = 16 << 10};
    const struct endpoint to = {.port = 8600};
    uint32_t accepted = 0, number;
    int pair[2];

    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, pair), 0);
    struct datagram_socket *udp = datagram_socket_create(&pool, "test", pair[0], NULL, NULL);

    while (datagram_send(udp, &to, NULL, (uint8_t *)&accepted, sizeof accepted) == 0)
        ck_assert_uint_lt(++accepted, 100000);
    ck_assert_uint_eq(pool.unsent[UNSENT_QUEUE_FULL], 1);
    ck_assert_uint_gt(datagrams_queued(&pool), pool.max_queue / 2);
    ck_assert_uint_le(datagrams_queued(&pool), pool.max_queue);

    for (uint32_t expected = 0; expected < accepted; expected++) {
        event_base_loop(pool.base, EVLOOP_NONBLOCK);
        ck_assert_int_eq(read(pair[1], &number, sizeof number), sizeof number);
        ck_assert_uint_eq(number, expected);
    }
    ck_assert_uint_eq(datagrams_queued(&pool), 0);
    ck_assert_uint_eq(pool.unsent[UNSENT_ERROR], 0);
    datagram_socket_destroy(udp);
    close(pair[1]);
    event_base_free(pool.base);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("datagram");

    tcase_add_test(suite_case(suite, "queue"), a_burst_waits_in_order_up_to_the_limit);
    return suite;
}
