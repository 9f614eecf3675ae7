#include "daemon/modesctl/files/decode/summary.h"

#include "codec/base.h"
#include "codec/categories/list.h"
#include "codec/text.h"
#include "daemon/base/json.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    TEXT_SIZE = 24
};

static const char *clock_text(bool known, struct time_of_day time, char text[TEXT_SIZE])
{
    text_from_time(time.s, text);
    text[strlen("23:59:59.9")] = '\0';
    return known ? text : "-";
}

static const char *seconds_text(bool known, int decimals, double seconds, char text[TEXT_SIZE])
{
    snprintf(text, TEXT_SIZE, "%.*f s", decimals, seconds);
    return known ? text : "-";
}

static void print_source(const struct source_survey *source)
{
    char name[TEXT_SIZE], first[TEXT_SIZE], last[TEXT_SIZE], span[TEXT_SIZE], scan[TEXT_SIZE];
    double period_s = survey_scan_period(source);

    printf("%-7s %8" PRIu64 " %9" PRIu64 "  %-10s  %-10s %9s %7s %6" PRIu64 " ",
           record_source_text(source->sic_only, source->source, name), source->records,
           source->addresses, clock_text(source->has_time, source->first, first),
           clock_text(source->has_time, source->last, last),
           seconds_text(source->has_time, 1, source->span_s, span),
           seconds_text(period_s > 0, 2, period_s, scan), source->errors);
    for (size_t i = 0; i < ASTERIX_CATEGORY_COUNT && source->categories[i].records; i++)
        printf("%s CAT%03u %" PRIu64, i ? "," : "", source->categories[i].category,
               source->categories[i].records);
    if (source->duplicates)
        printf("; duplicates %" PRIu64, source->duplicates);
    if (source->time_steps)
        printf("; time steps %" PRIu64, source->time_steps);
    if (source->stray_times)
        printf("; stray times %" PRIu64, source->stray_times);
    putchar('\n');
}

static void print_categories(const struct survey *survey)
{
    printf("\nCATEGORY   BLOCKS  RECORDS\n");
    for (unsigned category = 0; category < COUNT_OF(survey->categories); category++) {
        if (!survey->categories[category].blocks)
            continue;
        printf("CAT%03u  %9" PRIu64, category, survey->categories[category].blocks);
        if (asterix_category(category))
            printf(" %8" PRIu64 "\n", survey->categories[category].records);
        else
            printf(" %8s  (no table)\n", "-");
    }
}

void summary_print(const struct survey *survey, const char *format)
{
    printf("Format %s: blocks %" PRIu64 ", records %" PRIu64 ", addresses %s%" PRIu64
           ", errors %" PRIu64 "\n",
           format, survey->blocks, survey->records, survey->more_addresses ? "over " : "",
           survey->addresses, survey->errors);
    if (survey->source_count)
        printf("\nSOURCE   RECORDS ADDRESSES  FIRST       LAST            SPAN    SCAN ERRORS  "
               "HOLDS\n");
    for (size_t i = 0; i < survey->source_count; i++)
        print_source(survey->sources[i]);
    if (survey->unlisted)
        printf("Records of no listed source: %" PRIu64 "\n", survey->unlisted);
    if (survey->blocks)
        print_categories(survey);
}

static json_t *seconds_json(bool known, double seconds)
{
    return json_if(known, json_rounded(seconds, 3));
}

static json_t *source_json(const struct source_survey *source)
{
    json_t *categories = json_object();
    double period_s = survey_scan_period(source);
    char text[TEXT_SIZE];

    for (size_t i = 0; i < ASTERIX_CATEGORY_COUNT && source->categories[i].records; i++) {
        snprintf(text, sizeof text, "%u", source->categories[i].category);
        json_object_set_new(categories, text, json_integer(source->categories[i].records));
    }
    return json_pack(
        "{ss sI so sI so so so so sI sI sI sI}", "source",
        record_source_text(source->sic_only, source->source, text), "records",
        (json_int_t)source->records, "categories", categories, "addresses",
        (json_int_t)source->addresses, "first_s", seconds_json(source->has_time, source->first.s),
        "last_s", seconds_json(source->has_time, source->last.s), "span_s",
        seconds_json(source->has_time, source->span_s), "scan_period_s",
        seconds_json(period_s > 0, period_s), "errors", (json_int_t)source->errors, "duplicates",
        (json_int_t)source->duplicates, "time_steps", (json_int_t)source->time_steps, "stray_times",
        (json_int_t)source->stray_times);
}

bool summary_print_json(const struct survey *survey, const char *format)
{
    json_t *sources = json_array(), *categories = json_array();
    int failed = 0;

    for (size_t i = 0; i < survey->source_count; i++)
        failed |= json_array_append_new(sources, source_json(survey->sources[i]));
    for (unsigned category = 0; category < COUNT_OF(survey->categories); category++)
        if (survey->categories[category].blocks)
            failed |= json_array_append_new(
                categories, json_pack("{si sI sI}", "cat", category, "blocks",
                                      (json_int_t)survey->categories[category].blocks, "records",
                                      (json_int_t)survey->categories[category].records));

    json_t *summary =
        json_pack("{ss sI sI sI sI sI so so}", "format", format, "blocks",
                  (json_int_t)survey->blocks, "records", (json_int_t)survey->records, "addresses",
                  (json_int_t)survey->addresses, "errors", (json_int_t)survey->errors, "unlisted",
                  (json_int_t)survey->unlisted, "sources", sources, "categories", categories);
    bool complete = summary && !failed;

    if (complete) {
        json_dumpf(summary, stdout, JSON_REAL_PRECISION(12));
        putchar('\n');
    }
    json_decref(summary);
    return complete;
}
