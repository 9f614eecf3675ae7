/* The bounds on what a user can make the station keep. Each refusal is counted. */
#ifndef PROTOCOL_DATALINK_LIMIT_H
#define PROTOCOL_DATALINK_LIMIT_H

#include "protocol/datalink/state.h"

/* Whether one more fits beside `count`. If not, the refusal has been counted and logged. */
bool limit_has_room(struct user *user, enum limit limit, unsigned count);

/* calloc() that counts a failure as a refusal. */
void *limit_allocate(struct datalink *datalink, size_t size);

/* The key in the config's `datalink` section, or "memory". */
extern const char *const limit_names[LIMIT_COUNT];

#endif
