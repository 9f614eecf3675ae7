/* What a driver that was built against version 1 of the interface relies on. */
#include "protocol/sensor.h"
#include "tests/support/suite.h"

START_TEST(the_structures_keep_their_sizes)
{
    ck_assert_uint_eq(sizeof(struct target_report), 4240);
    ck_assert_uint_eq(sizeof(struct sensor_report), 4248);
    ck_assert_uint_eq(sizeof(struct sensor_event), 40);
    ck_assert_uint_eq(sizeof(struct sensor_outcome), 192);
    ck_assert_uint_eq(sizeof(struct sensor_capabilities), 32);
    ck_assert_uint_eq(sizeof(struct sensor_driver), 80);
}
END_TEST

START_TEST(new_kinds_of_event_come_last)
{
    ck_assert_int_eq(SENSOR_INTERFACE_VERSION, 1);
    ck_assert_int_eq(SENSOR_EVENT_PERIOD, 7);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sensor layout");
    TCase *tests = suite_case(suite, "layout");

    if (sizeof(void *) == 8) /* The sizes are those of a 64-bit machine. */
        tcase_add_test(tests, the_structures_keep_their_sizes);
    tcase_add_test(tests, new_kinds_of_event_come_last);
    return suite;
}
