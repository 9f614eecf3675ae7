/* Framing, errors with their place, and what is passed over on receipt. */
#include "codec/base.h"
#include "codec/categories/cat007.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat048.h"
#include "codec/categories/list.h"
#include "tests/codec/blocks.h"
#include "tests/support/suite.h"

START_TEST(framing_asks_for_what_is_missing)
{
    static const uint8_t stream[] = {17, 0, 5, 0, 0, 48};
    struct asterix_block block;

    for (size_t size = 0; size < 5; size++) {
        ck_assert_int_eq(asterix_frame(stream, size, &block), ASTERIX_FRAME_NEED_MORE);
        ck_assert_uint_eq(block.size, size < 3 ? 3 : 5);
    }
    ck_assert_int_eq(asterix_frame(stream, sizeof stream, &block), ASTERIX_FRAME_COMPLETE);
    ck_assert_uint_eq(block.category, 17);
    ck_assert_uint_eq(block.size, 5);
}
END_TEST

START_TEST(a_length_under_3_is_refused)
{
    const uint8_t stream[] = {17, 0, (uint8_t)_i};
    struct asterix_block block;
    struct asterix_error error;

    ck_assert_int_eq(asterix_frame(stream, sizeof stream, &block), ASTERIX_FRAME_BAD_LENGTH);
    ck_assert(!asterix_validate(&block, NULL, &error));
    ck_assert_int_eq(error.cause, ASTERIX_BLOCK_TOO_SHORT);
}
END_TEST

#define PAST_THE_END "the item runs past the end of the block"
#define UNKNOWN_FRN "an FRN is given that has no item in the UAP"
#define NO_UAP "the message type is missing or unknown, so no UAP applies"
#define UNKNOWN_SUBFIELD "the item flags a subfield that is not defined"

static const struct {
    uint8_t category;
    const char *records, *error;
} damaged[] = {
    {62, "80 1401", "CAT062: there is no table for this category"},
    {17, "81", "CAT017 at octet 3: the FSPEC runs past the end of the block"},
    {17, "80 1401 01", "CAT017 at octet 6: the FSPEC runs past the end of the block"},
    {17, "8180 1401 2461530704", "I017/045 at octet 7: " PAST_THE_END},
    {17, "10 02 1401", "I017/350 at octet 4: " PAST_THE_END},
    {17, "10", "I017/350 at octet 4: " PAST_THE_END},
    {17, "010140 00", "CAT017 at octet 5: " UNKNOWN_FRN},
    {18, "010101010180 00", "CAT018 at octet 8: " UNKNOWN_FRN},
    {14, "0102 00", "CAT014 at octet 4: " UNKNOWN_FRN},
    {18, "0140 00", "I018/019 at octet 5: the item's length is 0"},
    {18, "0140 04 aabb", "I018/019 at octet 5: " PAST_THE_END},
    {48, "20 a1 01", "I048/020 at octet 4: " PAST_THE_END},
    {48, "02 c0 10", "I048/130 at octet 4: " PAST_THE_END},
    {48, "02 01", "I048/130 at octet 4: " PAST_THE_END},
    {48, "02 01 80 00", "I048/130 at octet 4: " UNKNOWN_SUBFIELD},
    {34, "04 40 00", "I034/050 at octet 4: " UNKNOWN_SUBFIELD},
    {48, "01010104 00", "I048/SP at octet 7: the item's length is 0"},
    {7, "04 a0", "I007/410 at octet 3: " NO_UAP},
    {7, "24 09 a0", "I007/410 at octet 3: " NO_UAP},
    {7, "2102 05 00", "CAT007 at octet 4: " UNKNOWN_FRN},
};

START_TEST(damage_is_named_and_yields_no_record)
{
    struct asterix_block block = block_of(damaged[_i].category, damaged[_i].records);
    char text[ASTERIX_ERROR_TEXT_SIZE];
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;

    ck_assert(!asterix_open(&reader, &block, &error));
    asterix_error_text(&error, text);
    ck_assert_str_eq(text, damaged[_i].error);
    ck_assert(!asterix_next(&reader, &record));
}
END_TEST

START_TEST(a_block_may_have_no_records)
{
    struct asterix_block block = block_of(48, "");
    size_t count = 1;

    ck_assert(asterix_validate(&block, &count, NULL));
    ck_assert_uint_eq(count, 0);
}
END_TEST

START_TEST(each_record_of_cat007_chooses_its_own_uap)
{
    struct asterix_block block = block_of(7, "24 04 a0  24 05 64002000  20 63");
    static const size_t sizes[] = {3, 6, 2};
    struct asterix_reader reader;
    struct asterix_record record;

    ck_assert(asterix_open(&reader, &block, NULL));
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        ck_assert(asterix_next(&reader, &record));
        ck_assert_uint_eq(record.size, sizes[i]);
    }
    ck_assert(!asterix_next(&reader, &record));
}
END_TEST

START_TEST(spare_bits_unknown_extents_sp_and_re_are_passed_over)
{
    struct asterix_record record =
        only_record(&cat048, block_of(48, "8913010700 1401 1200 f04d 418ffffe 03aabb 01"));
    struct cat048_report report;

    cat048_decode(&record, &report);
    assert_encodes_to(&cat048, &report, "8912 1401 0200 004d 4180");
}
END_TEST

START_TEST(spare_bits_of_a_primary_subfield_flag_nothing)
{
    struct asterix_record record = only_record(&cat007, block_of(7, "2110 06 fa07"));
    struct cat007_message message;

    cat007_decode(&record, &message);
    assert_encodes_to(&cat007, &message, "e110 0000 0000 06 0207");
}
END_TEST

START_TEST(a_record_of_another_category_has_no_items)
{
    struct asterix_record record = only_record(&cat048, block_of(48, "80 1401"));
    struct cat017_message message;

    cat017_decode(&record, &message);
    ck_assert(!message.has.source);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("parse");
    TCase *tests = suite_case(suite, "parse");

    tcase_add_test(tests, framing_asks_for_what_is_missing);
    tcase_add_loop_test(tests, a_length_under_3_is_refused, 0, 3);
    tcase_add_loop_test(tests, damage_is_named_and_yields_no_record, 0, COUNT_OF(damaged));
    tcase_add_test(tests, a_block_may_have_no_records);
    tcase_add_test(tests, each_record_of_cat007_chooses_its_own_uap);
    tcase_add_test(tests, spare_bits_unknown_extents_sp_and_re_are_passed_over);
    tcase_add_test(tests, spare_bits_of_a_primary_subfield_flag_nothing);
    tcase_add_test(tests, a_record_of_another_category_has_no_items);
    return suite;
}
