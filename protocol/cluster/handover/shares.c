#include "protocol/cluster/handover/shares.h"

#include <math.h>
#include <stdlib.h>

struct shared_track *shared_track_get(struct local_node *local, struct track *track)
{
    if (!track->attachments[PROTOCOL_CLUSTER])
        track->attachments[PROTOCOL_CLUSTER] = local_allocate(local, sizeof(struct shared_track));
    return track->attachments[PROTOCOL_CLUSTER];
}

struct share *share_first(const struct track *track)
{
    const struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];
    return shared ? LIST_FIRST(&shared->shares) : NULL;
}

struct share *share_find(const struct neighbour *neighbour, const struct track *track)
{
    struct share *share = share_first(track);

    while (share && share->neighbour != neighbour)
        share = share_next(share);
    return share;
}

struct share *share_get(struct neighbour *neighbour, struct track *track)
{
    struct share *share = share_find(neighbour, track);
    if (share)
        return share;

    struct shared_track *shared = shared_track_get(neighbour->node.local, track);
    share = shared ? local_allocate(neighbour->node.local, sizeof *share) : NULL;
    if (!share)
        return NULL;
    share->neighbour = neighbour;
    share->track = track;
    share->offer.ended_at.s = -INFINITY;
    share->check.due.s = INFINITY;
    LIST_INSERT_HEAD(&shared->shares, share, in_track);
    TAILQ_INSERT_TAIL(&neighbour->shares, share, in_neighbour);
    return share;
}

void shares_visit_address(const struct neighbour *neighbour, uint32_t address,
                          void (*visit)(struct share *share))
{
    for (const struct track *track = track_by_address(neighbour->node.local->core, address); track;
         track = track_next_by_address(track)) {
        struct share *share = share_find(neighbour, track);
        if (share)
            visit(share);
    }
}

bool duplicate_has_flow(const struct share *share, enum flow_kind kind)
{
    const struct track *track = track_by_address(local_of(share)->core, share->track->address);

    for (; track; track = track_next_by_address(track)) {
        const struct share *duplicate = share_find(share->neighbour, track);
        if (duplicate && duplicate != share && duplicate->open[kind])
            return true;
    }
    return false;
}

void flow_open(struct share *share, enum flow_kind kind)
{
    struct local_node *local = local_of(share);

    if (share->open[kind])
        return;
    share->open[kind] = true;
    share->opened[kind] = local->core->air_clock.now;
    share->neighbour->all->flows[kind]++;
}

void flow_close(struct share *share, enum flow_kind kind)
{
    if (!share->open[kind])
        return;
    share->open[kind] = false;
    share->neighbour->all->flows[kind]--;
}

void share_free(struct share *share)
{
    for (enum flow_kind kind = 0; kind < FLOW_KINDS; kind++)
        flow_close(share, kind);
    LIST_REMOVE(share, in_track);
    TAILQ_REMOVE(&share->neighbour->shares, share, in_neighbour);
    free(share);
}

void shared_track_keep_capability(struct local_node *local, struct track *track,
                                  const struct track_data *data)
{
    struct shared_track *shared = shared_track_get(local, track);

    if (shared && !shared->capability.is_known && !track->has.ca)
        shared->capability = data->capability;
}
