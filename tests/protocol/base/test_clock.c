/* Timers and the time of day. */
#include "codec/base.h"
#include "protocol/base/clock.h"
#include "tests/support/suite.h"

#include <math.h>

static struct clock test_clock;
static struct timer timers[100];
static struct timer *expired[COUNT_OF(timers)];
static size_t expiries;

static void reset(void)
{
    test_clock = (struct clock){.now = {7000}};
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        timers[i] = (struct timer){0};
    expiries = 0;
}

static void note(struct timer *timer)
{
    ck_assert_uint_lt(expiries, COUNT_OF(expired));
    expired[expiries++] = timer;
}

START_TEST(timers_expire_by_deadline_then_in_the_order_started)
{
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        timer_start(&timers[i], &test_clock, (double)(i * 7 % 10), note);
    for (size_t i = 0; i < COUNT_OF(timers); i += 4)
        timer_stop(&timers[i]);
    test_clock.now.s += 10;
    clock_expire(&test_clock);

    ck_assert_uint_eq(expiries, 75);
    for (size_t i = 1; i < expiries; i++) {
        double gap_s = monotonic_between(expired[i - 1]->deadline, expired[i]->deadline);
        ck_assert(gap_s > 0 || (gap_s == 0 && expired[i - 1] < expired[i]));
    }
    ck_assert(isinf(clock_deadline(&test_clock).s));
}

static void wait_for_the_rest(struct timer *timer)
{
    double left_s = -clock_since(&test_clock, timer->deadline);

    note(timer);
    if (left_s > 0)
        timer_start(timer, &test_clock, left_s, wait_for_the_rest);
}

START_TEST(a_timer_that_is_woken_a_hair_early_does_not_spin)
{
    timer_start(&timers[0], &test_clock, 1, wait_for_the_rest);
    test_clock.now.s += 1 - 0.9e-6;
    clock_expire(&test_clock);
    ck_assert_uint_eq(expiries, 1);

    test_clock.now = clock_deadline(&test_clock);
    clock_expire(&test_clock);
    ck_assert(!timer_running(&timers[0]));
}

START_TEST(the_time_of_day_wraps)
{
    ck_assert_double_eq(time_of_day_from(86401).s, 1);
    ck_assert_double_eq(time_of_day_from(-1).s, 86399);
    ck_assert_double_eq(time_of_day_from(NAN).s, 0);
    ck_assert_double_eq(time_of_day_between(time_of_day_from(86399), time_of_day_from(1)), 2);
    ck_assert_double_eq(time_of_day_between(time_of_day_from(1), time_of_day_from(86399)), -2);
}

Suite *test_suite(void)
{
    Suite *suite = suite_create("clock");
    TCase *tests = suite_case(suite, "clock");

    tcase_add_checked_fixture(tests, reset, NULL);
    tcase_add_test(tests, timers_expire_by_deadline_then_in_the_order_started);
    tcase_add_test(tests, a_timer_that_is_woken_a_hair_early_does_not_spin);
    tcase_add_test(tests, the_time_of_day_wraps);
    return suite;
}
