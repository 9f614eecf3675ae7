/* Track data (message type 10) that a node has sent us, with its time put on our clock. */
#ifndef PROTOCOL_CLUSTER_HANDOVER_TRACK_DATA_H
#define PROTOCOL_CLUSTER_HANDOVER_TRACK_DATA_H

#include "protocol/cluster/handover/clock_offset.h"
#include "protocol/cluster/handover/estimate.h"
#include "protocol/cluster/nodes.h"

/* I017/230. */
struct all_call_capability {
    bool is_known;
    uint8_t ca;
    bool ii_only;
};

/* A node's track data. */
struct track_data {
    uint32_t address;
    struct drn drn;
    struct time_of_day time; /* by the node's clock */
    struct estimate estimate;
    bool measured;
    bool has_mode_3a;
    uint16_t mode_3a;
    struct all_call_capability capability;
};

/* Also follows the node's clock. False, with the record dropped, if it is impossible. */
bool track_data_read(struct node *node, struct clock_offset *clock,
                     const struct cat017_message *message, struct track_data *data);

/* Tells a node that we do not want this data, unless it is a controller. */
void track_data_cancel(struct node *node, uint32_t address, struct drn drn);

#endif
