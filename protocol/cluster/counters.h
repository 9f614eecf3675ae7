/* What the cluster counts, for its metrics. */
#ifndef PROTOCOL_CLUSTER_COUNTERS_H
#define PROTOCOL_CLUSTER_COUNTERS_H

#include <stdint.h>

enum handover_outcome {
    HANDOVER_TAKEN,
    HANDOVER_REFUSED,
    HANDOVER_EXPIRED,
    HANDOVER_UNCONFIRMED,
    HANDOVER_OUTCOMES
};

enum acquisition_end {
    ACQUISITION_CANCELLED,
    ACQUISITION_LEFT,
    ACQUISITION_EXPIRED,
    ACQUISITION_STOPPED,
    ACQUISITION_ENDS
};

enum refusal {
    REFUSAL_NOT_AGREED,
    REFUSAL_MOVE,
    REFUSAL_ROLL_CALLS,
    REFUSAL_STOPS,
    REFUSAL_MEMORY,
    REFUSALS
};

struct cluster_counters {
    uint64_t agreements, state_changes;
    uint64_t handovers[HANDOVER_OUTCOMES]; /* that we have offered */
    uint64_t handovers_taken, searches_failed;
    uint64_t map_warnings;
    uint64_t acquisitions[ACQUISITION_ENDS];
    uint64_t change_overs_unanswered;
    uint64_t refusals[REFUSALS];
};

#endif
