/* Which of our tracks, if any, a node's data is of. */
#ifndef PROTOCOL_CLUSTER_HANDOVER_MATCHING_H
#define PROTOCOL_CLUSTER_HANDOVER_MATCHING_H

#include "protocol/cluster/handover/track_data.h"
#include "protocol/tracks/table.h"

/* Of our tracks with this address, the nearest that could be this aircraft; or NULL. */
struct track *track_matching(const struct core *core, const struct track_data *data);

/* Whether data that matches a track by its place may be of a second aircraft close to it. */
enum fit {
    FIT_GOOD,
    FIT_DOUBTFUL,       /* it has a DRN, or is not very close */
    FIT_OTHER_IDENTITY, /* it has another code, or is at another level */
};

enum fit track_data_fit(const struct track *track, const struct track_data *data);

bool track_data_has_other_identity(const struct track *track, const struct track_data *data);

#endif
