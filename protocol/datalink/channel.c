/* An aircraft has at most one channel for each user, so its list is short. */
#include "protocol/datalink/channel.h"

#include "protocol/datalink/limit.h"

#include <stdlib.h>

struct channel *channel_find(const struct aircraft *aircraft, const struct user *user)
{
    struct channel *channel;

    LIST_FOREACH(channel, &aircraft->channels, in_aircraft)
        if (channel->user == user)
            break;
    return channel;
}

struct channel *channel_open(struct aircraft *aircraft, struct user *user)
{
    struct channel *channel = channel_find(aircraft, user);

    if (channel)
        return channel;
    channel = limit_allocate(aircraft->datalink, sizeof *channel);
    if (!channel)
        return NULL;
    channel->user = user;
    channel->aircraft = aircraft;
    channel->cqf_method = CQF_METHOD;
    for (size_t kind = 0; kind < COUNT_OF(channel->requests); kind++)
        TAILQ_INIT(&channel->requests[kind].all);
    TAILQ_INIT(&channel->held);
    LIST_INSERT_HEAD(&aircraft->channels, channel, in_aircraft);
    LIST_INSERT_HEAD(&user->channels, channel, in_user);
    return channel;
}

void channel_close(struct channel *channel)
{
    LIST_REMOVE(channel, in_aircraft);
    LIST_REMOVE(channel, in_user);
    free(channel);
}
