/*
 * Our copy of a member's surveillance map, which may be wrong.
 *
 * Only the member knows its true map. So it is told of aircraft within a margin round our copy too,
 * and the margin grows if its own data shows that it sees further. A copy that is too large costs
 * only refusals. Both faults are logged, since an operator must mend them.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_MAP_COPY_H
#define PROTOCOL_CLUSTER_HANDOVER_MAP_COPY_H

#include "protocol/cluster/handover/estimate.h"
#include "protocol/cluster/nodes.h"
#include "protocol/tracks/table.h"

enum {
    MAP_EDGES = 8 /* directions from a map's centre */
};

/* Signs of one fault, counted since a time on the air clock. */
struct signs {
    unsigned count;
    struct monotonic since;
};

/* A node's surveillance map in the state in force, as our config has it. */
struct map_copy {
    struct node *node;
    const struct coverage *coverage;
    uint64_t digest;
    double further_margins; /* by which the node has been seen to reach beyond it */
    struct signs refusals[MAP_EDGES], measurements_outside;
};

/* Where a track is, against our copy of a member's map. */
enum zone {
    ZONE_FAR,
    ZONE_NEAR,
    ZONE_APPROACHING, /* it will be inside within a scan of ours and one of the member's */
    ZONE_INSIDE,
};

/* Returns whether it is another map than before. */
bool map_copy_replace(struct map_copy *copy, const struct coverage *coverage);

enum zone map_copy_zone(const struct map_copy *copy, const struct track *track);

/* Whether the member could be tracking the aircraft there; and whether it ought to want it now. */
bool map_copy_explains(const struct map_copy *copy, const struct track *track);
bool map_copy_expects(const struct map_copy *copy, const struct track *track);

/* The member has refused an aircraft that it ought to want; and has measured one there. */
void map_copy_note_refusal(struct map_copy *copy, const struct track *track);
void map_copy_note_measurement(struct map_copy *copy, const struct estimate *estimate);

#endif
