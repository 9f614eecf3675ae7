/* A channel is opened when a user first has something to do with an aircraft. */
#ifndef PROTOCOL_DATALINK_CHANNEL_H
#define PROTOCOL_DATALINK_CHANNEL_H

#include "protocol/datalink/state.h"

enum {
    CQF_METHOD = 1 /* the only one, in I018/013, and a new channel's */
};

/* NULL if there is none. */
struct channel *channel_find(const struct aircraft *aircraft, const struct user *user);

/* Finds or creates it. NULL without memory. */
struct channel *channel_open(struct aircraft *aircraft, struct user *user);

/* Frees a channel that has no requests and no held packets left. */
void channel_close(struct channel *channel);

#endif
