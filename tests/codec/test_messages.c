/* Typed messages: values at and beyond their limits, and the items that each type must have. */
#include "codec/base.h"
#include "codec/categories/cat007.h"
#include "codec/categories/cat014.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "codec/categories/list.h"
#include "codec/check.h"
#include "codec/decode.h"
#include "codec/table.h"
#include "tests/codec/blocks.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    struct polar_position position;
    const char *record;
} positions[] = {
    {{1.0 / 512 + 1e-9, 0.003}, "90 0000 00010001"},
    {{300, 359.999}, "90 0000 ffff0000"},
    {{-5, -90}, "90 0000 0000c000"},
    {{INFINITY, 810}, "90 0000 ffff4000"},
    {{NAN, NAN}, "90 0000 00000000"},
    {{-INFINITY, INFINITY}, "90 0000 00000000"},
};

START_TEST(ranges_saturate_and_angles_wrap)
{
    struct cat048_report report = {
        .target = {.has.position = true, .position = positions[_i].position}};

    assert_encodes_to(&cat048, &report, positions[_i].record);
}
END_TEST

START_TEST(times_wrap_at_midnight_and_longitudes_at_the_date_line)
{
    struct cat017_message message = {
        .has = {.time = true, .position = true}, .time_of_day_s = 86399.999, .position = {90, 180}};

    assert_encodes_to(&cat017, &message, "e380 0000 0000 00 000000 400000800000");
    message.time_of_day_s = -1;
    message.position.longitude_deg = -270;
    assert_encodes_to(&cat017, &message, "e380 0000 0000 00 a8bf80 400000400000");
}
END_TEST

START_TEST(decoding_gives_engineering_units)
{
    struct asterix_record record = only_record(
        &cat048, block_of(48, "574908 ffffff 64009000 3ffc a0 40c4 5054d4d32820 ece02e20 3ffe"));
    struct cat048_report report;

    cat048_decode(&record, &report);
    ck_assert_double_eq(report.target.time_of_day_s, 131072 - 1.0 / 128);
    ck_assert_double_eq(report.target.position.theta_deg, 202.5);
    ck_assert_double_eq(report.target.level.flight_level, -1);
    ck_assert_double_eq(report.target.plot.ssr_runlength_deg, 2.8125);
    ck_assert_int_eq(report.target.plot.ssr_amplitude_dbm, -60);
    ck_assert_str_eq(report.target.callsign, "TEST42");
    ck_assert_double_eq(report.target.cartesian.x_nm, -38.25);
    ck_assert_double_eq(report.target.height_3d_ft, -50);
}
END_TEST

START_TEST(whole_numbers_saturate_and_call_signs_are_tidied)
{
    struct cat048_report report = {.target = {.has = {.track_number = true, .callsign = true},
                                              .track_number = 5000,
                                              .callsign = "test42~"}};

    assert_encodes_to(&cat048, &report, "8150 0000 5054d4d32820 0fff");
}
END_TEST

START_TEST(items_that_would_say_nothing_are_not_sent)
{
    struct cat017_message message = {.has.track_status = true};
    struct cat048_report report = {.target.has.warnings = true};

    assert_encodes_to(&cat017, &message, "e0 0000 0000 00");
    assert_encodes_to(&cat048, &report, "80 0000");
}
END_TEST

START_TEST(a_north_marker_carries_the_site_and_status)
{
    struct cat034_message message = {
        .has = {.time = true, .rotation_period = true, .status = true, .site = true},
        .source = 0x1401,
        .type = CAT034_NORTH_MARKER,
        .time_of_day_s = 1,
        .rotation_period_s = 4,
        .status = {.has.common = true, .common.nogo = true},
        .site = {.height_m = -3, .latitude_deg = 45, .longitude_deg = -90},
    };

    assert_encodes_to(&cat034, &message, "ed10 1401 01 000080 0200 8080 fffd200000c00000");
}
END_TEST

START_TEST(cat014_times_are_found_near_the_clock)
{
    const double period_s = 16777.216;

    ck_assert_double_eq_tol(cat014_time_near(43200.5 - 2 * period_s, 43000), 43200.5, 1e-6);
    ck_assert_double_eq_tol(cat014_time_near(86399 - 5 * period_s, 2), 86399, 1e-6);
    ck_assert_double_eq_tol(cat014_time_near(1, 86398), 1, 1e-6);
    ck_assert_double_eq_tol(cat014_time_near(period_s - 1, period_s + 1), period_s - 1, 1e-6);
}
END_TEST

#define MISSING ": a mandatory item is missing"
#define FORBIDDEN ": the item is not allowed in this type of message"

static const struct {
    uint8_t category;
    const char *record, *error;
} faulty[] = {
    {17, "a0 1402 14", "I017/012" MISSING},
    {17, "e0 1402 1401 14", "I017/220" MISSING},
    {17, "ec 1402 1401 14 3c6586 0002", "I017/221" FORBIDDEN},
    {17, "e0 1402 1401 63", "I017/000: the message type is unknown"},
    {18, "e908 14c8 1401 40 3c6586 00000007", "I018/027" MISSING},
    {18, "f0 14c8 1401 05 00", "I018/001" FORBIDDEN},
    {7, "fc 14d2 1401 05 546040 0001 64005000", "I007/042" MISSING},
    {7, "fc 14d2 1401 07 546040 0001 64005000", "I007/161" MISSING},
    {7, "fd80 14d2 1401 07 546040 0001 64005000 004d", "I007/040" FORBIDDEN},
    {7, "f0 14d2 1401 07 546040", "I007/400" MISSING},
    {34, "e0 1401 02 546040", "I034/020" MISSING},
    {48, "80 1401", "I048/020" MISSING},
    {14, "40 000001", "I014/010" MISSING},
};

START_TEST(checking_names_the_item_at_fault)
{
    const struct asterix_category *category = asterix_category(faulty[_i].category);
    struct asterix_record record =
        only_record(category, block_of(faulty[_i].category, faulty[_i].record));
    void *message = malloc(category->message_size);
    char text[ASTERIX_ERROR_TEXT_SIZE];
    struct asterix_error error;

    asterix_decode(category, &record, message);
    ck_assert(!asterix_check(category, message, &error));
    asterix_error_text(&error, text);
    ck_assert_str_eq(text, faulty[_i].error);
    free(message);
}
END_TEST

START_TEST(an_item_of_the_other_uap_is_forbidden)
{
    struct cat007_message message = {
        .has = {.source = true, .destination = true, .type = true, .request = true, .window = true},
        .type = CAT007_COMPLETED,
        .target.has.time = true,
    };
    struct asterix_error error;

    ck_assert(!cat007_check(&message, &error));
    ck_assert_str_eq(error.item, "420");
}
END_TEST

START_TEST(types_have_names)
{
    ck_assert_pstr_eq(asterix_type_name(18, CAT018_GICB_EXTRACTION), "GICB_extraction");
    ck_assert_pstr_eq(asterix_type_name(18, 0x33), NULL);
    ck_assert_pstr_eq(asterix_type_name(62, 0), NULL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("messages");
    TCase *tests = suite_case(suite, "messages");

    tcase_add_loop_test(tests, ranges_saturate_and_angles_wrap, 0, COUNT_OF(positions));
    tcase_add_test(tests, times_wrap_at_midnight_and_longitudes_at_the_date_line);
    tcase_add_test(tests, decoding_gives_engineering_units);
    tcase_add_test(tests, whole_numbers_saturate_and_call_signs_are_tidied);
    tcase_add_test(tests, items_that_would_say_nothing_are_not_sent);
    tcase_add_test(tests, a_north_marker_carries_the_site_and_status);
    tcase_add_test(tests, cat014_times_are_found_near_the_clock);
    tcase_add_loop_test(tests, checking_names_the_item_at_fault, 0, COUNT_OF(faulty));
    tcase_add_test(tests, an_item_of_the_other_uap_is_forbidden);
    tcase_add_test(tests, types_have_names);
    return suite;
}
