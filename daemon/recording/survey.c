#include "daemon/recording/survey.h"

#include "codec/categories/list.h"
#include "daemon/recording/big_endian.h"

#include <math.h>
#include <string.h>

enum {
    ANY_SOURCE = SURVEY_SOURCES, /* in place of a source's index */
    FSPEC_SOURCE = 0x80,
};

static uint32_t rank(uint16_t source, bool sic_only)
{
    return (uint32_t)sic_only << 16 | source;
}

/* Where the source is in the list, or belongs. */
static size_t position_of(const struct survey *survey, uint32_t wanted)
{
    size_t low = 0, high = survey->source_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (rank(survey->sources[middle]->source, survey->sources[middle]->sic_only) < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct source_survey *survey_source(const struct survey *survey, uint16_t id, bool sic_only)
{
    size_t at = position_of(survey, rank(id, sic_only));
    struct source_survey *source = at < survey->source_count ? survey->sources[at] : NULL;

    return source && source->source == id && source->sic_only == sic_only ? source : NULL;
}

static struct source_survey *admit_source(struct survey *survey, uint16_t id, bool sic_only)
{
    struct source_survey *source = survey_source(survey, id, sic_only);

    if (source || survey->source_count == SURVEY_SOURCES)
        return source;
    size_t at = position_of(survey, rank(id, sic_only));

    source = &survey->storage[survey->source_count];
    source->source = id;
    source->sic_only = sic_only;
    for (size_t i = survey->source_count++; i > at; i--)
        survey->sources[i] = survey->sources[i - 1];
    return survey->sources[at] = source;
}

static void count_category(struct source_survey *source, uint8_t category)
{
    size_t at = 0;

    while (at < ASTERIX_CATEGORY_COUNT - 1 && source->categories[at].records &&
           source->categories[at].category < category)
        at++;
    if (source->categories[at].category != category) {
        memmove(&source->categories[at + 1], &source->categories[at],
                (ASTERIX_CATEGORY_COUNT - at - 1) * sizeof source->categories[0]);
        source->categories[at].category = category;
        source->categories[at].records = 0;
    }
    source->categories[at].records++;
}

static bool is_new_address(struct survey *survey, size_t source_index, uint32_t address)
{
    uint64_t key = (uint64_t)(source_index + 1) << 24 | address;
    size_t at = (key * 0x9e3779b97f4a7c15U >> 32) % SURVEY_ADDRESS_SLOTS;

    for (; survey->address_slots[at]; at = (at + 1) % SURVEY_ADDRESS_SLOTS)
        if (survey->address_slots[at] == key)
            return false;
    if (survey->address_slots_used == SURVEY_ADDRESS_SLOTS / 4 * 3) {
        survey->more_addresses = true;
        return false;
    }
    survey->address_slots[at] = key;
    survey->address_slots_used++;
    return true;
}

static bool are_close(struct time_of_day a, struct time_of_day b)
{
    return fabs(time_of_day_between(a, b)) <= TIME_STEP_S;
}

/* A far time counts as a stray, until the next one bears it out. */
static void note_time(struct source_survey *source, struct time_of_day time)
{
    if (!source->has_time) {
        source->has_time = true;
        source->first = source->last = time;
        return;
    }
    if (!are_close(source->last, time)) {
        if (!source->has_unconfirmed_time || !are_close(source->unconfirmed_time, time)) {
            source->has_unconfirmed_time = true;
            source->unconfirmed_time = time;
            source->stray_times++;
            return;
        }
        source->last = source->unconfirmed_time;
        if (source->first_confirmed) {
            source->stray_times--;
            source->time_steps++;
        } else {
            source->first = source->last;
        }
    }
    double ahead_s = time_of_day_between(source->last, time);

    source->has_unconfirmed_time = false;
    source->first_confirmed = true;
    if (ahead_s > 0) {
        source->span_s += ahead_s;
        source->last = time;
    }
}

static void count_record(struct survey *survey, const struct asterix_record *record,
                         const struct record_facts *facts)
{
    struct source_survey *source =
        facts->has.source ? admit_source(survey, facts->source, facts->category == 14) : NULL;

    survey->records++;
    survey->categories[facts->category].records++;
    for (unsigned i = 0; i < facts->address_count; i++) {
        survey->addresses += is_new_address(survey, ANY_SOURCE, facts->addresses[i]);
        if (source)
            source->addresses +=
                is_new_address(survey, (size_t)(source - survey->storage), facts->addresses[i]);
    }
    if (!source) {
        survey->unlisted++;
        return;
    }
    source->records++;
    source->reports += facts->is_report;
    count_category(source, facts->category);
    if (facts->has.time && (facts->is_report || facts->category == 34)) {
        elapsed_time_add(&source->elapsed, facts->time);
        if (duplicates_check(&survey->duplicates, record, source->elapsed.s, DUPLICATES_WINDOW_S)) {
            source->duplicates++;
            return;
        }
    }
    if (facts->has.time)
        note_time(source, facts->time);
    scan_period_observe(&source->period, facts);
}

/* The time near which to read a CAT014 time: the recorder's, or else the latest such time. */
static struct time_of_day clock_for(const struct survey *survey,
                                    const struct recording_block *block)
{
    const struct source_survey *last =
        survey->source_count ? survey->sources[survey->source_count - 1] : NULL;

    if (block->recorded_s >= 0)
        return time_of_day_from(block->recorded_s);
    return last ? last->last : (struct time_of_day){0};
}

void survey_block(struct survey *survey, const struct recording_block *block, record_filter *filter,
                  const void *context)
{
    const struct asterix_block whole = {block->octets[0], block->octets, block->size};
    struct asterix_reader reader;
    struct asterix_record record;
    struct record_facts facts = {.category = whole.category};
    bool counts = !filter || filter(context, &facts);

    asterix_open(&reader, &whole, NULL);
    while (asterix_next(&reader, &record)) {
        record_facts(&facts, whole.category, &record, clock_for(survey, block));
        if (!filter || filter(context, &facts)) {
            count_record(survey, &record, &facts);
            counts = true;
        }
    }
    survey->blocks += counts;
    survey->categories[whole.category].blocks += counts;
}

void survey_damage(struct survey *survey, const struct recording_damage *damage)
{
    const uint8_t *octets = damage->octets;
    size_t at = ASTERIX_HEADER_SIZE;

    survey->errors++;
    if (damage->size <= at || !(octets[at] & FSPEC_SOURCE))
        return;
    while (at < damage->size && (octets[at] & 1))
        at++;
    if (at + 3 > damage->size)
        return;
    bool sic_only = octets[0] == 14;
    struct source_survey *source =
        survey_source(survey, sic_only ? octets[at + 1] : big_endian_16(octets + at + 1), sic_only);

    if (source)
        source->errors++;
}

double survey_scan_period(const struct source_survey *source)
{
    return scan_period_estimate(&source->period);
}
