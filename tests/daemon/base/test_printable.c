#include "codec/base.h"
#include "daemon/base/printable.h"
#include "tests/support/suite.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *text, *shown;
} cases[] = {
    {"plain \"text\" <b>", "plain \"text\" <b>"},
    {"Zürich 東京", "Zürich 東京"},
    {"one\nforged line", "one\\x0aforged line"},
    {"\x1b[2J\x7f", "\\x1b[2J\\x7f"},
    {"Z\xfcrich", "Z\\xfcrich"},         /* Latin-1 */
    {"\xc2\x9b", "\\xc2\\x9b"},          /* a C1 control */
    {"\xe2\x80\xa8", "\\xe2\\x80\\xa8"}, /* a line separator */
    {"\xc0\xaf", "\\xc0\\xaf"},          /* an overlong form */
    {"\xed\xa0\x80", "\\xed\\xa0\\x80"}, /* a surrogate */
    {"cut \xe6\x9d", "cut \\xe6\\x9d"},
};

START_TEST(escapes_all_that_is_not_a_visible_character)
{
    char out[64];

    ck_assert_str_eq(printable(cases[_i].text, out, sizeof out), cases[_i].shown);
}
END_TEST

START_TEST(cuts_between_characters)
{
    char out[5];

    ck_assert_str_eq(printable("ab東", out, sizeof out), "ab");
    ck_assert_str_eq(printable("a\n", out, sizeof out), "a");
    ck_assert_str_eq(printable("abcde", out, sizeof out), "abcd");
}
END_TEST

START_TEST(any_octets_become_utf8_that_jansson_accepts)
{
    unsigned seed = 1;

    for (int round = 0; round < 20000; round++) {
        char text[12] = "", out[40];

        for (size_t i = 0; i + 1 < sizeof text; i++)
            text[i] = (char)(rand_r(&seed) >> 8);
        json_t *string = json_string(printable(text, out, sizeof out));
        if (!string || strpbrk(out, "\n\r\x1b"))
            ck_abort_msg("round %d", round);
        json_decref(string);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("printable");
    TCase *text = suite_case(suite, "text");

    tcase_add_loop_test(text, escapes_all_that_is_not_a_visible_character, 0, COUNT_OF(cases));
    tcase_add_test(text, cuts_between_characters);
    tcase_add_test(text, any_octets_become_utf8_that_jansson_accepts);
    return suite;
}
