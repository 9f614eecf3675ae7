/* Uplink broadcasts, and who has which sector. */
#ifndef PROTOCOL_DATALINK_BROADCAST_H
#define PROTOCOL_DATALINK_BROADCAST_H

#include "protocol/datalink/request.h"

/* After its `drop`, call broadcasts_assign_sectors(). */
extern const struct request_service broadcast_service;

/* An empty one, for free() once it is empty again. NULL without memory. */
struct broadcast_schedule *broadcast_schedule_create(struct core *core);

/* Shares out the sectors again, and tells the users whose broadcasts are suspended or resumed. */
void broadcasts_assign_sectors(struct datalink *datalink);

/* Cancels those in whose sectors the surveillance map is now empty. */
void broadcasts_map_changed(struct datalink *datalink);

/* Cancels the user's broadcasts, and acknowledges each. */
void broadcasts_cancel_all(struct user *user);

#endif
