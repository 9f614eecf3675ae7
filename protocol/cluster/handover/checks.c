#include "protocol/cluster/handover/checks.h"

#include <math.h>

/* A request and its answers take twenty times the octets of an address in a list. */
#define REQUEST_INTERVAL_FACTOR 4

bool check_is_by_request(const struct share *share)
{
    return !share->neighbour->node.settings->change_over || share->track->duplicated ||
           share->has_duplicate || share->check.has_had_no_reply;
}

/* Lists go out once a scan, so a check is due half a scan early. */
static struct monotonic after_scans(const struct local_node *local, double scans)
{
    return monotonic_after(local->core->air_clock.now, scans_s(local, scans - 0.5));
}

/* A member drops an aircraft that is outside its map within a few scans. */
void check_later(struct share *share)
{
    const struct local_node *local = local_of(share);
    double factor = check_is_by_request(share) ? REQUEST_INTERVAL_FACTOR : 1;
    double most = share->zone == ZONE_INSIDE ? local->settings->change_over_scans : 1;
    double scans = fmin(fmax(2 * share->check.interval_scans, 1), most * factor);

    share->check = (struct check){.due = after_scans(local, scans), .interval_scans = scans};
}

void check_soon(struct share *share)
{
    share->check.due.s = fmin(share->check.due.s, after_scans(local_of(share), 1).s);
}

void check_now(struct share *share)
{
    share->check = (struct check){.due = local_of(share)->core->air_clock.now};
    change_over_hasten(&share->neighbour->change_over);
}

void check_to_probe_link(struct share *share)
{
    if (!check_is_by_request(share) && change_over_skip_pause(&share->neighbour->change_over))
        check_now(share);
}
