/* A stop (message type 21) is sent each period until it is acknowledged, or its tries are used up.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_STOPS_H
#define PROTOCOL_CLUSTER_HANDOVER_STOPS_H

#include "protocol/cluster/handover/address_table.h"
#include "protocol/cluster/nodes.h"
#include "protocol/core/event_handlers.h"

struct stops {
    struct address_table table;
    /* The node ends its data to us too, so any request of ours has to be made again. */
    void (*sent)(struct node *node, uint32_t address);
};

void stop_send(struct stops *stops, struct node *node, uint32_t address);

/* It has been acknowledged, or no longer holds. */
void stop_forget(struct stops *stops, const struct node *node, uint32_t address);

void stops_drop(struct stops *stops, const struct node *node);
void stops_visit(const struct stops *stops, request_visitor *visit, void *context);

#endif
