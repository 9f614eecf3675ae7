/* Uplink broadcasts, and who has which sector. */
#ifndef PROTOCOL_DATALINK_BROADCAST_H
#define PROTOCOL_DATALINK_BROADCAST_H

#include "protocol/datalink/request.h"

/* After its `drop`, call broadcasts_arrange(). */
extern const struct request_service broadcast_service;

void broadcasts_init(struct datalink *datalink);

/* Shares out the sectors again, and tells the users whose broadcasts are suspended or resumed. */
void broadcasts_arrange(struct datalink *datalink);

void broadcasts_cancel_all(struct user *user);

#endif
