#include "daemon/sensors/feed/preview.h"

#include "codec/text.h"
#include "daemon/recording/recording.h"
#include "daemon/recording/survey.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    PREVIEW_OCTETS = 4 * 1024 * 1024,
    PREVIEW_RECORDS = 5000, /* of a source that the config names: enough for its scan period */
    NAMES_SIZE = 12 * (NODE_TEXT_SIZE + 1),
};

/* The sources that have target reports of the wanted kind. */
struct candidates {
    size_t count;
    const struct source_survey *first;
    char names[NAMES_SIZE];
};

static void on_block(void *survey, const struct recording_block *block)
{
    survey_block(survey, block, NULL, NULL);
}

static void on_damage(void *survey, const struct recording_damage *damage)
{
    survey_damage(survey, damage);
}

static struct candidates find_candidates(const struct survey *survey, bool surface)
{
    struct candidates found = {0};

    for (size_t i = 0; i < survey->source_count; i++) {
        const struct source_survey *source = survey->sources[i];
        size_t length = strlen(found.names);
        char name[NODE_TEXT_SIZE];

        if (source->sic_only != surface || !source->reports)
            continue;
        snprintf(found.names + length, NAMES_SIZE - length, "%s%s", length ? ", " : "",
                 record_source_text(surface, source->source, name));
        if (!found.count++)
            found.first = source;
    }
    return found;
}

static const struct source_survey *named_source(const struct feed *feed,
                                                const struct survey *survey)
{
    const struct feed_choice *choice = &feed->choice;

    return choice->has_source ? survey_source(survey, choice->source, choice->surface) : NULL;
}

/* What is absent is an error only if the survey is of the whole recording. */
static bool choose(struct feed *feed, const struct survey *survey, bool is_whole, char *error,
                   size_t error_size)
{
    struct feed_choice *choice = &feed->choice;
    const struct candidates found = find_candidates(survey, choice->surface);
    const struct source_survey *source = named_source(feed, survey);
    const char *path = feed->settings->recording;
    bool has_records = choice->surface
                           ? survey->categories[14].records
                           : survey->categories[48].records || survey->categories[34].records;
    char name[NODE_TEXT_SIZE];

    if (is_whole && !has_records) {
        snprintf(error, error_size, "%s holds no %s", path,
                 choice->surface ? "CAT014" : "CAT048 or CAT034");
        return false;
    }
    if (is_whole && choice->has_source && !source) {
        snprintf(error, error_size, "%s: %s is not in %s, which holds %s", feed_source_key(feed),
                 record_source_text(choice->surface, choice->source, name), path,
                 found.count ? found.names : "no target report");
        return false;
    }
    if (!choice->has_source && found.count > 1) {
        snprintf(error, error_size, "%s must choose among %s in %s", feed_source_key(feed),
                 found.names, path);
        return false;
    }
    if (!choice->has_source && (source = found.first)) {
        choice->has_source = feed->chose_first = true;
        choice->source = source->source;
    }
    if (source)
        feed->period = source->period;
    return true;
}

static bool has_seen_enough(const struct feed *feed, const struct survey *survey,
                            const struct recording *recording)
{
    const struct source_survey *source = named_source(feed, survey);

    return recording_position(recording) >= PREVIEW_OCTETS ||
           (source && source->records >= PREVIEW_RECORDS);
}

bool preview_recording(struct feed *feed, int descriptor, char *error, size_t error_size)
{
    struct survey *survey = calloc(1, sizeof *survey);
    const struct recording_sink sink = {on_block, on_damage, NULL, survey};
    struct recording *recording = survey ? recording_open(descriptor, &sink) : NULL;
    enum recording_status status = RECORDING_MORE;
    bool usable = false;

    if (recording) {
        while (status == RECORDING_MORE && !has_seen_enough(feed, survey, recording))
            status = recording_read(recording);
        if (status == RECORDING_FAILED && !survey->blocks)
            snprintf(error, error_size, "%s: %s", feed->settings->recording,
                     recording_error(recording));
        else
            usable = choose(feed, survey, status != RECORDING_MORE, error, error_size);
    }
    recording_close(recording);
    free(survey);
    lseek(descriptor, 0, SEEK_SET);
    return usable;
}
