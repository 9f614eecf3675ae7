#include "codec/base.h"
#include "daemon/base/back_off.h"
#include "tests/support/suite.h"

static const struct monotonic start = {100};

START_TEST(the_wait_doubles_up_to_five_seconds)
{
    const double waits[] = {1, 2, 4, 5, 5};
    struct back_off back_off = {0};

    for (size_t i = 0; i < COUNT_OF(waits); i++)
        ck_assert_double_eq(back_off_next(&back_off, BACK_OFF_DIALLING(1), start), waits[i]);
}
END_TEST

START_TEST(a_longer_period_is_cut_to_five_seconds)
{
    ck_assert_double_eq(back_off_next(&(struct back_off){0}, BACK_OFF_DIALLING(60), start), 5);
}
END_TEST

START_TEST(only_a_connection_that_proves_good_starts_it_afresh)
{
    struct back_off back_off = {0};

    back_off_next(&back_off, BACK_OFF_DIALLING(1), start);
    back_off_up(&back_off, start);
    ck_assert_double_eq(back_off_next(&back_off, BACK_OFF_DIALLING(1), monotonic_after(start, 4.9)),
                        2);
    back_off_up(&back_off, start);
    ck_assert_double_eq(back_off_next(&back_off, BACK_OFF_DIALLING(1), monotonic_after(start, 5)),
                        1);
    ck_assert_double_eq(back_off_next(&back_off, BACK_OFF_DIALLING(1), monotonic_after(start, 6)),
                        2);
    back_off_reset(&back_off);
    ck_assert_double_eq(back_off_next(&back_off, BACK_OFF_DIALLING(1), monotonic_after(start, 8)),
                        1);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("back-off");
    TCase *tests = suite_case(suite, "waits");

    tcase_add_test(tests, the_wait_doubles_up_to_five_seconds);
    tcase_add_test(tests, a_longer_period_is_cut_to_five_seconds);
    tcase_add_test(tests, only_a_connection_that_proves_good_starts_it_afresh);
    return suite;
}
