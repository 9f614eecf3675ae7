/* What routine surveillance read from an aircraft in its latest pass, kept for directed replies. */
#ifndef PROTOCOL_DIRECTED_EXTRACTIONS_H
#define PROTOCOL_DIRECTED_EXTRACTIONS_H

#include "protocol/tracks/track.h"

/* It lives in the track's attachment. */
struct extractions {
    bool has_advisory;
    uint8_t advisory[MODE_S_REGISTER_SIZE];
    size_t register_count;
    struct mode_s_register registers[];
};

/* Keeps the registers and the advisory of a routine report, in place of the last one's. */
void extractions_keep(struct track *track, const struct target_report *report);
void extractions_forget(struct track *track);

/* NULL if nothing is kept, or if `track` is NULL. */
const struct extractions *extractions_of(const struct track *track);

#endif
