/* All that directed interrogation keeps. */
#ifndef PROTOCOL_DIRECTED_STATE_H
#define PROTOCOL_DIRECTED_STATE_H

#include "protocol/directed/quota.h"
#include "protocol/directed/request_index.h"
#include "protocol/directed/settings.h"

enum {
    REQUEST_KINDS = CAT007_BDS_REQUEST - CAT007_POSITION_REQUEST + 1,
    REJECTIONS = WARNING_DUPLICATED_REQUEST - WARNING_UNABLE_TO_PROCESS + 1,
};

/* How an accepted request ended. */
enum ending {
    ENDING_EXECUTED,
    ENDING_TRUNCATED,
    ENDING_LISTENED,     /* answered from a listening sensor's reports */
    ENDING_NOT_EXECUTED, /* nothing was sent */
    ENDING_INTERRUPTED,  /* sent in part, or perhaps */
    ENDING_ABANDONED,    /* the client's connection closed */
    ENDING_COUNT
};

struct directed {
    struct core *core;
    TAILQ_HEAD(, client) clients;
    struct request_index open;
    struct quota quota, priority_quota;
    struct {
        uint64_t accepted[REQUEST_KINDS], ambiguous[AMBIGUITIES], rejected[REJECTIONS];
        uint64_t ended[ENDING_COUNT], target_reports, overdue;
    } counters;
};

/* Valid only until the next reload. */
static inline const struct directed_settings *directed_settings(const struct directed *directed)
{
    return directed->core->settings->directed;
}

#endif
