/*
 * A share ties a track to a node, and can be reached from both. There is one for each member near
 * whose map the track has been, and for each node that has asked for it or sent it.
 */
#include "protocol/cluster/internal.h"

#include <math.h>
#include <stdlib.h>

void *cluster_allocate(struct cluster *cluster, size_t size)
{
    void *memory = calloc(1, size);

    if (!memory)
        cluster->counters.refusals[REFUSAL_MEMORY]++;
    return memory;
}

struct shared_track *shared_track_get(struct cluster *cluster, struct track *track)
{
    if (!track->attachments[PROTOCOL_CLUSTER])
        track->attachments[PROTOCOL_CLUSTER] =
            cluster_allocate(cluster, sizeof(struct shared_track));
    return track->attachments[PROTOCOL_CLUSTER];
}

struct share *share_first(const struct track *track)
{
    const struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];
    return shared ? LIST_FIRST(&shared->shares) : NULL;
}

struct share *share_find(const struct node *node, const struct track *track)
{
    struct share *share = share_first(track);

    while (share && share->node != node)
        share = share_next(share);
    return share;
}

struct share *share_get(struct node *node, struct track *track)
{
    struct share *share = share_find(node, track);
    if (share)
        return share;

    struct shared_track *shared = shared_track_get(node->cluster, track);
    share = shared ? cluster_allocate(node->cluster, sizeof *share) : NULL;
    if (!share)
        return NULL;
    share->node = node;
    share->track = track;
    share->offer.ended_at.s = -INFINITY;
    share->check.due.s = INFINITY;
    LIST_INSERT_HEAD(&shared->shares, share, in_track);
    TAILQ_INSERT_TAIL(&node->shares, share, in_node);
    return share;
}

void shares_visit_address(const struct node *node, uint32_t address,
                          void (*visit)(struct share *share))
{
    for (const struct track *track = track_by_address(node->cluster->core, address); track;
         track = track_next_by_address(track)) {
        struct share *share = share_find(node, track);
        if (share)
            visit(share);
    }
}

bool share_has_twin(const struct share *share, enum flow_kind kind)
{
    const struct track *track = track_by_address(share->node->cluster->core, share->track->address);

    for (; track; track = track_next_by_address(track)) {
        const struct share *twin = share_find(share->node, track);
        if (twin && twin != share && twin->open[kind])
            return true;
    }
    return false;
}

void flow_open(struct share *share, enum flow_kind kind)
{
    struct cluster *cluster = share->node->cluster;

    if (share->open[kind])
        return;
    share->open[kind] = true;
    share->opened[kind] = cluster->core->air_clock.now;
    cluster->flows[kind]++;
}

void flow_close(struct share *share, enum flow_kind kind)
{
    if (!share->open[kind])
        return;
    share->open[kind] = false;
    share->node->cluster->flows[kind]--;
}

static void share_free(struct share *share)
{
    acquisition_close(share);
    for (enum flow_kind kind = 0; kind < FLOW_KINDS; kind++)
        flow_close(share, kind);
    LIST_REMOVE(share, in_track);
    TAILQ_REMOVE(&share->node->shares, share, in_node);
    free(share);
}

void shares_drop_node(struct node *node)
{
    for (struct share *share = TAILQ_FIRST(&node->shares), *next; share; share = next) {
        next = TAILQ_NEXT(share, in_node);
        share_free(share);
    }
}

void shares_drop_track(struct track *track)
{
    for (struct share *share = share_first(track), *next; share; share = next) {
        next = share_next(share);
        share_free(share);
    }
    free(track->attachments[PROTOCOL_CLUSTER]);
    track->attachments[PROTOCOL_CLUSTER] = NULL;
}
