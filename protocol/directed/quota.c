/*
 * The limit slides with the present, so a burst gains nothing by straddling north.
 *
 * Each client has an equal share. Half of it is always kept for the client, and all of it while the
 * client is asking. Anyone may take what is kept for nobody.
 */
#include "protocol/directed/quota.h"

#include <math.h>
#include <stdlib.h>

#define ASKING_SCANS 2 /* a client counts as asking for this long after a request */

struct quota_use {
    struct monotonic at;
    STAILQ_ENTRY(quota_use) link;
};

static void forget_until(struct quota_share *share, struct monotonic until)
{
    struct quota_use *use;

    while ((use = STAILQ_FIRST(&share->uses)) && use->at.s <= until.s) {
        STAILQ_REMOVE_HEAD(&share->uses, link);
        share->use_count--;
        free(use);
    }
}

void quota_join(struct quota *quota, struct quota_share *share)
{
    *share = (struct quota_share){.asked_at = {-INFINITY}};
    STAILQ_INIT(&share->uses);
    LIST_INSERT_HEAD(&quota->shares, share, in_quota);
    quota->share_count++;
}

void quota_leave(struct quota *quota, struct quota_share *share)
{
    forget_until(share, (struct monotonic){INFINITY});
    LIST_REMOVE(share, in_quota);
    quota->share_count--;
}

static bool has_room(struct quota *quota, const struct quota_share *asker, unsigned limit,
                     struct monotonic now, double scan_s)
{
    size_t whole = limit > quota->share_count ? limit / quota->share_count : 1;
    size_t half = (whole + 1) / 2, spoken_for = 0;
    struct quota_share *share;

    LIST_FOREACH(share, &quota->shares, in_quota) {
        bool is_asking = monotonic_between(share->asked_at, now) < ASKING_SCANS * scan_s;
        size_t kept = is_asking ? whole : half;

        forget_until(share, monotonic_after(now, -scan_s));
        spoken_for += share == asker || share->use_count > kept ? share->use_count : kept;
    }
    return asker->use_count < half || spoken_for < limit;
}

bool quota_take(struct quota *quota, struct quota_share *share, unsigned limit,
                struct monotonic now, double scan_s)
{
    share->asked_at = now;

    struct quota_use *use = has_room(quota, share, limit, now, scan_s) ? malloc(sizeof *use) : NULL;
    if (!use)
        return false;
    use->at = now;
    STAILQ_INSERT_TAIL(&share->uses, use, link);
    share->use_count++;
    return true;
}
