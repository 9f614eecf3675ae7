/* One link on which a live feed arrives: UDP, a multicast group, or TCP in either role. */
#ifndef DAEMON_SENSORS_FEED_INPUT_H
#define DAEMON_SENSORS_FEED_INPUT_H

#include "daemon/sensors/feed/feed.h"

struct input;

/* Hands blocks and damage to the feed's sink. `timer` is its own. NULL with `error` on failure. */
struct input *input_open(struct feed *feed, const char *link, unsigned timer, char *error,
                         size_t error_size);

/* Returns false if the descriptor is not this input's. */
bool input_on_ready(struct input *input, int descriptor);
void input_on_timer(struct input *input);

/* NULL does nothing. */
void input_close(struct input *input);

#endif
