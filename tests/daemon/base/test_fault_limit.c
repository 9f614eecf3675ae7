#include "daemon/base/fault_limit.h"
#include "tests/support/suite.h"

#include <math.h>

static struct fault_limit limit;
static uint64_t told; /* faults whose count has been handed to the log */

static void set_up(void)
{
    limit = (struct fault_limit){0};
    told = 0;
}

/* Returns how many of them are logged. Peer 0 stands for a stranger. */
static unsigned fault(uint16_t peer, unsigned count, double now_s)
{
    const struct log_event event = {.component = "datalink", .has_peer = peer, .peer = peer};
    unsigned logged = 0;
    uint64_t held;

    while (count--) {
        if (fault_limit_pass(&limit, &event, (struct monotonic){now_s}, &held)) {
            logged++;
            told += held;
        }
    }
    return logged;
}

START_TEST(a_flood_gets_a_burst_and_then_a_line_a_second)
{
    ck_assert_uint_eq(fault(1, 100, 50), FAULT_BURST);
    ck_assert_uint_eq(fault(1, 100, 50.9), 0);
    ck_assert_uint_eq(fault(1, 100, 51), 1);
    ck_assert_uint_eq(told, 200 - FAULT_BURST);
    ck_assert_uint_eq(fault(1, 100, 5000), FAULT_BURST);
}
END_TEST

START_TEST(a_stranger_does_not_hide_the_fault_of_a_peer)
{
    fault(0, 1000, 50);
    ck_assert_uint_eq(fault(1, 1, 50), 1);
}
END_TEST

START_TEST(the_count_is_told_once_after_the_flood)
{
    struct fault_bucket bucket;

    fault(7, FAULT_BURST + 5, 50);
    ck_assert(!fault_limit_collect(&limit, (struct monotonic){50.5}, &bucket));
    ck_assert(fault_limit_collect(&limit, (struct monotonic){51}, &bucket));
    ck_assert_uint_eq(bucket.held, 5);
    ck_assert_uint_eq(bucket.peer, 7);
    ck_assert(!fault_limit_collect(&limit, (struct monotonic){60}, &bucket));
}
END_TEST

START_TEST(with_more_peers_than_buckets_every_fault_is_logged_or_counted)
{
    struct fault_bucket bucket;
    uint64_t logged = 0;

    for (uint16_t peer = 1; peer <= 500; peer++)
        logged += fault(peer, 20, 50);
    ck_assert_uint_eq(logged, FAULT_BUCKETS * FAULT_BURST);
    while (fault_limit_collect(&limit, (struct monotonic){INFINITY}, &bucket))
        told += bucket.held;
    ck_assert_uint_eq(logged + told, 500 * 20);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("fault limit");
    TCase *buckets = suite_case(suite, "buckets");

    tcase_add_checked_fixture(buckets, set_up, NULL);
    tcase_add_test(buckets, a_flood_gets_a_burst_and_then_a_line_a_second);
    tcase_add_test(buckets, a_stranger_does_not_hide_the_fault_of_a_peer);
    tcase_add_test(buckets, the_count_is_told_once_after_the_flood);
    tcase_add_test(buckets, with_more_peers_than_buckets_every_fault_is_logged_or_counted);
    return suite;
}
