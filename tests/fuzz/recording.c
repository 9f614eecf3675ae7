/*
 * Any octets as a recording, with the survey that `decode --summary` makes of it. Whatever the
 * reader hands over must be a whole block, and one that parses if its category has a table.
 */
#include "daemon/recording/recording.h"

#include "codec/categories/list.h"
#include "daemon/recording/survey.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void on_block(void *survey, const struct recording_block *found)
{
    struct asterix_block block;

    if (asterix_frame(found->octets, found->size, &block) != ASTERIX_FRAME_COMPLETE ||
        block.size != found->size ||
        (asterix_category(block.category) && !asterix_validate(&block, NULL, NULL)))
        abort();
    survey_block(survey, found, NULL, NULL);
}

static void on_damage(void *survey, const struct recording_damage *damage)
{
    if (!damage->cause[0])
        abort();
    survey_damage(survey, damage);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct survey *survey = calloc(1, sizeof *survey);
    const struct recording_sink sink = {on_block, on_damage, NULL, survey};
    int file = memfd_create("recording", MFD_CLOEXEC);
    struct recording *recording = recording_open(file, &sink);
    enum recording_status status = RECORDING_MORE;

    if (!survey || !recording || pwrite(file, data, size, 0) != (ssize_t)size)
        abort();
    while (status == RECORDING_MORE)
        status = recording_read(recording);
    if (status == RECORDING_ENDED && !survey->blocks)
        abort();
    for (size_t i = 0; i < survey->source_count; i++)
        if (!(survey_scan_period(survey->sources[i]) >= 0))
            abort();
    recording_close(recording);
    close(file);
    free(survey);
    return 0;
}
