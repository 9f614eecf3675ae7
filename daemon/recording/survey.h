/* What a recording holds, source by source. */
#ifndef DAEMON_RECORDING_SURVEY_H
#define DAEMON_RECORDING_SURVEY_H

#include "codec/categories/list.h"
#include "daemon/recording/duplicates.h"
#include "daemon/recording/scan_period.h"
#include "daemon/recording/sink.h"

enum {
    SURVEY_SOURCES = 256,           /* the records of any more count as unlisted */
    SURVEY_ADDRESS_SLOTS = 1 << 17, /* three quarters of them may be used, by all sources */
};

/* A step of the time beyond this, either way, is a stray or starts a new stretch. */
#define TIME_STEP_S 30.0

struct source_survey {
    uint16_t source;
    bool sic_only; /* CAT014 has no SAC */
    struct {
        uint8_t category;
        uint64_t records;
    } categories[ASTERIX_CATEGORY_COUNT]; /* in ascending order; unused ones have no records */
    uint64_t records, reports, addresses, duplicates, errors;

    /* Without strays. */
    bool has_time;
    struct time_of_day first, last;
    double span_s; /* the sum of the stretches between steps */
    uint64_t time_steps, stray_times;

    /* Private. */
    struct scan_period period;
    struct elapsed_time elapsed;
    bool has_unconfirmed_time, first_confirmed;
    struct time_of_day unconfirmed_time;
};

/* Allocate it zeroed: most of it is tables that are touched only as they fill. */
struct survey {
    struct {
        uint64_t blocks, records;
    } categories[256];
    uint64_t blocks, records, errors, addresses;
    uint64_t unlisted;   /* records that name no source, or one too many */
    bool more_addresses; /* than were counted */
    size_t source_count;
    struct source_survey *sources[SURVEY_SOURCES]; /* in ascending order */

    /* Private. */
    struct source_survey storage[SURVEY_SOURCES];
    struct duplicates duplicates;
    size_t address_slots_used;
    uint64_t address_slots[SURVEY_ADDRESS_SLOTS];
};

/* Says which records count. */
typedef bool record_filter(const void *context, const struct record_facts *facts);

/* `filter` may be NULL. */
void survey_block(struct survey *survey, const struct recording_block *block, record_filter *filter,
                  const void *context);

/* Counts it against a source too, if the damaged block still names one that has been seen. */
void survey_damage(struct survey *survey, const struct recording_damage *damage);

/* Seconds; 0 if unknown. */
double survey_scan_period(const struct source_survey *source);

/* NULL if there has been no record of it. */
struct source_survey *survey_source(const struct survey *survey, uint16_t id, bool sic_only);

#endif
