/*
 * When to ask a member next whether it has one of our tracks. A new belief is checked again after
 * one scan, and then ever less often.
 *
 * A list cannot tell two aircraft with one address apart, and some members take no lists. Then a
 * request serves: the member answers with its track data, or with a stop.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_CHECKS_H
#define PROTOCOL_CLUSTER_HANDOVER_CHECKS_H

#include "protocol/cluster/handover/shares.h"

bool check_is_by_request(const struct share *share);

/* At once; within a scan; and after twice the last interval. */
void check_now(struct share *share);
void check_soon(struct share *share);
void check_later(struct share *share);

/* Asks at once, if it can, so that the reply shows what the link has delivered. */
void check_to_probe_link(struct share *share);

#endif
