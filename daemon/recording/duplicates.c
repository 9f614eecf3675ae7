#include "daemon/recording/duplicates.h"

#include "protocol/base/digest.h"

#include <math.h>
#include <string.h>

static uint64_t hash_of(const struct asterix_record *record)
{
    uint64_t hash = DIGEST_START;

    for (size_t at = 0; at < record->size; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        size_t left = record->size - at;

        memcpy(&word, record->octets + at, left < sizeof word ? left : sizeof word);
        hash = digest_add(hash, word);
    }
    return hash;
}

bool duplicates_check(struct duplicates *duplicates, const struct asterix_record *record,
                      double now_s, double window_s)
{
    uint64_t hash = hash_of(record);
    struct seen_record *set = duplicates->seen[(hash ^ hash >> 32) % DUPLICATES_SETS];
    struct seen_record *oldest = set;

    for (struct seen_record *seen = set; seen < set + DUPLICATES_WAYS; seen++) {
        if (seen->hash == hash && fabs(now_s - seen->at_s) <= window_s)
            return true;
        if (seen->hash == hash || !seen->hash) {
            oldest = seen;
            break;
        }
        if (seen->at_s < oldest->at_s)
            oldest = seen;
    }
    *oldest = (struct seen_record){hash, now_s};
    return false;
}

void elapsed_time_add(struct elapsed_time *elapsed, struct time_of_day time)
{
    double ahead_s = time_of_day_between(elapsed->latest, time);
    bool is_step = fabs(ahead_s) > DUPLICATES_WINDOW_S;

    if (ahead_s > 0 && !is_step)
        elapsed->s += ahead_s;
    if (ahead_s > 0 || is_step)
        elapsed->latest = time;
}
