#include "daemon/sensors/feed/open.h"

#include "daemon/sensors/feed/live.h"
#include "daemon/sensors/feed/replay.h"

#include <stdio.h>

struct feed *feed_open(struct sensor_host *host, const struct feed_settings *settings,
                       struct feed_choice choice, struct feed_listener listener, char *error,
                       size_t error_size)
{
    struct feed *feed = feed_create(host, settings, choice, listener);

    snprintf(error, error_size, "out of memory");
    if (!feed || (settings->recording ? replay_open : live_open)(feed, error, error_size))
        return feed;
    feed_close(feed);
    return NULL;
}
