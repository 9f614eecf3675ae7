/* An offer is a flow of unasked track data. Its records go out at the link's pace. */
#ifndef PROTOCOL_CLUSTER_HANDOVER_OFFERS_H
#define PROTOCOL_CLUSTER_HANDOVER_OFFERS_H

#include "protocol/cluster/handover/shares.h"

/* Opens one if it is due, and returns whether it did. The first sends nothing yet. */
bool offer_open(struct share *share);
void offer_now(struct share *share);

/* Sends a record of an open offer as soon as the link has room; and all that has waited for it. */
void offer_send(struct share *share);
void offers_resume(struct neighbour *neighbour);

/* Each does nothing without an open offer. Only the first counts it. */
void offer_end(struct share *share, enum acquisition_end end);
void offer_close(struct share *share);

#endif
