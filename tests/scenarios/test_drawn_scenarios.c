/* The first few of the scenarios that `make test-scenarios` runs by the thousand. */
#include "codec/base.h"
#include "tests/scenarios/drawing_files.h"
#include "tests/scenarios/tally.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum {
    CLEAN_SEEDS = 48,
    LOSSY_SEEDS = 8,
};

static void run(struct tally *tally, const struct drawing *drawing, FILE *out)
{
    json_t *results = drawing_run(drawing);

    tally_add(tally, drawing->seed, results, out);
    json_decref(results);
}

/* So few lossy ones make too few handovers to be allowed a miss. */
static void check_seed(enum drawing_kind kind, uint32_t seed)
{
    struct drawing drawing;
    struct tally tally = {.kind = kind};

    drawing_make(&drawing, kind, seed);
    run(&tally, &drawing, stdout);
    bool is_faultless = tally_meets_target(&tally);

    if (!is_faultless)
        drawing_print(&drawing, stdout);
    fflush(stdout);
    drawing_release(&drawing);
    ck_assert_msg(is_faultless,
                  "its gaps and files are printed above; this writes the files: "
                  "make test-scenarios KIND=%s SEEDS=%u FOLDER=seed-%u",
                  drawing_kind_names[kind], seed, seed);
}

START_TEST(a_clean_scenario_has_no_miss_and_no_long_gap)
{
    check_seed(DRAWING_CLEAN, (uint32_t)_i);
}
END_TEST

START_TEST(a_lossy_scenario_has_no_miss)
{
    check_seed(DRAWING_LOSSY, (uint32_t)_i);
}
END_TEST

/* ---- That the test above can fail ---- */

START_TEST(the_clean_seeds_draw_every_hazard_and_many_handovers)
{
    static const char *const hazards[] = {
        "sectors", "floor_ft",       "ceiling_ft",     ".geojson",        "known_as",
        "down",    "clock_offset_s", "one_way = true", "one_way = false", "controller",
        "turns",   "change_over",    "number = 2",     "\"20/8\"",        "_of_day_s = 86",
    };
    bool is_drawn[COUNT_OF(hazards)] = {0}, has_twins = false;
    struct tally tally = {0};
    FILE *unread = tmpfile();

    for (uint32_t seed = 1; seed <= CLEAN_SEEDS; seed++) {
        struct drawing drawing;

        drawing_make(&drawing, DRAWING_CLEAN, seed);
        const char *text = drawing.files[0].text;

        for (size_t i = 0; i < COUNT_OF(hazards); i++)
            is_drawn[i] |= strstr(text, hazards[i]) != NULL;
        has_twins |= strstr(strstr(text, "ED0001") + 1, "ED0001") != NULL;
        run(&tally, &drawing, unread);
        drawing_release(&drawing);
    }
    fclose(unread);
    for (size_t i = 0; i < COUNT_OF(hazards); i++)
        ck_assert_msg(is_drawn[i], "no scenario has %s", hazards[i]);
    ck_assert(has_twins);
    uint64_t due = tally.handovers;

    for (size_t i = 0; i < tally.cause_count; i++)
        due += tally.causes[i].handovers_missed;
    ck_assert_uint_ge(due / CLEAN_SEEDS, 25);
}
END_TEST

#define RESULTS(handovers, missed, causes)                                                        \
    "{\"handovers\": " #handovers ", \"handovers_missed\": " #missed ", \"gap_causes\": [" causes \
    "], \"worst_gaps\": [{\"station\": \"20/2\", \"address\": \"3C6586\", \"at_s\": 61.5, "       \
    "\"scans\": 4, \"cause\": \"listed\", \"missed\": true}]}"
#define CAUSE(name, over_three_scans, missed)                                         \
    "{\"cause\": \"" name "\", \"gaps\": 9, \"over_three_scans\": " #over_three_scans \
    ", \"handovers_missed\": " #missed "}"

static const struct {
    enum drawing_kind kind;
    const char *results;
    bool meets_target;
    const char *printed;
} verdicts[] = {
    {DRAWING_CLEAN, RESULTS(30, 0, CAUSE("other", 0, 0)), true, ""},
    {DRAWING_CLEAN, RESULTS(30, 2, CAUSE("cut link", 2, 2)), true, ""},
    {DRAWING_CLEAN, RESULTS(30, 1, CAUSE("listed", 1, 1)), false,
     "clean seed 7: 20/2 lacks 3C6586 at 61.5 s for 4 scans, a missed handover: listed\n"},
    {DRAWING_CLEAN, RESULTS(30, 0, CAUSE("other", 1, 0)), false,
     "clean seed 7: beyond the worst gaps, 1 over three scans and 0 missed: other\n"},
    {DRAWING_CLEAN, RESULTS(30, 1, ""), false, "clean seed 7: a missed handover has no cause\n"},
    {DRAWING_LOSSY, "{\"error\": \"no room\"}", false, "lossy seed 7: no room\n"},
    {DRAWING_CLEAN, "{}", false, "clean seed 7: the results have no gap_causes\n"},
    {DRAWING_LOSSY, RESULTS(30, 0, CAUSE("other", 1, 0)), true, NULL},
    {DRAWING_LOSSY, RESULTS(10000, 1, CAUSE("listed", 1, 1)), true, NULL},
    {DRAWING_LOSSY, RESULTS(9999, 1, CAUSE("listed", 1, 1)), false, NULL},
};

START_TEST(results_are_held_against_the_target_of_their_kind)
{
    json_t *results = json_loads(verdicts[_i].results, 0, NULL);
    struct tally tally = {.kind = verdicts[_i].kind};
    char printed[256] = "";
    FILE *out = fmemopen(printed, sizeof printed, "w");

    ck_assert(results && out);
    tally_add(&tally, 7, results, out);
    fclose(out);
    json_decref(results);
    ck_assert_int_eq(tally_meets_target(&tally), verdicts[_i].meets_target);
    if (verdicts[_i].printed)
        ck_assert_str_eq(printed, verdicts[_i].printed);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("drawn scenarios");
    TCase *tests = suite_case(suite, "drawn");

    tcase_add_loop_test(tests, a_clean_scenario_has_no_miss_and_no_long_gap, 1, CLEAN_SEEDS + 1);
    tcase_add_loop_test(tests, a_lossy_scenario_has_no_miss, 1, LOSSY_SEEDS + 1);
    tcase_add_test(tests, the_clean_seeds_draw_every_hazard_and_many_handovers);
    tcase_add_loop_test(tests, results_are_held_against_the_target_of_their_kind, 0,
                        COUNT_OF(verdicts));
    return suite;
}
