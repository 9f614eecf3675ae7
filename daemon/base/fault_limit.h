/*
 * Token buckets for the faults that an outsider can repeat at will. Each peer has its own, and so
 * have the unknown senders of each component, so that one flood does not hide other faults.
 */
#ifndef DAEMON_BASE_FAULT_LIMIT_H
#define DAEMON_BASE_FAULT_LIMIT_H

#include "protocol/base/clock.h"
#include "protocol/base/host.h"

enum {
    FAULT_BURST = 10,
    FAULTS_PER_S = 1,
    FAULT_BUCKETS = 32, /* the last is shared by all who find no other */
};

struct fault_bucket {
    char component[24];
    bool has_peer;
    uint16_t peer;
    enum severity severity; /* of the last fault */
    struct monotonic full_at;
    uint64_t held;
};

/* Starts as zeros. */
struct fault_limit {
    struct fault_bucket buckets[FAULT_BUCKETS];
};

/* Whether to log this fault. If so, `held` is the number held back since the last one logged. */
bool fault_limit_pass(struct fault_limit *limit, const struct log_event *fault,
                      struct monotonic now, uint64_t *held);

/* Takes the count out of a bucket that has one and may log again. False if there is none. */
bool fault_limit_collect(struct fault_limit *limit, struct monotonic now,
                         struct fault_bucket *collected);

#endif
