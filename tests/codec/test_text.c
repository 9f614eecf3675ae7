#include "codec/text.h"
#include "tests/support/suite.h"

START_TEST(addresses_are_six_hex_digits)
{
    char text[ADDRESS_TEXT_SIZE];
    uint32_t address;

    ck_assert(text_to_address("0c65aF", &address));
    ck_assert(!text_to_address("3C658", &address) && !text_to_address("3C65860", &address));
    ck_assert(!text_to_address("0x3C65", &address) && !text_to_address("", &address));
    ck_assert_str_eq(text_from_address(address, text), "0C65AF");
}
END_TEST

START_TEST(codes_are_four_octal_digits)
{
    char text[CODE_TEXT_SIZE];
    uint16_t code;

    ck_assert(text_to_code("0750", &code));
    ck_assert(!text_to_code("7800", &code) && !text_to_code("750", &code));
    ck_assert_uint_eq(code, 0750);
    ck_assert_str_eq(text_from_code(code, text), "0750");
}
END_TEST

START_TEST(mode_1_codes_are_five_bits)
{
    uint8_t code;

    ck_assert(text_to_mode_1("73", &code) && code == 31);
    ck_assert(!text_to_mode_1("74", &code) && !text_to_mode_1("80", &code));
    ck_assert(!text_to_mode_1("7", &code) && !text_to_mode_1("730", &code));
}
END_TEST

START_TEST(nodes_are_two_decimal_octets)
{
    static const char *const wrong[] = {"", "20", "20/", "/1", "256/1", "1/256", "20/1 ", "-1/1"};
    char text[NODE_TEXT_SIZE];
    uint16_t node;

    ck_assert(text_to_node("20/255", &node));
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        ck_assert_msg(!text_to_node(wrong[i], &node), "%s", wrong[i]);
    ck_assert_uint_eq(node, 0x14FF);
    ck_assert_str_eq(text_from_node(node, text), "20/255");
}
END_TEST

START_TEST(hex_comes_in_whole_octets_that_fit)
{
    uint8_t octets[2];
    char text[HEX_TEXT_SIZE(2)];
    size_t size;

    ck_assert(text_to_hex("0aF1", octets, 2, &size));
    ck_assert(!text_to_hex("0aF", octets, 2, &size) && !text_to_hex("0g", octets, 2, &size));
    ck_assert(!text_to_hex("010203", octets, 2, &size));
    ck_assert_str_eq(text_from_hex(octets, size, text), "0af1");
}
END_TEST

START_TEST(registers_may_have_a_comma)
{
    uint8_t bds;

    ck_assert(text_to_bds("5f", &bds) && bds == 0x5F);
    ck_assert(text_to_bds("4,0", &bds) && bds == 0x40);
    ck_assert(!text_to_bds("4", &bds) && !text_to_bds("4,", &bds) && !text_to_bds("400", &bds));
}
END_TEST

START_TEST(call_signs_are_up_to_eight_capitals_digits_and_spaces)
{
    ck_assert(text_is_callsign("TEST 42A") && text_is_callsign(""));
    ck_assert(!text_is_callsign("TEST42ABC") && !text_is_callsign("test"));
}
END_TEST

START_TEST(times_are_rounded_to_the_millisecond)
{
    char text[TIME_TEXT_SIZE];

    ck_assert_str_eq(text_from_time(3723 + 1.0 / 128, text), "01:02:03.008");
    ck_assert_str_eq(text_from_time(3599.9996, text), "01:00:00.000");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("text");
    TCase *tests = suite_case(suite, "text");

    tcase_add_test(tests, addresses_are_six_hex_digits);
    tcase_add_test(tests, codes_are_four_octal_digits);
    tcase_add_test(tests, mode_1_codes_are_five_bits);
    tcase_add_test(tests, nodes_are_two_decimal_octets);
    tcase_add_test(tests, times_are_rounded_to_the_millisecond);
    tcase_add_test(tests, hex_comes_in_whole_octets_that_fit);
    tcase_add_test(tests, registers_may_have_a_comma);
    tcase_add_test(tests, call_signs_are_up_to_eight_capitals_digits_and_spaces);
    return suite;
}
