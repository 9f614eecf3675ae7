#include "protocol/cluster/handover/acquisition.h"

#include "protocol/cluster/handover/holding.h"
#include "protocol/cluster/handover/offers.h"

void acquisition_enter_zone(struct share *share, enum zone zone)
{
    enum zone last = share->zone;

    if (zone == last)
        return;
    share->zone = zone;
    if (zone == ZONE_FAR || (zone == ZONE_NEAR && last > ZONE_NEAR)) {
        offer_end(share, ACQUISITION_LEFT);
        share->stay = (struct stay){0};
    }
    holding_zone_changed(share, last);
}

void acquisition_follow(struct local_node *local, struct track *track)
{
    for (size_t i = 0; i < local->node_count; i++) {
        struct neighbour *neighbour = neighbour_of(local->nodes[i]);
        if (!node_is_member(&neighbour->node) || !neighbour->change_over.begun)
            continue;

        enum zone zone = map_copy_zone(&neighbour->map, track);
        struct share *share =
            zone == ZONE_FAR ? share_find(neighbour, track) : share_get(neighbour, track);
        if (!share)
            continue;

        acquisition_enter_zone(share, zone);
        if (share->open[FLOW_ACQUISITION] &&
            monotonic_between(share->offer.until, track->own.at) > 0)
            holding_offer_expired(share);
        offer_open(share);
    }
}
