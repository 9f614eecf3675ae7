/* Counts the requests that were accepted lately, for the limit per scan. */
#ifndef PROTOCOL_DIRECTED_QUOTA_H
#define PROTOCOL_DIRECTED_QUOTA_H

#include "protocol/base/clock.h"
#include "protocol/directed/settings.h"

/* When the latest requests were accepted, on the air clock: a ring. All zeros is empty. */
struct quota {
    uint64_t taken;
    struct monotonic times[DIRECTED_MAX_PER_SCAN];
};

/* Notes one more, at a time no earlier than the last one's. */
void quota_take(struct quota *quota, struct monotonic now);

/* Never more than DIRECTED_MAX_PER_SCAN. */
size_t quota_taken_since(const struct quota *quota, struct monotonic since);

#endif
