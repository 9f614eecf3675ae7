/* When a search begins and when it ends: what track data, detections and stops do to them. */
#ifndef PROTOCOL_CLUSTER_HANDOVER_SEARCH_RULES_H
#define PROTOCOL_CLUSTER_HANDOVER_SEARCH_RULES_H

#include "protocol/cluster/handover/search.h"
#include "protocol/cluster/handover/shares.h"

/* The data matches no track of ours. This cancels it unless the aircraft is about to be ours. */
void search_for_new(struct searches *all, struct node *node, const struct track_data *data);

/* It matches a track that we have missed; and one that we have not. */
void search_for_missed(struct searches *all, struct node *node, const struct track_data *data,
                       bool wants_more);
void search_beside(struct searches *all, struct node *node, const struct track *track,
                   const struct track_data *data);

/* Our track has ended, and the member may hold the aircraft locked out. */
void search_for_lost(struct searches *all, const struct share *share);

/* Whether we lack the aircraft that the node knows by this address. */
bool search_lacks_address(const struct searches *all, const struct node *node, uint32_t address);

/* Ends the searches that this detection answers. */
void searches_answered(struct searches *all, struct track *track);

/* No more data will come, so these searches last only as long as the node's lockouts. */
void searches_stop_address(struct searches *all, struct node *node, uint32_t address);

/* The node has left. Its searches go on, since its lockouts do, and it may soon be back. */
void searches_end_flows(struct searches *all, const struct node *node);

/* End the node's searches: without a word, and with a cancellation of its data. */
void searches_drop(struct searches *all, struct node *node);
void searches_take_leave(struct searches *all, struct node *node);

/* Those for which data is coming. */
void searches_visit(const struct searches *all, request_visitor *visit, void *context);

#endif
