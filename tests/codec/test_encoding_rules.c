/* The items that each type of CAT017 and CAT018 message must have, and those that it may have. */
#include "codec/base.h"
#include "codec/categories/list.h"
#include "codec/check.h"
#include "codec/decode.h"
#include "codec/table.h"
#include "tests/codec/blocks.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Besides the source, the destination and the type, which every message must have. */
static const struct rule {
    uint8_t category, type;
    const char *compulsory, *optional;
} rules[] = {
    {17, 0, "350", ""},
    {17, 10, "220 140 045 070 050 200 230", "221 240"},
    {17, 20, "220", ""},
    {17, 21, "220", ""},
    {17, 22, "220", "221"},
    {17, 23, "220", ""},
    {17, 30, "210", ""},
    {17, 31, "210", ""},
    {17, 32, "210", ""},
    {17, 33, "210", ""},
    {17, 110, "360", ""},
    {17, 111, "360", ""},

    {18, 0x00, "", "004"},
    {18, 0x01, "001", "004"},
    {18, 0x02, "", ""},
    {18, 0x03, "001", ""},
    {18, 0x04, "", "001"},
    {18, 0x05, "", ""},
    {18, 0x10, "005 008", "010 011 012 013 014 015 031 032 033 034 035"},
    {18, 0x11, "005 007 009", "013"},
    {18, 0x12, "004", ""},
    {18, 0x20, "005 016 018 019", ""},
    {18, 0x21, "005", "016"},
    {18, 0x22, "001 005", "017"},
    {18, 0x23, "005 019", "001"},
    {18, 0x26, "006", ""},
    {18, 0x27, "006", ""},
    {18, 0x30, "020 022 023", "021"},
    {18, 0x31, "", "020"},
    {18, 0x32, "001", "020"},
    {18, 0x34, "002 005 023", ""},
    {18, 0x40, "005 025 027", "002 028 030"},
    {18, 0x41, "005", "025"},
    {18, 0x42, "001 005", "025"},
    {18, 0x43, "001 002 005 025 027", "029"},
};

enum {
    COMMON_ITEMS = 3 /* the first of both UAPs */
};

static bool is_compulsory(const struct rule *rule, const struct asterix_uap *uap, size_t index)
{
    return index < COMMON_ITEMS || strstr(rule->compulsory, uap->items[index]->name.text);
}

/* Checks a message that has its compulsory items, but for the presence of the one at `changed`. */
static enum asterix_cause check_with_change(const struct rule *rule, size_t changed)
{
    const struct asterix_category *category = asterix_category(rule->category);
    const struct asterix_uap *uap = category->uap;
    char hex[sizeof "e0 0000 0000 00"], *message = malloc(category->message_size);
    struct asterix_error error;

    snprintf(hex, sizeof hex, "e0 0000 0000 %02x", rule->type);

    struct asterix_record record = only_record(category, block_of(rule->category, hex));
    asterix_decode(category, &record, message);
    for (size_t i = 0; i < uap->length; i++)
        if (uap->items[i] && uap->items[i]->stored)
            *(bool *)(message + uap->items[i]->flag) =
                is_compulsory(rule, uap, i) != (i == changed);
    asterix_check(category, message, &error);
    free(message);
    return error.cause;
}

START_TEST(each_type_has_its_items_and_no_others)
{
    const struct rule *rule = &rules[_i];
    const struct asterix_uap *uap = asterix_category(rule->category)->uap;

    ck_assert_int_eq(check_with_change(rule, SIZE_MAX), ASTERIX_OK);
    for (size_t i = 0; i < uap->length; i++) {
        if (!uap->items[i] || !uap->items[i]->stored)
            continue;

        const char *item = uap->items[i]->name.text;
        enum asterix_cause expected = is_compulsory(rule, uap, i)    ? ASTERIX_MISSING_ITEM
                                      : strstr(rule->optional, item) ? ASTERIX_OK
                                                                     : ASTERIX_FORBIDDEN_ITEM;
        ck_assert_msg(check_with_change(rule, i) == expected, "item %s", item);
    }
}
END_TEST

static const struct {
    uint8_t category;
    const char *items; /* by FRN; a dash for a spare one */
} profiles[] = {
    {14, "010 140 020 045 070 090 190 220 240 100 046 161 092"},
    {17, "010 012 000 350 220 221 140 045 070 050 200 230 240 210 360 - - - - - SP"},
    {18, "036 037 000 001 005 016 017 018 019 028 030 025 027 029 002 006 007 008 009 010 011 "
         "014 015 020 021 022 023 004 031 032 033 034 035 012 013"},
};

START_TEST(each_profile_has_its_items_in_order)
{
    const struct asterix_uap *uap = asterix_category(profiles[_i].category)->uap;
    char items[256] = "";

    for (size_t i = 0; i < uap->length; i++)
        snprintf(items + strlen(items), sizeof items - strlen(items), "%s%s", i ? " " : "",
                 uap->items[i] ? uap->items[i]->name.text : "-");
    ck_assert_str_eq(items, profiles[_i].items);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("encoding rules");
    TCase *tests = suite_case(suite, "encoding rules");

    tcase_add_loop_test(tests, each_type_has_its_items_and_no_others, 0, COUNT_OF(rules));
    tcase_add_loop_test(tests, each_profile_has_its_items_in_order, 0, COUNT_OF(profiles));
    return suite;
}
