#include "daemon/base/fault_limit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool has_token(const struct fault_bucket *bucket, struct monotonic now)
{
    return bucket->full_at.s <= now.s + (FAULT_BURST - 1.0) / FAULTS_PER_S;
}

static bool is_for(const struct fault_bucket *bucket, const struct log_event *fault)
{
    return bucket->has_peer == fault->has_peer &&
           (!fault->has_peer || bucket->peer == fault->peer) &&
           strncmp(bucket->component, fault->component, sizeof bucket->component - 1) == 0;
}

static struct fault_bucket *bucket_for(struct fault_limit *limit, const struct log_event *fault,
                                       struct monotonic now)
{
    struct fault_bucket *shared = &limit->buckets[FAULT_BUCKETS - 1], *unused = NULL;

    for (struct fault_bucket *bucket = limit->buckets; bucket < shared; bucket++) {
        if (is_for(bucket, fault))
            return bucket;
        if (!unused && !bucket->held && bucket->full_at.s <= now.s)
            unused = bucket;
    }
    if (!unused) {
        snprintf(shared->component, sizeof shared->component, "log");
        return shared;
    }
    snprintf(unused->component, sizeof unused->component, "%s", fault->component);
    unused->has_peer = fault->has_peer;
    unused->peer = fault->peer;
    return unused;
}

bool fault_limit_pass(struct fault_limit *limit, const struct log_event *fault,
                      struct monotonic now, uint64_t *held)
{
    struct fault_bucket *bucket = bucket_for(limit, fault, now);

    bucket->severity = fault->severity;
    if (!has_token(bucket, now)) {
        bucket->held++;
        return false;
    }
    bucket->full_at.s = fmax(bucket->full_at.s, now.s) + 1.0 / FAULTS_PER_S;
    *held = bucket->held;
    bucket->held = 0;
    return true;
}

bool fault_limit_collect(struct fault_limit *limit, struct monotonic now,
                         struct fault_bucket *collected)
{
    for (struct fault_bucket *bucket = limit->buckets; bucket < limit->buckets + FAULT_BUCKETS;
         bucket++) {
        if (bucket->held && has_token(bucket, now)) {
            *collected = *bucket;
            bucket->held = 0;
            return true;
        }
    }
    return false;
}
