#include "protocol/directed/extractions.h"

#include <stdlib.h>
#include <string.h>

void extractions_keep(struct track *track, const struct target_report *report)
{
    size_t count = report->has.registers ? report->register_count : 0;

    extractions_forget(track);
    if (count == 0 && !report->has.advisory)
        return;

    struct extractions *kept = malloc(sizeof *kept + count * sizeof *kept->registers);
    if (!kept)
        return;
    kept->has_advisory = report->has.advisory;
    memcpy(kept->advisory, report->advisory, sizeof kept->advisory);
    kept->register_count = count;
    memcpy(kept->registers, report->registers, count * sizeof *kept->registers);
    track->attachments[PROTOCOL_DIRECTED] = kept;
}

void extractions_forget(struct track *track)
{
    free(track->attachments[PROTOCOL_DIRECTED]);
    track->attachments[PROTOCOL_DIRECTED] = NULL;
}

const struct extractions *extractions_of(const struct track *track)
{
    return track ? track->attachments[PROTOCOL_DIRECTED] : NULL;
}
