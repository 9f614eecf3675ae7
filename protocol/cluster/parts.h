/* The cluster protocol's object. Only this folder looks inside. */
#ifndef PROTOCOL_CLUSTER_PARTS_H
#define PROTOCOL_CLUSTER_PARTS_H

#include "protocol/cluster/agreement/agreement.h"
#include "protocol/cluster/handover/handover.h"

struct cluster {
    struct local_node local;
    struct agreement agreement;
    struct handover handover;
};

#endif
