/* Random field sequencing. No real UAP here has an RS bit, so the test brings its own category. */
#include "codec/categories/table_macros.h"
#include "codec/decode.h"
#include "codec/parse.h"
#include "daemon/modesctl/files/encode/record.h"
#include "tests/codec/blocks.h"
#include "tests/codec/properties.h"
#include "tests/support/suite.h"

#include <stdlib.h>

struct sample {
    struct {
        bool low, near, middle, far;
    } has;
    uint8_t low, near, middle;
    uint16_t far;
};

#define MESSAGE struct sample

static const struct asterix_item low = {FIXED("001", 1, has.low, INTEGER("N", 8, 1, low))};
static const struct asterix_item near = {FIXED("008", 1, has.near, INTEGER("N", 8, 1, near))};
static const struct asterix_item middle = {FIXED("029", 1, has.middle, INTEGER("N", 8, 1, middle))};
static const struct asterix_item far = {FIXED("083", 2, has.far, INTEGER("N", 16, 1, far))};

static const struct asterix_uap uap = UAP([0] = &low, [5] = &asterix_sp, [6] = &asterix_rfs,
                                          [7] = &near, [28] = &middle, [82] = &far);
static const struct asterix_category category = {
    .number = 250, .uap = &uap, .message_size = sizeof(struct sample)};

START_TEST(items_are_read_in_any_order)
{
    struct asterix_record record = only_record(&category, block_of(250, "82 11 02 53 4444 1d 33"));
    char *text = record_as_json(&record, ASTERIX_JSON_PLAIN);
    struct sample sample;

    asterix_decode(&category, &record, &sample);
    ck_assert(sample.has.low && !sample.has.near && sample.has.middle && sample.has.far);
    ck_assert_uint_eq(sample.middle, 0x33);
    ck_assert_uint_eq(sample.far, 0x4444);
    ck_assert_str_eq(text, "{\"items\":{\"001\":{\"N\":17},"
                           "\"RFS\":[{\"083\":{\"N\":17476}},{\"029\":{\"N\":51}}]}}");
    ck_assert_pstr_eq(broken_property(&record), NULL);
    free(text);
}
END_TEST

START_TEST(of_an_item_that_comes_twice_the_first_counts)
{
    struct asterix_record record = only_record(&category, block_of(250, "0380 02 0801 0802 04"));
    struct sample sample;

    asterix_decode(&category, &record, &sample);
    ck_assert_uint_eq(sample.near, 1);
    ck_assert_pstr_eq(broken_property(&record), NULL);
}
END_TEST

START_TEST(the_encoder_takes_the_shorter_way)
{
    struct sample sample = {.has.low = true, .low = 0x11, .near = 0x22, .middle = 0x33, .far = 4};

    assert_encodes_to(&category, &sample, "80 11");
    sample.has.near = true;
    assert_encodes_to(&category, &sample, "8180 11 22");
    sample.has.middle = true;
    assert_encodes_to(&category, &sample, "82 11 02 0822 1d33");
    sample.has.far = true;
    assert_encodes_to(&category, &sample, "82 11 03 0822 1d33 530004");
}
END_TEST

static const struct {
    const char *record;
    enum asterix_cause cause;
} damaged[] = {
    {"02", ASTERIX_ITEM_TRUNCATED},         {"02 02 0822", ASTERIX_ITEM_TRUNCATED},
    {"02 01 5344", ASTERIX_ITEM_TRUNCATED}, {"02 01 0011", ASTERIX_UNKNOWN_FRN},
    {"02 01 0111", ASTERIX_UNKNOWN_FRN},    {"02 01 0700", ASTERIX_UNKNOWN_FRN},
    {"02 01 0911", ASTERIX_UNKNOWN_FRN},    {"02 01 ff11", ASTERIX_UNKNOWN_FRN},
};

START_TEST(only_whole_items_after_the_rs_bit_may_stand_in_it)
{
    struct asterix_block block = block_of(250, damaged[_i].record);
    struct asterix_reader reader;
    struct asterix_error error;

    ck_assert(!asterix_open_as(&reader, &category, &block, &error));
    ck_assert_int_eq(error.cause, damaged[_i].cause);
    ck_assert_str_eq(error.item, "RFS");
}
END_TEST

START_TEST(json_is_held_to_the_same_rule)
{
    static struct encoded_record record;
    json_t *line = json_pack("{s{s[{ss}]}}", "items", "RFS", "001", "11");

    ck_assert(!encode_record(&category, line, &record));
    ck_assert_str_eq(record.error,
                     "I250/RFS: each entry must hold one item that comes after it in the UAP");
    json_decref(line);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("random field sequencing");
    TCase *tests = suite_case(suite, "random field sequencing");

    tcase_add_test(tests, items_are_read_in_any_order);
    tcase_add_test(tests, of_an_item_that_comes_twice_the_first_counts);
    tcase_add_test(tests, the_encoder_takes_the_shorter_way);
    tcase_add_loop_test(tests, only_whole_items_after_the_rs_bit_may_stand_in_it, 0,
                        COUNT_OF(damaged));
    tcase_add_test(tests, json_is_held_to_the_same_rule);
    return suite;
}
