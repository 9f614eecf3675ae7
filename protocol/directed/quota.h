/* Shares the limit per scan among the clients. */
#ifndef PROTOCOL_DIRECTED_QUOTA_H
#define PROTOCOL_DIRECTED_QUOTA_H

#include "protocol/base/clock.h"

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

/* What one client has taken of one quota. Times are on the air clock. */
struct quota_share {
    STAILQ_HEAD(, quota_use) uses; /* of the last scan, oldest first */
    size_t use_count;
    struct monotonic asked_at;
    LIST_ENTRY(quota_share) in_quota;
};

/* All zeros is a quota without clients. */
struct quota {
    LIST_HEAD(, quota_share) shares;
    size_t share_count;
};

void quota_join(struct quota *quota, struct quota_share *share);
void quota_leave(struct quota *quota, struct quota_share *share);

/*
 * Counts one more request of this client, if there is room for it among `limit` in a scan. A limit
 * below the number of clients gives each of them one.
 */
bool quota_take(struct quota *quota, struct quota_share *share, unsigned limit,
                struct monotonic now, double scan_s);

#endif
