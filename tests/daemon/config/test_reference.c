/*
 * The KEYS part of modesd.conf(5) is written from the tables of keys, so that the two cannot drift
 * apart. After changing a table, run this test with MODESD_UPDATE_REFERENCE=1.
 */
#include "daemon/base/text_file.h"
#include "daemon/config/config.h"
#include "daemon/config/parsing/value.h"
#include "daemon/simulation/scenario.h"
#include "tests/support/suite.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define PAGE "docs/man/modesd.conf.5.scd"
#define BEGIN "; The lines from here to the next comment are written by test_reference.c.\n"
#define END "; End of the written lines.\n"
#define LINE_WIDTH 92
#define MIN_SENTENCE_WORDS 4

struct reference {
    FILE *out;
    struct {
        const struct key *keys;
        char name[VALUE_NAME_SIZE];
    } described[100];
    size_t described_count;
};

/* Wraps the text, and keeps scdoc from reading any of it as markup. */
static void write_paragraph(FILE *out, const char *indent, const char *text)
{
    size_t column = 0;

    while (*text) {
        size_t length = strcspn(text, " ");

        if (column > 0 && column + length > LINE_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        fputs(column ? " " : indent, out);
        if (column == 0 && strchr("-.;[|#", *text))
            fputc('\\', out);
        fwrite(text, 1, length, out);
        column += length + 1;
        text += length + strspn(text + length, " ");
    }
    fputc('\n', out);
}

static const char *described_as(const struct reference *reference, const struct key *keys)
{
    for (size_t i = 0; i < reference->described_count; i++)
        if (reference->described[i].keys == keys)
            return reference->described[i].name;
    return NULL;
}

static void write_type(FILE *out, const struct key *key)
{
    char expected[300];

    key_expectation(key, expected, sizeof expected);

    bool is_pattern = strstr(expected, "HOST:PORT") || strstr(expected, "SAC/SIC");
    const char *verb = is_pattern ? "has the form" : "is";

    if (key->list && key->type == KEY_GROUP)
        fprintf(out, " The value is a list of up to %zu groups.", key->list);
    else if (key->list)
        fprintf(out, " The value is a list of up to %zu entries. Each %s %s.", key->list, verb,
                expected);
    else if (key->type != KEY_GROUP)
        fprintf(out, " The value %s %s.", verb, expected);
}

static void write_default(FILE *out, const struct key *key, bool is_section)
{
    bool quoted = key->type == KEY_TEXT || key->type == KEY_CHOICE;

    if (key->required)
        fprintf(out, " The %s is required.", is_section ? "section" : "key");
    else if (key->default_text && *key->default_text)
        fprintf(out, quoted ? " The default is \"%s\"." : " The default is %s.", key->default_text);
}

static void write_description(struct reference *reference, const struct key *key,
                              const char *indent)
{
    const char *same = key->keys ? described_as(reference, key->keys) : NULL;
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    fputs(key->description, out);
    write_type(out, key);
    write_default(out, key, !*indent);
    if (same)
        fprintf(out, " %s group has the keys of *%s*.", key->list ? "Each" : "The", same);
    if (key->restart)
        fputs(" A change needs a restart.", out);
    fclose(out);
    write_paragraph(reference->out, indent, text);
    fputc('\n', reference->out);
    free(text);
}

static void write_keys(struct reference *reference, const struct key *keys, const char *path,
                       const char *when);

static void write_key(struct reference *reference, const struct key *key, const char *path,
                      const char *when)
{
    char name[VALUE_NAME_SIZE];

    snprintf(name, sizeof name, "%s%s%s%s", path, *path ? "." : "", key->name,
             key->list ? "[]" : "");
    if (!*path)
        fprintf(reference->out, "## %s\n\n", name);
    else if (when)
        fprintf(reference->out, "*%s* (%s)\n", name, when);
    else
        fprintf(reference->out, "*%s*\n", name);
    write_description(reference, key, *path ? "\t" : "");
    if (!key->keys || described_as(reference, key->keys))
        return;
    ck_assert_uint_lt(reference->described_count, COUNT_OF(reference->described));
    reference->described[reference->described_count].keys = key->keys;
    memcpy(reference->described[reference->described_count++].name, name, sizeof name);
    write_keys(reference, key->keys, name, NULL);
}

static void write_keys(struct reference *reference, const struct key *keys, const char *path,
                       const char *when)
{
    for (const struct key *key = keys; key->type != KEY_END; key++) {
        if (key->type == KEY_SPLICE)
            write_keys(reference, key->keys, path, key->when ? key->when : when);
        else
            write_key(reference, key, path, key->when ? key->when : when);
    }
}

/* The page as it should be, for the caller to free. */
static char *expected_page(const char *page)
{
    static struct reference reference;
    const char *begin = strstr(page, BEGIN), *end = strstr(page, END);
    char *expected;
    size_t size;

    ck_assert(begin && end);
    reference.out = open_memstream(&expected, &size);
    fprintf(reference.out, "%.*s%s\n", (int)(begin - page), page, BEGIN);
    write_keys(&reference, config_keys, "", NULL);
    fputs(end, reference.out);
    fclose(reference.out);
    return expected;
}

START_TEST(the_manual_lists_exactly_the_keys_of_the_tables)
{
    char *page = text_file_read(PAGE, 1 << 20);

    ck_assert_msg(page, "cannot read " PAGE);
    char *expected = expected_page(page);

    if (getenv("MODESD_UPDATE_REFERENCE")) {
        FILE *out = fopen(PAGE, "w");

        ck_assert(out && fputs(expected, out) >= 0 && fclose(out) == 0);
    } else {
        size_t same = 0;

        while (page[same] && page[same] == expected[same])
            same++;
        ck_assert_msg(page[same] == expected[same],
                      PAGE " has \"%.60s\" where the tables give \"%.60s\"; "
                           "run this test with MODESD_UPDATE_REFERENCE=1",
                      page + same, expected + same);
    }
    free(expected);
    free(page);
}
END_TEST

static void check_table(const struct key *keys)
{
    for (const struct key *key = keys; key->type != KEY_END; key++) {
        bool numeric = key->type == KEY_INTEGER || key->type == KEY_NUMBER;

        ck_assert_msg(!numeric || key->min < key->max, "%s has no range", key->name);
        ck_assert_msg(!(key->required && key->default_text), "%s is required with a default",
                      key->name);
        if (numeric && key->field.kind == STORE_INTEGER)
            ck_assert_msg(key->type == KEY_INTEGER && key->max < ldexp(1, 8 * (int)key->field.size),
                          "%s does not fit its field", key->name);
        if (key->keys)
            check_table(key->keys);
    }
}

START_TEST(every_number_has_a_range_that_fits_its_field)
{
    check_table(config_keys);
    check_table(scenario_keys);
}
END_TEST

/* Whether it opens with "This" and a verb such as "sets", and each sentence is of some length. */
static bool reads_as_sentences(const char *text)
{
    char verb[32];

    if (!text || sscanf(text, "This %31s", verb) != 1 ||
        (verb[strlen(verb) - 1] != 's' && strcmp(verb, "section") != 0))
        return false;
    for (size_t words = 1; *text; text++) {
        words += *text == ' ';
        if (*text != '.' || (text[1] && text[1] != ' '))
            continue;
        if (words < MIN_SENTENCE_WORDS || (text[1] && !isupper((unsigned char)text[2])))
            return false;
        words = 0;
    }
    return text[-1] == '.';
}

START_TEST(a_fragment_is_told_from_a_sentence)
{
    static const char *const fragments[] = {
        "",
        "Without sending, until a Keep_alive.",
        "The chance that a datagram is lost.",
        "This share of the generated flights.",
        "This sets the height of the antenna",
        "This sets the height of the antenna. In metres.",
    };

    for (size_t i = 0; i < COUNT_OF(fragments); i++)
        ck_assert_msg(!reads_as_sentences(fragments[i]), "\"%s\" passes", fragments[i]);
    ck_assert(reads_as_sentences("This sets sensor.speed to 0.5. It is then slow."));
}
END_TEST

static void check_descriptions(const struct key *keys)
{
    for (const struct key *key = keys; key->type != KEY_END; key++) {
        ck_assert_msg(key->type == KEY_SPLICE || reads_as_sentences(key->description),
                      "%s needs whole sentences, as in \"This sets ...\", not \"%s\"", key->name,
                      key->description);
        if (key->keys)
            check_descriptions(key->keys);
    }
}

START_TEST(every_key_is_described_in_whole_sentences)
{
    check_descriptions(config_keys);
    check_descriptions(scenario_keys);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("config reference");
    TCase *tests = suite_case(suite, "tables");

    tcase_add_test(tests, the_manual_lists_exactly_the_keys_of_the_tables);
    tcase_add_test(tests, every_number_has_a_range_that_fits_its_field);
    tcase_add_test(tests, a_fragment_is_told_from_a_sentence);
    tcase_add_test(tests, every_key_is_described_in_whole_sentences);
    return suite;
}
