#include "codec/base.h"
#include "daemon/base/random.h"
#include "daemon/base/text_file.h"
#include "tests/support/suite.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define OCTETS(literal) literal, sizeof(literal) - 1

static const struct {
    const char *octets;
    size_t size;
    const char *text;
} forms[] = {
    {OCTETS(""), ""},
    {OCTETS("x"), "x\n"},
    {OCTETS("x\r\ny\rz\n\r\n"), "x\ny\nz\n\n"},
    {OCTETS("\xef\xbb\xbfx\n\xef\xbb\xbfy"), "x\ny\n"},
    {OCTETS("\xef\xbb\xbf"), ""},
    {OCTETS("# Zürich € 🛩\n"), "# Zürich € 🛩\n"},
    {OCTETS("# Z\xfcrich 8\xb0 caf\xe9"), "# Zürich 8° café\n"},
    {OCTETS("\xe0\x80\xa0 \xed\xa0\x80"), "à\xc2\x80\xc2\xa0 í\xc2\xa0\xc2\x80\n"},
    {OCTETS("\xff\xfex\0\xfc\0\r\0\n\0"), "xü\n"},
    {OCTETS("\xfe\xff\0x\0\xfc\0\r\0\n"), "xü\n"},
    {OCTETS("x\0\x3d\xd8\xe9\xde"), "x🛩\n"},
    {OCTETS("\0x\xd8\x3d\xde\xe9"), "x🛩\n"},
    {OCTETS("x\0"), "x\n"},
    {OCTETS("x\0\x3d\xd8y\0z"), "x\xef\xbf\xbdy\xef\xbf\xbd\n"},
    {OCTETS("\xff\xfe\0\0x\0\0\0"), "x\n"},
    {OCTETS("\0\0\xfe\xff\0\0\0x"), "x\n"},
};

START_TEST(each_form_becomes_clean_text)
{
    char *text = text_from_octets(forms[_i].octets, forms[_i].size);

    ck_assert_str_eq(text, forms[_i].text);
    free(text);
}
END_TEST

START_TEST(input_may_be_cut_anywhere)
{
    struct text_decoder decoder = {0};
    char text[100] = "";
    size_t length = 0;

    for (size_t i = 0; i < forms[_i].size; i++)
        length += text_decode(&decoder, &forms[_i].octets[i], 1, text + length);
    text_decode_end(&decoder, text + length);
    ck_assert_str_eq(text, forms[_i].text);
}
END_TEST

START_TEST(any_octets_fit_the_stated_room)
{
    static const uint8_t awkward[] = {0, '\r', 'x', 0x80, 0xd8, 0xdc, 0xe0, 0xf0, 0xfe, 0xff};
    struct random random = {1};

    for (int run = 0; run < 20000; run++) {
        struct text_decoder decoder = {0};
        uint8_t octets[12];
        char text[100];

        for (int piece = 0; piece < 3; piece++) {
            size_t size = random_below(&random, sizeof octets);

            for (size_t i = 0; i < size; i++)
                octets[i] = awkward[random_below(&random, sizeof awkward)];
            if (text_decode(&decoder, octets, size, text) > TEXT_DECODED_ROOM(size))
                ck_abort_msg("run %d overflows", run);
        }
        if (text_decode_end(&decoder, text) >= TEXT_DECODED_ROOM(0))
            ck_abort_msg("run %d overflows at its end", run);
    }
}
END_TEST

START_TEST(what_is_no_text_is_refused)
{
    ck_assert_ptr_null(text_from_octets(OCTETS("ab\0cd")));
    ck_assert_int_eq(errno, EILSEQ);
    ck_assert_ptr_null(text_file_read("/dev/zero", 10000));
    ck_assert_int_eq(errno, EFBIG);
    ck_assert_ptr_null(text_file_read(".", 10000));
    ck_assert_int_eq(errno, EISDIR);
}
END_TEST

START_TEST(a_stream_gives_each_line_as_it_comes)
{
    int ends[2];
    char line[20];

    ck_assert_int_eq(pipe(ends), 0);
    FILE *stream = text_stream_open(ends[0]);

    ck_assert_int_eq(write(ends[1], OCTETS("\xff\xfex\0\r\0\n\0y")), 9);
    ck_assert_str_eq(fgets(line, sizeof line, stream), "x\n");
    ck_assert_int_eq(write(ends[1], "", 1), 1);
    close(ends[1]);
    ck_assert_str_eq(fgets(line, sizeof line, stream), "y\n");
    ck_assert_ptr_null(fgets(line, sizeof line, stream));
    ck_assert_int_eq(fclose(stream), 0);
    ck_assert_int_eq(close(ends[0]), 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("text_file");
    TCase *tests = suite_case(suite, "text_file");

    tcase_add_loop_test(tests, each_form_becomes_clean_text, 0, COUNT_OF(forms));
    tcase_add_loop_test(tests, input_may_be_cut_anywhere, 0, COUNT_OF(forms));
    tcase_add_test(tests, any_octets_fit_the_stated_room);
    tcase_add_test(tests, what_is_no_text_is_refused);
    tcase_add_test(tests, a_stream_gives_each_line_as_it_comes);
    return suite;
}
